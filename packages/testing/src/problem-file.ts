import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A problem that notes its calls in another file, on whichever thread or process they happen. */
export interface ProblemFile {
  readonly module: string;
  /** A JSON file that runs the same objective as a persistent program. */
  readonly command: string;
  readonly calls: () => Promise<number[][]>;
}

const PROGRAM = `import { createInterface } from 'node:readline';
  import objective from './problem.mjs';
  const spelled = (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? String(value) : value);
  const answer = async (x) => {
    const answered = await objective(x);
    console.log(typeof answered === 'number' ? String(answered) : JSON.stringify(answered, spelled));
  };
  if (process.argv.length > 2) await answer(process.argv.slice(2).map(Number));
  else for await (const line of createInterface(process.stdin)) await answer(JSON.parse(line));`;

/** `objective` is the text of a function. */
export async function withProblemFile(
  objective: string,
  use: (file: ProblemFile) => Promise<void>,
): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'globalts-'));
  const [module, command, log] = ['problem.mjs', 'problem.json', 'calls'].map((name) =>
    join(folder, name),
  );
  const source = `import { appendFileSync } from 'node:fs';
    const objective = ${objective};
    export default (x) => (appendFileSync(new URL('calls', import.meta.url), JSON.stringify(x) + '\\n'), objective(x));`;
  const calls = async () =>
    (await readFile(log, 'utf8'))
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line) as number[]);
  try {
    await writeFile(module, source);
    await writeFile(log, '');
    await writeFile(join(folder, 'program.mjs'), PROGRAM);
    await writeFile(
      command,
      JSON.stringify({ command: [process.execPath, 'program.mjs'], persistent: true }),
    );
    await use({ module, command, calls });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
