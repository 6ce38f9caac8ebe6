import { areaY, cell, dot, line, plot, ruleX, ruleY, text } from '@observablehq/plot';
import type { FitData, Measurement, ReportData } from '../data';
import { clipped, tickCount, valueAxis } from './axes';
import { chart, note, section } from './elements';
import { share, tick } from './format';
import { COLORS } from './palette';

const MARGINS = { marginLeft: 64, marginBottom: 36 };

const placeAxis = ({ labels, count }: FitData, width: number) => ({
  label: clipped(labels.at, width / 2),
  ticks: Math.max(Math.min(tickCount(width), count - 1), 1),
  tickFormat: tick,
  inset: 8,
});

/** Outliers get a ring as well as a colour. */
function dotsOf({ measurements }: FitData, y: 'measured' | 'residual') {
  const outliers = measurements.filter(({ isOutlier }) => isOutlier);
  return [
    dot(measurements, { x: 'at', y, r: 2.5, fill: 'currentColor' }),
    dot(outliers, {
      x: 'at',
      y,
      r: 6,
      stroke: COLORS.failed,
      strokeWidth: 2,
      className: 'outliers',
    }),
  ];
}

function modelOver(fit: FitData, label: string): HTMLElement {
  const { measurements } = fit;
  const off =
    (from: 'measured' | 'model', by: 'error' | 'band', sign: number) => (each: Measurement) =>
      (each[from] ?? NaN) + sign * (each[by] ?? NaN);
  return chart([], (_, width) =>
    plot({
      ...MARGINS,
      width,
      height: 360,
      x: placeAxis(fit, width),
      y: valueAxis(clipped(label, width / 2)),
      marks: [
        areaY(measurements, {
          x: 'at',
          y1: off('model', 'band', -1),
          y2: off('model', 'band', 1),
          fill: COLORS.line,
          fillOpacity: 0.25,
          className: 'band',
        }),
        line(measurements, { x: 'at', y: 'model', stroke: COLORS.line, className: 'model' }),
        ruleX(measurements, {
          x: 'at',
          y1: off('measured', 'error', -1),
          y2: off('measured', 'error', 1),
          className: 'errors',
        }),
        ...dotsOf(fit, 'measured'),
      ],
    }),
  );
}

function residualsOf(fit: FitData): HTMLElement[] {
  const { labels, measurements, count } = fit;
  const drawing = chart([], (_, width) =>
    plot({
      ...MARGINS,
      width,
      height: labels.measured === undefined ? 280 : 160,
      x: placeAxis(fit, width),
      y: { ...valueAxis(labels.residual), ticks: 5 },
      marks: [ruleY([0]), ...dotsOf(fit, 'residual')],
    }),
  );
  const shown = share(measurements.length, count, 'residuals');
  const rings = measurements.some(({ isOutlier }) => isOutlier) ? ' Rings mark outliers.' : '';
  return [
    drawing,
    note(
      `${shown} at the best point. They should scatter around 0; a pattern shows something that the model lacks.${rings}`,
    ),
  ];
}

/** The model over the measurements, if there are any, and the residuals below. */
export function model({ fit }: ReportData): HTMLElement | undefined {
  if (!fit || fit.count === 0) return undefined;
  const { measured } = fit.labels;
  if (measured === undefined) return section('residuals', 'Residuals', ...residualsOf(fit));
  const has = (field: 'error' | 'band') =>
    fit.measurements.some((each) => each[field] !== undefined);
  const dots = `The dots are the measurements${has('error') ? ', with bars of one standard deviation' : ''}.`;
  const curve = `The line joins the model's predictions${has('band') ? ', and the band is their 95 % confidence interval' : ''}.`;
  return section(
    'fit',
    'Model and measurements',
    modelOver(fit, measured),
    note(`${dots} ${curve}`),
    ...residualsOf(fit),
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
