export type { RunRequest } from './compare';
export { SIGNATURE, type Entry, type Header, type ProblemIdentity } from './format';
export { JournalFile, type JournalOptions } from './journal-file';
export { readJournal, scanJournal, type JournalContents } from './read';
export { configOf, recallOptions } from './repetition';
export { JournalWriter, type JournalHandle } from './writer';
