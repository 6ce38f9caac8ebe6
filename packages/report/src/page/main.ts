import type { ReportData } from '../data';
import { constraints } from './constraints';
import { convergence } from './convergence';
import { element } from './elements';
import { failures, leaders, minima, repetition } from './facts';
import { correlations, model } from './fit';
import { front } from './front';
import { overview } from './overview';
import { parallelCoordinates } from './parallel';
import { scatter } from './scatter';
import { importance, slices } from './sensitivity';
import { timeline } from './timeline';

const data = JSON.parse(document.getElementById('data')?.textContent ?? '') as ReportData;
// A part that has nothing to show gives nothing.
const parts = data.front
  ? [overview, front, constraints, timeline, failures, repetition]
  : [
      ...[overview, model, convergence, constraints, correlations, importance, slices, scatter],
      ...[parallelCoordinates, timeline, minima, leaders, failures, repetition],
    ];

document.title = `${data.title} · globalts`;
document.body.append(element('main', {}, ...parts.flatMap((part) => part(data))));
