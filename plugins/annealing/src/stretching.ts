import type { Box, Point, Sample } from '@globalts/core';
import { widths } from './boxes';

export interface StretchingConstants {
  readonly radius: number;
  /** δ₁, δ₂ and κ of equations (4) and (5). */
  readonly slope: number;
  readonly height: number;
  readonly sharpness: number;
}

/** The neighbourhood of a minimizer in which the function is stretched. */
export interface Ball extends Sample {
  radius: number;
}

/**
 * Equations (3) to (5): the function, raised around the minimizers found so far. Values are measured
 * in units of `spread` and distances in diagonals of the box, so one set of constants suits any scale.
 */
export class Stretching {
  private readonly balls: Ball[] = [];
  private readonly widths: number[];

  constructor(
    box: Box,
    private readonly spread: number,
    private readonly constants: StretchingConstants,
  ) {
    this.widths = widths(box);
  }

  add({ point, value }: Sample): void {
    this.balls.push({ point, value, radius: this.constants.radius });
  }

  /** Makes the ball reach well past a point that proved to lie in its basin. */
  widen(ball: Ball, point: Point): void {
    ball.radius = 2 * Math.max(ball.radius, this.distance(point, ball));
  }

  /** The nearest ball that is no higher than `value` and, if asked, holds the point. */
  nearestBelow(point: Point, value: number, mustHold = false): Ball | undefined {
    let nearest: Ball | undefined;
    let least = Infinity;
    for (const ball of this.balls) {
      if (ball.value > value) continue;
      const distance = this.distance(point, ball);
      if (distance < least && (!mustHold || distance <= ball.radius)) {
        nearest = ball;
        least = distance;
      }
    }
    return nearest;
  }

  /** The stretched function at a point where the objective has the given value. */
  at(point: Point, value: number): number {
    const ball = this.nearestBelow(point, value, true);
    if (!ball) return value;
    const distance = this.distance(point, ball);
    if (distance === 0) return Infinity;

    const { slope, height, sharpness } = this.constants;
    const side = value > ball.value ? 1 : 0.5;
    const cone = side * slope * distance;
    const rise = (value - ball.value) / this.spread + cone;
    return value + this.spread * (cone + (side * height) / Math.tanh(sharpness * rise));
  }

  private distance(point: Point, ball: Ball): number {
    let squares = 0;
    for (let i = 0; i < point.length; i++) {
      const gap = (point[i] - ball.point[i]) / this.widths[i];
      squares += gap * gap;
    }
    return Math.sqrt(squares / point.length);
  }
}
