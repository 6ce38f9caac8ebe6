import type { ScaleOptions } from '@observablehq/plot';
import type { Evaluated, ReportData } from '../data';
import { tick } from './format';

export const COLORS = { best: '#d1254b', line: '#1d5fa8', faint: '#b3bac4', failed: '#e07b00' };

export const isFeasible = ({ violation }: { violation: number }) => violation === 0;

/** The worst first, so that the best are drawn on top. */
export function worstFirst({ samples, maximize }: ReportData): Evaluated[] {
  const sign = maximize ? -1 : 1;
  return samples.toSorted((a, b) => b.violation - a.violation || sign * (b.value - a.value));
}

/** Viridis without its yellow, which is lost on white. */
const DARK_TO_LIGHT = ['#440154', '#443983', '#31688e', '#21918c', '#35b779', '#a5db36'];

/** Colours by rank, since values often span many orders of magnitude. Darker is better. */
export function colorScale(
  { samples, maximize }: ReportData,
  width: number,
): ScaleOptions & { width?: number } {
  const levels = levelsOf(samples.filter(isFeasible).map(({ value }) => value));
  const count = Math.min(levels.length, DARK_TO_LIGHT.length, Math.floor(width / 70));
  if (count < 2) return { type: 'ordinal', range: [COLORS.line] };
  const colors = DARK_TO_LIGHT.slice(0, count);
  return {
    type: 'threshold',
    domain: colors.slice(1).map((_, i) => levels[Math.floor(((i + 1) * levels.length) / count)]),
    range: maximize ? colors.toReversed() : colors,
    label: 'value',
    legend: true,
    width: Math.min(width, 420),
    tickFormat: tick,
  };
}

/** The values, rounded so that the crowd at a minimum counts as one and does not take all colours. */
function levelsOf(values: readonly number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const spread = (sorted.at(Math.floor(0.9 * sorted.length)) ?? 0) - (sorted.at(0) ?? 0);
  const grain = 10 ** Math.floor(Math.log10(spread || 1) - 2);
  return [...new Set(sorted.map((value) => Math.round(value / grain) * grain))];
}
