import { successHeightOf } from './call-counter';
import { OWN_BUDGET } from './problem';
import { shareAt } from './profiles';
import type { BudgetReport, Figures, Report } from './statistics';

export interface Table {
  readonly title: string;
  /** The first is the header. */
  readonly rows: readonly (readonly string[])[];
}

const RATIOS = [1, 2, 4, 10];

const percent = (share: number) => `${(100 * share).toFixed(1)} %`;

function expectation({ expectedEvaluations, successRate, trials }: Figures): string {
  const cost = successRate > 0 ? Math.round(expectedEvaluations) : '–';
  return `${cost} (${Math.round(successRate * trials)}/${trials})`;
}

/** 10, 100, … and then the budget itself. */
function decadesUpTo(budget: number): number[] {
  const decades = [];
  for (let decade = 10; decade < budget; decade *= 10) decades.push(decade);
  return [...decades, budget];
}

function tablesFor(
  { budget, slices, problems }: BudgetReport,
  success: string,
  workers?: number,
): Table[] {
  const [{ optimizers: overall }] = slices;
  const table = (title: string, corner: string[], rows: string[][]) => ({
    title: `Budget ${workers ? `${workers} workers × ${budget} rounds` : `${budget}·n`}: ${title}`,
    rows: [[...corner, ...overall.map(({ optimizer }) => optimizer)], ...rows],
  });
  if (budget === OWN_BUDGET) {
    const row = (label: string[], figures: readonly Figures[]) => [
      ...label,
      ...figures.map(({ score }) => score.toFixed(3)),
    ];
    const rows = problems.map(({ name, dimension, optimizers }) =>
      row([name, `${dimension}`], optimizers),
    );
    const title = "With each problem's own budget: the share of its global minima that were listed";
    return [{ ...table('', ['problem', 'n'], [...rows, row(['all', ''], overall)]), title }];
  }
  return [
    table(
      `expected evaluations to come ${success} (successes/trials)`,
      ['problem', 'n'],
      problems.map(({ name, dimension, optimizers }) => [
        name,
        `${dimension}`,
        ...optimizers.map(expectation),
      ]),
    ),
    table(
      'data and performance profiles',
      ['succeeded within'],
      [
        ...decadesUpTo(budget * (workers ?? 1)).map((limit) => [
          `${limit}·n evaluations`,
          ...overall.map(({ dataProfile }) => percent(shareAt(dataProfile, limit))),
        ]),
        ...(overall.length > 1 ? RATIOS : []).map((ratio) => [
          `${ratio} × the fastest`,
          ...overall.map(({ performanceProfile }) => percent(shareAt(performanceProfile, ratio))),
        ]),
      ],
    ),
    table(
      'score (success rate)',
      ['problems'],
      slices.map(({ label, optimizers }) => [
        label,
        ...optimizers.map(
          ({ score, successRate }) => `${score.toFixed(3)} (${percent(successRate)})`,
        ),
      ]),
    ),
  ];
}

/** From the details to the scores, which so end up where a terminal shows them. */
export function tablesOf({ budgets, precision, trials, workers }: Report): Table[] {
  const isRelative = trials.every(({ unit }) => unit !== undefined);
  const height = isRelative ? successHeightOf({ ...trials[0], unit: 1 }, precision) : precision;
  const success = `within ${isRelative ? 'a share of ' : ''}${Number(height.toPrecision(9)).toExponential()} of the minimum`;
  const byBudget = budgets.map((budget) => tablesFor(budget, success, workers));
  return byBudget[0].flatMap((_, kind) => byBudget.map((tables) => tables[kind]));
}
