import type { ConstrainedOutcome } from '../interfaces';
import { rowsOf, type FitTerms } from '../problem/data';
import type { Evaluation } from './evaluation';
import { ROBUST_LOSSES, softened } from './loss';

type Residuals = Pick<Evaluation, 'residuals' | 'plainResiduals'>;

/** Gives an answer's residuals under the data and the loss, or else says in a sentence why it has none. */
export function residualReader({
  data,
  loss,
}: FitTerms): (outcome: ConstrainedOutcome) => Residuals | string {
  const rows = data ? rowsOf(data) : [];
  return ({ residuals = [], predicted }) => {
    if (data) {
      const { measured, errors } = data;
      if (!predicted)
        return 'With data, the answer must have "predicted": a list of numbers, one for each measurement.';
      if (predicted.length !== measured.length && predicted.length !== rows.length) {
        const filled =
          rows.length < measured.length ? `, of which ${rows.length} are not empty` : '';
        return `The answer has ${predicted.length} predictions, but there are ${measured.length} measurements${filled}.`;
      }
      const isWhole = predicted.length === measured.length;
      residuals = rows.map(
        (row, k) => (predicted[isWhole ? row : k] - (measured[row] ?? NaN)) / (errors?.[row] ?? 1),
      );
    }
    if (!loss) return { residuals };
    if (residuals.length === 0)
      return `The loss "${loss}" needs an answer with residuals, or data and an answer with predicted.`;
    const hasErrors = data?.errors !== undefined;
    return {
      residuals: softened(residuals, ROBUST_LOSSES[loss], hasErrors),
      plainResiduals: residuals,
    };
  };
}
