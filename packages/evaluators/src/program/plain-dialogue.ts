import type { Outcome } from '@globalts/core';
import { after, quote } from '@globalts/core/runtime';
import { ShiftedAnswers } from '../errors';
import type { Child } from './child';
import type { Printout, Verdict } from './reading';
import type { Dialogue, Question } from './servers';
import type { ProgramParts } from './single-runs';

/** After a line of text, a program that has answered before gets this long, and this many of its longest answers, to go on. */
const [PATIENCE_SECONDS, PATIENCE_ANSWERS] = [2, 10];
const MOST_KINDS = 1000;

/** A line without its numbers. */
export const kindOf = (line: string) =>
  line.slice(0, 200).replace(/[+-]?[\d.]+(e[+-]?\d+)?/gi, '#');
const looksLikeNumbers = (line: string) => /^[[\s+-]*[\d.][\d\s.,;eEdD+\-\]]*…?$/.test(line);

/** What has been seen of how the copies of one program print. */
export class OutputProfile {
  /** The kinds of text that were only a log, and those that were an answer by themselves. */
  readonly logs = new Set<string>();
  readonly answers = new Set<string>();
  longestSeconds: number | undefined = undefined;
  /** The dialogues in which there were more answers than points. */
  readonly overfull: PlainDialogue[] = [];
}

/**
 * The nth line that holds an answer belongs to the nth point. Text of a new kind may be a log or a
 * refusal; closing the program's input tells which, since it then has to answer or to end.
 */
export class PlainDialogue implements Dialogue {
  readonly child: Child;
  isUsable = true;
  readonly answered: { question: Question; outcome: Outcome }[] = [];
  surplus: string | undefined = undefined;
  private waiting: ((verdict: Verdict | undefined) => void) | undefined = undefined;
  private text: Printout;
  private cancelPatience: (() => void) | undefined = undefined;

  constructor(
    private readonly parts: ProgramParts,
    private readonly profile: OutputProfile,
  ) {
    const { command, folder } = parts.program;
    this.text = parts.reader.printout();
    this.child = parts.children.start({
      command,
      folder,
      problemFolder: folder,
      input: 'pipe',
      onLine: (line) => this.hear(line),
    });
    const end = () => {
      this.isUsable = false;
      this.settle(undefined);
    };
    this.child.ended.then(end, end);
  }

  async ask(question: Question): Promise<Outcome | undefined> {
    const { child, profile, answered } = this;
    const startTime = performance.now();
    const answer = new Promise<Verdict | undefined>((resolve) => (this.waiting = resolve));
    this.text = this.parts.reader.printout();
    refuseIfOverfull(profile);
    child.send(JSON.stringify(question.values));
    const verdict = (await answer) ?? (await this.lastWords());
    if (verdict && 'fault' in verdict) {
      this.isUsable = false;
      child.kill();
      throw child.tails.explain(verdict.fault);
    }
    if (!verdict) return undefined;
    answered.push({ question, outcome: verdict.outcome });
    profile.longestSeconds = Math.max(
      profile.longestSeconds ?? 0,
      (performance.now() - startTime) / 1000,
    );
    refuseIfOverfull(profile);
    return verdict.outcome;
  }

  /** The program has ended without a line that is plainly an answer. */
  private async lastWords(): Promise<Verdict | undefined> {
    const { text, profile } = this;
    const mishap = await this.child.ended;
    if (text.lines.length === 0)
      // A program may retire after some points, and this one was sent before that could be seen.
      return mishap === undefined && this.answered.length > 0
        ? undefined
        : { fault: `the program ${mishap ?? 'exited'} without an answer.` };
    const verdict = this.parts.reader.read(text);
    if (mishap !== undefined && 'outcome' in verdict) return { fault: `the program ${mishap}.` };
    if ('outcome' in verdict && text.lines.length === 1) profile.answers.add(kindOf(text.lines[0]));
    return verdict;
  }

  private hear(line: string): void {
    const { profile, parts, text } = this;
    const kind = kindOf(line);
    const verdict =
      parts.reader.readLine(line) ??
      (profile.answers.has(kind) || looksLikeNumbers(line)
        ? parts.reader.read(parts.reader.printout(line))
        : undefined);
    if (verdict && this.waiting) {
      if ('outcome' in verdict) for (const log of text.lines) this.learnLog(kindOf(log));
      this.settle(verdict);
    } else if (verdict && 'outcome' in verdict) {
      if (this.surplus === undefined) profile.overfull.push(this);
      this.surplus ??= line;
    } else if (!this.waiting) {
      this.learnLog(kind);
    } else if (!profile.logs.has(kind)) {
      text.add(line);
      this.isUsable = false;
      this.child.closeInput();
      const { longestSeconds } = profile;
      this.cancelPatience ??= after(
        longestSeconds && PATIENCE_SECONDS + PATIENCE_ANSWERS * longestSeconds,
        () => this.child.kill(),
      );
    }
  }

  private learnLog(kind: string): void {
    if (this.profile.logs.size < MOST_KINDS) this.profile.logs.add(kind);
  }

  private settle(verdict: Verdict | undefined): void {
    const { waiting } = this;
    this.waiting = undefined;
    this.cancelPatience?.();
    waiting?.(verdict);
  }
}

function refuseIfOverfull({ overfull }: OutputProfile): void {
  if (overfull.length > 0) throw shiftIn(overfull);
}

export function shiftIn(dialogues: readonly PlainDialogue[]): ShiftedAnswers {
  const points = dialogues.flatMap(({ answered }) => answered.map(({ question }) => question.x));
  return new ShiftedAnswers(
    `The program printed ${quote(dialogues[0].surplus ?? '')} without being asked, so its answers cannot be matched to the points. Its ${points.length} answers are withdrawn. Use persistent: "tagged", or print one number for each point and send all else to stderr.`,
    points,
  );
}

/**
 * A surplus at the very end may be a closing remark, such as a count. It is if a fresh copy gives the
 * last point the answer that it got, where a shift would have given it that of the point before.
 */
export async function wasOnlyAFarewell(
  { answered }: PlainDialogue,
  parts: ProgramParts,
  profile: OutputProfile,
): Promise<boolean> {
  const [before, last] = answered.slice(-2).map(({ outcome }) => JSON.stringify(outcome));
  if (answered.length < 2 || before === last) return false;
  const { command, folder } = parts.program;
  const answers: string[] = [];
  const onLine = (line: string) => {
    const verdict = parts.reader.read(parts.reader.printout(line));
    if ('outcome' in verdict) answers.push(JSON.stringify(verdict.outcome));
  };
  const child = parts.children.start({
    command,
    folder,
    problemFolder: folder,
    input: 'pipe',
    onLine,
  });
  child.send(JSON.stringify(answered[answered.length - 1].question.values));
  child.closeInput();
  const cancel = after(PATIENCE_SECONDS + PATIENCE_ANSWERS * (profile.longestSeconds ?? 0), () =>
    child.kill(),
  );
  await child.ended.finally(cancel);
  return answers.length === 2 && answers[0] === last;
}
