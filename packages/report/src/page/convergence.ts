import { dot, line, plot } from '@observablehq/plot';
import type { ReportData, Step } from '../data';
import { evaluationAxis } from './axes';
import { chart, note, section } from './elements';
import { tick } from './format';
import { COLORS, isFeasible } from './palette';

export function convergence({
  steps,
  samples,
  evaluations,
  noisy,
}: ReportData): HTMLElement | undefined {
  const isAnyFeasible = steps.some(isFeasible);
  const shown = isAnyFeasible ? steps.filter(isFeasible) : steps;
  const last = shown.at(-1);
  if (!last) return undefined;

  const name = isAnyFeasible ? 'value' : 'violation';
  const level = (step: Step) => step[name];
  const gap = (step: Step) => Math.abs(level(step) - level(last));
  const cloud = isAnyFeasible ? samples.filter(isFeasible) : samples;
  // A log axis has no place for the best point itself, so it lies just below the last step.
  const floor = Math.min(1, ...shown.map(gap).filter((size) => size > 0)) / 10;
  const curve = [...shown, { ...last, evaluation: evaluations }];

  const choices = [
    { label: 'Show', options: ['distance from the best', name], first: Number(noisy) },
    { label: 'Evaluations', options: ['linear', 'logarithmic'] },
  ];
  const drawing = chart(choices, ([isPlain, isLogTime], width) => {
    const y = isPlain ? level : (step: Step) => Math.max(gap(step), floor);
    // Far worse points would flatten the curve.
    const reach = isPlain
      ? Math.max(
          gap(shown[0]),
          cloud
            .map(gap)
            .sort((a, b) => a - b)
            .at(0.8 * cloud.length) ?? 0,
        )
      : Infinity;
    return plot({
      width,
      height: 320,
      marginLeft: 64,
      marginBottom: 36,
      marginRight: 30,
      x: evaluationAxis(width, isLogTime ? 'log' : 'linear'),
      y: isPlain
        ? { grid: true, label: name, tickFormat: tick }
        : { grid: true, label: `|${name} − best|`, type: 'log', ticks: 6, tickFormat: '~e' },
      marks: [
        dot(
          cloud.filter((sample) => gap(sample) <= reach),
          { x: 'evaluation', y, r: 1.3, fill: COLORS.faint },
        ),
        line(curve, {
          x: 'evaluation',
          y,
          curve: 'step-after',
          stroke: COLORS.line,
          strokeWidth: 2,
        }),
        dot([last], { x: 'evaluation', y, symbol: 'star', r: 6, fill: COLORS.best }),
      ],
    });
  });
  const subject = isAnyFeasible
    ? `${noisy ? 'luckiest' : 'best'} feasible value`
    : 'least violation';
  return section(
    'convergence',
    'Convergence',
    drawing,
    note(
      `The line follows the ${subject} so far, as it is or as its distance from the final one. The dots are evaluations.`,
    ),
  );
}
