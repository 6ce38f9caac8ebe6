/** A rising step function: from each x on, the share is y. Before the first point it is 0. */
export type Profile = readonly (readonly [x: number, y: number])[];

/** For each x, the share of the costs that are at most x. Infinity is a cost that was never met. */
export function profileOf(costs: readonly number[]): Profile {
  const sorted = costs.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted.flatMap((cost, i) =>
    cost === sorted[i + 1] ? [] : [[cost, (i + 1) / costs.length] as const],
  );
}

export function shareAt(profile: Profile, x: number): number {
  return profile.findLast(([from]) => from <= x)?.[1] ?? 0;
}
