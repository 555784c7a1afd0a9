/** A real worker tells the watchdog enough to be left alone or replaced. `unit/engine.test.js` has the limits. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { staticFiles } from '../../tools/lib/server.js';
import { HEADERS } from '../../www/site/headers.js';
import { LINEAR } from './colour.js';
import { dist, expect, noisyBlocks, root, test, withChunks, withPrelude } from './site.js';

const WORKER = /solver-worker/;
const LINK = '#sample=chelsea&lambda=9&threads=2';
const JPEG = readFileSync(join(root, 'tests/pictures/files/baseline.jpg'));

/** Takes over the watchdog's clock, so that a test can let its seconds pass as fast as the worker answers pings. */
function steppedClock() {
  const { setInterval, Worker } = window;
  let tick;
  let answered = () => undefined;
  window.setInterval = (call, ms) => {
    if (ms !== 1000) return setInterval(call, ms);
    tick = call;
  };
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => data.type === 'pong' && setTimeout(answered, 0, true));
    }
    postMessage(request) {
      super.postMessage(request);
      if (request.type === 'stop') answered(false);
    }
  };
  /** Tells whether the worker was kept. */
  window.passSeconds = async (seconds) => {
    for (let second = 0; second < seconds; second++) {
      const kept = await new Promise((resolve) => {
        answered = resolve;
        tick();
      });
      if (!kept) return false;
    }
    return true;
  };
}

const survives = (page, seconds) => page.evaluate((seconds) => passSeconds(seconds), seconds);

test.beforeEach(({ page }) => page.addInitScript(steppedClock));

test('a worker that hangs or throws as it starts is given up, with the reason', { tag: '@throws' }, async ({
  workbench,
  page,
  serve,
}) => {
  await page.addInitScript(() => setInterval(() => window.passSeconds?.(200), 999));
  for (const [reason, prelude] of Object.entries({
    'it made no progress': () => (WebAssembly.instantiateStreaming = () => new Promise(() => undefined)),
    'no start': () => {
      throw new Error('no start');
    },
  })) {
    await workbench.visit(LINK, { url: await serve(withPrelude(WORKER, prelude)), state: 'error' });
    await expect(workbench.status).toContainText(reason);
  }
});

test('a run that has ended, is paused or is in slow motion is left alone', async ({ workbench, page }) => {
  await workbench.visit(LINK);
  expect(await survives(page, 200)).toBe(true);
  await workbench.follow('#sample=chelsea&lambda=90&speed=slow');
  await expect(workbench.status).toHaveAttribute('data-state', 'running');
  for (let second = 0; second < 5; second++) {
    const before = await workbench.status.getAttribute('data-iterations');
    expect(await survives(page, 20)).toBe(true);
    await expect(workbench.status).not.toHaveAttribute('data-iterations', before);
  }
  await workbench.button('Pause').click();
  await workbench.reaches('paused');
  expect(await survives(page, 200)).toBe(true);
});

test('a page that is not drawing, as in a hidden tab, does not blame the worker', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=9&speed=slow', { state: 'running' });
  const held = page.evaluate(
    () =>
      new Promise((called) => {
        const { createImageBitmap } = window;
        const shown = new Promise((resolve) => (window.show = resolve));
        window.createImageBitmap = (file) => {
          called();
          return shown.then(() => createImageBitmap(file));
        };
      }),
  );
  // Its frames are drawn from bitmaps, and the first leaves the run far from its end.
  await workbench.choose(withChunks(noisyBlocks(64, 48), LINEAR));
  await held;
  expect(await survives(page, 200)).toBe(true);
  await page.evaluate(() => show());
  expect(await workbench.reaches()).toMatchObject({ width: 64 });
});

test('a slow download or decode is waited for, though not for ever', async ({ workbench, page, serve }) => {
  const files = staticFiles(dist);
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  const url = await serve((request, response) => {
    if (!hold || !/codecs-worker/.test(request.url)) return files(request, response);
    hold();
    hold = undefined;
    // A reader that never answers.
    response
      .writeHead(200, { ...HEADERS, 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store' })
      .end('');
  });
  await workbench.visit(LINK, { url });
  await workbench.choose(JPEG, 'photo.jpg');
  await held;
  expect([await survives(page, 170), await survives(page, 20)]).toEqual([true, false]);
  await expect(page).toHaveURL(/picture=own/);
  await workbench.reaches();
});
