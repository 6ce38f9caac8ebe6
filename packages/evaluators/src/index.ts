// The machinery behind each is loaded only when a run begins with it.
export type { ProblemContext } from './context';
export { Program } from './program/program';
export type { JobSetup } from './threads/protocol';
export { Threads } from './threads/threads';
export type { KeptFolders } from './program/folders';
