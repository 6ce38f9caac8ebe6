import { dot, line, plot, ruleY } from '@observablehq/plot';
import type { ConstraintData, ReportData, Step } from '../data';
import { rounded } from '../digits';
import { clipped, evaluationAxis, valueAxis } from './axes';
import { chart, element, note, section } from './elements';
import { percent } from './format';
import { COLORS } from './palette';
import { sortableTable } from './table';

function verdictOn(constraints: readonly ConstraintData[]): string | undefined {
  const missed = constraints.filter(({ satisfied }) => !satisfied);
  const never = missed.filter(({ nearest }) => nearest !== undefined);
  const sentences = never.map(
    ({ name, limit, nearest = NaN }) =>
      `No point met the limit on ${name} (${limit}); the nearest had ${rounded(nearest)}.`,
  );
  if (never.length > 0) return `What blocks this run: ${sentences.join(' ')}`;
  if (missed.length === 0) return undefined;
  const names = missed.map(({ name }) => name).join(', ');
  return `What blocks this run: each limit was met by some point, but never all at once. The best point misses ${names}.`;
}

export function constraints({
  front,
  constraints: all,
  steps,
  samples,
  evaluations,
}: ReportData): HTMLElement | undefined {
  const last = steps.at(-1);
  if (all.length === 0 || !last) return undefined;
  const drawing = chart(
    [{ label: 'Constraint', options: all.map(({ name }) => name) }],
    ([k], width) => {
      const { name, limits } = all[k];
      const y = ({ levels }: Step) => levels[k];
      // The wildest values would flatten the rest.
      const gapOf = (level: number) => Math.min(...limits.map((limit) => Math.abs(level - limit)));
      const gaps = samples.map((sample) => gapOf(y(sample))).sort((a, b) => a - b);
      const reach = Math.max(2 * gaps[Math.floor(0.6 * gaps.length)], ...limits.map(Math.abs));
      const shown = [
        ...samples.map(y).filter((level) => gapOf(level) <= reach),
        y(last),
        ...limits,
      ];
      return plot({
        width,
        height: 280,
        marginLeft: 64,
        marginBottom: 36,
        x: evaluationAxis(width),
        y: {
          ...valueAxis(clipped(name, width / 2)),
          domain: [Math.min(...shown), Math.max(...shown)],
        },
        marks: [
          dot(samples, { x: 'evaluation', y, r: 1.5, fill: COLORS.faint, clip: true }),
          ruleY(limits, { stroke: COLORS.best, strokeDasharray: '5,3' }),
          line([...steps, { ...last, evaluation: evaluations }], {
            ...{ x: 'evaluation', y, curve: 'step-after', clip: true },
            ...{ stroke: COLORS.line, strokeWidth: 2 },
          }),
        ],
      });
    },
  );
  const verdict = verdictOn(all);
  return section(
    'constraints',
    'Constraints over time',
    verdict !== undefined && element('p', { className: 'warning' }, verdict),
    drawing,
    note(
      `The dashed line is the limit, the solid one the best point so far${front ? ' in the first goal' : ''}, and the dots are evaluations.`,
    ),
    sortableTable(
      ['constraint', 'limit', 'met by'],
      all.map(({ name, limit, met }) => [name, limit, percent(met)]),
      false,
    ),
  );
}
