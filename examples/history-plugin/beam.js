// The lightest cantilever of rectangular section that carries its load and does not tip sideways.
// Try: globalts run beam.js -o config.json --threads 2
const [LOAD, LENGTH, DENSITY] = [5000, 1000, 7.85e-6];

export default {
  objective: ({ width, height }) => ({
    mass: DENSITY * LENGTH * width * height,
    stress: (6 * LOAD * LENGTH) / (width * height ** 2),
    slenderness: height / width,
  }),
  variables: { width: { min: 10, max: 100 }, height: { min: 10, max: 200 } },
  goal: 'mass',
  constraints: { stress: { max: 250 }, slenderness: { max: 4 } },
};
