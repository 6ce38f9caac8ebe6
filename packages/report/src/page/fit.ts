import { cell, dot, plot, ruleY, text } from '@observablehq/plot';
import type { ReportData } from '../data';
import { clipped, tickCount, valueAxis } from './axes';
import { chart, note, section } from './elements';
import { share } from './format';
import { COLORS } from './palette';

export function residuals({ fit }: ReportData): HTMLElement | undefined {
  if (!fit) return undefined;
  const drawing = chart([], (_, width) =>
    plot({
      width,
      height: 280,
      marginLeft: 64,
      marginBottom: 36,
      x: {
        label: 'position in the list',
        ticks: Math.min(tickCount(width), fit.count - 1),
        tickFormat: '~s',
        inset: 8,
      },
      y: valueAxis('residual'),
      marks: [
        ruleY([0]),
        dot(fit.residuals, { x: 'index', y: 'value', r: 2.5, fill: COLORS.line }),
      ],
    }),
  );
  const shown = share(fit.residuals.length, fit.count, 'residuals');
  return section(
    'residuals',
    'Residuals',
    drawing,
    note(
      `${shown} at the best point. They should scatter around 0; a pattern shows something that the model lacks.`,
    ),
  );
}

export function correlations({ fit, variables }: ReportData): HTMLElement | undefined {
  if (!fit || fit.correlated.length < 2) return undefined;
  const { correlated } = fit;
  const cells = fit.correlations.flatMap((row, y) =>
    row.flatMap((value, x) => (value === null ? [] : { x, y, value })),
  );
  const drawing = chart([], (_, width) => {
    const side = Math.min((width - 90) / correlated.length, 70);
    const nameIn = (room: number) => (k: number) => clipped(variables[correlated[k]].name, room);
    const isRoomy = side >= 34;
    return plot({
      width: 90 + side * correlated.length,
      height: (isRoomy ? 30 : 80) + side * correlated.length,
      margin: 0,
      marginLeft: 90,
      marginBottom: isRoomy ? 30 : 80,
      x: {
        label: null,
        tickFormat: nameIn(isRoomy ? side - 6 : 65),
        tickRotate: isRoomy ? 0 : -90,
      },
      y: { label: null, tickFormat: nameIn(75) },
      color: { type: 'linear', domain: [-1, 0, 1], range: ['#f0a070', '#ffffff', '#7fb0e0'] },
      marks: [
        cell(cells, {
          x: 'x',
          y: 'y',
          fill: 'value',
          title: ({ value }: { value: number }) => value.toFixed(4),
        }),
        text(isRoomy ? cells : [], {
          x: 'x',
          y: 'y',
          text: ({ value }: { value: number }) => value.toFixed(2),
        }),
      ],
    });
  });
  return section(
    'correlations',
    'Correlations',
    drawing,
    note(
      'Near 1 (blue) or −1 (orange), one parameter can make up for the other, so the data hardly tell them apart.',
    ),
  );
}
