import { existsSync } from 'node:fs';
import { FailedPoint, type Answer, type Choice, type Outcome } from '@globalts/core';
import {
  absentIn,
  deriverFor,
  goalNamesOf,
  inputsOf,
  keyOf,
  presentPoint,
  readerSetupOf,
  recordReader,
  toOutcome,
  type Program,
  type RecordReader,
} from '@globalts/core/runtime';
import type { ProblemContext } from '../context';
import type { ShiftedAnswers } from '../errors';
import { Children } from './child';
import { requireRoom } from './disk';
import { Folders, type KeptFolders } from './folders';
import { OutputProfile, PlainDialogue, shiftIn, wasOnlyAFarewell } from './plain-dialogue';
import { AnswerReader } from './reading';
import { Servers, type Question } from './servers';
import { SingleRuns, type ProgramParts } from './single-runs';
import { TaggedDialogue } from './tagged-dialogue';
import { Templates } from './templates';

/** The running copies of an external program: one for each point, or one for each worker. */
export class Processes {
  private readonly parts: ProgramParts;
  private readonly singleRuns: SingleRuns;
  private readonly servers: Servers | undefined;
  private readonly folders: Folders | undefined;
  private readonly profile = new OutputProfile();
  private readonly rank: (answer: Answer, x: readonly number[]) => ReturnType<RecordReader>;
  private secondAnswer: ShiftedAnswers | undefined = undefined;
  private isClosed = false;
  private hasFailedMidway = false;

  constructor(
    program: Program,
    private readonly context: ProblemContext,
  ) {
    const { problem, terms, logger, warn } = context;
    const { goal, limits, outputs = {} } = problem;
    const wanted = inputsOf(
      [
        goal === undefined ? [] : goalNamesOf(problem),
        limits.map(({ name }) => name),
        'value' in outputs ? 'value' : [],
        'residuals' in outputs ? 'residuals' : [],
        'predicted' in outputs && goal === undefined ? 'predicted' : [],
      ].flat(),
      problem,
    );
    const templates = new Templates(program, problem);
    templates.warnings.forEach(warn);
    const parts = (this.parts = {
      program,
      children: new Children(),
      reader: new AnswerReader(program, wanted, inputsOf(Object.keys(outputs), problem), warn),
      timeoutSeconds: terms.timeoutSeconds,
    });
    this.singleRuns = new SingleRuns(parts, problem, templates, context.onFound);
    let ids = 0;
    const tagging = {
      nextId: () => ++ids,
      present: ({ x }: Question) => presentPoint([...x], problem),
      logger,
      progress: new Set<string>(),
      onSecondAnswer: (error: ShiftedAnswers) => (this.secondAnswer ??= error),
    };
    const open = () =>
      program.persistent === 'tagged'
        ? new TaggedDialogue(parts, tagging)
        : new PlainDialogue(parts, this.profile);
    this.servers = program.persistent ? new Servers(parts, open, logger) : undefined;
    this.folders = templates.needsFolder ? new Folders(context.folder) : undefined;
    const declared = { inequalities: 0, equalities: 0 };
    const derive = deriverFor(problem) ?? ((answer: unknown) => answer);
    const read = recordReader(
      { ...readerSetupOf(problem), declared },
      { tolerances: terms.equalityTolerance },
    );
    this.rank = (answer, x) => read(toOutcome(derive(answer, x)));
  }

  async evaluate(x: readonly number[]): Promise<Outcome> {
    const { variables } = this.context.problem;
    const absent = absentIn(x, variables);
    const values = x.map((coordinate, i): Choice => {
      const choices = variables?.[i].choices;
      return absent.has(i) ? null : choices ? choices[coordinate] : coordinate;
    });
    try {
      if (this.secondAnswer) throw this.secondAnswer;
      return (await (this.servers?.evaluate({ x, values }) ?? this.run(x))) as Outcome;
    } catch (error) {
      // A program that was killed because the run is over has not failed, and must not be recorded so.
      if (this.isClosed) await new Promise(() => undefined);
      this.hasFailedMidway ||= this.profile.overfull.length > 0;
      throw error;
    }
  }

  /** Takes the result's point, if there is one. */
  keepFolders(best: readonly number[] | undefined): KeptFolders | undefined {
    return this.folders?.conclude(best && keyOf(best));
  }

  /** Throws ShiftedAnswers if a plain persistent program turns out to have printed too much. */
  async close(): Promise<void> {
    const { parts, profile } = this;
    this.isClosed = true;
    try {
      await this.servers?.close();
      if (this.secondAnswer) throw this.secondAnswer;
      const shifted = [];
      for (const dialogue of profile.overfull)
        if (this.hasFailedMidway || !(await wasOnlyAFarewell(dialogue, parts, profile)))
          shifted.push(dialogue);
      if (shifted.length > 0) throw shiftIn(shifted);
      if (profile.overfull.length > 0)
        this.context.warn(
          'The program prints one more number when it ends. A fresh copy confirmed its last answer, so none was shifted. With persistent: "tagged" there is no such doubt.',
        );
    } finally {
      parts.children.close();
      this.keepFolders(undefined);
    }
  }

  private async run(x: readonly number[], isRepeat = false): Promise<Answer> {
    const { folders } = this;
    let folder;
    try {
      folder = folders?.create();
      const answer = await this.singleRuns.run(x, folder);
      if (!folders || folder === undefined) return answer;
      requireRoom(folder);
      const rank = this.rank(answer, x);
      if (rank.objective < Infinity) folders.noteSuccess(folder, keyOf(x), rank);
      else folders.noteFailure(folder);
      return answer;
    } catch (error) {
      if (this.isClosed) throw error;
      requireRoom(folder ?? this.context.folder ?? this.parts.program.folder, error);
      if (!folders || folder === undefined) throw error;
      // Somebody has cleared the folder away, which is not the point's fault.
      if (!existsSync(folder) && !isRepeat) return this.run(x, true);
      if (!(error instanceof FailedPoint)) throw error;
      const kept = folders.noteFailure(folder);
      throw kept === undefined
        ? error
        : new FailedPoint(`${error.message} Its folder is kept: ${kept}`);
    }
  }
}
