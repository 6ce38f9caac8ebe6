import {
  hasObjectives,
  isFeasible,
  type GlobalOptimizer,
  type History,
  type Random,
  type Run,
  type StopReason,
} from '@globalts/core';
import { TradeOff, type Gap } from '@globalts/toolkit';
import { z } from 'zod';
import { budgetOf, findsAny, firstPoints, requireGoals, Tries } from './common';
import { MOVES, Proposals, type Move } from './proposals';

/** A round has one point for so many members of the front. */
const MEMBERS_PER_POINT = 12;
/** The share of the points that try to move an end outward. It falls once the front has this many gaps. */
const [AT_ENDS, MANY_GAPS] = [0.15, 50];
/** The weight of the latest point in the record of a move, and the chance that even the worst move keeps against the best. */
const [LEARNING_RATE, LEAST_CHANCE] = [0.15, 0.1];

/** What a move is trusted to yield at first, and the most that one lucky point counts for. */
const [FIRST_YIELD, MOST_YIELD] = [0.7, 3];

/** How much of its gap's volume each kind of move has lately gained. */
class Records {
  readonly tries = new Tries();
  private readonly yields = new Map(MOVES.map((move) => [move, FIRST_YIELD]));

  choose(random: Random, moves: readonly Move[]): Move {
    const weights = moves.map((move) => this.yields.get(move) ?? 0);
    const least = LEAST_CHANCE * Math.max(...weights) || 1;
    let draw = random.uniform() * weights.reduce((sum, weight) => sum + weight + least, 0);
    return moves.find((_, k) => (draw -= weights[k] + least) < 0) ?? moves[0];
  }

  note(move: Move, share: number): void {
    const before = this.yields.get(move) ?? 0;
    this.yields.set(move, before + LEARNING_RATE * (Math.min(share, MOST_YIELD) - before));
  }
}

/** Neighbours on a front are mostly neighbours in the variables too, so one evaluation between them often gains a point. */
export class GapModel implements GlobalOptimizer {
  static readonly description =
    'For several goals: closes the widest gaps of the front, by interpolation and by local models of each output.';
  static readonly parameters = z.object({});

  readonly handlesGoals = true;
  readonly handlesConstraints = true;
  readonly plansByBudget = true;
  /** A portfolio calls it many times in one run, which has one history. */
  private readonly records = new WeakMap<History, Records>();

  async optimize(run: Run): Promise<StopReason> {
    requireGoals(run, 'GapModel');
    const records = this.records.get(run.history) ?? new Records();
    this.records.set(run.history, records);
    while (run.evaluations < budgetOf(run)) {
      const { evaluations, history, front, dimension: n } = run;
      if (history.size > n + 1 && front.length > 0) await closeGaps(run, records);
      else await run.evaluate(firstPoints(run, n + 2));
      if (run.evaluations === evaluations && !(await findsAny(run))) return 'stalled';
    }
    return run.budget === undefined ? 'maxIterations' : 'maxEvaluations';
  }
}

async function closeGaps(run: Run, records: Records): Promise<void> {
  const { parallelism, random, goalCount } = run;
  const tradeOff = new TradeOff(run);
  const all = tradeOff.gaps(random);
  const wanted = Math.min(
    tradeOff.members.length / MEMBERS_PER_POINT,
    all.length / 4,
    budgetOf(run) - run.evaluations,
  );
  const count = parallelism * Math.ceil(Math.max(wanted, 1) / parallelism);
  const atEnd = AT_ENDS * Math.min(MANY_GAPS / all.length, 1);
  const inGaps = Array.from({ length: count }).filter(() => random.uniform() >= atEnd).length;
  const gaps: readonly Gap[] = records.tries.choose(all, inGaps);

  const proposals = new Proposals(run, tradeOff);
  const steps = Array.from({ length: count }, (_, k) => {
    const gap = gaps.at(k);
    // A middle that was tried before has nothing new to give.
    const move = records.choose(random, MOVES.slice(gap && records.tries.on(gap) === 1 ? 0 : 1));
    const point = gap
      ? proposals.inGap(gap, move)
      : proposals.atEnd(random.integer(goalCount), move);
    return { gap, move, point };
  });
  const answers = await run.evaluate(steps.map(({ point }) => point));
  for (const [k, { gap, move }] of steps.entries()) {
    const answer = answers[k];
    const gain =
      hasObjectives(answer) && isFeasible(answer) ? tradeOff.gainOf(answer.objectives) : 0;
    if (gap?.volume) records.note(move, gain / gap.volume);
  }
}
