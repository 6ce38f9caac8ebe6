import type { Commit } from '../evaluation/stages/journal';

/** The order in which an unordered run committed its leases: first the recorded one, then its own. */
export class CommitOrder {
  private position = 0;

  constructor(
    private readonly recorded: readonly Commit[],
    private readonly record: (commit: Commit) => void,
  ) {}

  /** The commit that must come next; nothing once the run is free to choose. */
  get next(): Commit | undefined {
    return this.recorded.at(this.position);
  }

  skip(): void {
    this.position++;
  }

  /** Under another budget a job's leases are cut differently, so only its end has to match. */
  note(commit: Commit): void {
    const { next } = this;
    if (!next) this.record(commit);
    else if (commit.isDone || !next.isDone) this.position++;
  }
}
