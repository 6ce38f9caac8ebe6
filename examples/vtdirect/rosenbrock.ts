// Its minimum is f(1, …, 1) = 0. The dimension and the bounds are in rosenbrock.nml.
export default function rosenbrock(x: number[]): number {
  return x
    .slice(1)
    .reduce((sum, next, i) => sum + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
}
