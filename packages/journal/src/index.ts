export type { RunRequest } from './compare';
export type { Entry, Header, ProblemIdentity } from './format';
export { JournalFile, type JournalOptions } from './journal-file';
export { scanJournal } from './read';
export { JournalWriter, type JournalHandle } from './writer';
