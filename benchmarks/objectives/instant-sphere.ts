export default {
  objective: (x: number[]) => x.reduce((sum, t) => sum + t * t, 0),
  bounds: Array.from({ length: 4 }, () => [-5, 5]),
};
