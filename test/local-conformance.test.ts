import { lineSearchChecks, localOptimizerChecks } from 'globalts/testing';
import { describeChecks } from './support/conformance';

for (const name of [
  'Unirandi',
  'NUnirandi',
  'Rosenbrock',
  'NelderMead',
  'HookeJeeves',
  'Powell',
  'Bfgs',
  'TrustRegion',
  'CmaEs',
  'Sqp',
  'LeastSquares',
  'CuttingPlanes',
  'Projection',
  'Subspace',
])
  describeChecks(name, localOptimizerChecks(name, { budget: 2000 }));

for (const name of ['Doubling', 'Brent']) describeChecks(name, lineSearchChecks(name));
