import { move, normalize, type Point, type Run, type Sample } from '@globalts/core';

const [POINTS, SPACING] = [9, 0.05];
/** The third differences of a smooth course stay below this multiple of the first. */
const MOST_WIGGLE = 1.2;

/**
 * Whether the function has ripples or terraces around a point. Along a short line, a smooth function
 * and one with kinks have at most one dip.
 */
export async function isRuggedAt(run: Run, center: Sample): Promise<boolean> {
  const { box, random } = run;
  const reach = (SPACING * (POINTS - 1)) / 2;
  const direction = center.point.map((_, axis) =>
    run.integerAxes.includes(axis) ? 0 : random.normal(),
  );
  normalize(direction);
  const longest = Math.max(...direction.map(Math.abs));
  // A line that a face would bend is moved inward.
  const middle = center.point.map((x, i) => {
    const margin = (reach * Math.abs(direction[i])) / longest;
    return Math.min(Math.max(x, box.lower[i] + margin), box.upper[i] - margin);
  });
  const line: Point[] = Array.from({ length: POINTS }, (_, k) =>
    move(middle, direction, (k * SPACING - reach) / longest, box),
  );
  const beside = move(line[0], direction, 1e-5, box);
  const [near, ...values] = (await run.evaluate([beside, ...line])).map(({ value }) => value);
  if (!values.every(Number.isFinite)) return false;
  const rises = values.slice(1).map((value, k) => value - values[k]);
  const turns = rises.filter((rise, k) => k > 0 && rise * rises[k - 1] < 0).length;
  const isTerraced = near === values[0] && rises.some((rise) => rise !== 0);
  const bends = rises.slice(1).map((rise, k) => rise - rises[k]);
  const size =
    Math.hypot(...bends.slice(1).map((bend, k) => bend - bends[k])) / Math.hypot(...rises);
  return isTerraced || turns >= 3 || size > MOST_WIGGLE;
}
