import { isList, toNumber, type Value } from '../formula/functions';
import { messageOf } from '../messages';
import { formulasIn } from '../problem/outputs';
import type { Problem } from '../problem/problem';
import { scopeIn } from '../problem/requirements';
import { isRecord, namesOf } from '../problem/variables';
import { sumOfSquares } from './evaluation';
import { EvaluatorError } from './stages/failures';

type Deriver = (answer: unknown, x: readonly number[]) => unknown;

/**
 * Adds the outputs that are formulas to an answer, while that still has its lists. A name that no
 * answer has yet had is a mistake. One that only this answer lacks leaves the output out.
 */
export function deriverFor(
  problem: Pick<Problem, 'bounds' | 'variables' | 'outputs'>,
): Deriver | undefined {
  const formulas = formulasIn(problem.outputs);
  if (formulas.size === 0) return undefined;
  const scopeAt = scopeIn(problem);
  const seen = new Set([...namesOf(problem), ...formulas.keys()]);

  return (answer, x) => {
    const fields = typeof answer === 'number' ? { value: answer } : answer;
    if (!isRecord(fields) || Number.isNaN(fields.value)) return answer;
    const values = valuesIn(fields);
    if (values.size === 0) return answer;
    for (const name of values.keys()) seen.add(name);
    const variables = scopeAt(x);
    const scope = (name: string) =>
      variables(name) === undefined ? values.get(name) : variables(name);
    const derived = new Map<string, Value>();
    for (const [name, formula] of formulas) {
      if (formula.names.some((used) => scope(used) === undefined && used !== 'pi')) {
        try {
          formula.requireNames([...seen], 'variable or output');
        } catch (error) {
          throw new EvaluatorError(messageOf(error));
        }
        continue;
      }
      const value = formula.evaluate(scope);
      for (const into of [values, derived]) into.set(name, isList(value) ? value : toNumber(value));
    }
    const all = Object.fromEntries(derived);
    return {
      ...fields,
      ...all,
      ...(isRecord(fields.outputs) && { outputs: without(fields.outputs, derived) }),
    };
  };
}

const without = (fields: object, names: ReadonlyMap<string, unknown>) =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => !names.has(name)));

function valuesIn(fields: Record<string, unknown>): Map<string, Value> {
  const values = new Map<string, Value>();
  const nested = isRecord(fields.outputs) ? fields.outputs : {};
  for (const [name, value] of Object.entries({ ...fields, ...nested })) {
    const list = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
    if (typeof value === 'number') values.set(name, value);
    else if (Array.isArray(list) && list.length > 0) values.set(name, list as number[]);
  }
  const residuals = values.get('residuals');
  if (residuals && isList(residuals)) values.set('value', sumOfSquares(residuals));
  return values;
}
