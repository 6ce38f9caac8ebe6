import { describeGatePromises } from '../../../test/support/gate-promises';

for (const localOptimizer of ['Unirandi', 'Rosenbrock', 'NelderMead', 'Bfgs']) {
  describeGatePromises(localOptimizer, { module: 'PGlobal', localOptimizer });
}
