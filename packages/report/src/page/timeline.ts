import { plot, rect } from '@observablehq/plot';
import type { ReportData, Span } from '../data';
import { tickCount } from './axes';
import { chart, note, section } from './elements';
import { percent, share, tick } from './format';
import { COLORS } from './palette';

export function timeline({ timeline: data }: ReportData): HTMLElement | undefined {
  if (!data) return undefined;
  const { spans, workers, busy, timed } = data;
  const rows = Math.max(workers, ...spans.map(({ row }) => row + 1));
  const drawing = chart([], (_, width) =>
    plot({
      width,
      height: Math.min(70 + 24 * rows, 320),
      marginLeft: 44,
      marginBottom: 36,
      x: { label: 'seconds', ticks: tickCount(width), tickFormat: tick },
      y: { label: 'worker', domain: [rows + 0.5, 0.5], ticks: Math.min(rows, 8), tickFormat: 'd' },
      marks: [
        rect(spans, {
          x1: 'start',
          x2: 'end',
          y1: ({ row }: Span) => row + 0.6,
          y2: ({ row }: Span) => row + 1.4,
          fill: ({ hasFailed }: Span) => (hasFailed ? COLORS.failed : COLORS.line),
          stroke: 'white',
          strokeWidth: spans.length < 50 * rows ? 0.5 : 0,
        }),
      ],
    }),
  );
  return section(
    'timeline',
    'Workers over time',
    drawing,
    note(
      `${share(spans.length, timed, 'timed evaluations')}, from the first on; failed ones are orange. The workers were busy ${percent(busy)} of this time.`,
    ),
  );
}
