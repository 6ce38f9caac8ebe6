export { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from './penalties';
