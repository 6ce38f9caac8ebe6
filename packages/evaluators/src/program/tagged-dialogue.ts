import type { Logger, Outcome } from '@globalts/core';
import { quote } from '@globalts/core/runtime';
import { ShiftedAnswers } from '../errors';
import type { Child } from './child';
import { answerIn, parseJson } from './output';
import { kindOf } from './plain-dialogue';
import type { Dialogue, Question } from './servers';
import type { ProgramParts } from './single-runs';

export interface Tagging {
  readonly nextId: () => number;
  /** The point as the program gets it. */
  readonly present: (question: Question) => unknown;
  readonly logger: Logger | undefined;
  /** The kinds of line that carry an id, but were only progress. */
  readonly progress: Set<string>;
  readonly onSecondAnswer: (error: ShiftedAnswers) => void;
}

type Fields = Record<string, unknown>;

/**
 * Each answer carries its point's id, so every other line is only the program's log. A line with the
 * id but without the numbers may be progress or a refusal; closing the program's input tells which.
 */
export class TaggedDialogue implements Dialogue {
  readonly child: Child;
  isUsable = true;
  private hasAnswered = false;
  private waiting:
    { id: number; x: readonly number[]; hear: (fields: Fields | undefined) => void } | undefined;
  private incomplete: { fields: Fields; kinds: Set<string> } | undefined = undefined;
  private latest: { id: number; x: readonly number[]; outcome: Outcome } | undefined = undefined;

  constructor(
    private readonly parts: ProgramParts,
    private readonly tagging: Tagging,
  ) {
    const { command, folder } = parts.program;
    this.child = parts.children.start({
      command,
      folder,
      problemFolder: folder,
      input: 'pipe',
      onLine: (line) => this.hear(line),
    });
    const end = () => {
      this.isUsable = false;
      this.waiting?.hear(this.incomplete?.fields);
    };
    this.child.ended.then(end, end);
  }

  async ask(question: Question): Promise<Outcome | undefined> {
    const { child, tagging } = this;
    const id = tagging.nextId();
    const answer = new Promise<Fields | undefined>(
      (hear) => (this.waiting = { id, x: question.x, hear }),
    );
    child.send(JSON.stringify({ id, x: tagging.present(question) }));
    const fields = await answer;
    this.waiting = undefined;
    // A program that crashes after a line of progress has not answered.
    const mishap = !fields || fields === this.incomplete?.fields ? await child.ended : undefined;
    if (!fields || mishap !== undefined) {
      if (mishap === undefined && this.hasAnswered) return undefined;
      throw child.tails.explain(
        `the program ${mishap ?? 'exited'} without an answer such as {"id": ${id}, "value": 1.5}.`,
      );
    }
    this.hasAnswered = true;
    const outcome = outcomeIn(fields);
    if (outcome !== undefined && !fields.error) return outcome;
    const reason = fields.error
      ? `the program gave the error ${quote(fields.error)}.`
      : "the program's answer has no value, residuals or outputs that are numbers.";
    throw child.tails.explain(reason);
  }

  private hear(line: string): void {
    const { waiting, latest, tagging } = this;
    // A log that lacks its line break leaves the answer in the middle of a line.
    const start = line.startsWith('{') ? 0 : line.search(/\{\s*"id"/);
    const fields = start >= 0 ? parseJson(line.slice(start)) : undefined;
    const outcome = fields && outcomeIn(fields);
    const isAnswer = outcome !== undefined && this.parts.reader.isComplete(outcome);
    if (waiting && fields && String(fields.id) === String(waiting.id)) {
      if (isAnswer || fields.error) {
        this.settle(fields, outcome);
        return;
      }
      if (!tagging.progress.has(kindOf(line))) this.awaitLastWord(fields, line);
    } else if (isAnswer && String(fields?.id) === String(latest?.id)) {
      this.compareWithLatest(outcome, line);
    }
    tagging.logger?.debug(`The program: ${JSON.stringify(line)}`);
  }

  private awaitLastWord(fields: Fields, line: string): void {
    this.incomplete = {
      fields,
      kinds: (this.incomplete?.kinds ?? new Set<string>()).add(kindOf(line)),
    };
    this.isUsable = false;
    this.child.closeInput();
  }

  private settle(fields: Fields, outcome: Outcome | undefined): void {
    const { waiting } = this;
    for (const kind of this.incomplete?.kinds ?? []) this.tagging.progress.add(kind);
    // The next line may come before `ask` goes on.
    if (waiting && outcome !== undefined) this.latest = { ...waiting, outcome };
    this.waiting = undefined;
    waiting?.hear(fields);
  }

  private compareWithLatest(outcome: Outcome, line: string): void {
    const { latest } = this;
    if (!latest || JSON.stringify(outcome) === JSON.stringify(latest.outcome)) return;
    this.tagging.onSecondAnswer(
      new ShiftedAnswers(
        `The program gave a second answer for one id: ${quote(line)}. The first is withdrawn. In a line that only shows progress, leave out the id or the results.`,
        [latest.x],
      ),
    );
  }
}

function outcomeIn({ id: _, ...fields }: Fields): Outcome | undefined {
  return answerIn(fields);
}
