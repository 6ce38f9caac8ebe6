import { AdditivePenalty, withPenalty } from 'globalts';
import customFunction from '../custom-function/CustomFunction';
import { outsideDisc } from './disc';

// The objective is defined outside the disc too, so it can guide the search there.
export default withPenalty(
  customFunction,
  { inequalities: [outsideDisc] },
  new AdditivePenalty({ constant: 10_000 }),
);
