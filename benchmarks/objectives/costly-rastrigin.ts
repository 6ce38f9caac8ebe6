const bounds = Array.from({ length: 4 }, () => [-5.12, 5.12]);
const repetitions = Number(process.env.REPETITIONS ?? 1);

const term = (t: number) => (t - 1) ** 2 - 10 * Math.cos(2 * Math.PI * (t - 1)) + 10;

/** Real work rather than a wait, so that two threads compete for the processor as they would. */
const LOOPS: Record<string, (x: number[]) => number> = {
  indexed(x) {
    let sum = 0;
    for (let k = 0; k < repetitions; k++) for (let i = 0; i < x.length; i++) sum += term(x[i]);
    return sum / repetitions;
  },
  'for-of'(x) {
    let sum = 0;
    for (let k = 0; k < repetitions; k++) for (const t of x) sum += term(t);
    return sum / repetitions;
  },
};

export default { objective: LOOPS[process.env.LOOP ?? 'indexed'], bounds };
