// The hypervolume of some points is the volume that they dominate, up to a reference point.
import { covers, Random, type Objectives } from '@globalts/core';

/** With more goals the exact gain takes too long, and is estimated along this many rays. */
const [MOST_EXACT_GOALS, RAYS] = [3, 24];

/** Exact for any number of goals, but beyond three its time grows quickly with the points. */
export function hypervolume(all: readonly Objectives[], reference: Objectives): number {
  const points = all.filter((point) => point.every((value, k) => value < reference[k]));
  const last = reference.length - 1;
  if (points.length === 0) return 0;
  if (last === 0) return reference[0] - points.reduce((low, [x]) => Math.min(low, x), Infinity);
  // A sweep along the last goal, in which each point adds to the cross-section.
  points.sort((a, b) => a[last] - b[last]);
  const lower = reference.slice(0, last);
  const add = last === 2 ? staircase(lower) : crossSection(lower);
  return points.reduce((sum, point) => sum + add(point) * (reference[last] - point[last]), 0);
}

/** The returned function takes a point into the section, and gives what that gains. */
function crossSection(reference: Objectives): (point: Objectives) => number {
  let section: Objectives[] = [];
  return (whole) => {
    const point = whole.slice(0, reference.length);
    const gain = exactGain(point, section, reference);
    if (gain > 0) section = [...section.filter((other) => !covers(point, other)), point];
    return gain;
  };
}

/** The same in the plane, where the points are in order: Beume, Fonseca and others, 2009. */
function staircase([right, top]: Objectives): (point: Objectives) => number {
  const steps: Objectives[] = [];
  return (point) => {
    const [x, y] = point;
    let first = 0;
    for (let beyond = steps.length; first < beyond;) {
      const middle = (first + beyond) >> 1;
      if (steps[middle][0] < x) first = middle + 1;
      else beyond = middle;
    }
    let [from, height, gain, next] = [x, first > 0 ? steps[first - 1][1] : top, 0, first];
    if (height <= y || (steps.at(first)?.[0] === x && steps[first][1] <= y)) return 0;
    for (; next < steps.length && steps[next][1] >= y; next++) {
      gain += (steps[next][0] - from) * (height - y);
      [from, height] = steps[next];
    }
    gain += ((steps.at(next)?.[0] ?? right) - from) * (height - y);
    steps.splice(first, next - first, point);
    return gain;
  };
}

/** What a point adds to the hypervolume of others. Beyond three goals it is an estimate. */
export function hypervolumeGain(
  point: Objectives,
  others: readonly Objectives[],
  reference: Objectives,
): number {
  return (point.length > MOST_EXACT_GOALS ? estimatedGain : exactGain)(point, others, reference);
}

/** The point's own box, less what the others dominate of it: While, Bradstreet and Barone's WFG. */
function exactGain(
  point: Objectives,
  others: readonly Objectives[],
  reference: Objectives,
): number {
  // Another that is worse in a single goal cuts off the whole box there. In the plane that is all.
  const corner = reference.slice();
  for (const other of others) {
    let [worse, goal] = [0, 0];
    for (let k = 0; k < point.length; k++) {
      if (other[k] <= point[k]) continue;
      worse++;
      goal = k;
    }
    if (worse === 0) return 0;
    if (worse === 1 && other[goal] < corner[goal]) corner[goal] = other[goal];
  }
  const box = point.reduce((volume, value, k) => volume * Math.max(corner[k] - value, 0), 1);
  if (box === 0) return 0;
  const within: Objectives[] = [];
  for (const other of others) {
    let k = 0;
    while (k < point.length && other[k] < corner[k]) k++;
    if (k === point.length) within.push(other.map((value, i) => Math.max(value, point[i])));
  }
  return Math.max(box - hypervolume(within, corner), 0);
}

const raysByGoals = new Map<number, { slowness: number[][]; orthant: number }>();

/** How far rays from the point get before they meet what the others dominate: Shang and Ishibuchi, 2020. */
function estimatedGain(point: Objectives, others: readonly Objectives[], reference: Objectives) {
  const { length: m } = point;
  if (others.some((other) => covers(other, point))) return 0;
  const { slowness, orthant } = raysByGoals.get(m) ?? drawRays(m);
  let sum = 0;
  for (const ray of slowness) {
    let length = Math.min(...ray.map((slow, k) => (reference[k] - point[k]) * slow));
    for (const other of others) {
      let entry = 0;
      for (let k = 0; k < m && entry < length; k++)
        entry = Math.max(entry, (other[k] - point[k]) * ray[k]);
      length = Math.min(length, entry);
    }
    sum += Math.max(length, 0) ** m;
  }
  return (orthant * sum) / RAYS;
}

/** `orthant` is the volume of the positive part of the unit ball. */
function drawRays(m: number) {
  const random = new Random(m);
  const slowness = Array.from({ length: RAYS }, () => {
    const direction = Array.from({ length: m }, () => Math.abs(random.normal()));
    return direction.map((part) => Math.hypot(...direction) / part);
  });
  let orthant = 1;
  for (let k = m; k > 1; k -= 2) orthant *= Math.PI / (2 * k);
  raysByGoals.set(m, { slowness, orthant });
  return { slowness, orthant };
}
