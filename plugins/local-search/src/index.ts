export { Doubling } from './doubling';
export { NUnirandi } from './n-unirandi';
export { NelderMead } from './nelder-mead';
export { Rosenbrock } from './rosenbrock';
export { Unirandi } from './unirandi';
