// Two-body mechanics for the trajectories. Lengths are in km, speeds in km/s and times in days from 2000.
export type Vector = readonly [number, number, number];
export interface State {
  readonly position: Vector;
  readonly velocity: Vector;
}

const { PI, abs, cos, cosh, sin, sinh, sqrt } = Math;
const [SUN, ROOT_OF_SUN, AU, DAY] = [
  1.32712440018e11,
  sqrt(1.32712440018e11),
  1.495978707e8,
  86400,
];

export const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const size = (a: Vector) => sqrt(dot(a, a));
export const combine = (p: number, a: Vector, q: number, b: Vector): Vector => [
  p * a[0] + q * b[0],
  p * a[1] + q * b[1],
  p * a[2] + q * b[2],
];
export const minus = (a: Vector, b: Vector) => combine(1, a, -1, b);
export const unit = (a: Vector) => combine(1 / size(a), a, 0, a);
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export interface Planet {
  readonly gravity: number;
  readonly radius: number;
  /** The nearest that a flyby may come to its centre. */
  readonly safeRadius: number;
  at(day: number): State;
}

/** From the half axis in AU, the eccentricity, and in degrees the inclination and the longitudes of the planet, its perihelion and its node. */
function planet(gravity: number, radius: number, safeRadius: number, elements: number[]): Planet {
  const [axis, e] = [elements[0] * AU, elements[1]];
  const [tilt, longitude, perihelion, node] = elements.slice(2).map((angle) => (angle * PI) / 180);
  const ascending: Vector = [cos(node), sin(node), 0];
  const normal: Vector = [sin(node) * sin(tilt), -cos(node) * sin(tilt), cos(tilt)];
  const turn = perihelion - node;
  const major = combine(cos(turn), ascending, sin(turn), cross(normal, ascending));
  const minor = combine(sqrt(1 - e * e), cross(normal, major), 0, major);
  const motion = sqrt(SUN / axis ** 3);
  const at = (day: number) => {
    const mean = longitude - perihelion + motion * DAY * day;
    let anomaly = mean + e * sin(mean);
    for (let k = 0; k < 3; k++)
      anomaly -= (anomaly - e * sin(anomaly) - mean) / (1 - e * cos(anomaly));
    const [c, s] = [cos(anomaly), sin(anomaly)];
    const speed = (axis * motion) / (1 - e * c);
    return {
      position: combine(axis * (c - e), major, axis * s, minor),
      velocity: combine(-speed * s, major, speed * c, minor),
    };
  };
  return { gravity, radius, safeRadius, at };
}

/** Standish's mean elements for the year 2000, by their initials. H is Mercury. */
export const PLANETS: Readonly<Record<string, Planet>> = {
  H: planet(22032, 2440, 2640, [0.387099, 0.205636, 7.005, 252.2503, 77.4578, 48.3308]),
  V: planet(324859, 6052, 6352, [0.723336, 0.006777, 3.3947, 181.9791, 131.6025, 76.6798]),
  E: planet(398600, 6378, 6778, [1.000003, 0.016711, 0, 100.4646, 102.9377, 0]),
  M: planet(42828, 3397, 3600, [1.52371, 0.093394, 1.8497, -4.5534, -23.9436, 49.5595]),
  J: planet(1.26687e8, 71492, 6e5, [5.202887, 0.048386, 1.3044, 34.3964, 14.7285, 100.4739]),
  S: planet(3.7931e7, 60330, 7e4, [9.536676, 0.053862, 2.486, 49.9542, 92.5989, 113.6624]),
};

/** The zero of a rising function, by Newton's steps within a bracket. `at` gives its value and slope. */
export function zeroOf(
  at: (x: number) => readonly [number, number],
  low: number,
  high: number,
  guess: number,
): number {
  let [x, stride] = [guess, Infinity];
  for (let k = 0; k < 100; k++) {
    const [value, slope] = at(x);
    if (value > 0) high = x;
    else low = x;
    const next = x - value / slope;
    if (abs(next - x) < 1e-9 * (1 + abs(x))) return next;
    const isSafe = next > low && next < high && abs(next - x) < 0.8 * stride;
    stride = isSafe ? abs(next - x) : high - low;
    x = isSafe ? next : (low + high) / 2;
  }
  return x;
}

function stumpff(z: number): readonly [c: number, s: number] {
  if (abs(z) < 1e-2) return [1 / 2 - z / 24 + (z * z) / 720, 1 / 6 - z / 120 + (z * z) / 5040];
  const w = sqrt(abs(z));
  return z > 0
    ? [(1 - cos(w)) / z, (w - sin(w)) / (w * z)]
    : [(1 - cosh(w)) / z, (w - sinh(w)) / (w * z)];
}

/** Lambert's problem for less than one turn in the planets' sense: the velocities at both ends. */
export function arc(from: Vector, to: Vector, days: number): readonly [Vector, Vector] {
  const [near, far] = [size(from), size(to)];
  const a = Math.sign(cross(from, to)[2]) * sqrt(near * far + dot(from, to));
  const yOf = (z: number, c: number, s: number) => near + far + (a * (z * s - 1)) / sqrt(c);
  const lateness = (z: number) => {
    const [c, s] = stumpff(z);
    const y = yOf(z, c, s);
    if (!(y > 0)) return [-1, NaN] as const;
    const cube = (y / c) * sqrt(y / c);
    const time = cube * s + a * sqrt(y);
    const bend = abs(z) < 1e-6 ? 1 / 40 : (c - (1.5 * s) / c) / (2 * z) + (0.75 * s * s) / c;
    const slope = cube * bend + (a / 8) * ((3 * s * sqrt(y)) / c + a * sqrt(c / y));
    return [Math.log(time / (ROOT_OF_SUN * DAY * days)), slope / time] as const;
  };
  const z = zeroOf(lateness, -300, 4 * PI * PI, 5);
  const y = yOf(z, ...stumpff(z));
  const g = a * sqrt(y / SUN);
  return [
    combine(1 / g, to, (y / near - 1) / g, from),
    combine((1 - y / far) / g, to, -1 / g, from),
  ];
}

/** Kepler's problem: the state after so many days without thrust. */
export function coast({ position, velocity }: State, days: number): State {
  const r = size(position);
  const radial = dot(position, velocity) / ROOT_OF_SUN;
  const alpha = 2 / r - dot(velocity, velocity) / SUN;
  const time = ROOT_OF_SUN * DAY * days;
  const lateness = (x: number) => {
    const z = alpha * x * x;
    const [c, s] = stumpff(z);
    const reached = radial * x * x * c + (1 - alpha * r) * x * x * x * s + r * x;
    const distance = radial * x * (1 - z * s) + (1 - alpha * r) * x * x * c + r;
    return [Math.log(reached / time), distance / reached] as const;
  };
  const x = zeroOf(lateness, 0, 1e6, Math.min(time / r, 3e4));
  const [c, s] = stumpff(alpha * x * x);
  const end = combine(
    1 - (x * x * c) / r,
    position,
    (time - x * x * x * s) / ROOT_OF_SUN,
    velocity,
  );
  const far = size(end);
  const pull = (ROOT_OF_SUN * x * (alpha * x * x * s - 1)) / (r * far);
  return { position: end, velocity: combine(pull, position, 1 - (x * x * c) / far, velocity) };
}
