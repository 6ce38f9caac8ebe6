import type { ReportData } from '../data';
import { convergence } from './convergence';
import { element } from './elements';
import { failures, minima, overview, repetition } from './facts';
import { parallelCoordinates } from './parallel';
import { scatter } from './scatter';

const data = JSON.parse(document.getElementById('data')?.textContent ?? '') as ReportData;
const parts = [overview, convergence, scatter, minima, parallelCoordinates, failures, repetition];

document.title = `${data.title} · globalts`;
document.body.append(element('main', {}, ...parts.map((part) => part(data))));
