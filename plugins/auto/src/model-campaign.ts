import {
  byValue,
  distance,
  isFeasible,
  move,
  type Evaluation,
  type Hints,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type Sequence,
} from '@globalts/core';
import { Findings } from './findings';
import type { Plan, Strategy, Turn } from './portfolio';
import { skewed } from './starts';

export interface ModelSearchers {
  /** Models the residuals, or the objective and each constraint. */
  readonly outputs: LocalOptimizer;
  readonly ranking: LocalOptimizer;
}

/** The first step of a search from afar, in a box that is 2 wide. */
const WIDE_STEP = 0.4;
/** The most starts and ends that a new start keeps away from. */
const MOST_REMEMBERED = 200;
const SCAN_POINTS = 16;

/** Auto's moves where the answers have constraints or residuals. A search costs little here, so it makes many. */
export class ModelCampaign implements Plan {
  allowance = Infinity;
  readonly findings: Findings;
  /** The best evaluation, which is the least violating while none is feasible. */
  private leader: Evaluation;
  private visited: Point[] = [];
  /** The lowest places where models gave up. */
  private stuck: Sample[] = [];
  private elites: Sample[] = [];
  private restarts = 0;
  private evolutions = 0;
  private searches = 0;
  private unfinished = 0;

  constructor(
    private readonly run: Run,
    first: Evaluation,
    private readonly sequence: Sequence,
    private readonly searchers: ModelSearchers,
  ) {
    this.leader = first;
    this.findings = new Findings(
      run,
      isFeasible(first) ? first : { ...first, value: Infinity },
      true,
    );
  }

  strategies(): Strategy[] {
    const strategy = (weight: () => number, act: (turn: Turn) => Promise<void>): Strategy => ({
      get weight() {
        return weight();
      },
      attempt: async () => {
        const turn = { cost: 0, hasGained: false };
        await act(turn);
        await this.polish(turn);
        return turn;
      },
    });
    return [
      strategy(
        () => 1,
        (turn) => this.restart(turn),
      ),
      strategy(
        () => 0.6,
        (turn) => this.hop(turn),
      ),
      strategy(
        () => 0.5,
        (turn) => this.scan(turn),
      ),
      // Where models often fail, the ground is rough, and ranking gets its share.
      strategy(
        () => 0.1 + Math.min((3 * this.unfinished) / (this.searches + 2), 1),
        (turn) => this.evolve(turn),
      ),
    ];
  }

  async open(): Promise<void> {
    const { run, leader } = this;
    const turn = { cost: 0, hasGained: false };
    // The very centre of a box often lies on a ridge of symmetry, which no gradient leaves.
    const start =
      leader === run.start
        ? leader
        : unevaluated(move(leader.point, run.random.pointIn(run.box), 0.02, run.box));
    await this.descend(start, { step: run.start ? WIDE_STEP / 4 : WIDE_STEP }, turn);
    await this.polish(turn);
  }

  /** Lets the search go on by ranking, where models did not settle the best point. */
  private async polish(turn: Turn): Promise<void> {
    const { findings, leader } = this;
    if (findings.isPolished || !isFeasible(leader)) return;
    findings.isPolished = true;
    await this.descend(leader, { step: 0.05, modelsOnly: false, rival: undefined }, turn);
  }

  /** From the lowest of a few samples, of those that lie furthest from where searches have been. */
  private async restart(turn: Turn): Promise<void> {
    const { run } = this;
    const round = this.restarts++;
    const count = Math.max(
      run.isFit ? 1 * run.dimension + 2 : round % 2 ? 1 : run.dimension + 1,
      1,
    );
    const gapOf = (point: Point) =>
      Math.min(...this.visited.map((known) => distance(known, point, 'euclidean')));
    const points = this.sequence(3 * count)
      .map((point) => ({ point, gap: gapOf(point) }))
      .sort((a, b) => b.gap - a.gap || 0)
      .slice(0, count)
      .map(({ point }) =>
        run.random.uniform() < (run.isFit ? 0.5 : 0.2) ? skewed(point, run.random) : point,
      );
    const samples = await run.evaluate(points);
    turn.cost += count;
    const start = samples.sort((a, b) => byValue(a, b) || a.violation - b.violation || 0)[0];
    if (start.violation < Infinity) await this.descend(start, { step: WIDE_STEP }, turn);
  }

  /** From the best point, with a few variables drawn anew or all of them nudged. */
  private async hop(turn: Turn): Promise<void> {
    const { random, dimension, box, integerAxes } = this.run;
    const [{ point }, other] = [
      (random.uniform() < 0.5 ? this.elites.at(random.integer(this.elites.length)) : undefined) ??
        this.leader,
      random.pointIn(box),
    ];
    const reach = 20 ** -random.uniform();
    const isPartial = random.uniform() < 0.6;
    const axes = integerAxes.length > 0 && random.uniform() < 0.7 ? integerAxes : [...point.keys()];
    const chosen = Array.from(
      { length: 1 + random.integer(Math.ceil(dimension / 3)) },
      () => axes[random.integer(axes.length)],
    );
    const aim = point.map((x, i) => {
      if (!isPartial) return x + reach * (other[i] - x);
      return chosen.includes(i) ? x + (axes === integerAxes ? reach : 1) * (other[i] - x) : x;
    });
    const keepWholeNumbers = isPartial && integerAxes.length < dimension;
    await this.descend(unevaluated(aim), { step: WIDE_STEP / 2, keepWholeNumbers }, turn);
  }

  /** From the best other place for one variable, such as a frequency or the position of a peak. */
  private async scan(turn: Turn): Promise<void> {
    const { run } = this;
    const { point } =
      this.elites.at(Math.floor(this.elites.length * run.random.uniform() ** 2)) ?? this.leader;
    const [axis, phase] = [run.random.integer(run.dimension), run.random.uniform()];
    const line = await run.evaluate(
      Array.from({ length: SCAN_POINTS }, (_, k) =>
        point.with(axis, (2 * (k + phase)) / SCAN_POINTS - 1),
      ),
    );
    turn.cost += SCAN_POINTS;
    const dips = line.filter(
      ({ value, point: other }, k) =>
        value < (line.at(k + 1)?.value ?? -Infinity) &&
        k > 0 &&
        value < line[k - 1].value &&
        Math.abs(other[axis] - point[axis]) > 2 / SCAN_POINTS,
    );
    const start = dips.sort(byValue).at(0);
    if (start) await this.descend(start, { step: WIDE_STEP / 8, keepWholeNumbers: true }, turn);
  }

  private async evolve(turn: Turn): Promise<void> {
    const { run, findings } = this;
    const small = 4 + Math.floor(3 * Math.log(run.dimension));
    const population = small * 2 ** (this.evolutions++ % 4);
    const stuck =
      this.evolutions % 3 === 1
        ? undefined
        : this.stuck.splice(run.random.integer(this.stuck.length), 1).at(0);
    const end = await run.search(this.searchers.ranking, {
      start: stuck ?? this.leader,
      hints: {
        rival: findings.best.value,
        ...(stuck ? { step: WIDE_STEP / 8 } : { step: WIDE_STEP / 2, population }),
      },
      // It is a chance on the side, and costs at most what the run has so far.
      allowance: Math.min(
        this.allowance,
        Math.max(run.evaluations, 20 * run.dimension),
        (25 + 3 * run.dimension) * (stuck ? small : population),
      ),
    });
    turn.cost += end.evaluations;
    this.note(end.evaluation, false, turn);
  }

  private async descend(start: Sample, hints: Hints, turn: Turn): Promise<void> {
    const { run, findings } = this;
    // A long step gains enough to pass over a jump, before which a lower minimum may lie.
    const isCareful = this.unfinished > 0 && run.random.uniform() < 0.5;
    const shortStep = isCareful ? (WIDE_STEP / 4) * 5 ** -run.random.uniform() : undefined;
    const end = await run.search(this.searchers.outputs, {
      start,
      hints: {
        rival: findings.best.value,
        modelsOnly: true,
        ...hints,
        ...(shortStep && { step: shortStep, longestStep: shortStep }),
      },
      allowance: (run.budget ?? Infinity) - run.evaluations,
      stopNear: start === this.leader ? undefined : findings.beaten,
    });
    turn.cost += end.evaluations;
    this.visited = [...this.visited, start.point, end.point].slice(-MOST_REMEMBERED);
    this.searches++;
    if (end.evaluation) this.elites = withDistinct(this.elites, end.evaluation);
    // A search reports where its models broke down.
    for (const sample of end.reported) this.stuck = withDistinct(this.stuck, sample);
    if (end.reported.length > 0) this.unfinished++;
    this.note(end.evaluation, end.converged || hints.modelsOnly === false, turn);
    await findings.list(end, start);
  }

  private note(evaluation: Evaluation | undefined, isPolished: boolean, turn: Turn): void {
    const { findings, leader } = this;
    if (!evaluation) return;
    if (findings.note(evaluation, isPolished)) turn.hasGained = true;
    const isAhead =
      isFeasible(evaluation) === isFeasible(leader)
        ? evaluation.value < leader.value
        : isFeasible(evaluation);
    if (isAhead) this.leader = evaluation;
  }
}

function unevaluated(point: Point): Sample {
  return { point, value: Infinity };
}

/** The lowest few, of which none lies near a lower one. */
function withDistinct(samples: readonly Sample[], added: Sample): Sample[] {
  const isNear = ({ point }: Sample) => distance(point, added.point, 'max') < 0.02;
  if (samples.some((known) => isNear(known) && known.value <= added.value)) return [...samples];
  return [...samples.filter((known) => !isNear(known)), added].sort(byValue).slice(0, 12);
}
