import { EvaluatorError, type Choice, type Logger, type Outcome } from '@globalts/core';
import { after, quote, timedOut, type Program } from '@globalts/core/runtime';
import { onExit } from 'signal-exit';
import { Child } from './child';
import { readOutcome, unreadable } from './output';

/** How long an idle persistent program may take to exit once its input is closed. */
const FAREWELL_SECONDS = 1;
const SILENCE_SECONDS = 10;

/** A persistent program, and whoever waits for its next line. */
interface Server {
  readonly child: Child;
  listener: ((line: string | undefined) => void) | undefined;
  isUsable: boolean;
  hasAnswered: boolean;
}

/** The running copies of an external program: one for each point, or one for each worker. */
export class Processes {
  private readonly children = new Set<Child>();
  private readonly idle: Server[] = [];
  private isClosed = false;
  private hasBeenAsked = false;
  /** A value that nobody asked for. After it, no answer can be matched to its point. */
  private strayValue: string | undefined = undefined;
  private readonly removeExitHook = onExit(() => this.killAll());

  constructor(
    private readonly program: Program,
    private readonly timeoutSeconds: number | undefined,
    private readonly logger: Logger | undefined,
  ) {}

  async evaluate(x: readonly Choice[]): Promise<Outcome> {
    try {
      return await (this.program.persistent ? this.askServer(x) : this.runOnce(x));
    } catch (error) {
      // A program that was killed because the run is over has not failed, and must not be recorded so.
      if (this.isClosed) await new Promise(() => undefined);
      throw error;
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const resting = new Set(this.idle.map(({ child }) => child));
    for (const child of this.children) {
      if (resting.has(child)) child.closeInput();
      else child.kill();
    }
    const cancel = after(FAREWELL_SECONDS, () => this.killAll());
    await Promise.allSettled([...this.children].map(({ ended }) => ended));
    cancel();
    this.removeExitHook();
  }

  private async runOnce(x: readonly Choice[]): Promise<Outcome> {
    let lastLine: string | undefined;
    const child = this.start(
      [...this.program.command, ...x.map(String)],
      (line) => (lastLine = line),
    );
    child.closeInput();
    const mishap = await this.inTime(child, child.ended);
    if (mishap !== undefined) throw child.stderr.explain(`the program ${mishap}.`);
    const value = readOutcome(lastLine ?? '', this.program);
    if (value === undefined) throw child.stderr.explain(unreadable(lastLine, this.program));
    return value;
  }

  private async askServer(x: readonly Choice[]): Promise<Outcome> {
    const server = this.takeServer();
    const { child } = server;
    const answer = new Promise<string | undefined>((resolve) => (server.listener = resolve));
    child.stderr.clear();
    child.send(JSON.stringify(x));
    const line = await this.inTime(child, answer).finally(this.warnOfSilence());
    if (this.strayValue !== undefined) {
      throw new EvaluatorError(
        `The program printed ${quote(this.strayValue)} without being asked, so its answers cannot be matched to the points. It must print one line for each point; send all else to stderr.`,
      );
    }
    const value = readOutcome(line ?? '', this.program);
    if (value !== undefined) {
      server.hasAnswered = true;
      this.idle.push(server);
      return value;
    }
    // After a stray line it is unknown which point the next one answers, so the program is replaced.
    child.kill();
    const mishap = await child.ended;
    // A program may retire after some points, and this one was sent before that could be seen.
    if (line === undefined && mishap === undefined && server.hasAnswered && !this.isClosed)
      return this.askServer(x);
    throw child.stderr.explain(
      line === undefined
        ? `the program ${mishap ?? 'exited'} without an answer.`
        : unreadable(line, this.program),
    );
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

  private takeServer(): Server {
    for (let server = this.idle.pop(); server; server = this.idle.pop())
      if (server.isUsable) return server;

    const hear = (line: string | undefined) => {
      const { listener } = server;
      server.listener = undefined;
      const isValue = readOutcome(line ?? '', this.program) !== undefined;
      if (isValue && !listener && server.isUsable) this.strayValue ??= line;
      if (!listener || !isValue) {
        server.isUsable = false;
        if (!this.isClosed) server.child.kill();
      }
      listener?.(line);
    };
    const server: Server = {
      child: this.start(this.program.command, hear),
      listener: undefined,
      isUsable: true,
      hasAnswered: false,
    };
    const hearEnd = () => hear(undefined);
    server.child.ended.then(hearEnd, hearEnd);
    return server;
  }

  private start(command: readonly string[], onLine: (line: string) => void): Child {
    const child = new Child(command, this.program.folder, onLine);
    const forget = () => this.children.delete(child);
    this.children.add(child);
    child.ended.then(forget, forget);
    return child;
  }

  private async inTime<T>(child: Child, answer: Promise<T>): Promise<T> {
    const deadline = { hasPassed: false };
    const cancel = after(this.timeoutSeconds, () => {
      deadline.hasPassed = true;
      child.kill();
    });
    const result = await answer.finally(cancel);
    if (deadline.hasPassed) throw child.stderr.explain(timedOut(this.timeoutSeconds));
    return result;
  }

  private killAll(): void {
    for (const child of this.children) child.kill();
  }
}
