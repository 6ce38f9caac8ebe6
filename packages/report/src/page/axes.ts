import type { ScaleOptions } from '@observablehq/plot';
import type { VariableData } from '../data';
import { tick } from './format';

/** The pixels that a tick's label needs, and those of one of its letters. */
const [TICK_WIDTH, LETTER_WIDTH] = [90, 6.5];

export const tickCount = (width: number) =>
  Math.max(2, Math.min(7, Math.floor((width - 64) / TICK_WIDTH)));

export function clipped(text: string, pixels: number): string {
  const letters = Math.max(Math.floor(pixels / LETTER_WIDTH), 2);
  return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
}

export const valueAxis = (label: string): ScaleOptions => ({
  label,
  grid: true,
  inset: 10,
  ticks: 6,
  tickFormat: tick,
});

export const evaluationAxis = (width: number, type: 'linear' | 'log' = 'linear'): ScaleOptions => ({
  type,
  label: 'evaluation',
  ticks: tickCount(width),
  tickFormat: '~s',
});

/** `labelWidth` is the room for a choice's name on an upright axis. */
export function axisOf(
  { name, min, max, log, choices }: VariableData,
  width: number,
  labelWidth?: number,
): ScaleOptions {
  const scale = {
    label: clipped(name, width / 2),
    domain: [min, max],
    inset: 8,
    ticks: tickCount(width),
  };
  if (choices) {
    const stride = Math.ceil(choices.length / (labelWidth ? 12 : (width - 80) / 45));
    const ticks = [...choices.keys()].filter((i) => i % stride === 0);
    const room = labelWidth ?? (width - 100) / ticks.length - 6;
    return {
      ...scale,
      domain: [-0.5, max + 0.5],
      ticks,
      tickFormat: (i: number) => clipped(choices[i], room),
    };
  }
  return log ? { ...scale, type: 'log', tickFormat: '~g' } : { ...scale, tickFormat: tick };
}
