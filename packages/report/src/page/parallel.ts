import { line, plot, ruleX, text } from '@observablehq/plot';
import type { ReportData, VariableData } from '../data';
import { clipped } from './axes';
import { chart, note, section } from './elements';
import { tick } from './format';
import { COLORS, isFeasible, worstFirst } from './palette';

const MOST_LINES = 400;
const [MOST_AXES, AXIS_WIDTH] = [12, 64];

/** From 0 at the lower bound to 1 at the upper. */
export function heightOf(x: number, { min, max, log }: VariableData): number {
  // A line has a break at an absent variable.
  if (!Number.isFinite(x)) return NaN;
  if (min === max) return 0.5;
  return log ? Math.log(x / min) / Math.log(max / min) : (x / 2 - min / 2) / (max / 2 - min / 2);
}

const thinned = <T>(all: readonly T[]) =>
  all.filter((_, i) => i % Math.ceil(all.length / MOST_LINES) === 0);

export function parallelCoordinates(data: ReportData): HTMLElement | undefined {
  const { variables, best, minima } = data;
  const ranked = worstFirst(data);
  if (ranked.length === 0 || variables.length < 2) return undefined;
  const isAnyFeasible = ranked.some(isFeasible);
  const pool = isAnyFeasible ? ranked.filter(isFeasible) : ranked.slice(-MOST_LINES);
  const sets = new Map<string, readonly { x: readonly number[] }[]>([
    [isAnyFeasible ? 'feasible samples' : 'least violating samples', thinned(pool)],
    ['best samples', pool.slice(-MOST_LINES / 4)],
  ]);
  if (minima.length > 0) sets.set(data.maximize ? 'maxima' : 'minima', thinned(minima).reverse());
  const axes = variables.map((variable, i) => ({ ...variable, i }));
  // The panel has half of a wide page, or all of a narrow one.
  const room = (innerWidth < 900 ? innerWidth : Math.min(innerWidth, 1280) / 2) - 60;
  const perGroup = Math.min(MOST_AXES, Math.max(2, Math.floor(room / AXIS_WIDTH)));
  const groups = axes
    .filter(({ i }) => i % perGroup === 0)
    .map(({ i }) => axes.slice(Math.max(Math.min(i, axes.length - perGroup), 0), i + perGroup));
  const ranges = groups.map((group) => `${group[0].name} to ${group[group.length - 1].name}`);
  const choices = [
    { label: 'Lines', options: [...sets.keys()] },
    ...(groups.length > 1 ? [{ label: 'Variables', options: ranges }] : []),
  ];

  const drawing = chart(choices, (chosen, width) => {
    const shown = groups[chosen.at(1) ?? 0];
    const vertices = (points: readonly { x: readonly number[] }[]) =>
      points.flatMap(({ x }, z) =>
        shown.map((axis) => ({ x: axis.i, y: heightOf(x[axis.i], axis), z })),
      );
    const course = { x: 'x', y: 'y', z: 'z' };
    const caption = (y: number, dy: number, words: (axis: VariableData) => string) =>
      text(shown, {
        ...{ x: 'i', y: () => y, dy },
        text: (axis: VariableData) => clipped(words(axis), width / shown.length - 6),
      });
    return plot({
      width,
      height: 300,
      marginTop: 40,
      marginBottom: 20,
      x: { type: 'point', axis: null, padding: 0.5 },
      y: { domain: [0, 1], axis: null, clamp: true },
      color: { type: 'linear', range: ['#a5db36', '#440154'] },
      marks: [
        line(vertices([...sets.values()][chosen[0]]), {
          ...course,
          stroke: 'z',
          strokeWidth: 1,
          strokeOpacity: 0.45,
        }),
        ruleX(shown, { x: 'i' }),
        line(vertices(best ? [best] : []), {
          ...course,
          stroke: COLORS.best,
          strokeWidth: 2.5,
          marker: 'dot',
        }),
        caption(1, -28, ({ name }) => name),
        caption(1, -10, ({ max, choices: names }) => names?.[max] ?? tick(max)),
        caption(0, 10, ({ min, choices: names }) => names?.[min] ?? tick(min)),
      ],
    });
  });
  const subject = isAnyFeasible
    ? 'One line for each feasible point, darker where it is better.'
    : 'No point is feasible, so these are the least violating, darker where they miss by less.';
  return section(
    'parallel',
    'Parallel coordinates',
    drawing,
    note(`${subject} The red one is the best.`),
  );
}
