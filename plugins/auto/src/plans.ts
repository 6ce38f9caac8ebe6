// Auto's four plans. docs/reference/auto.md explains them.
import { clamp, deriveRun, type Member, type Point, type Run } from '@globalts/core';
import type { Plan } from '@globalts/toolkit';
import type { Findings } from './findings';
import type { GoalStrategies } from './goal-strategies';
import { probeForNoise } from './noise-probe';
import type { NoiseStrategies } from './noise-strategies';
import type { OutputStrategies } from './output-strategies';
import { Rewards } from './rewards';
import { GOALS, GRID, PATIENCE, SHARES, SLICE } from './tuning';
import type { ValueStrategies } from './value-strategies';

/** For answers that are one number. `patience` is the least number of evaluations. */
export function planForValues(run: Run, can: ValueStrategies, patience: number): Plan {
  const shareOf = (name: keyof typeof SHARES.smooth) => () =>
    SHARES[can.isTight ? 'tight' : can.ground][name];
  return {
    openings: {
      opening: { takeTurn: can.open, share: shareOf('opening') },
      ...(can.isWide && {
        descent: { takeTurn: can.descendFirst, share: 1 },
        evolve: { takeTurn: can.evolve, share: 1 },
      }),
    },
    members: {
      survey: once(can.survey, () => can.isSurveyDue),
      finish: once(can.finish, () => can.isFinishDue),
      mix: { takeTurn: can.mix, share: shareOf('mix') },
      ...checks(run),
      widen: { takeTurn: can.widen, share: () => (can.isFocused ? SHARES.widen : 0) },
      switch: { takeTurn: can.trySwitch, share: () => can.switches.share },
      lattice: { takeTurn: can.lattice, share: can.mayUseLattice ? SHARES.lattice : 0 },
      restart: { takeTurn: can.restart, share: shareOf('restart') },
      evolve: { takeTurn: can.evolve, share: () => (can.mayEvolve ? shareOf('evolve')() : 0) },
      scan: { takeTurn: can.scan, share: shareOf('scan') },
      hop: { takeTurn: can.hop, share: shareOf('hop') },
    },
    afterTurn: can.polish,
    slice: () => can.slice,
    patience: stretched(patience, can.findings),
  };
}

/** For answers with constraints or residuals. */
export function planForOutputs(run: Run, can: OutputStrategies, patience: number): Plan {
  const shares = SHARES.outputs;
  return {
    openings: { opening: { takeTurn: can.open, share: 1 } },
    members: {
      ...checks(run),
      interior: { takeTurn: can.searchInterior, share: () => can.interior.share },
      unblock: { takeTurn: can.unblock, share: () => (can.mayUnblock ? shares.unblock : 0) },
      model: { takeTurn: can.model, share: () => can.gridModel.share },
      decades: {
        takeTurn: can.restartByDecades,
        share: can.decades.some(Boolean) ? shares.decades : 0,
      },
      restart: { takeTurn: can.restart, share: shares.restart },
      magnitudes: {
        takeTurn: can.scanMagnitudes,
        share: () => (can.magnitudes.isOpen ? shares.magnitudes[can.magnitudes.need] : 0),
      },
      scan: { takeTurn: can.scan, share: () => (can.isProfiling ? shares.profile : shares.scan) },
      evolve: { takeTurn: can.evolve, share: () => shares.evolve + can.roughness },
      cross: { takeTurn: can.cross, share: () => (can.mayCross ? shares.cross : 0) },
    },
    afterTurn: can.polish,
    slice: () => SLICE.withOutputs(run.dimension, run.evaluations),
    patience: stretched(patience, can.findings),
  };
}

export function planForNoise(can: NoiseStrategies, patience: number): Plan {
  return {
    members: {
      lead: { takeTurn: can.lead, share: () => Number(can.mayLead) },
      challenge: { takeTurn: can.challenge, share: () => Number(can.mayChallenge) },
    },
    isSequential: true,
    patience: () => PATIENCE.inNoise * patience,
  };
}

/** For several goals. Each share follows the hypervolume that the member has lately gained. */
export function planForGoals(run: Run, can: GoalStrategies, patience: number): Plan {
  const rewards = new Rewards(run);
  // One turn runs at a time, so it may use all the workers.
  const withWorkers = (strategy: Member['takeTurn']) => (turn: Run) =>
    strategy(deriveRun(turn, { parallelism: run.parallelism }));
  const member = (strategy: Member['takeTurn'], name: keyof typeof GOALS.shares.usual) =>
    rewards.member(withWorkers(strategy), () => can.leastShareOf(name));
  return {
    openings: { opening: { takeTurn: withWorkers(can.open), share: 1 } },
    members: {
      gaps: member(can.closeGaps, 'gaps'),
      model: member(can.model, 'model'),
      ends: member(can.extendEnd, 'ends'),
      descend: member(can.descend, 'descend'),
      evolve: member(can.evolve, 'evolve'),
      enumerate: checks(run).enumerate,
    },
    isSequential: true,
    typicalCost: can.turnSize,
    patience: () => GOALS.patience * patience,
  };
}

function stretched(least: number, findings: Findings): Plan['patience'] {
  return () => clamp(PATIENCE.afterGain * findings.lastGain, least, PATIENCE.most * least);
}

function checks(run: Run): Plan['members'] {
  const size = run.grid.levels.reduce((product, count) => product * count, 1);
  const isAffordable = () => size <= Math.min(run.budget ?? GRID.small, GRID.largest);
  return {
    // Searches find the last points of a grid only by chance. The cache answers the others.
    enumerate: once(
      (turn) => turn.evaluate(wholeGrid(turn)),
      () => isAffordable() && run.evaluations >= GRID.searchedFirst * size,
    ),
    probe: once(probeForNoise, () => true),
  };
}

/** A member that takes one turn, as soon as it is due. */
function once(takeTurn: Member['takeTurn'], isDue: () => boolean): Member {
  let isDone = false;
  return {
    share: () => Number(!isDone && isDue()),
    takeTurn(run) {
      isDone = true;
      return takeTurn(run);
    },
  };
}

function wholeGrid({ grid, box }: Run): Point[] {
  return grid.levels.reduce<Point[]>(
    (points, count, axis) =>
      points.flatMap((point) =>
        Array.from({ length: count }, (_, level) => grid.step(point, axis, level)),
      ),
    [box.lower],
  );
}
