// The trade-off between several goals: two charts in which ranges are chosen, and the table of what lies in them.
import { dot, frame, line, plot, pointer, ruleX, text, tip } from '@observablehq/plot';
import type { FrontData, ReportData, VariableData } from '../data';
import { rounded } from '../digits';
import { axisOf, clipped } from './axes';
import { onBrush } from './brush';
import { csvLink } from './csv';
import { chart, element, note, REDRAW, section } from './elements';
import { share, spelt, tick } from './format';
import { COLORS } from './palette';
import { heightOf } from './parallel';
import { sortableTable } from './table';

/** The goals of a member, and then its variables. */
type Row = readonly number[];

/** The pairs are drawn this share of the front's range beyond its worst, where the beaten points lie. */
const BEHIND = 0.3;
const [MOST_LINES, AXIS_WIDTH, MOST_DESCRIBED] = [400, 64, 16];

class Selection {
  readonly axes: readonly VariableData[];
  readonly rows: readonly Row[];
  private readonly ranges = new Map<number, readonly number[]>();
  onChange: () => void = () => undefined;

  constructor(
    readonly front: FrontData,
    variables: readonly VariableData[],
  ) {
    this.rows = front.members.map(({ goals, x }) => [...goals, ...x]);
    const goals = front.goals.map(({ name }, k) => {
      const values = this.rows.map((row) => row[k]);
      return { name, min: Math.min(...values), max: Math.max(...values) };
    });
    this.axes = [...goals, ...variables];
  }

  readonly has = (row: Row) =>
    [...this.ranges].every(
      ([axis, [min, max]]) => Number.isFinite(row[axis]) && row[axis] >= min && row[axis] <= max,
    );

  /** Without any ranges it shows all again. */
  narrow(ranges: readonly (readonly [axis: number, ends: number[]])[]): void {
    if (ranges.length === 0) this.ranges.clear();
    for (const [axis, ends] of ranges)
      this.ranges.set(axis, [Math.min(...ends), Math.max(...ends)]);
    this.onChange();
  }

  readonly describe = (row: Row) =>
    spelt(row, this.axes)
      .slice(0, MOST_DESCRIBED)
      .flatMap((value, i) =>
        value === ''
          ? []
          : `${this.axes[i].name} = ${typeof value === 'number' ? rounded(value) : value}`,
      )
      .join('\n');
}

export function front(data: ReportData): HTMLElement[] {
  if (!data.front) return [];
  const selection = new Selection(data.front, data.variables);
  const [charts, table] = [[pairs(selection), parallel(selection)], element('div', {})];
  selection.onChange = () => {
    for (const each of charts) each.dispatchEvent(new Event(REDRAW));
    table.replaceChildren(...tableOf(selection, data));
  };
  table.append(...tableOf(selection, data));
  return [
    section(
      'front',
      'The front',
      charts[0],
      note(
        'Grey points are beaten, and the star is the balanced point. Point at one to see its design. Drag a box to filter the table, and click to see all again.',
      ),
    ),
    section(
      'front-parallel',
      'Goals and variables',
      charts[1],
      note('One line for each point of the front. Drag along an axis to keep a range of it.'),
    ),
    section('front-table', 'The points of the front', table),
  ];
}

function pairs(selection: Selection): HTMLElement {
  const { axes, rows, has, describe } = selection;
  const { goals, beaten, balanced } = selection.front;
  const options = goals.map(({ name }) => name);
  const menus = ['Across', 'Up'].map((label, first) => ({ label, options, first }));
  const widened = (k: number) => {
    const { name, min, max } = axes[k];
    const more = BEHIND * (max - min || Math.abs(max) || 1);
    return goals[k].isMaximized ? { name, min: min - more, max } : { name, min, max: max + more };
  };
  return chart(goals.length > 2 ? menus : [], ([across = 0, up = 1], width) => {
    const place = { x: (row: Row) => row[across], y: (row: Row) => row[up] };
    const drawn = plot({
      ...{ width, height: 380, marginLeft: 72, marginBottom: 36 },
      x: axisOf(widened(across), width),
      y: axisOf(widened(up), 500),
      marks: [
        frame({ stroke: COLORS.faint }),
        dot(beaten, { ...place, r: 1.8, fill: COLORS.faint, clip: true }),
        dot(rows, {
          ...{ ...place, r: 2.5, fill: COLORS.line, className: 'members' },
          fillOpacity: (row: Row) => (has(row) ? 1 : 0.12),
        }),
        dot([rows[balanced]], { ...place, symbol: 'star', r: 7, fill: COLORS.best }),
        tip(rows, pointer({ ...place, title: describe })),
      ],
    });
    onBrush(drawn, (...corners) => {
      const along = (scale: 'x' | 'y', k: number) =>
        corners.map((corner) => drawn.scale(scale)?.invert?.(corner[k]) as number);
      const ranges = [[across, along('x', 0)] as const, [up, along('y', 1)] as const];
      selection.narrow(corners.length > 0 ? ranges : []);
    });
    return drawn;
  });
}

function parallel(selection: Selection): HTMLElement {
  const { rows, has, describe } = selection;
  return chart([], (_, width) => {
    const room = Math.max(Math.floor(width / AXIS_WIDTH), selection.front.goals.length);
    const axes = selection.axes.slice(0, room).map((axis, i) => ({ ...axis, i }));
    const vertices = (all: readonly Row[]) =>
      all
        .filter((_, z) => z % Math.ceil(all.length / MOST_LINES) === 0)
        .flatMap((row, z) =>
          axes.map((axis) => ({ x: axis.i, y: heightOf(row[axis.i], axis), z, row })),
        );
    const course = { x: 'x', y: 'y', z: 'z', strokeWidth: 1 };
    const chosen = vertices(rows.filter(has));
    const caption = (y: number, dy: number, words: (axis: VariableData) => string) =>
      text(axes, {
        ...{ x: 'i', y: () => y, dy },
        text: (axis: VariableData) => clipped(words(axis), width / axes.length - 6),
      });
    const short = (value: number) => tick(Number(value.toPrecision(3)));
    const drawn = plot({
      ...{ width, height: 380, marginTop: 40, marginBottom: 20 },
      x: { domain: [-0.5, axes.length - 0.5], axis: null },
      y: { domain: [0, 1], axis: null },
      marks: [
        line(vertices(rows.filter((row) => !has(row))), { ...course, stroke: '#e4e7ec' }),
        line(chosen, { ...course, stroke: COLORS.line, strokeOpacity: 0.3 }),
        ruleX(axes, { x: 'i' }),
        line(vertices([rows[selection.front.balanced]]), {
          ...course,
          stroke: COLORS.best,
          strokeWidth: 2.5,
        }),
        caption(1, -28, ({ name }) => name),
        caption(1, -10, ({ max, choices }) => choices?.[max] ?? short(max)),
        caption(0, 10, ({ min, choices }) => choices?.[min] ?? short(min)),
        tip(chosen, pointer({ x: 'x', y: 'y', title: ({ row }: { row: Row }) => describe(row) })),
      ],
    });
    onBrush(drawn, (...corners) => {
      const at = (scale: 'x' | 'y', pixel: number) => drawn.scale(scale)?.invert?.(pixel) as number;
      const axis =
        corners.length > 0
          ? axes.find(({ i }) => i === Math.round(at('x', corners[0][0])))
          : undefined;
      selection.narrow(axis ? [[axis.i, corners.map(([, y]) => valueAt(at('y', y), axis))]] : []);
    });
    return drawn;
  });
}

const valueAt = (height: number, { min, max, log }: VariableData) =>
  log ? min * (max / min) ** height : min + height * (max - min);

function tableOf(
  { axes, rows, has, front }: Selection,
  { evaluations }: ReportData,
): HTMLElement[] {
  const headings = [...axes.map(({ name }) => name), ...front.outputs];
  const lines = rows.flatMap((row, i) =>
    has(row)
      ? [[...spelt(row, axes), ...front.members[i].outputs.map((output) => output ?? NaN)]]
      : [],
  );
  if (lines.length === 0)
    return [note('No point lies in these ranges. Click a chart to see all again.')];
  const rest =
    rows.length < front.size
      ? ' The page holds an even sample, and --front FILE.csv writes all.'
      : '';
  return [
    sortableTable(headings, lines, false),
    note(
      `${share(lines.length, front.size, 'points')} that none of the ${evaluations.toLocaleString('en')} evaluations beats.${rest}`,
    ),
    csvLink('front.csv', [headings, ...lines]),
  ];
}
