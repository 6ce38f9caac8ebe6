import type { Member, Objectives, Run } from '@globalts/core';
import { hypervolumeGain, TradeOff } from '@globalts/toolkit';
import { GOALS } from './tuning';

/** Raises the share of each member by the hypervolume that it has lately gained for each evaluation. */
export class Rewards {
  private readonly rates = new Map<object, number>();

  constructor(private readonly run: Run) {}

  /** While `least` is 0 the member waits. The one that gains most gets 1 on top, unless even its gains are slight. */
  member(takeTurn: Member['takeTurn'], least: () => number): Member {
    const { rates, run: whole } = this;
    return {
      share() {
        if (least() === 0) rates.delete(takeTurn);
        const worthwhile = GOALS.worthwhile / whole.evaluations;
        return least() + (rates.get(takeTurn) ?? 0) / Math.max(...rates.values(), worthwhile);
      },
      async takeTurn(run) {
        const { front, evaluations } = run;
        await takeTurn(run);
        const rate = gainSince(front, run) / Math.max(run.evaluations - evaluations, 1);
        rates.set(takeTurn, ((rates.get(takeTurn) ?? rate) + rate) / 2);
      },
    };
  }
}

/** Of many new members it measures a sample. */
function gainSince(before: Run['front'], run: Run): number {
  const tradeOff = new TradeOff(run);
  const old = new Set(before);
  const fresh = tradeOff.shares.filter((_, i) => !old.has(tradeOff.members[i]));
  const others: Objectives[] = before.map(({ objectives }) => tradeOff.sharesOf(objectives));
  const stride = Math.ceil(fresh.length / GOALS.mostMeasured);
  let gain = 0;
  for (const [k, shares] of fresh.entries()) {
    if (k % stride === 0) gain += stride * hypervolumeGain(shares, others, tradeOff.reference);
    others.push(shares);
  }
  return gain;
}
