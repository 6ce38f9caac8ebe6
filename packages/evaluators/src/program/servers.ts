import type { Choice, Logger, Outcome } from '@globalts/core';
import { after } from '@globalts/core/runtime';
import type { Child } from './child';
import type { ProgramParts } from './single-runs';
import { withinTime } from './tails';

/** An idle program may take this long to exit once its input is closed, and this many of its longest answers. */
const [FAREWELL_SECONDS, FAREWELL_ANSWERS] = [1, 3];
const SILENCE_SECONDS = 10;

export interface Question {
  readonly x: readonly number[];
  readonly values: readonly Choice[];
}

/** A persistent program's side of the conversation: one process, and how its lines are matched to points. */
export interface Dialogue {
  readonly child: Child;
  /** Whether it can take another point. */
  readonly isUsable: boolean;
  /** Resolves to nothing if the program retired before it saw the point. */
  ask(question: Question): Promise<Outcome | undefined>;
}

/** The running copies of a persistent program, one for each worker. */
export class Servers {
  private readonly idle: Dialogue[] = [];
  private readonly busy = new Set<Dialogue>();
  private hasBeenAsked = false;
  private longestSeconds = 0;

  constructor(
    private readonly parts: ProgramParts,
    private readonly open: () => Dialogue,
    private readonly logger: Logger | undefined,
  ) {}

  async evaluate(question: Question): Promise<Outcome> {
    const dialogue = this.take();
    const startTime = performance.now();
    this.busy.add(dialogue);
    dialogue.child.tails.clear();
    const endWatch = this.warnOfSilence();
    let outcome;
    try {
      outcome = await withinTime(this.parts.timeoutSeconds, dialogue.child, dialogue.ask(question));
    } finally {
      endWatch();
      this.busy.delete(dialogue);
      this.idle.push(dialogue);
    }
    this.longestSeconds = Math.max(this.longestSeconds, (performance.now() - startTime) / 1000);
    return outcome ?? this.evaluate(question);
  }

  /** A program that is an answer behind is still at work, so it gets the time to show that. */
  async close(): Promise<void> {
    const { running } = this.parts.children;
    for (const { child } of this.busy) child.kill();
    for (const child of running) child.closeInput();
    const cancel = after(FAREWELL_SECONDS + FAREWELL_ANSWERS * this.longestSeconds, () =>
      running.forEach((child) => child.kill()),
    );
    await Promise.allSettled([...running].map(({ ended }) => ended));
    cancel();
  }

  private take(): Dialogue {
    for (let dialogue = this.idle.pop(); dialogue; dialogue = this.idle.pop())
      if (dialogue.isUsable) return dialogue;
    return this.open();
  }

  /** Watches the run's first point. Returns a function that ends the watch. */
  private warnOfSilence(): () => void {
    const seconds = this.hasBeenAsked ? undefined : SILENCE_SECONDS;
    this.hasBeenAsked = true;
    return after(seconds, () =>
      this.logger?.warn(
        `The program has not answered in ${SILENCE_SECONDS} s. If it should have, see that it flushes its output after each line.`,
      ),
    );
  }
}
