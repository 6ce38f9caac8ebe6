// The default beside SciPy's SLSQP at hundreds of variables and limits: the evaluations and the own
// time until each is within 10⁻⁶ of the minimum. It needs SciPy, under `python3` or PYTHON.
import { minimize } from 'globalts';
import { LARGE_PROBLEMS, type LargeProblem } from './support/large-problems';
import { localPeer } from './support/local-peer';
import { printTable } from './support/report';

const [only = '', sizes = '200,500', contenders = ''] = process.argv.slice(2);
const ACCURACY = 1e-6;
const MOST_ROUNDS = 60;

interface Progress {
  readonly evaluations: number;
  readonly seconds: number;
  readonly value: number;
}

/** The objective, and each new best value with the time that had passed outside the objective. */
function watched({ objective }: LargeProblem, slack: number) {
  const gains: Progress[] = [];
  let [evaluations, seconds, since] = [0, 0, performance.now()];
  const answerAt = (x: number[], ownSeconds = seconds + (performance.now() - since) / 1000) => {
    const answer = objective(x);
    const { value, inequalities, equalities } = answer;
    [evaluations, seconds] = [evaluations + 1, ownSeconds];
    const holds =
      inequalities.every((g) => g <= slack) && equalities.every((h) => Math.abs(h) <= 1e-6);
    if (holds && !(value >= (gains.at(-1)?.value ?? NaN)))
      gains.push({ evaluations, seconds, value });
    since = performance.now();
    return answer;
  };
  return { gains, answerAt };
}

async function ours(problem: LargeProblem): Promise<Progress[]> {
  const { bounds, start } = problem;
  const { gains, answerAt } = watched(problem, 0);
  const end = new AbortController();
  // The default would go on to look for other minima.
  const logger = {
    debug: (line: string) => line.includes('opening') && end.abort(),
    info: () => undefined,
    warn: () => undefined,
  };
  const options = { bounds, start, seed: 1, maxEvaluations: MOST_ROUNDS * bounds.length };
  await minimize((x) => answerAt(x), { ...options, logger, signal: end.signal });
  return gains;
}

async function slsqp(problem: LargeProblem): Promise<Progress[]> {
  const { bounds, start } = problem;
  const { gains, answerAt } = watched(problem, 1e-6);
  const peer = await localPeer('SLSQP');
  let left = MOST_ROUNDS * bounds.length;
  await peer.play({ bounds, start }, (x, seconds) =>
    left-- > 0 ? answerAt(x, seconds) : undefined,
  );
  peer.close();
  return gains;
}

// The engine compiles our code while it runs, as Python has loaded SciPy's before its clock starts.
for (const create of Object.values(LARGE_PROBLEMS)) await ours(create(60));

const rows = [];
for (const [name, create] of Object.entries(LARGE_PROBLEMS)) {
  for (const n of new RegExp(only).test(name) ? sizes.split(',').map(Number) : []) {
    const problem = create(n);
    const runs = [await ours(problem), contenders === 'globalts' ? [] : await slsqp(problem)];
    const lowest = Math.min(...runs.flat().map(({ value }) => value));
    const cells = runs.flatMap((gains) => {
      const reached = gains.find(({ value }) => value - lowest <= ACCURACY * Math.abs(lowest));
      const { evaluations, seconds, value } = reached ??
        gains.at(-1) ?? { evaluations: NaN, seconds: NaN, value: NaN };
      const gap = reached
        ? ''
        : `, ${((value - lowest) / Math.abs(lowest)).toExponential(0)} above`;
      return [`${evaluations}${gap}`, seconds.toFixed(2)];
    });
    rows.push([name, n, lowest.toPrecision(8), ...cells]);
    console.error(rows.at(-1)?.join(' | '));
  }
}
printTable(['problem', 'n', 'minimum', 'evaluations', 'seconds', 'SLSQP', 'seconds'], rows);
