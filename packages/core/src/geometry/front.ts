import {
  compareObjectives,
  covers,
  extentOf,
  normalized,
  widen,
  type Objectives,
} from './dominance';

export interface Ranked {
  readonly objectives: Objectives;
}

/** A front is exact up to this size. One that grows beyond it is thinned to about half. */
export const LARGEST_FRONT = 20_000;
const LEAF_SIZE = 12;
/** A subtree is built anew when one side holds this share of it, as after points that came in order. */
const LOPSIDED = 0.8;

/** A box that holds all the members below it. A leaf has `members`, and any other node `sides`. */
interface Node<T> {
  size: number;
  lowest: number[];
  highest: number[];
  members: T[];
  sides: { goal: number; split: number; below: Node<T>; above: Node<T> } | undefined;
}

/**
 * The items that no other beats in every goal. Of equal ones it keeps the first. They lie in a tree
 * of boxes, as in the ND-tree of Jaszkiewicz and Lust, so a new one is compared with few of them.
 */
export class Front<T extends Ranked> {
  /** Grows with every new member. */
  revision = 0;
  isThinned = false;
  private root: Node<T> | undefined = undefined;
  private listed: readonly T[] | undefined = [];

  constructor(private readonly capacity = LARGEST_FRONT) {}

  get size(): number {
    return this.root?.size ?? 0;
  }

  /** From the best in the first goal on. */
  get members(): readonly T[] {
    return (this.listed ??= membersOf(this.root).sort((a, b) =>
      compareObjectives(a.objectives, b.objectives),
    ));
  }

  /** Whether a member is at least as good in every goal. */
  covers(objectives: Objectives): boolean {
    return this.root !== undefined && isCovered(this.root, objectives);
  }

  /** Returns whether the item is new on the front. */
  add(item: T): boolean {
    if (this.covers(item.objectives)) return false;
    const rest = this.root && withoutBeaten(this.root, item.objectives);
    this.root = rest ? inserted(rest, item) : treeOf([item]);
    this.listed = undefined;
    this.revision++;
    if (this.size > this.capacity) {
      this.root = treeOf(thinned(this.members, this.capacity / 2));
      [this.listed, this.isThinned] = [undefined, true];
    }
    return true;
  }
}

function membersOf<T>(node: Node<T> | undefined, found: T[] = []): T[] {
  if (node?.sides) return membersOf(node.sides.above, membersOf(node.sides.below, found));
  for (const member of node?.members ?? []) found.push(member);
  return found;
}

function treeOf<T extends Ranked>(members: T[], depth = 0): Node<T> {
  const { length: size } = members;
  const box = extentOf(members.map(({ objectives }) => objectives));
  if (size <= LEAF_SIZE) return { size, ...box, members, sides: undefined };
  // The goals take turns, since their widths are in different units.
  let goal = depth % box.lowest.length;
  while (box.lowest[goal] === box.highest[goal]) goal = (goal + 1) % box.lowest.length;
  members.sort((a, b) => a.objectives[goal] - b.objectives[goal]);
  const [below, above] = [members.slice(0, size >> 1), members.slice(size >> 1)];
  const split = above[0].objectives[goal];
  const sides = { goal, split, below: treeOf(below, goal + 1), above: treeOf(above, goal + 1) };
  return { size, ...box, members: [], sides };
}

function isCovered<T extends Ranked>(node: Node<T>, objectives: Objectives): boolean {
  if (!covers(node.lowest, objectives)) return false;
  if (covers(node.highest, objectives)) return true;
  const { sides, members } = node;
  if (sides) return isCovered(sides.above, objectives) || isCovered(sides.below, objectives);
  for (const member of members) if (covers(member.objectives, objectives)) return true;
  return false;
}

function withoutBeaten<T extends Ranked>(node: Node<T>, by: Objectives): Node<T> | undefined {
  if (!covers(by, node.highest)) return node;
  if (covers(by, node.lowest)) return undefined;
  const { sides, members } = node;
  if (!sides) {
    if (!members.some(({ objectives }) => covers(by, objectives))) return node;
    const kept = members.filter(({ objectives }) => !covers(by, objectives));
    return kept.length > 0 ? treeOf(kept) : undefined;
  }
  const [below, above] = [withoutBeaten(sides.below, by), withoutBeaten(sides.above, by)];
  if (!below || !above) return below ?? above;
  [sides.below, sides.above] = [below, above];
  if (node.size === below.size + above.size) return node;
  node.size = below.size + above.size;
  for (let k = 0; k < by.length; k++) {
    node.lowest[k] = Math.min(below.lowest[k], above.lowest[k]);
    node.highest[k] = Math.max(below.highest[k], above.highest[k]);
  }
  return node;
}

function inserted<T extends Ranked>(node: Node<T>, item: T, depth = 0): Node<T> {
  const { sides, members } = node;
  node.size++;
  widen(node.lowest, node.highest, item.objectives);
  if (!sides) return members.push(item) > LEAF_SIZE ? treeOf(members, depth) : node;
  const side = item.objectives[sides.goal] < sides.split ? 'below' : 'above';
  if (node.size > 4 * LEAF_SIZE && sides[side].size > LOPSIDED * node.size)
    return treeOf(membersOf(node, [item]), depth);
  sides[side] = inserted(sides[side], item, sides.goal + 1);
  return node;
}

/** The best in each goal, and one member from each cell of the finest grid that leaves at most about `count`. */
export function thinned<T extends Ranked>(members: readonly T[], count: number): T[] {
  if (members.length <= count) return [...members];
  const shares = normalized(members.map(({ objectives }) => objectives));
  const onePerCell = (cells: number) => {
    const chosen = new Map<number, number>();
    shares.forEach((point, i) => {
      let key = 0;
      for (const share of point)
        key = Math.imul(key ^ (key >>> 15) ^ Math.floor(share * cells), 0x85ebca6b) + 1;
      chosen.set(key >> 2, i);
    });
    return chosen;
  };
  let [coarse, fine] = [0.5, 2 ** 24];
  while (fine > 1.02 * coarse) {
    const cells = Math.sqrt(coarse * fine);
    if (onePerCell(cells).size > count) fine = cells;
    else coarse = cells;
  }
  const ends = shares[0].map((_, goal) => shares.findIndex((point) => point[goal] === 0));
  const kept = new Set([...ends, ...onePerCell(coarse).values()]);
  return members.filter((_, i) => kept.has(i));
}

/** The member nearest to the best of every goal, with each goal measured by its range on the front. */
export function balancedOf<T extends Ranked>(members: readonly T[]): T | undefined {
  if (members.length === 0) return undefined;
  // The fourth power prefers the middle of a concave front, where the square could not tell.
  const gaps = normalized(members.map(({ objectives }) => objectives)).map((shares) =>
    shares.reduce((sum, share) => sum + share ** 4, 0),
  );
  return members[gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0)];
}
