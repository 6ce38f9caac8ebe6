import { deriveRun, type Member, type Point, type Run } from '@globalts/core';
import { InFlight } from './in-flight';

/** A way to spend a budget, as a table. */
export interface Plan {
  /** They take their first turns in this order. */
  readonly members: Readonly<Record<string, Member>>;
  /** What is done once and side by side, before any member's turn. */
  readonly openings?: Readonly<Record<string, Member['takeTurn']>>;
  /** Ends every turn. It is charged to that turn, and waits for workers as a new one does. */
  readonly afterTurn?: Member['takeTurn'];
  /** True if each turn keeps all workers busy, so that turns need not overlap. */
  readonly isSequential?: boolean;
  /** Without a budget or a target, the run ends after this many evaluations. */
  readonly patience: () => number;
}

/** About what one descent costs, for each variable. */
const TYPICAL_COST = 20;
/** From this many workers on, they are shared out point by point. */
const LEAST_FOR_SHARING = 4;
/** After this many evaluations for each worker, keeping it busy matters more than ending each search soon. */
const MOST_ROUNDS = 500;

interface Account {
  readonly name: string;
  readonly member: Member;
  /** Evaluations, each divided by the share that the member had when it spent them. */
  usage: number;
  lastCost: number;
}

const shareOf = ({ member }: Account) =>
  typeof member.share === 'number' ? member.share : member.share();

/**
 * Gives each turn to the member that is furthest behind its share of the evaluations. A turn gets a
 * run of its own, whose `parallelism` is the number of points that it should ask for at a time.
 */
export async function runPortfolio(run: Run, plan: Plan): Promise<void> {
  const { parallelism } = run;
  const typicalCost = TYPICAL_COST * run.dimension;
  const accounts = Object.entries(plan.members).map(([name, member], place): Account => {
    return { name, member, usage: place * typicalCost, lastCost: typicalCost };
  });
  const isDone = () =>
    (run.budget ?? run.target) === undefined && run.evaluations >= plan.patience();
  const sharesWorkers = () =>
    !plan.isSequential &&
    parallelism >= LEAST_FOR_SHARING &&
    run.evaluations < MOST_ROUNDS * parallelism;

  let turns = 0;
  const play = async (name: string, takeTurn: Member['takeTurn']) => {
    // An older turn goes first, so that many begun searches do not slow down the first.
    let age = turns++;
    const turn = metered(run, () => (sharesWorkers() ? age : undefined));
    await takeTurn(turn.run);
    age = turns++;
    await plan.afterTurn?.(turn.run);
    run.log(`${name}: ${turn.cost} evaluations, and the best value is ${run.best?.value ?? NaN}`);
    return turn.cost;
  };
  const playNext = async () => {
    const ready = accounts.filter((account) => shareOf(account) > 0);
    if (ready.length === 0) throw new RangeError('No member of the portfolio has a share above 0.');
    const account = ready.reduce((a, b) => (b.usage < a.usage ? b : a));
    // One that waits saves nothing up.
    for (const other of accounts) other.usage = Math.max(other.usage, account.usage);
    const [share, estimate] = [shareOf(account), account.lastCost];
    // Charging in advance keeps turns that run side by side from all going to one member.
    account.usage += estimate / share;
    account.lastCost = 1 + (await play(account.name, (turn) => account.member.takeTurn(turn)));
    account.usage += (account.lastCost - estimate) / share;
  };

  const work = new InFlight();
  const begin = (turn: Promise<unknown>) => work.add(turn, () => undefined);
  for (const [name, opening] of Object.entries(plan.openings ?? {})) begin(play(name, opening));
  const beginWhenIdle = () =>
    work.add(run.evaluate([], { priority: Infinity }), () => {
      if (isDone() || !sharesWorkers()) return;
      begin(playNext());
      beginWhenIdle();
    });
  if (sharesWorkers()) beginWhenIdle();

  while (!isDone()) {
    // Searches side by side share the budget, so their number grows only as the run goes on.
    const overlap = Math.min(parallelism, 2 + Math.floor(run.evaluations / typicalCost));
    const wanted = plan.isSequential || sharesWorkers() ? 1 : overlap;
    while (work.size < wanted) begin(playNext());
    await work.next();
  }
  while (work.size > 0) await work.next();
}

/** A run that counts its evaluations. While there is a priority, all of its points wait for workers with that. */
function metered(run: Run, priorityNow: () => number | undefined): { run: Run; cost: number } {
  const evaluate = (points: readonly Point[], options?: object) =>
    run.evaluate(points, { priority: priorityNow(), ...options });
  const turn = {
    cost: 0,
    run: deriveRun(run, {
      get parallelism() {
        return priorityNow() === undefined ? 1 : run.parallelism;
      },
      evaluate(points, options) {
        turn.cost += points.length;
        return evaluate(points, options);
      },
      async search(optimizer, task) {
        const end = await run.search(
          optimizer,
          priorityNow() === undefined ? task : { evaluate, ...task },
        );
        turn.cost += end.evaluations;
        return end;
      },
    }),
  };
  return turn;
}
