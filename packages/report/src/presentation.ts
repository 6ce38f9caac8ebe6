// From a digest to what the page is given.
import {
  explainStop,
  isHuge,
  namesOf,
  presentPoint,
  readPoint,
  warningsAbout,
} from '@globalts/core/runtime';
import type { Header } from '@globalts/journal';
import type { ReportData, Step, VariableData } from './data';
import type { Digest, Numbered } from './digest';
import { fitOf } from './fit';
import { repetition } from './repetition';
import { sensitivityOf } from './sensitivity';
import { summaryOf, type Findings } from './summary';

const MOST_OUTPUTS = 40;

export function present(digest: Digest, title: string): ReportData {
  const { header, summary, sign, domain } = digest;
  const findings = findingsOf(digest);
  const best = findings && {
    x: coordinatesOf(findings.x, header.problem),
    value: findings.value,
  };
  const minima = summary?.minima.filter(({ value }) => Number.isFinite(value)) ?? [];
  const constraints = digest.best
    ? digest.constraints.describe(digest.best, digest.samples.items)
    : [];
  const stepOf = (numbered: Numbered): Step => {
    const { evaluation, objective, violation } = numbered;
    const statuses = constraints.length > 0 ? digest.statusOf(numbered) : [];
    const levels = constraints.map(({ index }) => statuses[index].value);
    return { evaluation, value: sign * objective, violation, levels };
  };
  const outputs = Object.keys(digest.best?.outputs ?? {}).slice(0, MOST_OUTPUTS);
  const stopReason = stopReasonOf(digest);
  return {
    title,
    summary: findings && summaryOf(findings, header.problem.bounds),
    variables: variablesOf(digest),
    maximize: sign < 0,
    noisy: header.problem.noisy ?? false,
    evaluations: digest.evaluations,
    failures: digest.failures,
    ending: stopReason && explainStop(stopReason),
    best: best && {
      x: best.x,
      value: String(best.value),
      violation: findings.feasible ? 0 : (digest.best?.violation ?? 0),
    },
    steps: digest.steps.map(stepOf),
    samples: digest.samples.items.map((sample) => ({ ...stepOf(sample), x: sample.x })),
    outputs,
    leaders: digest.leaders.map((leader) => ({
      ...stepOf(leader),
      x: leader.x,
      outputs: outputs.map((name) => leader.outputs[name]),
    })),
    constraints,
    fit: fitOf(digest, findings),
    sensitivity:
      best &&
      sensitivityOf(
        digest.spread.samples,
        { point: domain.scale(best.x), value: best.value },
        domain,
      ),
    timeline: digest.timeline.build(header.parallelism),
    failedSamples: digest.failedSamples.items,
    failureGroups: digest.failureGroups.largestFirst,
    minima: minima.slice(0, digest.roomFor('minima')),
    minimaFound: minima.length,
    ...repetition(header, summary?.options),
  };
}

/** The result that the run wrote at its end, or else as much of it as the records tell. */
function findingsOf(digest: Digest): Findings | undefined {
  const { header, summary, best, evaluations, failures, isEnded, sign } = digest;
  const minima = summary?.minima ?? [];
  const stopReason = stopReasonOf(digest);
  const time = summary?.seconds !== undefined && { seconds: summary.seconds };
  if (isEnded && summary?.result)
    return { ...(summary.result as Findings), ...time, minima, stopReason };
  if (!best) return undefined;
  const constraints = digest.statusOf(best);
  const { violation, outputs } = best;
  const onBounds = digest.domain.onBounds(best.x);
  return {
    ...{ outputs, constraints, evaluations, failures, minima },
    x: presentPoint(best.x, header.problem),
    value: sign * best.objective,
    feasible: violation === 0,
    maximize: header.problem.maximize,
    seed: header.seed,
    stopReason,
    warnings: warningsAbout({ violation, constraints, onBounds, evaluations, failures }),
  };
}

/** A study is closed between any two commands, and that is no end. */
function stopReasonOf({ isEnded, summary, header }: Digest): string | undefined {
  const isPaused = header.problem.kind === 'study' && summary?.stopReason === 'aborted';
  return isEnded && !isPaused ? summary?.stopReason : undefined;
}

function variablesOf({ header: { problem, start }, samples }: Digest): VariableData[] {
  const better = samples.items
    .toSorted((a, b) => a.objective - b.objective)
    .slice(0, (samples.items.length + 1) >> 1);
  return namesOf(problem).map((name, i) => {
    const { integer, log, choices } = problem.variables?.[i] ?? {};
    const [min, max] = problem.bounds[i];
    // A range without an end in sight is drawn as far as the better half of the samples reach.
    const ends =
      start && isHuge(min, max, start[i]) ? [start[i], ...better.map(({ x }) => x[i])] : [min, max];
    return {
      name,
      integer,
      log,
      choices: choices?.map(String),
      min: Math.min(...ends),
      max: Math.max(...ends),
    };
  });
}

/** A study's result may lie between the steps of a variable, so it is not checked against them. */
function coordinatesOf(x: object, { bounds, variables }: Header['problem']): number[] {
  const plain = variables?.map(({ name, choices }) => ({ name, choices }));
  const wide = bounds.map(() => [-Infinity, Infinity] as const);
  return readPoint(x, { bounds: wide, variables: plain }, 'the result');
}
