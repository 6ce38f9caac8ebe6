import { describeGatePromises } from '../../../test/support/gate-promises';

for (const localOptimizer of [
  'Unirandi',
  'Rosenbrock',
  'NelderMead',
  'HookeJeeves',
  'Powell',
  'Bfgs',
  'TrustRegion',
  'CmaEs',
]) {
  describeGatePromises(localOptimizer, { module: 'PGlobal', localOptimizer });
}
