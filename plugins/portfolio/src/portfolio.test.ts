import { join } from 'node:path';
import { minimize } from 'globalts';
import { slot, z } from 'globalts/plugin';
import { expect, test, vi } from 'vitest';
import { SimulatedClock } from '../../../packages/bench/src/simulated-clock';
import { describeGatePromises } from '../../../test/support/conformance';
import { folderWith } from '../../../test/support/files';
import {
  bowl,
  cube,
  jittery,
  rastrigin,
  recorded,
  timeless,
} from '../../../test/support/objectives';

describeGatePromises('Portfolio', 'Portfolio');

const OPTIONS = { bounds: cube(2), seed: 1, maxEvaluations: 3000 };

/** A member that asks for `size` points in each turn, all with its own first coordinate. */
const marker = (x, share, size) =>
  class Marker {
    share = share;
    takeTurn(run) {
      return run.evaluate(Array.from({ length: size }, () => [x / 5, run.random.uniform()]));
    }
  };

test.each([1, 3, 8])(
  'members get their shares, however long their turns are (%i)',
  async (parallelism) => {
    const objective = recorded(bowl);
    const members = [marker(0, 1, 50), marker(1, 2, 10), marker(2, 3, 25), marker(3, 0, 1)];
    await minimize(objective, {
      ...OPTIONS,
      parallelism,
      optimizer: { module: 'Portfolio', members },
    });
    const shares = [0, 1, 2, 3].map(
      (x) => objective.calls.filter((call) => call.x[0] === x).length / 3000,
    );
    expect(shares).toEqual([
      expect.closeTo(1 / 6, 1),
      expect.closeTo(2 / 6, 1),
      expect.closeTo(3 / 6, 1),
      0,
    ]);
  },
);

const MINE = `export default class Halving {
  *search(best) {
    for (let step = 0.5; step > 1e-9; step /= 2)
      for (const i of best.point.keys()) for (const sign of [1, -1]) {
        const point = best.point.with(i, best.point[i] + sign * step);
        const value = yield point;
        if (value < best.value) best = { point, value };
      }
    return best;
  }
}`;

test('XML, JSON and code list the same members, a module of your own among them', async () => {
  const members = (mine) => [
    { localOptimizer: 'CmaEs', share: 2 },
    { localOptimizer: mine, share: 1, from: 'best' },
  ];
  const folder = folderWith({
    'mine.js': MINE,
    'c.json': JSON.stringify({ module: 'Portfolio', members: members('./mine.js') }),
    'c.xml': `<Portfolio><members>
      <member><localOptimizer class="CmaEs"/><share>2</share></member>
      <Member><localOptimizer class="./mine.js"/><from>best</from></Member>
    </members></Portfolio>`,
  });
  const debug = vi.fn();
  const logger = { debug, info() {}, warn() {} };
  const optimizer = { module: 'Portfolio', members: members(join(folder, 'mine.js')) };
  const expected = await minimize(rastrigin, { ...OPTIONS, optimizer, logger });
  expect(debug).toHaveBeenCalledWith(expect.stringMatching(/^member 2: \d{3} evaluations/));
  for (const name of ['c.json', 'c.xml'])
    expect(
      timeless(await minimize(rastrigin, { ...OPTIONS, optimizer: join(folder, name) })),
    ).toEqual(timeless(expected));
});

test.each([
  [[], 'optimizer.members: expected a list of 1 to 100 items'],
  [{ localOptimizer: 'CmaEs' }, 'optimizer.members: expected a list'],
  [
    [{}, { share: 0 }],
    'optimizer.members.1.share: share of LocalSearches must be a number, above 0',
  ],
  [[{ localOptimiser: 'CmaEs' }], 'Did you mean "localOptimizer"?'],
  [['CmaEs'], 'CmaEs is a LocalOptimizer, but a Member is needed here'],
])('the members %j are refused', async (members, message) => {
  await expect(
    minimize(bowl, { ...OPTIONS, optimizer: { module: 'Portfolio', members } }),
  ).rejects.toThrow(message);
});

test('a mistake in XML is shown at its own member', async () => {
  const xml =
    '<Portfolio><members>\n<member/>\n<member>\n<share>-1</share></member></members></Portfolio>';
  const optimizer = join(folderWith({ 'c.xml': xml }), 'c.xml');
  await expect(minimize(bowl, { ...OPTIONS, optimizer })).rejects.toThrow(/c\.xml:4\b.*share/);
});

test('a journal is refused when the members have changed', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  const under = (members) =>
    minimize(bowl, {
      ...OPTIONS,
      maxEvaluations: 20,
      journal,
      optimizer: { module: 'Portfolio', members },
    });
  await under([{ share: 2 }]);
  await expect(under([{ share: 3 }])).rejects.toThrow('members.0.share was 2 and is now 3');
  await expect(under([{ share: 2 }, {}])).rejects.toThrow('members.length was 1 and is now 2');
});

test('the oldest search has the workers first, and the others fill the rest', async () => {
  const clock = new SimulatedClock(8);
  const rounds = [];
  class Five {
    *search(start) {
      for (;;) yield Array(5).fill(start.point);
    }
  }
  class Searching {
    static parameters = z.object({ local: slot('LocalOptimizer', Five) });
    share = 1;
    turns = 0;
    constructor(_, local) {
      this.local = local;
    }
    takeTurn(run) {
      return run.search(this.local, { start: { point: [this.turns++ / 5, 0], value: 0 } });
    }
  }
  const objective = async ([x]) => ((rounds[clock.now] ??= []).push(x), await clock.wait(1), x);
  const optimizer = { module: 'Portfolio', members: [Searching] };
  await minimize(objective, { ...OPTIONS, optimizer, parallelism: 8, maxEvaluations: 80 });
  expect(rounds.map((round) => [round.filter((x) => x === 0).length, round.length])).toEqual(
    Array(10).fill([5, 8]),
  );
});

test.each(['Portfolio', 'Auto'])(
  '%s on many workers repeats when ordered, and waits for no slow point when not',
  async (optimizer) => {
    const options = { bounds: cube(3), seed: 1, optimizer, parallelism: 6, maxEvaluations: 600 };
    expect(timeless(await minimize(jittery(rastrigin, 1), options))).toEqual(
      timeless(await minimize(rastrigin, options)),
    );

    let [calls, release] = [0, undefined];
    const held = new Promise((resolve) => (release = resolve));
    const objective = async (x) => {
      if (++calls === 400) release();
      if (calls === 150) await held;
      return rastrigin(x);
    };
    expect((await minimize(objective, { ...options, ordered: false })).evaluations).toBe(600);
  },
);

test('an unordered run on many workers is replayed from its journal', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  const options = {
    bounds: cube(3),
    seed: 1,
    parallelism: 6,
    maxEvaluations: 600,
    ordered: false,
    journal,
    sameProblem: true,
  };
  const expected = await minimize(jittery(rastrigin, 1), options);
  const logger = { debug() {}, info() {}, warn: vi.fn() };
  expect(timeless(await minimize(() => expect.unreachable(), { ...options, logger }))).toEqual(
    timeless(expected),
  );
  expect(logger.warn).not.toHaveBeenCalledWith(expect.stringContaining('other points'));
});
