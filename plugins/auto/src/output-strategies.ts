import {
  byValue,
  isFeasible,
  move,
  type Box,
  type Evaluation,
  type Hints,
  type LocalOptimizer,
  type Run,
  type Sample,
  type Sequence,
} from '@globalts/core';
import { defaultPopulation } from '@globalts/toolkit';
import { BlockedSteps } from './blocked-steps';
import { decadesOf, drawnByDecades } from './decades';
import { Findings, unevaluated } from './findings';
import type { GridModel } from './frugal';
import type { Interior } from './interior';
import { Magnitudes } from './magnitudes';
import { Profiles } from './profiles';
import { allowanceBeforePolish } from './searches';
import { skewed } from './starts';
import { MAGNITUDES, OUTPUTS, PROFILES, STEP } from './tuning';

export interface OutputSearchers {
  /** Models the residuals, or the objective and each constraint. */
  readonly outputs: LocalOptimizer;
  readonly ranking: LocalOptimizer;
  readonly logarithmic: LocalOptimizer;
}

/** The points of a line that are lower than both neighbours, the lowest first. */
function dipsIn(line: readonly Evaluation[]): Evaluation[] {
  return line
    .filter(
      ({ value }, k) =>
        k > 0 && value < Math.min(line[k - 1].value, line.at(k + 1)?.value ?? -Infinity),
    )
    .sort(byValue);
}

function lowestOf(samples: Evaluation[]): Evaluation | undefined {
  const [lowest] = samples.sort((a, b) => byValue(a, b) || a.violation - b.violation || 0);
  return lowest.violation < Infinity ? lowest : undefined;
}

/** What Auto can do where the answers have constraints or residuals. A search costs little here, so it makes many. */
export class OutputStrategies {
  readonly findings: Findings;
  readonly profiles: Profiles;
  readonly magnitudes: Magnitudes;
  /** For each variable, the powers of ten that it spans, if they are many. */
  readonly decades: readonly number[];
  private readonly blocked: BlockedSteps;
  private readonly workers: number;
  private readonly first: Evaluation;
  /** For each variable, that point with the others refitted. */
  private readonly bases: Evaluation[] = [];
  /** The user's starts, from which no search has been made. */
  private readonly given: Evaluation[];
  private readonly counts = { evolutions: 0, descents: 0, breakdowns: 0 };

  /** `leader` is the best evaluation, which is the least violating while none is feasible. */
  constructor(
    run: Run,
    private leader: Evaluation,
    private readonly sequence: Sequence,
    private readonly searchers: OutputSearchers,
    readonly gridModel: GridModel,
    readonly interior: Interior,
  ) {
    this.given = run.starts.filter((start) => start !== leader).sort(byValue);
    this.blocked = new BlockedSteps(run);
    this.workers = run.parallelism;
    this.first = leader;
    this.profiles = new Profiles(run.dimension);
    this.magnitudes = new Magnitudes(run);
    this.decades = decadesOf(run);
    this.findings = new Findings(isFeasible(leader) ? leader : unevaluated(leader.point));
  }

  get mayUnblock(): boolean {
    return this.blocked.mayExistAt(this.leader);
  }

  /** Once one jump has shown, the other variables are likely to have some too. */
  get isProfiling(): boolean {
    return this.profiles.hasJumps && !this.profiles.isComplete;
  }

  get mayCross(): boolean {
    return this.profiles.hasJumps && this.profiles.isComplete;
  }

  /** From 0 to 1, by how often models have broken down. */
  get roughness(): number {
    return OUTPUTS.roughness(this.counts.breakdowns, this.counts.descents);
  }

  readonly open = (run: Run): Promise<void> => {
    const { leader } = this;
    // The very centre of a box often lies on a ridge of symmetry, which no gradient leaves.
    const start =
      leader === run.start || run.known.length > 0
        ? leader
        : unevaluated(move(leader.point, run.random.pointIn(run.box), OUTPUTS.nudge, run.box));
    return this.descend(run, start, { step: STEP.first(run) });
  };

  /** Lets the search go on by ranking, where models did not settle the best point. */
  readonly polish = async (run: Run): Promise<void> => {
    const { findings, leader } = this;
    if (findings.isPolished || !isFeasible(leader)) return;
    // A paused search is ahead, in a place that `searchInterior` sees to.
    if ((this.interior.best?.value ?? Infinity) < leader.value) return;
    findings.isPolished = true;
    await this.descend(run, leader, { step: STEP.short, modelsOnly: false, rival: undefined });
  };

  readonly unblock = async (run: Run): Promise<void> => {
    const start = await this.blocked.next(run, this.leader);
    if (start) await this.descend(run, start, { step: STEP.wide, keepWholeNumbers: true });
  };

  readonly model = async (run: Run): Promise<void> => {
    for (const evaluation of await this.gridModel.advance(run)) this.note(run, evaluation, false);
  };

  readonly searchInterior = async (run: Run): Promise<void> => {
    await this.interior.advance(run);
    if (run.best) this.note(run, run.best, this.interior.isPolished);
  };

  /** From the lowest of a few samples. */
  readonly restart = async (run: Run): Promise<void> => {
    const given = this.given.shift();
    if (given) return this.descend(run, given, { step: STEP.fromUser });
    const share = run.isFit ? OUTPUTS.skewedInFit : OUTPUTS.skewed;
    const samples = await run.evaluate(
      this.sequence(run.dimension + 1).map((point) =>
        run.random.uniform() < share ? skewed(point, run.random) : point,
      ),
    );
    const start = lowestOf(samples);
    if (start) await this.descend(run, start, { step: STEP.wide });
  };

  readonly restartByDecades = async (run: Run): Promise<void> => {
    const { decades } = this;
    const points = this.sequence(run.dimension + 1).map((point) => drawnByDecades(point, decades));
    const start = lowestOf(await run.evaluate(points));
    if (start) await this.descend(run, start, { step: STEP.wide, decades });
  };

  /** From the best other place for one variable, such as a frequency or the position of a peak. */
  readonly scan = async (run: Run): Promise<void> => {
    const { point } = this.leader;
    const spacing = 2 / OUTPUTS.scanPoints;
    const mayProfile = !run.isFit && run.dimension <= PROFILES.mostVariables;
    const fresh = mayProfile ? this.profiles.takeAxis() : undefined;
    const [axis, phase] =
      fresh === undefined ? [run.random.integer(run.dimension), run.random.uniform()] : [fresh, 0];
    const line = await run.evaluate(
      Array.from({ length: OUTPUTS.scanPoints + Number(phase === 0) }, (_, k) =>
        point.with(axis, (k + phase) * spacing - 1),
      ),
    );
    if (fresh !== undefined) await this.profiles.add(run, axis, line);
    if (this.isProfiling) return;
    const start = dipsIn(line).find((dip) => Math.abs(dip.point[axis] - point[axis]) > spacing);
    if (start) await this.descend(run, start, { step: STEP.short, keepWholeNumbers: true });
  };

  /** From the lowest dip among the orders of magnitude of one variable. */
  readonly scanMagnitudes = async (run: Run): Promise<void> => {
    const axis = this.magnitudes.nextAxis();
    // The leader may lie far out in a valley that leads nowhere.
    const isFromFirst =
      this.magnitudes.need === 'lost' && run.random.uniform() < MAGNITUDES.fromFirst;
    const base = isFromFirst
      ? (this.bases[axis] ??= await this.refit(run, this.first, axis))
      : this.leader;
    const dips = dipsIn(await this.magnitudes.scan(run, base, axis));
    const maySkip = dips.length > 1 && dips[0].value >= this.leader.value;
    const start = dips.at(maySkip && run.random.uniform() < OUTPUTS.secondDip ? 1 : 0);
    if (!start) return;
    // While the others do not suit it, a descent would undo the new magnitude.
    await this.descend(run, await this.refit(run, start, axis), {
      step: STEP.short,
      keepWholeNumbers: true,
    });
  };

  /** Between other jumps than any search before. */
  readonly cross = async (run: Run): Promise<void> => {
    const proposal = this.profiles.propose(run, this.leader);
    if (!proposal) return this.restart(run);
    await this.descend(run, unevaluated(proposal.point), { step: STEP.wide }, proposal.box);
  };

  readonly evolve = async (run: Run): Promise<void> => {
    const { dimension: n } = run;
    const population = defaultPopulation(n) * 2 ** (this.counts.evolutions++ % OUTPUTS.doublings);
    const end = await run.search(this.searchers.ranking, {
      start: this.leader,
      hints: { rival: this.findings.best.value, step: STEP.medium, population },
      allowance: Math.min(
        allowanceBeforePolish(run, this.workers),
        OUTPUTS.evolutionCost(run.evaluations, population, n),
      ),
    });
    if (end.evaluation) this.note(run, end.evaluation, false);
  };

  /** Fits the other variables while one is held. */
  private async refit(run: Run, start: Evaluation, axis: number): Promise<Evaluation> {
    const [lower, upper] = [run.box.lower, run.box.upper].map((face) =>
      face.with(axis, start.point[axis]),
    );
    const { evaluation = start } = await run.search(this.searchers.outputs, {
      start,
      box: { lower, upper },
      hints: { step: 1, modelsOnly: true, keepWholeNumbers: true },
      allowance: MAGNITUDES.refit * run.dimension,
    });
    return evaluation;
  }

  private async descend(run: Run, start: Sample, hints: Hints, box?: Box): Promise<void> {
    const { findings, counts } = this;
    const { outputs, logarithmic } = this.searchers;
    let end = await run.search(hints.decades ? logarithmic : outputs, {
      start,
      inner: hints.decades && outputs,
      box,
      hints: { rival: findings.best.value, modelsOnly: true, ...hints },
      allowance: (run.budget ?? Infinity) - run.evaluations,
      stopNear: start === this.leader ? undefined : findings.beaten,
    });
    counts.descents++;
    // A search reports where its models broke down.
    if (end.reported.length > 0) counts.breakdowns++;
    if (!box) end = await this.interior.verified(run, end, findings.beaten);
    if (end.evaluation) {
      this.gridModel.learn(end.evaluation);
      // The minimum of a part of the box is none of the whole, until a polish has confirmed it.
      this.note(run, end.evaluation, !box && (end.converged || hints.modelsOnly === false));
    }
    if (!box) await findings.list(run, end, start);
  }

  private note(run: Run, evaluation: Evaluation, isPolished: boolean): void {
    const { leader } = this;
    if (isFeasible(evaluation)) this.findings.note(run, evaluation, isPolished);
    const isAhead =
      isFeasible(evaluation) === isFeasible(leader)
        ? evaluation.value < leader.value
        : isFeasible(evaluation);
    if (isAhead) this.leader = evaluation;
  }
}
