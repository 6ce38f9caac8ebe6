import { InputError } from '@globalts/core';
import {
  checkData,
  readDataSpec,
  readLoss,
  type FitTerms,
  type PartialProblem,
} from '@globalts/core/runtime';
import type { Options } from './options';
import type { Platform } from './platform';

/** The data, read from their file if they have one, with the loss or the likelihood. The options override the source. */
export async function readFitTerms(
  source: PartialProblem,
  options: Options,
  platform: Platform,
): Promise<FitTerms> {
  const spec = readDataSpec(options.data, 'data') ?? source.data;
  const loss = readLoss(options.loss, 'loss') ?? source.loss ?? 'squares';
  const likelihood = options.likelihood ?? source.likelihood;
  const name = spec ? 'data' : loss !== 'squares' && 'loss';
  if (name && likelihood)
    throw new InputError(
      `${name} and likelihood do not go together: a likelihood is a number that the objective works out from its own data.`,
    );
  if (name && (options.maximize ?? source.maximize))
    throw new InputError(
      `${name} and maximize do not go together: a fit looks for the least misfit.`,
    );
  const data =
    spec && (spec.file === undefined ? checkData(spec) : await platform.readData(spec.file, spec));
  return {
    ...(data && { data }),
    ...(loss !== 'squares' && { loss }),
    ...(likelihood && { likelihood }),
  };
}
