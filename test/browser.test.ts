import { once } from 'node:events';
import { createServer } from 'node:http';
import { minimize } from 'globalts';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { openPage } from './support/chromium';
import { folderWithPackage } from './support/files';

/** As `vite build` makes it by default, which renames every class. */
async function serveBundle({ onTestFinished }) {
  const root = folderWithPackage({
    'index.html': '<script type="module" src="./main.js"></script>',
    'main.js': `import { minimize, withPenalty } from 'globalts';
      import { FailedPoint, slot, z } from 'globalts/plugin';
      Object.assign(window, { minimize, withPenalty, FailedPoint, slot, z });`,
  });
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'error',
    build: { write: false },
  });
  const { code } = output.find(({ isEntry }) => isEntry);
  expect(code).not.toMatch(/Auto ?= ?class|class Auto\b/);
  const server = createServer(({ url }, response) => {
    const isScript = url === '/bundle.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? code : '<script type="module" src="bundle.js"></script>');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

test('a minified bundle runs in a browser', async (context) => {
  const page = await openPage(context, await serveBundle(context));
  expect(await page.evaluate(() => typeof window.withPenalty)).toBe('function');

  const options = {
    bounds: [
      [-3, 3],
      [-3, 3],
    ],
    seed: 1,
    maxEvaluations: 3000,
  };
  const objective = ([x, y]) => (x * x - 1) * (x * x - 1) + 0.1 * x + y * y;
  for (const optimizer of [
    'Auto',
    'Global',
    'PGlobal',
    'Mlsl',
    'Direct',
    'Glods',
    'Ssa',
    'Niching',
    'Portfolio',
  ]) {
    const inPage = await page.evaluate(
      `minimize(${objective}, ${JSON.stringify({ ...options, optimizer })})`,
    );
    const inNode = await minimize(objective, { ...options, optimizer });
    expect(inPage.value, optimizer).toBeCloseTo(inNode.value, 5);
  }

  // Both entries must have the same classes.
  const failures = await page.evaluate(async (options) => {
    const { FailedPoint, minimize, slot, z } = window;
    class Picky {
      static parameters = z.object({ inner: slot('Evaluator', 'Inline') });
      evaluate(x, measure) {
        if (x[0] > 2) throw new FailedPoint('too far');
        return measure(x);
      }
    }
    const optimizer = { module: 'PGlobal', evaluator: Picky };
    return (await minimize(([x]) => x * x, { ...options, optimizer })).failures;
  }, options);
  expect(failures).toBeGreaterThan(0);

  // The page's timers must get their turn while a synchronous objective runs.
  const stopReason = await page.evaluate(async (bounds) => {
    const limits = { signal: AbortSignal.timeout(50), maxEvaluations: 1e9 };
    return (await window.minimize(([x]) => Math.sin(99 * x), { bounds, ...limits })).stopReason;
  }, options.bounds);
  expect(stopReason).toBe('aborted');

  await expect(page.evaluate(() => window.minimize({ module: './problem.ts' }))).rejects.toThrow(
    'A problem file needs Node',
  );
});
