import { thinned } from '@globalts/core';
import { balancedOf, directionsOf, presentPoint, signOf } from '@globalts/core/runtime';
import type { FrontData } from './data';
import type { Digest } from './digest';
import type { Findings } from './summary';

const MOST_OUTPUTS = 20;

/** What the page shows of several goals. */
export function frontDataOf(digest: Digest): FrontData | undefined {
  const { goals } = digest.header.problem;
  const { members } = digest.front;
  const balanced = balancedOf(members);
  if (!goals || !balanced) return undefined;
  const names = goals.map(({ name }) => name);
  const outputs = Object.keys(balanced.outputs)
    .filter((name) => !names.includes(name))
    .slice(0, MOST_OUTPUTS);
  const kept = new Set([balanced, ...thinned(members, digest.roomFor('front'))]);
  const shown = members.filter((member) => kept.has(member));
  const onFront = new Set(members.map(({ evaluation }) => evaluation));
  const valuesOf = (objectives: readonly number[]) =>
    goals.map((goal, k) => signOf(goal) * objectives[k]);
  return {
    goals: goals.map(({ name, direction }) => ({ name, isMaximized: direction === 'max' })),
    outputs,
    size: members.length,
    members: shown.map((member) => ({
      x: digest.withGaps(member.x),
      goals: valuesOf(member.objectives),
      outputs: outputs.map((name) => member.outputs[name]),
    })),
    balanced: shown.indexOf(balanced),
    beaten: digest.samples.items.flatMap(({ objectives, violation, evaluation }) =>
      objectives && violation === 0 && !onFront.has(evaluation) ? [valuesOf(objectives)] : [],
    ),
  };
}

/** A journal keeps no front, so that of the result is worked out from its records. */
export function frontFindingsOf({ header: { problem }, front }: Digest): Partial<Findings> {
  if (!problem.goals || front.size === 0) return {};
  return {
    goals: directionsOf(problem.goals),
    front: front.members.map(({ x, outputs }) => ({ x: presentPoint(x, problem), outputs })),
  };
}
