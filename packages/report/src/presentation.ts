// From a digest to what the page is given.
import {
  balancedOf,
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
import { frontDataOf, frontFindingsOf } from './front';
import { repetition } from './repetition';
import { sensitivityOf } from './sensitivity';
import { summaryOf, type Findings } from './summary';

const MOST_OUTPUTS = 40;

export function present(digest: Digest, title: string): ReportData {
  const { header, summary, sign, domain } = digest;
  const findings = findingsOf(digest);
  const shown = (x: readonly number[]) => digest.withGaps(x);
  const withShown = <T extends { x: readonly number[] }>(item: T) => ({
    ...item,
    x: shown(item.x),
  });
  const best = findings && {
    x: coordinatesOf(findings.x, header.problem),
    value: findings.value,
  };
  const minima = summary?.minima.filter(({ value }) => Number.isFinite(value)) ?? [];
  const leader = leaderOf(digest);
  const constraints = leader ? digest.constraints.describe(leader, digest.samples.items) : [];
  const front = frontDataOf(digest);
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
    summary: findings && summaryOf({ ...findings, ...frontFindingsOf(digest) }, header.problem),
    variables: variablesOf(digest),
    maximize: sign < 0,
    noisy: header.problem.noisy ?? false,
    evaluations: digest.evaluations,
    failures: digest.failures,
    ending: stopReason && explainStop(stopReason),
    best: best && {
      x: shown(best.x),
      value: String(best.value),
      violation: findings.feasible ? 0 : (digest.best?.violation ?? 0),
    },
    steps: digest.steps.map(stepOf),
    samples: digest.samples.items.map((sample) => ({ ...stepOf(sample), x: shown(sample.x) })),
    outputs,
    leaders: digest.leaders.map((leader) => ({
      ...stepOf(leader),
      x: shown(leader.x),
      outputs: outputs.map((name) => leader.outputs[name]),
    })),
    constraints,
    front,
    fit: fitOf(digest, findings),
    sensitivity:
      best && !front && !domain.grid.conditions
        ? sensitivityOf(
            digest.spread.samples,
            { point: domain.scale(best.x), value: best.value },
            domain,
          )
        : undefined,
    timeline: digest.timeline.build(header.parallelism),
    failedSamples: digest.failedSamples.items.map(shown),
    failureGroups: digest.failureGroups.largestFirst.map(withShown),
    minima: minima.slice(0, digest.roomFor('minima')).map(withShown),
    minimaFound: minima.length,
    ...repetition(header, summary?.options),
  };
}

const leaderOf = ({ front, best }: Digest) => balancedOf(front.members) ?? best;

/** The result that the run wrote at its end, or else as much of it as the records tell. */
function findingsOf(digest: Digest): Findings | undefined {
  const { header, summary, evaluations, failures, isEnded, sign } = digest;
  const best = leaderOf(digest);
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
  const plain = variables?.map(({ name, choices, when }) => ({ name, choices, when }));
  const wide = bounds.map(() => [-Infinity, Infinity] as const);
  return readPoint(x, { bounds: wide, variables: plain }, 'the result');
}
