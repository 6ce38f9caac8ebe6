// Spacecraft trajectories in the two models of ESA's GTOP database (Vinkó and Izzo), with simpler
// ephemerides and further routes. Each gives the total change of speed in km/s.
import { clamp, type Bounds } from '@globalts/core';
import { listOf } from '../designs';
import { arc, coast, combine, cross, dot, minus, PLANETS, size, unit, zeroOf } from './orbits';
import type { Planet, State, Vector } from './orbits';
import type { Applied } from './problem';

const { PI, abs, acos, asin, cos, exp, max, sin, sqrt } = Math;

/** The burn at the lowest point that joins two hyperbolas, and a fine if that point is too low. */
function poweredFlyby({ gravity, safeRadius }: Planet, before: Vector, after: Vector): number {
  const squares = [dot(before, before), dot(after, after)];
  const turn = acos(clamp(dot(unit(before), unit(after)), -1, 1));
  const shortfall = (logarithm: number) => {
    const [p, q] = squares.map((square) => 1 / (1 + square * exp(logarithm)));
    const rateOf = (u: number) => u * sqrt((1 - u) / (1 + u));
    return [turn - asin(p) - asin(q), rateOf(p) + rateOf(q)] as const;
  };
  const depth = exp(zeroOf(shortfall, -30, 15, -4));
  const [slow, fast] = squares.map((square) => sqrt(square + 2 / depth));
  return abs(fast - slow) + 60 * max(0, 1 - (depth * gravity) / safeRadius);
}

/** Into an orbit with an eccentricity of 0.98, whose lowest point lies at 1.8 radii. */
function capture({ gravity, radius }: Planet, speed: number): number {
  const circular = gravity / (1.8 * radius);
  return sqrt(speed * speed + 2 * circular) - sqrt(1.98 * circular);
}

/** The variables are the day of the launch and the days of each leg. */
function withFlybys(route: string, minimum: number, bounds: Bounds): Applied {
  const planets = Array.from(route, (initial) => PLANETS[initial]);
  const objective = (x: number[]) => {
    let [day, cost] = [x[0], 0];
    let [here, arriving]: [State, Vector?] = [planets[0].at(day)];
    for (let leg = 1; leg < x.length; leg++) {
      const next = planets[leg].at((day += x[leg]));
      const [start, end] = arc(here.position, next.position, x[leg]);
      const leaving = minus(start, here.velocity);
      cost += arriving ? poweredFlyby(planets[leg - 1], arriving, leaving) : size(leaving);
      [here, arriving] = [next, minus(end, next.velocity)];
    }
    return cost + capture(planets[x.length - 1], arriving ? size(arriving) : 0);
  };
  return { name: `flybys ${route}`, minimum, bounds, objective };
}

/** The velocity after a flyby without thrust, at a height in radii and in a plane at an angle. */
function swungBy(planet: Planet, own: Vector, arriving: Vector, height: number, angle: number) {
  const speed = size(arriving);
  const turn = 2 * asin(1 / (1 + (height * planet.radius * speed * speed) / planet.gravity));
  const side = unit(cross(arriving, own));
  const aside = combine(cos(angle), side, sin(angle), cross(unit(arriving), side));
  return combine(1, own, 1, combine(cos(turn), arriving, speed * sin(turn), aside));
}

/** Each leg has one burn in deep space. After the launch's four variables come four for each leg, of which the first has two. */
function withBurns(route: string, minimum: number, launch: Bounds, durations: Bounds): Applied {
  const planets = Array.from(route, (initial) => PLANETS[initial]);
  const legs = durations.length;
  const heights = planets.slice(1, -1).map((planet) => {
    const least = planet.safeRadius / planet.radius;
    return [least, 6 * least] as const;
  });
  const bounds: Bounds = [
    ...launch,
    ...listOf(2, () => [0, 1] as const),
    ...durations,
    ...listOf(legs, () => [0.01, 0.9] as const),
    ...heights,
    ...listOf(legs - 1, () => [-PI, PI] as const),
  ];
  const objective = ([first, speed, u, v, ...rest]: number[]) => {
    let [day, cost] = [first, speed];
    let { position, velocity } = planets[0].at(day);
    const [ahead, up] = [unit(velocity), unit(cross(position, velocity))];
    const level = combine(cos(2 * PI * u), ahead, sin(2 * PI * u), cross(up, ahead));
    velocity = combine(1, velocity, speed, combine(2 * sqrt(v - v * v), level, 1 - 2 * v, up));
    for (let leg = 0; ; leg++) {
      const [days, share] = [rest[leg], rest[legs + leg]];
      const burn = coast({ position, velocity }, share * days);
      const next = planets[leg + 1].at((day += days));
      const [start, end] = arc(burn.position, next.position, (1 - share) * days);
      const arriving = minus(end, next.velocity);
      cost += size(minus(start, burn.velocity));
      if (leg === legs - 1) return cost + size(arriving);
      const [height, angle] = [rest[2 * legs + leg], rest[3 * legs - 1 + leg]];
      position = next.position;
      velocity = swungBy(planets[leg + 1], next.velocity, arriving, height, angle);
    }
  };
  return { name: `burns ${route}`, minimum, bounds, objective };
}

// prettier-ignore
export const TRAJECTORIES: readonly Applied[] = [
  withFlybys('EVVEJS', 4.9, [[-1000, 0], [30, 400], [100, 470], [30, 400], [400, 2000], [1000, 6000]]),
  withFlybys('EVEEJ', 8.1686, [[3000, 5000], [30, 500], [30, 500], [300, 1100], [400, 2000]]),
  withFlybys('EVEMEJ', 3.7608, [[7000, 9000], [30, 500], [30, 600], [30, 600], [100, 900], [400, 2000]]),
  withFlybys('EVEVEJS', 14.462, [[5000, 7500], [30, 400], [30, 500], [30, 500], [30, 500], [400, 2000], [800, 5000]]),
  withBurns('EVVEJS', 8.5, [[-1000, 0], [3, 5]], [[100, 400], [100, 500], [30, 300], [400, 1600], [800, 2200]]),
  withBurns('EEVVH', 8.7, [[1000, 4000], [1, 5]], [[200, 400], [30, 400], [30, 400], [30, 400]]),
  withBurns('EEJ', 11.368, [[7000, 9100], [1, 7]], [[50, 2000], [300, 2000]]),
  withBurns('EVEEJ', 9.5, [[3000, 5000], [2.5, 5]], [[80, 400], [100, 500], [300, 900], [500, 1600]]),
];
