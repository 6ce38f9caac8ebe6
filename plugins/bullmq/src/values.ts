// JSON would turn NaN and Infinity into null, -0 into 0, and drop undefined. A point must arrive bit
// for bit, and whatever an objective returned must reach the gate as that, to be judged there.
import { inspect } from 'node:util';
import { z } from 'zod';

const WORDS = { NaN: NaN, Infinity: Infinity, '-Infinity': -Infinity, '-0': -0, undefined };
type Word = keyof typeof WORDS;
const words = Object.keys(WORDS) as Word[];

/** An outcome holds lists of numbers. Below that only a message needs to tell what was there. */
const DEEPEST = 2;

export type Packed =
  number | boolean | null | Word | Packed[] | { text: string } | { fields: Record<string, Packed> };

export const packed: z.ZodType<Packed> = z.lazy(() =>
  z.union([
    z.number(),
    z.array(packed),
    z.enum(words),
    z.boolean(),
    z.null(),
    z.object({ text: z.string() }),
    z.object({ fields: z.record(z.string(), packed) }),
  ]),
);

function mapFields<T, U>(fields: Record<string, T>, map: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, map(value)]));
}

export function pack(value: unknown, levels = DEEPEST): Packed {
  const word = words.find((name) => Object.is(WORDS[name], value));
  if (word) return word;
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return value;
  if (typeof value === 'string') return { text: value };
  if (typeof value !== 'object') return { text: inspect(value) };
  if (levels < 0) return { text: 'an object' };
  const packItem = (item: unknown) => pack(item, levels - 1);
  if (Array.isArray(value)) return Array.from(value, packItem);
  return { fields: mapFields(value as Record<string, unknown>, packItem) };
}

export function unpack(value: Packed): unknown {
  if (typeof value === 'string') return WORDS[value];
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  return 'text' in value ? value.text : mapFields(value.fields, unpack);
}
