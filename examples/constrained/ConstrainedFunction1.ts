import { BarrierPenalty, withPenalty } from 'globalts';
import customFunction from '../custom-function/CustomFunction';
import { outsideDisc } from './disc';

// The objective is called inside the disc only.
export default withPenalty(
  customFunction,
  { inequalities: [outsideDisc] },
  new BarrierPenalty({ constant: 10_000 }),
);
