import {
  distance,
  move,
  type Box,
  type LineSearch,
  type LineStep,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';

/** Algorithm 2.2 of Bánhelyi et al., with the turn to the opposite direction that precedes it. */
export class Doubling implements LineSearch {
  static readonly description = 'Doubles the step for as long as the value falls.';
  static readonly aliases = ['LineSearchImpl'];

  *searchLine(from: Sample, direction: Point, firstStep: number, box: Box): Search<LineStep> {
    let { point, value } = from;
    let lastSuccess = 0;
    for (let step = firstStep; ;) {
      const trial = move(point, direction, step, box);
      const isBlocked = distance(trial, point, 'max') === 0;
      const trialValue = isBlocked ? value : ((yield trial) as number);
      if (trialValue < value) {
        point = trial;
        value = trialValue;
        lastSuccess = step;
        step *= 2;
      } else if (step === firstStep && step !== 0) {
        step = -step;
      } else {
        return { point, value, step: lastSuccess };
      }
    }
  }
}
