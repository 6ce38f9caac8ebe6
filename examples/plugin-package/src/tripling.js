/** A LineSearch. */
export class Tripling {
  static description = 'Triples the step for as long as the value falls.';

  *searchLine(from, direction, firstStep, { lower, upper }) {
    let best = { point: from.point, value: from.value, step: 0 };
    for (const side of [1, -1]) {
      for (let step = side * firstStep; ; step *= 3) {
        const point = best.point.map((x, i) =>
          Math.min(Math.max(x + step * direction[i], lower[i]), upper[i]),
        );
        const value = yield point;
        if (!(value < best.value)) break;
        best = { point, value, step };
      }
      if (best.step !== 0) break;
    }
    return best;
  }
}
