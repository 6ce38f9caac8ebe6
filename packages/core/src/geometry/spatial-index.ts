import { distance, type Norm, type Point, type Sample } from './point';

const LEAF_CAPACITY = 24;
/** The most items that are looked at to place a cut. */
const CUT_SAMPLE = 64;
/** A subtree is rebuilt once it has doubled and one side holds more than this share of it. */
const WORST_BALANCE = 0.75;

class Node<T extends Sample> {
  size = 0;
  sizeWhenBuilt = 0;
  /** Bounds on the values below. Removals may leave them loose, which costs only time. */
  lowest = Infinity;
  highest = -Infinity;

  axis = 0;
  cut = 0;
  /** Coordinates below the cut go left. A leaf has no children. */
  left: Node<T> | undefined = undefined;
  right: Node<T> | undefined = undefined;

  items: T[] = [];
  /** Each item's value and coordinates in a row, so that scanning a leaf follows no pointers. */
  rows: number[] = [];

  count({ value }: Sample): void {
    this.size++;
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
  }

  store(item: T): void {
    this.items.push(item);
    this.rows.push(item.value);
    for (let i = 0; i < item.point.length; i++) this.rows.push(item.point[i]);
  }

  childFor(point: Point): Node<T> | undefined {
    return point[this.axis] < this.cut ? this.left : this.right;
  }

  isLopsided(): boolean {
    if (this.size <= Math.max(LEAF_CAPACITY, 2 * this.sizeWhenBuilt)) return false;
    if (!this.left || !this.right) return true;
    return Math.max(this.left.size, this.right.size) > WORST_BALANCE * this.size;
  }

  collect(into: T[]): T[] {
    for (const item of this.items) into.push(item);
    this.left?.collect(into);
    this.right?.collect(into);
    return into;
  }

  /** Becomes a balanced tree over `items`. */
  build(items: T[]): this {
    this.size = 0;
    this.sizeWhenBuilt = items.length;
    this.lowest = Infinity;
    this.highest = -Infinity;
    this.left = this.right = undefined;
    this.items = [];
    this.rows = [];
    for (const item of items) this.count(item);

    if (items.length > LEAF_CAPACITY && this.chooseCut(items)) {
      const { axis, cut } = this;
      this.left = new Node<T>().build(items.filter(({ point }) => point[axis] < cut));
      this.right = new Node<T>().build(items.filter(({ point }) => point[axis] >= cut));
    } else {
      for (const item of items) this.store(item);
    }
    return this;
  }

  /** Cuts the widest axis near its median. Fails only when the points coincide. */
  private chooseCut(items: readonly T[]): boolean {
    const stride = Math.ceil(items.length / CUT_SAMPLE);
    return (stride > 1 && this.cutAmong(items, stride)) || this.cutAmong(items, 1);
  }

  private cutAmong(items: readonly T[], stride: number): boolean {
    let widest = 0;
    for (let axis = 0; axis < items[0].point.length; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let k = 0; k < items.length; k += stride) {
        const coordinate = items[k].point[axis];
        if (coordinate < least) least = coordinate;
        if (coordinate > most) most = coordinate;
      }
      if (most - least > widest) {
        widest = most - least;
        this.axis = axis;
      }
    }
    if (widest === 0) return false;

    const sorted = new Float64Array(Math.ceil(items.length / stride));
    for (let k = 0; k < sorted.length; k++) sorted[k] = items[k * stride].point[this.axis];
    sorted.sort();
    let median = sorted.length >> 1;
    while (sorted[median] === sorted[0]) median++;
    this.cut = sorted[median];
    return true;
  }
}

/** The samples within `radius` of `center` whose value lies from `min` to `max`. */
interface Query<T> {
  readonly center: Point;
  /** `visit` may shorten it. */
  radius: number;
  readonly min: number;
  readonly max: number;
  /** Returns true to end the search. */
  readonly visit: (item: T) => boolean;
}

/**
 * Finds the neighbours of a point among samples: a k-d tree with buckets, which stays balanced
 * under any order of insertion by rebuilding the subtrees that grow lopsided.
 * An item's point and value must not change while it is in the index.
 */
export class SpatialIndex<T extends Sample = Sample> {
  private readonly root = new Node<T>();

  constructor(private readonly norm: Norm = 'max') {}

  get size(): number {
    return this.root.size;
  }

  add(item: T): void {
    for (let node: Node<T> | undefined = this.root; node; node = node.childFor(item.point)) {
      node.count(item);
      if (node.isLopsided()) {
        node.build(node.collect([item]));
        return;
      }
      if (!node.left) node.store(item);
    }
  }

  /** Quicker than adding one by one when the items outnumber those already there. */
  addAll(items: readonly T[]): void {
    if (items.length > this.size) this.root.build(this.root.collect([...items]));
    else for (const item of items) this.add(item);
  }

  /** Returns whether the item was there. */
  remove(item: T): boolean {
    const path: Node<T>[] = [];
    for (let node: Node<T> | undefined = this.root; node; node = node.childFor(item.point)) {
      path.push(node);
    }
    const leaf = path[path.length - 1];
    const position = leaf.items.indexOf(item);
    if (position < 0) return false;

    const rowLength = item.point.length + 1;
    leaf.items.splice(position, 1);
    leaf.rows.splice(position * rowLength, rowLength);
    for (const node of path) node.size--;
    const emptied = path.find((node) => node.size === 0);
    emptied?.build([]);
    return true;
  }

  /** In an order in which neighbours tend to follow each other. */
  all(): T[] {
    return this.root.collect([]);
  }

  /** Every item at a distance of at most `radius`. */
  within(center: Point, radius: number): T[] {
    const found: T[] = [];
    const visit = (item: T) => found.push(item) < 0;
    this.search(this.root, { center, radius, min: -Infinity, max: Infinity, visit });
    return found;
  }

  /** Every item within `radius` of the sample that has a higher value. */
  higherNeighbours({ point, value }: Sample, radius: number): T[] {
    const found: T[] = [];
    const visit = (item: T) => item.value > value && found.push(item) < 0;
    this.search(this.root, { center: point, radius, min: value, max: Infinity, visit });
    return found;
  }

  /** Some item within `radius` of the sample that has a lower value. */
  lowerNeighbour({ point, value }: Sample, radius: number): T | undefined {
    let found: T | undefined;
    const visit = (item: T) => {
      if (item.value < value) found = item;
      return found !== undefined;
    };
    this.search(this.root, { center: point, radius, min: -Infinity, max: value, visit });
    return found;
  }

  /** The nearest items that have a lower value than the sample, nearest first. */
  nearestLower({ point, value }: Sample, count: number): T[] {
    const found: { item: T; gap: number }[] = [];
    const visit = (item: T) => {
      if (item.value === value) return false;
      const gap = distance(item.point, point, this.norm);
      found.splice(found.findLastIndex((other) => other.gap <= gap) + 1, 0, { item, gap });
      if (found.length > count) found.pop();
      if (found.length === count) query.radius = found[count - 1].gap;
      return false;
    };
    const query = { center: point, radius: Infinity, min: -Infinity, max: value, visit };
    this.search(this.root, query);
    return found.map(({ item }) => item);
  }

  private search(node: Node<T>, query: Query<T>): boolean {
    if (node.lowest > query.max || node.highest < query.min) return false;
    if (!node.left || !node.right) return this.scan(node, query);

    const offset = query.center[node.axis] - node.cut;
    if (this.search(offset < 0 ? node.left : node.right, query)) return true;
    return (
      Math.abs(offset) <= query.radius && this.search(offset < 0 ? node.right : node.left, query)
    );
  }

  private scan({ items, rows }: Node<T>, { center, radius, min, max, visit }: Query<T>): boolean {
    const dimension = center.length;
    const isMaxNorm = this.norm === 'max';
    for (let k = 0, row = 0; k < items.length; k++, row += dimension + 1) {
      if (rows[row] < min || rows[row] > max) continue;
      let squares = 0;
      let axis = 0;
      for (; axis < dimension; axis++) {
        const gap = rows[row + 1 + axis] - center[axis];
        if (Math.abs(gap) > radius) break;
        squares += gap * gap;
      }
      if (axis === dimension && (isMaxNorm || Math.sqrt(squares) <= radius) && visit(items[k])) {
        return true;
      }
    }
    return false;
  }
}
