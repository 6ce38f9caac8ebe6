// Auto's three plans. docs/reference/auto.md explains them.
import { clamp, type Member, type Point, type Run } from '@globalts/core';
import type { Plan } from '@globalts/toolkit';
import type { Findings } from './findings';
import { probeForNoise } from './noise-probe';
import type { NoiseStrategies } from './noise-strategies';
import type { OutputStrategies } from './output-strategies';
import { GRID, PATIENCE, SHARES } from './tuning';
import type { ValueStrategies } from './value-strategies';

/** For answers that are one number. `patience` is the least number of evaluations. */
export function planForValues(run: Run, can: ValueStrategies, patience: number): Plan {
  const orderedLevels = run.integerAxes.length - run.grid.choiceAxes.length;
  return {
    openings: {
      opening: can.open,
      ...(can.isWide && { descent: can.descendFirst, evolve: can.evolve }),
    },
    members: {
      ...checks(run),
      switch: { takeTurn: can.trySwitch, share: () => can.switches.share },
      lattice: { takeTurn: can.lattice, share: orderedLevels > 1 ? SHARES.lattice : 0 },
      restart: { takeTurn: can.restart, share: () => SHARES[can.ground].restart },
      evolve: { takeTurn: can.evolve, share: () => SHARES[can.ground].evolve },
      scan: { takeTurn: can.scan, share: () => SHARES[can.ground].scan },
      hop: { takeTurn: can.hop, share: () => SHARES[can.ground].hop },
    },
    afterTurn: can.polish,
    patience: stretched(patience, can.findings),
  };
}

/** For answers with constraints or residuals. */
export function planForOutputs(run: Run, can: OutputStrategies, patience: number): Plan {
  const shares = SHARES.outputs;
  return {
    openings: { opening: can.open },
    members: {
      ...checks(run),
      unblock: { takeTurn: can.unblock, share: () => (can.mayUnblock ? shares.unblock : 0) },
      model: { takeTurn: can.model, share: () => can.gridModel.share },
      restart: { takeTurn: can.restart, share: shares.restart },
      scan: { takeTurn: can.scan, share: shares.scan },
      evolve: { takeTurn: can.evolve, share: () => shares.evolve + can.roughness },
      cross: { takeTurn: can.cross, share: () => (can.jumps.size > 0 ? shares.cross : 0) },
    },
    afterTurn: can.polish,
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
