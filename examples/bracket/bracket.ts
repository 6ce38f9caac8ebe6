// The lightest steel tube that holds a load at the end of an arm, with limits by name:
//   globalts run bracket.ts --max-evaluations 150
// Lengths are in mm, forces in N, stresses in MPa and the mass in kg.
const [LENGTH, LOAD, MODULUS, DENSITY] = [800, 3000, 210_000, 7.85e-6];

const variables = {
  width: { min: 20, max: 120 },
  height: { min: 20, max: 200 },
  wall: { min: 1, max: 9 },
};

function simulate({ width, height, wall }: Record<keyof typeof variables, number>) {
  const [innerWidth, innerHeight] = [width - 2 * wall, height - 2 * wall];
  const inertia = (width * height ** 3 - innerWidth * innerHeight ** 3) / 12;
  return {
    mass: DENSITY * LENGTH * (width * height - innerWidth * innerHeight),
    stress: (LOAD * LENGTH * height) / 2 / inertia,
    deflection: (LOAD * LENGTH ** 3) / (3 * MODULUS * inertia),
    slenderness: height / wall,
    aspect: height / width,
  };
}

export default {
  objective: simulate,
  variables,
  goal: 'mass',
  constraints: {
    stress: { max: 160 },
    deflection: { max: 2 },
    slenderness: { max: 50 },
    aspect: { min: 1, max: 3 },
  },
};
