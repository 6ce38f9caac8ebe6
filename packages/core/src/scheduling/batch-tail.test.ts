import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { SimulatedClock } from '../../../bench/src/simulated-clock';
import { Random } from '../random';

/** On 16 workers, an urgent loop asks for 8 points 40 times, while other work takes every free worker. */
async function race(durationOf) {
  const clock = new SimulatedClock(16);
  const times = { busy: 0, end: 0 };
  class Race {
    async optimize(run) {
      const ask = (count, priority) =>
        run.evaluate(
          Array.from({ length: count }, () => run.random.pointIn(run.box)),
          { priority },
        );
      for (let lane = 0; lane < 16; lane++)
        void (async () => {
          for (;;) await ask(1, 2);
        })();
      for (let round = 0; round < 40; round++) await ask(8, 1);
      times.end = clock.now;
    }
  }
  let calls = 0;
  const objective = async () => {
    const duration = durationOf(++calls);
    await clock.wait(duration);
    if (!times.end) times.busy += duration;
    return 1;
  };
  await minimize(objective, {
    bounds: [[0, 1]],
    optimizer: Race,
    parallelism: 16,
    ordered: false,
    seed: 1,
  });
  return { round: times.end / 40, busy: times.busy / 16 / times.end };
}

test('urgent batches find free workers, and the workers stay busy', async () => {
  const random = new Random(1);
  const { round, busy } = await race(() => random.between(10, 100));
  // The slowest of eight takes 90 on average.
  expect(round).toBeLessThan(98);
  expect(busy).toBeGreaterThan(0.9);
});

test('no worker waits long for a point that is stuck', async () => {
  const random = new Random(1);
  const { busy } = await race((call) => (call % 50 === 5 ? 1000 : random.between(10, 100)));
  expect(busy).toBeGreaterThan(0.9);
});
