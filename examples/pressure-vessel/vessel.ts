// Sandgren's pressure vessel: the cheapest cylinder with round heads that holds 750 cubic feet.
// Plate comes in sixteenths of an inch. The best known cost is 6059.714.
//   globalts run vessel.ts --max-evaluations 30000
const variables = {
  shell: { min: 1, max: 99, integer: true },
  head: { min: 1, max: 99, integer: true },
  radius: { min: 10, max: 200 },
  length: { min: 10, max: 200 },
};

type Design = Record<keyof typeof variables, number>;

function cost({ shell, head, radius, length }: Design): number {
  const [shellInches, headInches] = [shell / 16, head / 16];
  const material = 0.6224 * shellInches * radius * length + 1.7781 * headInches * radius ** 2;
  const welding = shellInches ** 2 * (3.1661 * length + 19.84 * radius);
  return material + welding;
}

const volume = ({ radius, length }: Design) => Math.PI * radius ** 2 * (length + (4 / 3) * radius);

export default {
  objective: cost,
  variables,
  inequalities: [
    ({ shell, radius }: Design) => 0.0193 * radius - shell / 16,
    ({ head, radius }: Design) => 0.00954 * radius - head / 16,
    (design: Design) => 750 * 12 ** 3 - volume(design),
  ],
};
