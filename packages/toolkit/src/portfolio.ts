import type { Member, Run } from '@globalts/core';
import { InFlight } from './in-flight';
import { Turn } from './turn';

/** A way to spend a budget, as a table. */
export interface Plan {
  /** They take their first turns in this order. */
  readonly members: Readonly<Record<string, Member>>;
  /** Each takes one turn, side by side and before any member. Its share counts once it has been paused. */
  readonly openings?: Readonly<Record<string, Member>>;
  /** Ends every turn. It is charged to that turn, and waits for workers as a new one does. */
  readonly afterTurn?: Member['takeTurn'];
  /** True if each turn keeps all workers busy, so that turns need not overlap. */
  readonly isSequential?: boolean;
  /** With one worker, a turn is paused after this many evaluations, so that it starves no other. */
  readonly slice?: () => number;
  /** About what a turn costs, if that is not a descent. */
  readonly typicalCost?: number;
  /** Without a budget or a target, the run ends after this many evaluations. */
  readonly patience: () => number;
}

/** About what one descent costs, for each variable. */
const TYPICAL_COST = 20;
/** From this many workers on, they are shared out point by point. */
const LEAST_FOR_SHARING = 4;
/** After this many evaluations for each worker, keeping it busy matters more than ending each search soon. */
const MOST_ROUNDS = 500;
/** The factor on the share of a turn that was lowering the best value when it was paused. */
const GAINING = 4;

interface Account {
  readonly name: string;
  readonly member: Member;
  readonly isOpening?: boolean;
  /** Evaluations, each divided by the share that the member had when it spent them. */
  usage: number;
  lastCost: number;
  hasPlayed?: boolean;
  paused?: Turn;
  /** Whether that lowered the best value before it was paused. */
  isGaining?: boolean;
}

/**
 * Gives each turn to the member that is furthest behind its share of the evaluations. A turn gets a
 * run of its own, whose `parallelism` is the number of points that it should ask for at a time.
 */
export async function runPortfolio(run: Run, plan: Plan): Promise<void> {
  const { parallelism } = run;
  const { typicalCost = TYPICAL_COST * run.dimension } = plan;
  const accounts = Object.entries(plan.members).map(([name, member], place): Account => {
    return { name, member, usage: place * typicalCost, lastCost: typicalCost };
  });
  const slice = parallelism === 1 ? plan.slice : undefined;
  const isDone = () =>
    (run.budget ?? run.target) === undefined &&
    run.evaluations >= plan.patience() &&
    !accounts.some(({ isGaining }) => isGaining);
  const sharesWorkers = () =>
    !plan.isSequential &&
    parallelism >= LEAST_FOR_SHARING &&
    run.evaluations < MOST_ROUNDS * parallelism;

  const ownShareOf = ({ member: { share }, isOpening, paused }: Account) =>
    isOpening && !paused ? 0 : typeof share === 'number' ? share : share();
  const totalShare = () => accounts.reduce((sum, each) => sum + ownShareOf(each), 0);
  /** A turn that has begun is seen through, even if its member has given up its share. */
  const shareOf = (account: Account) =>
    (ownShareOf(account) || (account.paused ? totalShare() : 0)) *
    (account.isGaining ? GAINING : 1);
  const sliceFor = (share: number) =>
    slice
      ? Math.min(slice(), Math.max((2 * slice() * share) / totalShare(), typicalCost))
      : Infinity;

  let turns = 0;
  const beginTurn = ({ member }: Account) => {
    // An older turn goes first, so that many begun searches do not slow down the first.
    let age = turns++;
    const terms = {
      priority: () => (sharesWorkers() ? age : undefined),
      mayPause: () => (slice?.() ?? Infinity) < Infinity,
    };
    return new Turn(run, terms, async (own) => {
      await member.takeTurn(own);
      age = turns++;
      await plan.afterTurn?.(own);
    });
  };
  /** Resolves to its cost. */
  const play = async (account: Account, evaluations: number) => {
    const turn = account.paused ?? beginTurn(account);
    const [spent, before] = [turn.cost, run.best];
    await turn.advance(evaluations);
    const { best } = run;
    account.paused = turn.isOver ? undefined : turn;
    account.isGaining =
      !turn.isOver && best !== undefined && best.value < (before?.value ?? Infinity);
    const state = turn.isOver ? '' : ' so far';
    run.log(
      `${account.name}: ${turn.cost} evaluations${state}, and the best value is ${best?.value ?? NaN}`,
    );
    return turn.cost - spent;
  };
  const playNext = async () => {
    const ready = accounts.filter((account) => shareOf(account) > 0);
    if (ready.length === 0) throw new RangeError('No member of the portfolio has a share above 0.');
    const account = ready.reduce((a, b) => (b.usage < a.usage ? b : a));
    // One that waits saves nothing up.
    for (const other of accounts) {
      const isYetToJoin = !other.hasPlayed && !ready.includes(other);
      other.usage = isYetToJoin ? account.usage : Math.max(other.usage, account.usage);
    }
    account.hasPlayed = true;
    const [share, estimate] = [shareOf(account), account.lastCost];
    // Charging in advance keeps turns that run side by side from all going to one member.
    account.usage += estimate / share;
    account.lastCost = 1 + (await play(account, sliceFor(share)));
    // What a turn has found may have raised its share.
    account.usage += account.lastCost / Math.max(share, shareOf(account)) - estimate / share;
  };
  const playOpening = async (name: string, member: Member) => {
    const account: Account = { name, member, isOpening: true, usage: 0, lastCost: typicalCost };
    const cost = await play(account, slice?.() ?? Infinity);
    if (!account.paused) return;
    const regular = accounts.filter((each) => ownShareOf(each) > 0);
    accounts.push(account);
    account.usage = cost / shareOf(account) + Math.min(...regular.map(({ usage }) => usage));
  };

  const work = new InFlight();
  const begin = (turn: Promise<unknown>) => work.add(turn, () => undefined);
  for (const [name, opening] of Object.entries(plan.openings ?? {}))
    begin(playOpening(name, opening));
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
