import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { openPage } from './support/chromium';
import { folderWithPackage } from './support/files';

async function serveBundle({ onTestFinished }) {
  const { outputFiles } = await build({
    stdin: {
      contents: "import * as globalts from 'globalts'; Object.assign(window, globalts);",
      resolveDir: folderWithPackage(),
    },
    bundle: true,
    platform: 'browser',
    format: 'esm',
    write: false,
  });
  const server = createServer(({ url }, response) => {
    const isScript = url === '/bundle.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(
      isScript ? outputFiles[0].text : '<script type="module" src="bundle.js"></script>',
    );
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

test('minimize bundles for a browser and runs there', async (context) => {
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
  for (const optimizer of ['Auto', 'Global', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Ssa']) {
    const inPage = await page.evaluate(
      `minimize(${objective}, ${JSON.stringify({ ...options, optimizer })})`,
    );
    const inNode = await minimize(objective, { ...options, optimizer });
    expect(inPage.value, optimizer).toBeCloseTo(inNode.value, 5);
  }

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
