import type { Point, Run, Sample } from '@globalts/core';
import { SCREENING } from './tuning';

/**
 * The few of `axes` that have an effect at a point, or nothing if many have. It moves a group of
 * variables far at once, and halves those groups that change the value.
 */
export async function effectiveAmong(
  run: Run,
  center: Sample,
  axes: readonly number[],
): Promise<number[] | undefined> {
  const { random, box } = run;
  const far: Point = center.point.map(
    (x) => x - Math.sign(x || random.normal()) * random.between(...SCREENING.move),
  );
  const effectsOf = async (groups: readonly (readonly number[])[]) => {
    const moved = groups.map((group) =>
      center.point.map((x, i) => (group.includes(i) ? far[i] : x)),
    );
    return (await run.evaluate(moved)).map(({ value }) => Math.abs(value - center.value));
  };

  const shuffled = axes
    .map((axis) => ({ axis, key: random.uniform() }))
    .sort((a, b) => a.key - b.key)
    .map(({ axis }) => axis);
  const size = Math.ceil(box.lower.length / SCREENING.groups);
  let groups = Array.from({ length: Math.ceil(axes.length / size) }, (_, k) =>
    shuffled.slice(k * size, (k + 1) * size),
  );
  const effects = await effectsOf(groups.slice(0, SCREENING.firstGroups));
  const floor = () => SCREENING.negligible * Math.max(0, ...effects.filter(Number.isFinite));
  if (effects.every((effect) => effect > floor())) return undefined;
  effects.push(...(await effectsOf(groups.slice(SCREENING.firstGroups))));
  const least = floor();
  let active = groups
    .map((group, k) => ({ group, effect: effects[k] }))
    .filter(({ effect }) => effect > least);
  if (active.length > SCREENING.mostActive * SCREENING.groups) return undefined;

  const found: number[] = [];
  while (active.length > 0) {
    found.push(...active.flatMap(({ group }) => (group.length === 1 ? group : [])));
    const wide = active.filter(({ group }) => group.length > 1);
    groups = wide.map(({ group }) => group.slice(0, group.length >> 1));
    const firsts = await effectsOf(groups);
    active = wide.flatMap(({ group, effect }, k) => {
      const first = { group: groups[k], effect: firsts[k] };
      const second = { group: group.slice(groups[k].length), effect };
      // Where one half has the whole effect or none of it, the other needs no evaluation.
      if (first.effect <= least) return [second];
      if (Math.abs(first.effect - effect) <= least) return [first];
      return [first, { ...second, effect: NaN }];
    });
    const unknown = active.filter(({ effect }) => Number.isNaN(effect));
    (await effectsOf(unknown.map(({ group }) => group))).forEach(
      (effect, k) => (unknown[k].effect = effect),
    );
    active = active.filter(({ effect }) => effect > least);
  }
  return found.sort((a, b) => a - b);
}
