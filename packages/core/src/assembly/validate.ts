import { z } from 'zod';
import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import { metaOf } from './module';

const sameName = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();

/** The name under which `shape` declares what the user called `given`. */
export function declaredName(given: string, shape: Record<string, z.ZodType>): string | undefined {
  const names = Object.keys(shape);
  return (
    names.find((name) => sameName(name, given)) ??
    names.find((name) => metaOf(shape[name]).aliases?.some((alias) => sameName(alias, given)))
  );
}

export function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.JSONSchema {
  return z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
}

/** What a parameter accepts, in words; nothing if that cannot be told from the schema. */
export function allowedBy(schema: z.ZodType): string | undefined {
  const { type, enum: choices, ...range } = jsonSchemaOf(schema);
  if (choices) return `one of ${choices.join(', ')}`;
  if (type === 'boolean') return 'true or false';
  if (type === 'string') return 'text';
  if (type !== 'number' && type !== 'integer') return undefined;

  const limits = Object.entries({
    'at least': range.minimum,
    above: range.exclusiveMinimum,
    'at most': range.maximum,
    below: range.exclusiveMaximum,
  }).filter(
    ([, limit]) => typeof limit === 'number' && Math.abs(limit) !== Number.MAX_SAFE_INTEGER,
  );
  const words = limits.map(([relation, limit]) => `${relation} ${String(limit)}`).join(' and ');
  return `${type === 'integer' ? 'a whole number' : 'a number'}${words && `, ${words}`}`;
}

/** Parses one value. `subject` starts the message if it is refused. */
export function parseValue(schema: z.ZodType, value: unknown, subject: string): unknown {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;

  const [issue] = parsed.error.issues;
  if (issue.code === 'invalid_value' && typeof value === 'string') {
    const choice = issue.values.find(
      (allowed) => typeof allowed === 'string' && sameName(allowed, value),
    );
    if (choice !== undefined) return schema.parse(choice);
  }
  const allowed =
    issue.code === 'custom' || issue.code === 'invalid_format' ? undefined : allowedBy(schema);
  const expectation = allowed ? ` must be ${allowed}` : `: ${issue.message}`;
  throw new InputError(`${subject}${expectation}; received ${quote(value)}.${commaHint(value)}`);
}

export function commaHint(value: unknown): string {
  const hasComma =
    typeof value === 'string' && /^\s*[+-]?[\d.]*,[\d.,]+(e[+-]?\d+)?\s*$/i.test(value);
  return hasComma ? ' A decimal comma or thousands separator is not read: write 0.5 or 1000.' : '';
}

/** Parses an object of options, whose names must be exact. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  given: object,
): z.output<Schema> {
  const shape = schema.shape as Record<string, z.ZodType>;
  for (const name of Object.keys(given)) {
    if (!Object.hasOwn(shape, name)) {
      throw new InputError(`Unknown option ${quote(name)}. ${suggest(name, Object.keys(shape))}`);
    }
  }
  const values = given as Record<string, unknown>;
  const entries = Object.entries(shape).map(([name, field]) => [
    name,
    parseValue(field, values[name], name),
  ]);
  return Object.fromEntries(entries) as z.output<Schema>;
}
