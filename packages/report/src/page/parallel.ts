import { line, plot, ruleX, text } from '@observablehq/plot';
import type { ReportData, VariableData } from '../data';
import { chart, note, section } from './elements';
import { tick } from './format';
import { COLORS, colorScale, isFeasible, worstFirst } from './palette';

const MOST_LINES = 400;
const MOST_AXES = 12;

/** From 0 at the lower bound to 1 at the upper. */
function heightOf(x: number, { min, max, log }: VariableData): number {
  if (min === max) return 0.5;
  return log ? Math.log(x / min) / Math.log(max / min) : (x / 2 - min / 2) / (max / 2 - min / 2);
}

const thinned = <T>(all: readonly T[]) =>
  all.filter((_, i) => i % Math.ceil(all.length / MOST_LINES) === 0);

export function parallelCoordinates(data: ReportData): HTMLElement {
  const { variables, best } = data;
  const feasible = worstFirst(data).filter(isFeasible);
  const sets = [thinned(feasible), feasible.slice(-MOST_LINES / 4), thinned(data.minima).reverse()];
  const axes = variables.map((variable, i) => ({ ...variable, i }));
  const groups = axes
    .filter(({ i }) => i % MOST_AXES === 0)
    .map(({ i }) => axes.slice(i, i + MOST_AXES));
  const ranges = groups.map((group) => `${group[0].name} to ${group[group.length - 1].name}`);
  const choices = [
    { label: 'Lines', options: ['samples', 'best samples', data.maximize ? 'maxima' : 'minima'] },
    ...(groups.length > 1 ? [{ label: 'Variables', options: ranges }] : []),
  ];

  const drawing = chart(choices, (chosen, width) => {
    const shown = groups[chosen.at(1) ?? 0];
    const vertices = (points: readonly { x: readonly number[]; value: unknown }[]) =>
      points.flatMap(({ x, value }, z) =>
        shown.map((axis) => ({ x: axis.i, y: heightOf(x[axis.i], axis), z, value })),
      );
    const course = { x: 'x', y: 'y', z: 'z' };
    const caption = (y: number, dy: number, words: (axis: VariableData) => string) =>
      text(shown, {
        x: 'i',
        y: () => y,
        dy,
        text: words,
        lineWidth: width / shown.length / 11,
        textOverflow: 'ellipsis',
      });
    return plot({
      width,
      height: 300,
      marginTop: 40,
      marginBottom: 20,
      x: { type: 'point', axis: null, padding: 0.4 },
      y: { domain: [0, 1], axis: null },
      color: { ...colorScale(data), legend: false },
      marks: [
        line(vertices(sets[chosen[0]]), {
          ...course,
          stroke: 'value',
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
        caption(1, -10, ({ max, choices }) => choices?.[max] ?? tick(max)),
        caption(0, 10, ({ min, choices }) => choices?.[min] ?? tick(min)),
      ],
    });
  });
  return section(
    'parallel',
    'Parallel coordinates',
    drawing,
    note('One line for each feasible point, darker where it is better. The red one is the best.'),
  );
}
