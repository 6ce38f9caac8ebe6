import type { Minimum, RawCandidate, Result } from '../result';
import type { Sample } from '../geometry/point';
import type { Candidate } from '../interfaces';
import type { Domain } from './domain';
import type { Ledger } from './ledger';
import type { Minima } from './minima';
import { toBest, type Tally } from './records';
import type { Resumption } from './resumption';

/** Puts what a run has found into the user's terms: their coordinates, and their sign. */
export class Reporter {
  constructor(
    private readonly domain: Domain,
    private readonly sign: 1 | -1,
    private readonly ledger: Ledger,
    private readonly found: Minima,
    private readonly resumption: Resumption | undefined,
  ) {}

  tally(): Tally {
    const { evaluations, failures, best } = this.ledger;
    const lowest = best.exists
      ? toBest(this.domain.locate(best.point), best.value, best.infeasibility)
      : undefined;
    const own = { evaluations, failures, best: lowest };
    const all = this.resumption?.addUnused(own) ?? own;
    return { ...all, best: all.best && { ...all.best, value: this.sign * all.best.value } };
  }

  minima(): Minimum[] {
    return this.found.bestFirst().map(({ point, value, label }) => ({
      x: this.domain.locate(point),
      value: this.sign * value,
      ...(label && { label }),
    }));
  }

  candidates(candidates: readonly (Sample & Candidate)[]): Pick<Result, 'candidates'> {
    const { domain } = this;
    const locate = ({ point, value, box }: Sample & Candidate): RawCandidate => ({
      x: domain.locate(point),
      value: this.sign * value,
      lower: domain.locate(box.lower),
      upper: domain.locate(box.upper),
    });
    return candidates.length > 0 ? { candidates: candidates.map(locate) } : {};
  }

  whyEmpty(stopReason: string, { evaluations, failures }: Tally): string {
    const { nearestMiss } = this.ledger;
    if (failures > 0)
      return `No point succeeded: all ${failures} evaluations failed, or gave NaN or Infinity in the objective or a constraint. A misspelt variable gives NaN too.`;
    if (evaluations === 0 && nearestMiss < Infinity) {
      return `No feasible point was found, so the objective was never called. The least violation was ${nearestMiss}.`;
    }
    if (evaluations === 0 && stopReason === 'stalled')
      return 'The objective was never called: at every point a constraint gave NaN or Infinity.';
    return `The run ended (${stopReason}) before any point was evaluated.`;
  }
}
