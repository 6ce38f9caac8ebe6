import { hasObjectives, isFeasible, type GoalEvaluation } from '../evaluation/evaluation';
import type { KnownPoints } from '../evaluation/known';
import { failureMessage } from '../evaluation/stages/failures';
import { tolerancesOf } from '../evaluation/violation';
import { warningsAbout } from '../explain';
import { balancedOf, Front, LARGEST_FRONT } from '../geometry/front';
import type { Domain } from '../problem/domain';
import { directionsOf } from '../problem/goals';
import { limitsInForce } from '../problem/limits';
import type { Problem } from '../problem/problem';
import { presentPoint, type UserPoint } from '../problem/variables';
import type { Minimum, Progress, Result } from '../result';
import type { Totals } from '../scheduling/totals';
import { constraintsAt } from './constraint-status';
import type { Minima } from './minima';
import type { Resumption } from './resumption';
import type { Placed, Tally } from './tally';

export interface ReporterSetup {
  readonly problem: Problem;
  readonly domain: Domain;
  readonly totals: Totals;
  readonly minima: Minima;
  readonly resumption: Resumption | undefined;
  readonly known: KnownPoints | undefined;
}

const [MOST_CORRELATED, MOST_MODEL_ERRORS] = [200, 20_000];

const THINNED = `The front grew beyond ${LARGEST_FRONT} points and was thinned evenly. A point that was dropped may beat one that is listed.`;
const LONELY =
  'The front has a single point. Either the goals do not conflict, or the search found no trade-off within its budget.';

type Findings = Omit<Result<UserPoint>, 'localSearches' | 'stopReason' | 'seed' | 'seconds'>;

/** Puts what a run has found into the user's terms: their coordinates, names and sign. */
export class Reporter {
  private readonly sign: number;

  constructor(private readonly setup: ReporterSetup) {
    this.sign = setup.problem.maximize ? -1 : 1;
  }

  progress(): Pick<Progress<UserPoint>, 'evaluations' | 'failures' | 'best' | 'front'> {
    const { best, ...counts } = this.tally();
    const { front } = this.setup.totals;
    return { ...counts, best: best && this.present(best), ...(front && { front: front.size }) };
  }

  /** With arrays for points, as a journal keeps them. */
  minima(): Minimum[] {
    return this.setup.minima.bestFirst().map(({ point, value, label }) => ({
      x: this.setup.domain.locate(point),
      value: this.sign * value,
      ...(label && { label }),
    }));
  }

  /** Nothing if no point succeeded. */
  findings(freeAxes: readonly number[]): Findings | undefined {
    const { problem, domain, totals } = this.setup;
    const { scales } = totals;
    const { best, front, ...counts } = problem.goals ? this.tallyWithFront() : this.tally();
    if (!best) return undefined;
    const tolerances = tolerancesOf(
      best.equalities.length,
      limitsInForce(problem.limits, best.outputs),
      scales.tolerances,
    );
    const elsewhere = totals.firstLevels.map(({ inequalities }) => inequalities);
    const isThinned = totals.front?.isThinned === true || front?.isThinned;
    const aboutFront = isThinned ? [THINNED] : front?.size === 1 ? [LONELY] : [];
    const facts = {
      ...this.present(best),
      ...(totals.estimate && { standardError: totals.estimate.standardError }),
      outputs: { ...best.outputs },
      constraints: constraintsAt(best, {
        limits: problem.limits,
        tolerances,
        slacks: scales.slacks,
        elsewhere,
      }),
      ...(totals.adaptedTolerances(problem.limits) &&
        tolerances.length > 0 && { equalityTolerances: tolerances }),
      onBounds: domain.onBounds(best.x, freeAxes),
      ...(problem.maximize && { maximize: true as const }),
      ...(best.objectives && front && this.presentFront(front.members)),
      ...counts,
    };
    return {
      ...facts,
      warnings: [...warningsAbout(facts), ...this.aboutShapes(), ...aboutFront],
      minima: this.minima().map((minimum) => ({ ...minimum, x: presentPoint(minimum.x, problem) })),
    };
  }

  whyEmpty(stopReason: string): string {
    const { evaluations, failures } = this.tally();
    const { nearestMiss, firstRejection, firstBreakdown } = this.setup.totals;
    if (firstRejection) return `No point succeeded. At the first, ${firstRejection.reason}`;
    if (firstBreakdown) return `No point succeeded. At the first, ${firstBreakdown}`;
    if (failures > 0)
      return `No point succeeded: all ${failures} evaluations failed, or gave NaN or Infinity in the objective or a constraint. A misspelt variable gives NaN too.`;
    if (evaluations === 0 && nearestMiss < Infinity) {
      return `No feasible point was found, so the objective was never called. The least violation was ${nearestMiss}.`;
    }
    if (evaluations === 0 && stopReason === 'stalled')
      return 'The objective was never called: at every point a constraint gave NaN or Infinity.';
    return `The run ended (${stopReason}) before any point was evaluated.`;
  }

  private tally(onRecord?: (evaluation: Placed) => void): Tally & { front?: undefined } {
    const { domain, totals, resumption } = this.setup;
    const { evaluations, failures } = totals;
    const best = totals.best.evaluation;
    const own = { evaluations, failures, best: best && { ...best, x: domain.locate(best.point) } };
    const whole = resumption?.addUnused(own, onRecord) ?? own;
    const { estimate } = totals;
    return estimate ? { ...whole, best: { ...estimate, x: domain.locate(estimate.point) } } : whole;
  }

  /** The front of all that is known, with its balanced member for the best point. */
  private tallyWithFront(): Tally & { front: Front<Placed & GoalEvaluation> } {
    const { domain, totals, known } = this.setup;
    const front = new Front<Placed & GoalEvaluation>();
    const offer = (each: Placed) => hasObjectives(each) && isFeasible(each) && front.add(each);
    const tally = this.tally(offer);
    for (const each of totals.front?.members ?? [])
      offer({ ...each, x: domain.locate(each.point) });
    known?.distinct.forEach(offer);
    return { ...tally, front, best: balancedOf(front.members) ?? tally.best };
  }

  private presentFront(members: readonly Placed[]): Pick<Findings, 'goals' | 'front'> {
    const { problem } = this.setup;
    return {
      goals: directionsOf(problem.goals ?? []),
      front: members.map(({ x, outputs }) => ({
        x: presentPoint([...x], problem),
        outputs: { ...outputs },
      })),
    };
  }

  private present(best: NonNullable<Tally['best']>) {
    const { x, objective, violation } = best;
    return {
      x: presentPoint([...x], this.setup.problem),
      value: this.sign * objective,
      feasible: isFeasible(best),
      ...(violation > 0 && { violation }),
    };
  }

  private aboutShapes(): string[] {
    const { domain, totals } = this.setup;
    const { rejections, firstRejection: first } = totals;
    if (!first) return [];
    const example = failureMessage(domain.locate(first.point), domain, first.reason);
    return [
      `${rejections} of the answers had other fields than the first, and count as failed points. ${example}`,
    ];
  }
}

/** The fields of a result that a journal keeps. A module's own may be huge, or no plain data. */
export function withoutLists(
  result: Result<UserPoint> & { fit?: { modelErrors?: readonly number[] } },
): object {
  const { x, value, standardError, feasible, outputs, constraints, warnings, maximize, fit } =
    result;
  const { evaluations, failures, lostCalls, stopReason, seed, seconds } = result;
  return {
    ...{ x, value, standardError, feasible, outputs, constraints, warnings, maximize },
    ...{ evaluations, failures, lostCalls, stopReason, seed, seconds },
    fit: fit && {
      ...fit,
      ...(Object.keys(x).length > MOST_CORRELATED && { correlations: undefined }),
      ...((fit.modelErrors?.length ?? 0) > MOST_MODEL_ERRORS && { modelErrors: undefined }),
    },
  };
}
