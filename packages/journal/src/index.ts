export type { RunRequest } from './compare';
export type { Header, ProblemIdentity } from './format';
export { JournalFile, type JournalOptions } from './journal-file';
export { readJournal, type JournalContents } from './read';
export { JournalWriter, type JournalHandle } from './writer';
