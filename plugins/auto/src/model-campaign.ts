import {
  byValue,
  distance,
  isFeasible,
  move,
  project,
  type Box,
  type Evaluation,
  type Hints,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type Sequence,
} from '@globalts/core';
import { BlockedSteps } from './blocked-steps';
import { Findings } from './findings';
import type { GridModel } from './frugal';
import { Jumps } from './jumps';
import { smallPopulation, unevaluated, WIDE_STEP } from './moves';
import type { Move, Plan, Strategy, Turn } from './portfolio';
import { skewed } from './starts';

export interface ModelSearchers {
  /** Models the residuals, or the objective and each constraint. */
  readonly outputs: LocalOptimizer;
  readonly ranking: LocalOptimizer;
}

/** The most starts and ends that a new start keeps away from. */
const MOST_REMEMBERED = 200;
const MOST_ELITES = 12;
const SCAN_POINTS = 16;

/** Auto's moves where the answers have constraints or residuals. A search costs little here, so it makes many. */
export class ModelCampaign implements Plan {
  private allowance = Infinity;
  readonly findings: Findings;
  private readonly jumps: Jumps;
  private readonly blocked: BlockedSteps;
  /** The best evaluation, which is the least violating while none is feasible. */
  private leader: Evaluation;
  /** The user's starts, from which no search has been made. */
  private readonly given: Evaluation[];
  private visited: Point[] = [];
  /** The lowest places where searches ended, and the lowest where their models gave up. */
  private elites: Sample[] = [];
  private stuck: Sample[] = [];
  private readonly counts = { restarts: 0, evolutions: 0, descents: 0, breakdowns: 0 };

  constructor(
    private readonly run: Run,
    first: Evaluation,
    private readonly sequence: Sequence,
    private readonly searchers: ModelSearchers,
    private readonly gridModel: GridModel,
  ) {
    this.leader = first;
    this.given = run.starts.filter((start) => start !== first).sort(byValue);
    this.jumps = new Jumps(run);
    this.blocked = new BlockedSteps(run);
    const best = isFeasible(first) ? first : { ...first, value: Infinity };
    this.findings = new Findings(run, best, true);
  }

  limit(allowance: number): void {
    this.allowance = allowance;
  }

  strategies(): Strategy[] {
    const { counts, jumps, gridModel } = this;
    // Where models often fail, the ground is rough, and ranking gets its share.
    const roughness = () => Math.min((3 * counts.breakdowns) / (counts.descents + 2), 1);
    const unblocking = () => (this.blocked.mayExistAt(this.leader) ? 4 : 0);
    return [
      { name: 'unblock', weight: unblocking, isUrgent: true, act: (turn) => this.unblock(turn) },
      { name: 'model', weight: () => gridModel.weight, act: (turn) => this.model(turn) },
      { name: 'restart', weight: () => 1, act: (turn) => this.restart(turn) },
      { name: 'hop', weight: () => 0.6, act: (turn) => this.hop(turn) },
      { name: 'scan', weight: () => 0.5, act: (turn) => this.scan(turn) },
      { name: 'evolve', weight: () => 0.1 + roughness(), act: (turn) => this.evolve(turn) },
      { name: 'cross', weight: () => Math.min(jumps.size, 1), act: (turn) => this.cross(turn) },
    ];
  }

  openings(): Move[] {
    return [{ name: 'opening', act: (turn) => this.open(turn) }];
  }

  private async open(turn: Turn): Promise<void> {
    const { run, leader } = this;
    // The very centre of a box often lies on a ridge of symmetry, which no gradient leaves.
    const start =
      leader === run.start || run.known.length > 0
        ? leader
        : unevaluated(move(leader.point, run.random.pointIn(run.box), 0.02, run.box));
    await this.descend(start, { step: run.start ? WIDE_STEP / 4 : WIDE_STEP }, turn);
  }

  /** Lets the search go on by ranking, where models did not settle the best point. */
  async polish(turn: Turn): Promise<void> {
    const { findings, leader } = this;
    if (findings.isPolished || !isFeasible(leader)) return;
    findings.isPolished = true;
    await this.descend(leader, { step: 0.05, modelsOnly: false, rival: undefined }, turn);
  }

  private async unblock(turn: Turn): Promise<void> {
    const start = await this.blocked.next(this.leader, (count) => (turn.cost += count));
    if (start) await this.descend(start, { step: WIDE_STEP, keepWholeNumbers: true }, turn);
  }

  private async model(turn: Turn): Promise<void> {
    const evaluations = await this.gridModel.advance();
    turn.cost += evaluations.length;
    for (const evaluation of evaluations) this.note(evaluation, false, turn);
  }

  /** From the lowest of a few samples, of those that lie furthest from where searches have been. */
  private async restart(turn: Turn): Promise<void> {
    const { run } = this;
    const given = this.given.shift();
    if (given) return this.descend(given, { step: WIDE_STEP / 4 }, turn);
    const isBlind = this.counts.restarts++ % 2 === 1;
    const count = run.isFit ? run.dimension + 2 : isBlind ? 1 : run.dimension + 1;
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

  /** From a good point, with a few variables drawn anew or all of them nudged. */
  private async hop(turn: Turn): Promise<void> {
    const { random, dimension, box, integerAxes, grid } = this.run;
    const elite = random.uniform() < 0.5 && this.elites.at(random.integer(this.elites.length));
    const { point } = elite || this.leader;
    const other = random.pointIn(box);
    const reach = 20 ** -random.uniform();
    const isPartial = random.uniform() < 0.6;
    const isWhole = integerAxes.length > 0 && random.uniform() < 0.7;
    const axes = isWhole ? integerAxes : [...point.keys()];
    const chosen = Array.from(
      { length: 1 + random.integer(Math.ceil(dimension / 3)) },
      () => axes[random.integer(axes.length)],
    );
    const shareOf = (axis: number) => {
      if (!isPartial) return reach;
      if (!chosen.includes(axis)) return 0;
      return isWhole && !grid.choiceAxes.includes(axis) ? reach : 1;
    };
    const aim = point.map((x, i) => x + shareOf(i) * (other[i] - x));
    const keepWholeNumbers = isPartial && integerAxes.length < dimension;
    await this.descend(unevaluated(aim), { step: WIDE_STEP / 2, keepWholeNumbers }, turn);
  }

  /** From the best other place for one variable, such as a frequency or the position of a peak. */
  private async scan(turn: Turn): Promise<void> {
    const { run, elites } = this;
    const { point } = elites.at(elites.length * run.random.uniform() ** 2) ?? this.leader;
    const [axis, phase] = [run.random.integer(run.dimension), run.random.uniform()];
    const line = await run.evaluate(
      Array.from({ length: SCAN_POINTS }, (_, k) =>
        point.with(axis, (2 * (k + phase)) / SCAN_POINTS - 1),
      ),
    );
    turn.cost += SCAN_POINTS + (run.isFit ? 0 : await this.jumps.examine(line, axis));
    const dips = line.filter(
      (here, k) =>
        k > 0 &&
        here.value < Math.min(line[k - 1].value, line.at(k + 1)?.value ?? -Infinity) &&
        Math.abs(here.point[axis] - point[axis]) > 2 / SCAN_POINTS,
    );
    const start = dips.sort(byValue).at(0);
    if (start) await this.descend(start, { step: WIDE_STEP / 8, keepWholeNumbers: true }, turn);
  }

  /** From the best point, on the other side of a jump. */
  private async cross(turn: Turn): Promise<void> {
    const { point } = this.leader;
    const box = this.jumps.boxNextTo(point);
    await this.descend(unevaluated(project(point, box)), { step: WIDE_STEP }, turn, box);
  }

  private async evolve(turn: Turn): Promise<void> {
    const { run, findings } = this;
    const small = smallPopulation(run.dimension);
    const round = this.counts.evolutions++;
    const population = small * 2 ** (round % 4);
    const stuck =
      round % 3 === 0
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

  private async descend(start: Sample, hints: Hints, turn: Turn, box?: Box): Promise<void> {
    const { run, findings, counts } = this;
    // A long step gains enough to pass over a jump, before which a lower minimum may lie.
    const isCareful = !box && counts.breakdowns > 0 && run.random.uniform() < 0.5;
    const shortStep = isCareful ? (WIDE_STEP / 4) * 5 ** -run.random.uniform() : undefined;
    const end = await run.search(this.searchers.outputs, {
      start,
      box,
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
    counts.descents++;
    if (end.evaluation) {
      this.elites = withDistinct(this.elites, end.evaluation);
      this.gridModel.learn(end.evaluation);
    }
    // A search reports where its models broke down.
    for (const sample of end.reported) this.stuck = withDistinct(this.stuck, sample);
    if (end.reported.length > 0) counts.breakdowns++;
    // The minimum of a part of the box is none of the whole, until a polish has confirmed it.
    const isSettled = !box && (end.converged || hints.modelsOnly === false);
    this.note(end.evaluation, isSettled, turn);
    if (!box) await findings.list(end, start);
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

/** The lowest few, of which none lies near a lower one. */
function withDistinct(samples: readonly Sample[], added: Sample): Sample[] {
  const isNear = ({ point }: Sample) => distance(point, added.point, 'max') < 0.02;
  if (samples.some((known) => isNear(known) && known.value <= added.value)) return [...samples];
  return [...samples.filter((known) => !isNear(known)), added].sort(byValue).slice(0, MOST_ELITES);
}
