import { clamp, type Evaluation, type Point, type Run, type Sampler } from '@globalts/core';
import { TradeOff } from '@globalts/toolkit';
import { DominanceList, type Listed } from './dominance-list';
import type { Parameters } from './parameters';

/** The shares of the polls at points off the front, which may lead to a better one, and at its ends. */
const [OFF_FRONT, AT_ENDS] = [0.15, 0.2];
/** A search step is due after this many polls, or when no point is left to poll. */
const POLLS_PER_SEARCH = 10;
/** Without a budget, the run ends after this many evaluations for each variable. */
const USUAL_BUDGET = 1000;
const MOST_IDLE_ROUNDS = 200;

/**
 * Custódio and Madeira's MultiGLODS: the polls and the merging of GLODS, with dominance in place of
 * a lower value. As there, the centres on the front are those beside its widest gaps.
 */
export async function searchByDominance(
  run: Run,
  { initialStep, contraction, expansion, tolerance, sampleSize }: Parameters,
  sampler: Sampler,
): Promise<void> {
  const { dimension: n, parallelism, random } = run;
  const list = new DominanceList();
  const sequence = sampler.createSequence(n, random);
  // The front holds copies of the evaluations, which share their list of objectives.
  const listed = new WeakMap<object, Listed>();
  const add = (evaluation: Evaluation, step: number) => {
    const entry = list.add(evaluation, step);
    if (entry && evaluation.objectives) listed.set(evaluation.objectives, entry);
    return entry;
  };
  const isOpen = (entry?: Listed): entry is Listed => !!entry?.isActive && entry.step >= tolerance;
  const evaluateNew = (points: readonly Point[]) =>
    run.evaluate(points.map(run.grid.snap).filter((point) => !run.history.at(point)));

  const chooseCenters = (count: number): Listed[] => {
    const tradeOff = new TradeOff(run);
    const openAmong = (members: readonly Evaluation[]) =>
      members.map(({ objectives = [] }) => listed.get(objectives)).filter(isOpen);
    // A gap that short steps have not closed is likely to be real.
    const atGaps = tradeOff
      .gaps(random)
      .flatMap(({ ends, volume }) =>
        openAmong(ends).map((entry) => ({ entry, worth: volume * entry.step })),
      );
    atGaps.sort((a, b) => a.worth - b.worth);
    const choose = () => {
      const [draw, toEnd] = [random.uniform(), tradeOff.toEnd(random.integer(run.goalCount))];
      const level = ({ evaluation }: Listed) => toEnd(evaluation.objectives ?? []);
      const onFront =
        draw < AT_ENDS
          ? openAmong(tradeOff.members).sort((a, b) => level(a) - level(b))[0]
          : draw < 1 - OFF_FRONT && atGaps.pop()?.entry;
      return onFront || list.active.filter(isOpen).sort((a, b) => b.step - a.step)[0];
    };
    return [...new Set(Array.from({ length: count }, choose))].filter(isOpen);
  };

  const poll = async (center: Listed) => {
    const { step, evaluation } = center;
    const answers = await evaluateNew(neighboursOf(evaluation.point, step, run));
    const gained = answers.map((answer) => add(answer, step)).filter(isOpen);
    // Its neighbours at this step are known now, so a centre that stays active looks closer next time.
    center.step *= contraction;
    if (!center.isActive && gained.length === 1) gained[0].step = Math.min(expansion * step, 1);
  };

  for (const given of new Set([...(run.start ? [run.start] : []), ...run.starts, ...run.known]))
    add(given, initialStep);
  for (let [polls, idle] = [Infinity, 0]; run.evaluations < (run.budget ?? USUAL_BUDGET * n);) {
    const count = Math.ceil(Math.max(parallelism / (2 * n), run.front.length / 100, 1));
    const centers = polls < POLLS_PER_SEARCH * count ? chooseCenters(count) : [];
    const before = run.evaluations;
    polls = centers.length > 0 ? polls + centers.length : 0;
    if (centers.length > 0) await Promise.all(centers.map(poll));
    else
      for (const sample of await evaluateNew(sequence(sampleSize ?? Math.max(n, parallelism))))
        add(sample, initialStep);
    idle = run.evaluations > before ? 0 : idle + 1;
    if (idle === MOST_IDLE_ROUNDS) return;
  }
}

/** [I, −I]. A discrete variable moves by a level at least. */
function neighboursOf(point: Point, step: number, { grid }: Run): Point[] {
  return point.flatMap((x, axis) =>
    [1, -1].map((side) =>
      step < 2 / grid.levels[axis]
        ? grid.step(point, axis, side)
        : point.with(axis, clamp(x + side * step, -1, 1)),
    ),
  );
}
