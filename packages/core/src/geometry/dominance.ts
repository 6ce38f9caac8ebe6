/** The values of several goals, each of which is minimised. */
export type Objectives = readonly number[];

/** Whether `a` is at least as good as `b` in every goal. */
export function covers(a: Objectives, b: Objectives): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] > b[k]) return false;
  return true;
}

/** Whether `a` is at least as good as `b` in every goal, and better in one. */
export function dominates(a: Objectives, b: Objectives): boolean {
  return covers(a, b) && !covers(b, a);
}

/** The lowest and the highest value of each goal. Over a front they are its ideal and its nadir. */
export function extentOf(all: readonly Objectives[]): { lowest: number[]; highest: number[] } {
  const [lowest, highest] = [all[0].slice(), all[0].slice()];
  for (const objectives of all) widen(lowest, highest, objectives);
  return { lowest, highest };
}

export function widen(lowest: number[], highest: number[], objectives: Objectives): void {
  for (let k = 0; k < objectives.length; k++) {
    if (objectives[k] < lowest[k]) lowest[k] = objectives[k];
    if (objectives[k] > highest[k]) highest[k] = objectives[k];
  }
}

/** Maps these to the unit cube, whatever the units of the goals. */
export function normalized(all: readonly Objectives[]): number[][] {
  const { lowest, highest } = extentOf(all);
  // Halves, since the width of a range may overflow.
  const shareOf = (value: number, k: number) =>
    (value / 2 - lowest[k] / 2) / (highest[k] / 2 - lowest[k] / 2 || 1);
  return all.map((objectives) => objectives.map(shareOf));
}

/** By the first goal, and where that is equal by the next. */
export function compareObjectives(a: Objectives, b: Objectives): number {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return a[k] < b[k] ? -1 : 1;
  return 0;
}
