import { compareEvaluations, type Evaluation, type Point, type Run } from '@globalts/core';

/** A branch with so many variables is sampled this often before it gets a model. */
const samplesFor = (variables: number) => Math.max(Math.ceil(1 + variables / 5), 2);
/** The share of the budget that goes to fair trials, and the most that a trial gets for each variable. */
const [TRIAL_SHARE, LONGEST_TRIAL] = [0.7, 8];
/** After its trial a branch goes on while twice the gain of its last trials would take it to the lead. Those are so many for each variable. */
const [OPTIMISM, WINDOW] = [2, 1.5];
/** From this share of the budget on, only the leading branches are searched. */
const LAST_CHALLENGE = 0.8;
/** The share of the other steps that stay within the best point's branch. The rest may go anywhere. */
const WITHIN_LEADER = 0.7;
/** Of a whole number that switches variables on, the levels beyond these are no branches. */
const MOST_LEVELS = 32;

/** The points at which a variable that switches others on has one of its levels. */
export class Branch {
  evaluations: Evaluation[] = [];
  /** Points that have been chosen for it in this round. */
  pending = 0;

  constructor(
    readonly id: number,
    readonly axis: number,
    readonly place: number,
    private readonly run: Run,
  ) {}

  /** It takes a snapped point. */
  readonly contains = (point: Point): boolean =>
    point[this.axis] === this.place && !this.absentAt(point).includes(this.axis);

  get trials(): number {
    return this.evaluations.length + this.pending;
  }

  get best(): Evaluation | undefined {
    return this.evaluations.toSorted(compareEvaluations).at(0);
  }

  /** The number of the other variables that exist at a point of it. */
  dimensionAt(point: Point): number {
    return point.length - this.absentAt(point).length - 1;
  }

  private absentAt(point: Point): readonly number[] {
    return this.run.grid.conditions?.absentAt(point) ?? [];
  }
}

/** A branch to search with a model, or a point of one that has too few for that. */
type Step = { readonly branch?: Branch; readonly point?: Point };

/**
 * Shares the evaluations between the branches. The best often looks worst until it is tuned, so each
 * gets a trial that grows with its variables, and goes on after that for as long as it is catching up.
 */
export class Branches {
  private readonly all: Branch[];
  private seen: readonly Evaluation[] = [];

  constructor(private readonly run: Run) {
    const { grid, box } = run;
    const places = (grid.conditions?.switchAxes ?? []).flatMap((axis) =>
      Array.from({ length: Math.min(grid.levels[axis], MOST_LEVELS) }, (_, level) => {
        return { axis, place: grid.step(box.lower, axis, level)[axis] };
      }),
    );
    this.all = places.map(({ axis, place }, id) => new Branch(id, axis, place, run));
  }

  update(evaluations: readonly Evaluation[]): void {
    this.seen = evaluations;
    for (const branch of this.all)
      [branch.evaluations, branch.pending] = [
        evaluations.filter(({ point }) => branch.contains(point)),
        0,
      ];
  }

  /** `progress` is the share of the budget that is spent. Without a branch, the whole box is to be searched. */
  choose(
    budget: number,
    progress: number,
    random: Run['random'],
    isTaken: (point: Point) => boolean,
  ): Step {
    const leader = this.seen.toSorted(compareEvaluations).at(0);
    if (!leader) return {};
    const open = this.all.flatMap((branch) => {
      const way = branch.best?.point ?? this.wayInto(branch);
      return way ? [{ branch, way, size: branch.dimensionAt(way) + 1 }] : [];
    });
    // An evaluation counts for a branch of each switch that exists at its point.
    const switches = new Set(open.map(({ branch }) => branch.axis)).size;
    const depth = this.all.filter((branch) => branch.contains(leader.point)).length;
    const total = open.reduce((sum, { size }) => sum + size, 0);
    const length = Math.min(
      (TRIAL_SHARE * budget * Math.min(depth, switches)) / total,
      LONGEST_TRIAL,
    );
    const due = open
      .filter(
        ({ branch, size }) => branch.trials < length * size || isCatchingUp(branch, size, leader),
      )
      .sort((a, b) => a.branch.trials / a.size - b.branch.trials / b.size);
    for (const { branch, way, size } of progress < LAST_CHALLENGE ? due : []) {
      branch.pending++;
      if (branch.evaluations.length >= samplesFor(size - 1)) return { branch };
      const points = [
        way,
        ...Array.from({ length: 10 }, () => this.drawnAlong(way, branch, random)),
      ];
      const point = points.find((each) => !isTaken(each));
      if (point) return { point };
    }
    const leading = this.all.find((branch) => branch.contains(leader.point));
    return random.uniform() < WITHIN_LEADER ? { branch: leading } : {};
  }

  /** The best point at which its switch exists, with that set to it. The variables that come with it are at their middles. */
  private wayInto(branch: Branch): Point | undefined {
    return this.seen
      .toSorted(compareEvaluations)
      .map(({ point }) => this.run.grid.snap(point.with(branch.axis, branch.place)))
      .find(branch.contains);
  }

  private drawnAlong(way: Point, branch: Branch, random: Run['random']): Point {
    const { grid, box } = this.run;
    const drawn = random.pointIn(box).with(branch.axis, branch.place);
    if (branch.contains(grid.snap(drawn))) return grid.snap(drawn);
    return grid.snap(drawn.map((x, i) => (grid.conditions?.switchAxes.includes(i) ? way[i] : x)));
  }
}

function isCatchingUp(branch: Branch, size: number, leader: Evaluation): boolean {
  const lowestOf = (list: readonly Evaluation[]) => Math.min(...list.map(({ value }) => value));
  const now = lowestOf(branch.evaluations);
  const before = lowestOf(branch.evaluations.slice(0, -Math.ceil(WINDOW * size)));
  return (
    branch.pending === 0 && now > leader.value && OPTIMISM * (before - now) > now - leader.value
  );
}
