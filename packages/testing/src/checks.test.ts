// The modules of the example plugin pass. Each of them, with one fault put in, must be found out.
import {
  clusterizerChecks,
  evaluatorChecks,
  globalOptimizerChecks,
  lineSearchChecks,
  localOptimizerChecks,
  penaltyChecks,
  samplerChecks,
} from 'globalts/testing';
import { expect, test } from 'vitest';
import { describeChecks } from '../../../test/support/conformance';
import {
  AxisWalk,
  Restarts,
  Retrying,
  Territories,
  Tripling,
} from '../../../examples/plugin-package/src';

let unseeded = 0;

class Unseeded extends Restarts {
  async optimize(run) {
    await run.evaluate([run.box.lower.map(() => Math.sin(++unseeded))]);
    this.samples = 20 + (unseeded % 7);
    return super.optimize(run);
  }
}

class Inventive extends Restarts {
  async optimize(run) {
    run.addMinimum({ point: run.box.lower, value: -1 });
    return super.optimize(run);
  }
}

class Stateful extends AxisWalk {
  *search(start, context) {
    this.best = start;
    yield start.point;
    return yield* super.search(this.best, context);
  }
}

class Boastful extends AxisWalk {
  *search(start, context) {
    return { ...(yield* super.search(start, context)), value: -1 };
  }
}

class Tireless {
  *search({ point }) {
    for (;;) yield point;
  }
}

class OneSided extends Tripling {
  *searchLine(from, direction, step, box) {
    const end = yield* super.searchLine(from, direction, step, box);
    return end.step < 0 ? { ...from, step: 0 } : end;
  }
}

class Unbounded extends Tripling {
  searchLine(from, direction, step) {
    return super.searchLine(from, direction, step, { lower: [-9, -9, -9], upper: [9, 9, 9] });
  }
}

class Amnesic extends Territories {
  createClusters() {
    return { ...super.createClusters(), addSearch: () => true };
  }
}

class Rounding extends Retrying {
  evaluate(x, measure) {
    return super.evaluate(x.map(Math.fround), measure);
  }
}

class ThroughJson extends Retrying {
  async evaluate(x, measure) {
    return JSON.parse(JSON.stringify(await super.evaluate(x, measure)));
  }
}

test.each([
  [Unseeded, globalOptimizerChecks, 'repeats at any timing', 'another result'],
  [Inventive, globalOptimizerChecks, 'only true values', 'another value'],
  [Stateful, localOptimizerChecks, 'share an instance', 'another path'],
  [Boastful, localOptimizerChecks, 'minimum of a valley', 'does not belong'],
  [Tireless, localOptimizerChecks, 'plateau', 'did not end'],
  [OneSided, lineSearchChecks, 'behind', 'no lower point'],
  [Unbounded, lineSearchChecks, 'inside the box', 'outside the box|does not belong'],
  [Amnesic, clusterizerChecks, 'spares crowded', '200 of 200'],
  [Rounding, evaluatorChecks, 'exactly', 'deep-equal'],
  [ThroughJson, evaluatorChecks, 'every kind of outcome', 'null'],
])('fault %#: %o is found out', async (module, checksOf, check, message) => {
  const runOn = (subject) =>
    checksOf(subject)
      .find(({ name }) => name.includes(check))
      .run();
  await expect(runOn(module)).rejects.toThrow(new RegExp(message));
  if (module !== Tireless) await runOn(Object.getPrototypeOf(module));
});

for (const sampler of ['Uniform', 'Sobol', 'Halton', 'LatinHypercube'])
  describeChecks(sampler, samplerChecks(sampler));
for (const penalty of ['AugmentedLagrangian', 'Quadratic', 'Barrier', 'Additive'])
  describeChecks(penalty, penaltyChecks(penalty));

test.each([
  [
    'all in the box',
    (n, random) => (count) =>
      Array.from({ length: count }, () => Array(n).fill(2 * random.uniform())),
  ],
  [
    'every part',
    (n, random) => (count) => Array.from({ length: count }, () => Array(n).fill(random.uniform())),
  ],
  [
    'new points',
    (n) => (count) => Array.from({ length: count }, (_, i) => Array(n).fill(i / count)),
  ],
  ['repeats', (n) => (count) => Array.from({ length: count }, () => Array(n).fill(Math.random()))],
])('a sampler can fail the check "%s"', async (name, createSequence) => {
  class Faulty {}
  Faulty.prototype.createSequence = createSequence;
  const check = samplerChecks(Faulty).find((check) => check.name.includes(name));
  await expect(check.run()).rejects.toMatchObject({ name: 'AssertionError' });
});

test.each([
  ['a number above', (value) => value],
  ['does not fall', (value, [miss]) => value + 1 / miss],
  ['the same arguments', (value) => value + Math.random()],
  ['the feasible minimum', (value, [miss]) => value + 1e-6 * miss],
])('a penalty can fail the check "%s"', async (name, penalize) => {
  class Faulty {}
  Faulty.prototype.penalize = penalize;
  const check = penaltyChecks(Faulty, { precision: 1e-9 }).find((check) =>
    check.name.includes(name),
  );
  await expect(check.run()).rejects.toMatchObject({ name: 'AssertionError' });
});
