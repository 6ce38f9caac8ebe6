// The machinery behind each is loaded only when a run begins with it.
export type { ProblemContext } from './context';
export { Program } from './program/program';
export { Threads, type SearchTerms } from './threads/threads';
export type { Finding } from './program/finders';
export type { KeptFolders } from './program/folders';
