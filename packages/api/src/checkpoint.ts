import { InputError } from '@globalts/core';
import type { Options } from './options';
import type { Platform } from './platform';

/** After VTDIRECT95's own file, which also lies in the working folder. */
const CHECKPOINT_FILE = 'vtdirchkpt.jsonl';

/** The journal of a run: the one in the options, or else the one that a namelist's chkpt_start asks for. */
export async function journalOf(
  { optimizer, journal }: Partial<Pick<Options, 'optimizer' | 'journal'>>,
  platform: Platform,
): Promise<string | URL | undefined> {
  if (typeof optimizer !== 'string' || !/\.nml$/i.test(optimizer)) return journal;
  const { checkpoint } = await platform.readConfig(optimizer);
  if (!checkpoint) return journal;
  const { mustExist, place } = checkpoint;
  const path = journal ?? CHECKPOINT_FILE;
  const exists = await platform.exists(path);
  if (mustExist && !exists)
    throw new InputError(
      `${place}: chkpt_start=2 resumes from ${String(path)}, but there is no such file. Begin with chkpt_start=1.`,
    );
  if (!mustExist && exists && journal === undefined)
    throw new InputError(
      `${place}: chkpt_start=1 begins ${CHECKPOINT_FILE}, but that file exists. Set chkpt_start=2 to resume from it, or remove it.`,
    );
  return path;
}
