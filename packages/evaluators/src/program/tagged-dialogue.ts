import type { Logger, Outcome } from '@globalts/core';
import { quote } from '@globalts/core/runtime';
import type { Child } from './child';
import { answerIn, parseJson } from './output';
import type { Dialogue, Question } from './servers';
import type { ProgramParts } from './single-runs';

export interface Tagging {
  readonly nextId: () => number;
  /** The point as the program gets it. */
  readonly present: (question: Question) => unknown;
  readonly logger: Logger | undefined;
}

/** Each answer carries its point's id, so every other line is only the program's log. */
export class TaggedDialogue implements Dialogue {
  readonly child: Child;
  isUsable = true;
  private hasAnswered = false;
  private waiting:
    { id: number; hear: (fields: Record<string, unknown> | undefined) => void } | undefined;

  constructor(
    { program, children }: ProgramParts,
    private readonly tagging: Tagging,
  ) {
    const { command, folder } = program;
    this.child = children.start({
      command,
      folder,
      problemFolder: folder,
      hasInput: true,
      onLine: (line) => this.hear(line),
    });
    const end = () => {
      this.isUsable = false;
      this.waiting?.hear(undefined);
    };
    this.child.ended.then(end, end);
  }

  async ask(question: Question): Promise<Outcome | undefined> {
    const { child, tagging } = this;
    const id = tagging.nextId();
    const answer = new Promise<Record<string, unknown> | undefined>(
      (hear) => (this.waiting = { id, hear }),
    );
    child.send(JSON.stringify({ id, x: tagging.present(question) }));
    const fields = await answer;
    this.waiting = undefined;
    if (!fields) {
      const mishap = await child.ended;
      if (mishap === undefined && this.hasAnswered) return undefined;
      throw child.stderr.explain(
        `the program ${mishap ?? 'exited'} without an answer such as {"id": ${id}, "value": 1.5}.`,
      );
    }
    this.hasAnswered = true;
    const { id: _, ...rest } = fields;
    const outcome = answerIn(rest);
    if (outcome !== undefined && !rest.error) return outcome;
    const reason = rest.error
      ? `the program gave the error ${quote(rest.error)}.`
      : "the program's answer has no value, residuals or outputs that are numbers.";
    throw child.stderr.explain(reason);
  }

  private hear(line: string): void {
    const { waiting } = this;
    // A log that lacks its line break leaves the answer in the middle of a line.
    const start = line.startsWith('{') ? 0 : line.search(/\{\s*"id"/);
    const fields = start >= 0 ? parseJson(line.slice(start)) : undefined;
    if (waiting && fields && String(fields.id) === String(waiting.id)) waiting.hear(fields);
    else this.tagging.logger?.debug(`The program: ${JSON.stringify(line)}`);
  }
}
