import { dot, line, plot } from '@observablehq/plot';
import type { ReportData, Sensitivity } from '../data';
import { count } from '../digits';
import { axisOf, valueAxis } from './axes';
import { chart, element, note, section } from './elements';
import { percent } from './format';
import { COLORS } from './palette';

/** A model that explains less is a poor guide. */
const TRUSTWORTHY = 0.5;

function basis({ explained, samples }: Sensitivity): HTMLElement {
  const quality = `It explains ${percent(explained)} of the variation in points that it had not seen.`;
  const text = `This is an estimate, from a model through ${count(samples)} evaluations that lie apart. ${quality}`;
  return explained >= TRUSTWORTHY
    ? note(text)
    : element('p', { className: 'warning' }, `${text} Take it as a rough hint only.`);
}

export function importance({ sensitivity, variables }: ReportData): HTMLElement | undefined {
  if (!sensitivity || sensitivity.variables.length < 2) return undefined;
  const [{ importance: greatest }] = sensitivity.variables;
  const rows = sensitivity.variables.flatMap(({ variable, importance: share }) => {
    const bar = element('span', { className: 'bar' });
    bar.style.width = `${(100 * share) / greatest}%`;
    const { name } = variables[variable];
    return [
      element('span', { className: 'name', title: name }, name),
      element('span', {}, bar),
      element('span', { className: 'share' }, percent(share)),
    ];
  });
  return section(
    'importance',
    'Which variables matter (estimate)',
    element('div', { className: 'bars scroll' }, ...rows),
    note("Each variable's share of the changes in the value, over the ranges that the run tried."),
    basis(sensitivity),
  );
}

export function slices({ sensitivity, variables, best }: ReportData): HTMLElement | undefined {
  if (!sensitivity || !best) return undefined;
  const sliced = sensitivity.variables.filter(({ slice }) => slice.length > 0);
  const options = sliced.map(({ variable }) => variables[variable].name);
  const drawing = chart([{ label: 'Variable', options }], ([chosen], width) => {
    const { variable, slice } = sliced[chosen];
    const axis = { ...variables[variable] };
    if (!axis.choices) [axis.min, axis.max] = [slice[0].x, slice[slice.length - 1].x];
    const course = { x: 'x', y: 'value' };
    return plot({
      width,
      height: 280,
      marginLeft: 64,
      marginBottom: 36,
      x: axisOf(axis, width),
      y: valueAxis('estimated value'),
      marks: [
        axis.choices
          ? dot(slice, { ...course, r: 5, fill: COLORS.line })
          : line(slice, { ...course, stroke: COLORS.line, strokeWidth: 2, strokeDasharray: '5,3' }),
        dot([{ x: best.x[variable], value: Number(best.value) }], {
          ...course,
          symbol: 'star',
          r: 7,
          fill: COLORS.best,
        }),
      ],
    });
  });
  return section(
    'slices',
    'Through the best point (estimate)',
    drawing,
    note(
      'How the value changes with one variable while the others stay at the best point, which is the star. Constraints are left aside.',
    ),
    basis(sensitivity),
  );
}
