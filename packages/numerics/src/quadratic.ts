// A quadratic as a list of coefficients, for fitting by least squares.
import { zeros, type Matrix } from './matrix';

/** 1, then each variable, then the squares, then the products, as far as the row has room. */
export function writeTerms(z: Float64Array, row: Float64Array): Float64Array {
  const n = z.length;
  row[0] = 1;
  row.set(z, 1);
  let k = n + 1;
  for (let i = 0; i < n && k < row.length; i++) row[k++] = (z[i] * z[i]) / 2;
  for (let i = 1; i < n && k < row.length; i++) for (let j = 0; j < i; j++) row[k++] = z[i] * z[j];
  return row;
}

/** Only the lower half is filled. */
export function hessianOf(coefficients: Float64Array, n: number): Matrix {
  const hessian = zeros(n);
  let k = n + 1;
  for (let i = 0; i < n && k < coefficients.length; i++) hessian[i][i] = coefficients[k++];
  for (let i = 1; i < n && k < coefficients.length; i++)
    for (let j = 0; j < i; j++) hessian[i][j] = coefficients[k++];
  return hessian;
}
