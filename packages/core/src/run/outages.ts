import { PROBE_JOB, type JournalSink } from '../evaluation/stages/journal';
import { DEFAULT_OUTAGE_SECONDS, type OutageAccounts } from '../evaluation/stages/outage';
import { keyOf } from '../evaluation/stages/source';
import { messageOf } from '../messages';
import type { Logger } from '../result';
import type { Totals } from '../scheduling/totals';

export interface OutageSetup {
  readonly totals: Totals;
  readonly seconds: number | undefined;
  readonly sink: JournalSink | undefined;
  readonly logger: Logger | undefined;
}

/** Keeps the accounts of a run's outages: in its totals, its journal, its log and its warnings. */
export class Outages {
  private readonly seconds: number;
  private lastReason = '';
  private count = 0;
  private hasGivenUp = false;

  constructor(private readonly setup: OutageSetup) {
    this.seconds = setup.seconds ?? DEFAULT_OUTAGE_SECONDS;
  }

  /** `isInDoubt`: the run ended on breakdowns that it could not look into. */
  warnings(isInDoubt: boolean): string[] {
    const doubt =
      'The last evaluations all failed, and the budget had none left to check whether the simulator was down. If it was, resume the journal with --retry-failed.';
    return [...this.losses, ...(isInDoubt ? [doubt] : [])];
  }

  private get losses(): string[] {
    const { totals, sink } = this.setup;
    if (this.count === 0) return [];
    const loss = `${totals.lostCalls} calls were lost to that, and are not charged to the budget. The last error: ${this.lastReason}`;
    if (!this.hasGivenUp)
      return [
        `The simulator was down ${this.count === 1 ? 'once' : `${this.count} times`}. ${loss}`,
      ];
    const next = sink ? 'Run the same again to resume.' : 'With a journal it could be resumed.';
    return [
      `The simulator was down for ${this.seconds} s (outageSeconds), so the run stopped early. ${next} ${loss}`,
    ];
  }

  get accounts(): OutageAccounts {
    const { totals, sink, logger } = this.setup;
    const write = (action: (journal: JournalSink) => void) => {
      try {
        if (sink) action(sink);
      } catch (cause) {
        totals.halt('error', { message: messageOf(cause), cause });
      }
    };
    return {
      seconds: this.seconds,
      halted: totals.halted,
      isHalted: () => totals.haltReason !== undefined,
      onProbe: () => {
        totals.addProbes(1);
        totals.underWay++;
      },
      onProbeVoid: () => {
        totals.addProbes(-1);
        totals.underWay--;
        totals.forgiven++;
      },
      onFalseAlarm: (x, outcome) => {
        totals.underWay--;
        write((journal) =>
          journal.addRecord({ key: keyOf(x), outcome, job: PROBE_JOB, step: 0 }, Infinity),
        );
      },
      onOutage: (reason, points) => {
        this.count++;
        this.lastReason = reason;
        totals.forgive(points.length);
        write((journal) => journal.addRevision({ lost: points }));
        logger?.warn(
          `A point that worked before fails too, so the simulator seems to be down. The run tries again for up to ${this.seconds} s.`,
        );
      },
      onLostCall: () => totals.lostCalls++,
      onRecovery: (seconds) =>
        void logger?.warn(`The simulator is back after ${seconds.toFixed(0)} s.`),
      onGivingUp: () => {
        this.hasGivenUp = true;
        totals.halt('outage');
      },
    };
  }
}
