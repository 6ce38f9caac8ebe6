// The example of section 5.2 in "The GLOBAL Optimization Algorithm". Its minimum is f(10, 0) = 0.
export default function customFunction([x, y]: number[]): number {
  return (x - 10) ** 2 * (Math.log(x) ** 2 + 1) + y ** 2 * (Math.sin(y) + 1.1);
}

export function isDimensionAcceptable(dimension: number): boolean {
  return dimension === 2;
}

// The logarithm needs a positive x.
export function isParameterAcceptable(lower: number[]): boolean {
  return lower[0] > 0;
}
