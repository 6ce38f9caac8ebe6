/** Plain data read from a file, which remembers where each entry stood. */
export interface LocatedTree {
  readonly value: unknown;
  /** "file:line" of the entry, or of the nearest enclosing one that was written. */
  readonly locate: (keys: readonly (string | number)[]) => string;
}
