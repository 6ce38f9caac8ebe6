import { dot, frame, plot, pointer, tip, type ScaleOptions } from '@observablehq/plot';
import type { MinimumData, ReportData, VariableData } from '../data';
import { chart, note, section } from './elements';
import { rounded, share, tick } from './format';
import { COLORS, colorScale, isFeasible, worstFirst } from './palette';

function axisOf({ name, min, max, log, choices }: VariableData): ScaleOptions {
  const scale = { label: name, domain: [min, max], inset: 8, ticks: 6 };
  if (choices) {
    const ticks = [...choices.keys()].filter((i) => i % Math.ceil(choices.length / 12) === 0);
    return { ...scale, domain: [-0.5, max + 0.5], ticks, tickFormat: (i: number) => choices[i] };
  }
  return log ? { ...scale, type: 'log', tickFormat: '~g' } : { ...scale, tickFormat: tick };
}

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
        .map((i) => `${names[i]} = ${variables[i].choices?.[x[i]] ?? rounded(x[i])}`)
        .concat(`value = ${rounded(value)}`)
        .join('\n');
    const failed = isValueUp ? [] : failedSamples.map((x) => ({ x }));
    return plot({
      width,
      height: 350,
      marginLeft: 60,
      x: axisOf(variables[across]),
      y: isValueUp ? { label: 'value', inset: 8, tickFormat: tick } : axisOf(variables[up]),
      color: colorScale(data),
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
    `Rings are ${maximize ? 'maxima' : 'minima'}, and the star is the best point.`,
    !samples.every(isFeasible) && 'Grey points are infeasible.',
    failedSamples.length > 0 && 'Crosses are failed points.',
  ];
  return section('samples', 'Where it looked', drawing, note(legend.filter(Boolean).join(' ')));
}
