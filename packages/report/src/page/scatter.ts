import { dot, frame, plot, pointer, tip } from '@observablehq/plot';
import type { MinimumData, ReportData } from '../data';
import { rounded } from '../digits';
import { axisOf, valueAxis } from './axes';
import { chart, note, section } from './elements';
import { share } from './format';
import { COLORS, colorScale, isFeasible, worstFirst } from './palette';

/** The samples and the minima over two variables, or over one and the value. */
export function scatter(data: ReportData): HTMLElement {
  const { variables, minima, best, failedSamples, evaluations, maximize } = data;
  const samples = worstFirst(data);
  const names = variables.map(({ name }) => name);
  const free = variables.flatMap(({ min, max }, i) => (min < max ? [i] : []));
  const choices = [
    { label: 'Across', options: names, first: free.at(0) },
    { label: 'Up', options: [...names, 'the value'], first: free.at(1) ?? names.length },
  ];
  const star = best ? [{ x: best.x, value: Number(best.value) }] : [];

  const drawing = chart(choices, ([across, up], width) => {
    const isValueUp = up === names.length;
    const place = {
      x: ({ x }: MinimumData) => x[across],
      y: ({ x, value }: MinimumData) => (isValueUp ? value : x[up]),
    };
    const describe = ({ x, value }: MinimumData) =>
      [across, ...(isValueUp ? [] : [up])]
        .filter((i) => Number.isFinite(x[i]))
        .map((i) => `${names[i]} = ${variables[i].choices?.[x[i]] ?? rounded(x[i])}`)
        .concat(`value = ${rounded(value)}`)
        .join('\n');
    const failed = isValueUp ? [] : failedSamples.map((x) => ({ x }));
    return plot({
      width,
      height: 350,
      marginLeft: 72,
      marginBottom: 36,
      x: axisOf(variables[across], width),
      y: isValueUp ? valueAxis('value') : axisOf(variables[up], 500, 60),
      color: colorScale(data, width),
      marks: [
        frame({ stroke: COLORS.faint }),
        dot(
          samples.filter((sample) => !isFeasible(sample)),
          { ...place, r: 1.8, fill: COLORS.faint },
        ),
        dot(failed, { ...place, symbol: 'times', r: 2.5, stroke: COLORS.failed, strokeWidth: 1 }),
        dot(samples.filter(isFeasible), { ...place, r: 2, fill: 'value' }),
        dot(minima, { ...place, r: 5, stroke: COLORS.best, className: 'minima' }),
        dot(star, {
          ...place,
          symbol: 'star',
          r: 7,
          fill: COLORS.best,
          stroke: 'white',
          strokeWidth: 0.7,
        }),
        tip([...minima, ...samples], pointer({ ...place, title: describe })),
      ],
    });
  });

  const legend = [
    `${share(samples.length + failedSamples.length, evaluations, 'evaluations')}.`,
    minima.length > 0 && `Rings are ${maximize ? 'maxima' : 'minima'}.`,
    best && 'The star is the best point.',
    !samples.every(isFeasible) && 'Grey points are infeasible.',
    failedSamples.length > 0 && 'Crosses are failed points.',
  ];
  return section('samples', 'Where it looked', drawing, note(legend.filter(Boolean).join(' ')));
}
