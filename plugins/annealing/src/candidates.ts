import { deriveRun, type Box, type Point, type Run, type Sample } from '@globalts/core';

/** A point that may be a minimum, and the part of the box in which it was found. */
export interface Candidate {
  readonly point: Point;
  readonly box: Box;
}

/** An unfiltered candidate for a minimum, with the bounds of the subdomain that it came from. */
export interface RawCandidate<X = number[]> {
  x: X;
  value: number;
  lower: X;
  upper: X;
}

export interface CandidateRun extends Run {
  /** Candidates of an earlier run, if the user wants those filtered instead of a new search. */
  readonly candidates: readonly Candidate[] | undefined;
  /** Lists a point among the result's raw candidates. */
  addCandidate(candidate: Sample & Candidate): void;
}

/** The run, with the candidates that the user gave back, and a list of new ones in its result. */
export function withCandidates(run: Run, earlier: readonly Candidate[] | undefined): CandidateRun {
  const candidates: RawCandidate<object>[] = [];
  const addCandidate = ({ point, value, box }: Sample & Candidate) => {
    const [x, lower, upper] = [point, box.lower, box.upper].map((place) => run.locate(place));
    candidates.push({ x, value: run.maximize ? -value : value, lower, upper });
    run.addToResult({ candidates });
  };
  return deriveRun<Run, Omit<CandidateRun, keyof Run>>(run, { candidates: earlier, addCandidate });
}
