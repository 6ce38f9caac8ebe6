import { FailedPoint, type Choice, type Outcome } from '@globalts/core';
import {
  keyOf,
  namesOf,
  presentPoint,
  readerSetupOf,
  recordReader,
  type Program,
  type RecordReader,
} from '@globalts/core/runtime';
import type { ProblemContext } from '../context';
import { Children } from './child';
import { Folders, type KeptFolders } from './folders';
import { OutputProfile, PlainDialogue, shiftIn, wasOnlyAFarewell } from './plain-dialogue';
import { AnswerReader } from './reading';
import { Servers, type Question } from './servers';
import { runOnce, type ProgramParts } from './single-runs';
import { TaggedDialogue } from './tagged-dialogue';
import { Templates } from './templates';

/** The running copies of an external program: one for each point, or one for each worker. */
export class Processes {
  private readonly parts: ProgramParts;
  private readonly templates: Templates;
  private readonly servers: Servers | undefined;
  private readonly folders: Folders | undefined;
  private readonly profile = new OutputProfile();
  private readonly rank: RecordReader;
  private isClosed = false;
  private hasFailedMidway = false;

  constructor(
    program: Program,
    private readonly context: ProblemContext,
  ) {
    const { problem, terms, logger, warn } = context;
    const wanted = [problem.goal ?? [], problem.limits.map(({ name }) => name)].flat();
    this.templates = new Templates(program, namesOf(problem), warn);
    const parts = (this.parts = {
      program,
      children: new Children(),
      reader: new AnswerReader(program, wanted, warn),
      timeoutSeconds: terms.timeoutSeconds,
    });
    let ids = 0;
    const present = ({ x }: Question) => presentPoint([...x], problem);
    const open = () =>
      program.persistent === 'tagged'
        ? new TaggedDialogue(parts, { nextId: () => ++ids, present, logger })
        : new PlainDialogue(parts, this.profile);
    this.servers = program.persistent ? new Servers(parts, open, logger) : undefined;
    this.folders = this.templates.needsFolder ? new Folders(context.folder) : undefined;
    const declared = { inequalities: 0, equalities: 0 };
    this.rank = recordReader(
      { ...readerSetupOf(problem), declared },
      { tolerances: terms.equalityTolerance },
    );
  }

  async evaluate(x: readonly number[]): Promise<Outcome> {
    const { variables } = this.context.problem;
    const values = x.map((coordinate, i): Choice => {
      const choices = variables?.[i].choices;
      return choices ? choices[coordinate] : coordinate;
    });
    try {
      return await (this.servers ? this.servers.evaluate({ x, values }) : this.run(x, values));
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

  private async run(x: readonly number[], values: readonly Choice[]): Promise<Outcome> {
    const { folders } = this;
    const folder = folders?.create();
    const running = runOnce(this.parts, this.templates, values, folder);
    if (!folders || folder === undefined) return running;
    try {
      const outcome = await running;
      const rank = this.rank(outcome);
      if (rank.objective < Infinity) folders.noteSuccess(folder, keyOf(x), rank);
      else folders.noteFailure(folder);
      return outcome;
    } catch (error) {
      if (!(error instanceof FailedPoint) || this.isClosed) throw error;
      const kept = folders.noteFailure(folder);
      throw kept === undefined
        ? error
        : new FailedPoint(`${error.message} Its folder is kept: ${kept}`);
    }
  }
}
