import { InputError } from '@globalts/core';
import { Catalog } from '@globalts/core/runtime';
import { BUILT_INS } from './built-ins';
import { createMinimize, type Minimize } from './minimize';
import type { Platform } from './platform';
import { createOpenStudy, type OpenStudy } from './study';

export * from './public';

const needsNode = (feature: string) => () =>
  Promise.reject(
    new InputError(
      `${feature} needs Node. In a browser, pass functions, classes and config trees.`,
    ),
  );

const browserPlatform: Platform = {
  catalog: new Catalog(BUILT_INS),
  exists: needsNode('A file'),
  readConfig: needsNode('A config file'),
  readProblem: needsNode('A problem file'),
  readKnown: needsNode('A file of known points'),
  readData: needsNode('A file of data'),
  recallOptions: needsNode('A journal'),
  withFormats: needsNode('A program'),
  hashSource: needsNode('A journal or a queue'),
  claimJournal: needsNode('A journal'),
  warn: (message) => console.warn(message),
};

export const minimize: Minimize = createMinimize(browserPlatform);
export const openStudy: OpenStudy = createOpenStudy(browserPlatform);

/** Only for the browser's `globalts/plugin`, which must share this file's classes. */
export * as _plugin from './plugin';
