// `globalts/plugin` exports all of this, so all of it is kept working in every later release.
export { eigen, rotate, singularValues, triangleOf, type Spectrum } from './decompositions';
export {
  alongAxis,
  centralDifferences,
  differenced,
  forwardDifferences,
  roundingOf,
  type Derivatives,
} from './differences';
export { jacobianAt, quotientsOf, rowOf, type Jacobian, type Reader } from './jacobian';
export { bisectJump } from './jumps';
export {
  addScaled,
  apply,
  cholesky,
  identity,
  inner,
  norm,
  product,
  scale,
  solveFactored,
  solveLower,
  zeros,
  type Matrix,
} from './matrix';
export { hessianOf, writeTerms } from './quadratic';
export { QuadraticFit, type Frame } from './quadratic-fit';
export { Regression, type LinearFit } from './regression';
