export { Estimation } from './estimation';
