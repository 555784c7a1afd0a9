/** The part of the engine that the first screen does without arrives when it is first used. */
import { Download } from '../../tools/lib/download.js';
import { staticFiles } from '../../tools/lib/server.js';
import { dist, expect, noisyBlocks, plainHost, test, workersOf } from './site.js';

const LINK = '#sample=chelsea&shrink=2&lambda=9&threads=2';
/** Its linear solve is deferred, and runs on every thread. */
const ADMM = `${LINK}&solver=admm-relaxed`;

/** Serves the site, and lets `host.answer` decide what becomes of each request for the deferred module. */
async function watchedHost(serve, files = staticFiles(dist)) {
  const host = { asked: 0, answer: (send) => send() };
  host.url = await serve((request, response) => {
    if (!/deferred.*wasm$/.test(request.url)) return files(request, response);
    host.asked++;
    host.answer(() => files(request, response), response);
  });
  return host;
}

test('the first screen downloads less than 600 kB of gzipped code', async ({ workbench, page }) => {
  const download = new Download();
  download.watch(page);
  expect(await workbench.visit('#threads=2')).toMatchObject({ threads: 2 });
  console.log(`The first screen downloads ${download.kilobytes()} kB.`);
  expect([...download.paths].filter((path) => path.endsWith('.wasm'))).toHaveLength(1);
  expect(download.kilobytes()).toBeLessThan(600);
});

test('sliders and one’s own picture do without it, and then it comes once, with the same result on one thread', async ({
  workbench,
  page,
  serve,
}) => {
  const results = [];
  for (const [threads, files] of [
    [2, staticFiles(dist)],
    [1, plainHost()],
  ]) {
    const host = await watchedHost(serve, files);
    const started = workersOf(page);
    await workbench.visit(LINK, host);
    await workbench.solveWith('Strength', '20');
    await workbench.open(noisyBlocks(300, 200));
    expect(host.asked).toBe(0);

    await workbench.follow(ADMM);
    const { iterations, bound, ...status } = await workbench.reaches();
    results.push({ iterations, bound, file: (await workbench.save()).bytes });
    expect([status.threads, host.asked, started.length]).toEqual([threads, 1, 1]);
  }
  expect(results[1]).toEqual(results[0]);
});

test('the search for a blur is in it', async ({ workbench, page, serve }) => {
  const host = await watchedHost(serve);
  await workbench.visit('#sample=camera&shrink=4&blur=auto', host);
  await expect(page.locator('main')).toContainText('No blur was found');
  expect(host.asked).toBe(1);
});

test('a slow download is not taken for a hang', async ({ workbench, page, serve }) => {
  const host = await watchedHost(serve);
  // The watchdog allows eight seconds of silence.
  host.answer = (send) => setTimeout(send, 11_000);
  const started = workersOf(page);
  await workbench.visit(ADMM, host);
  expect([host.asked, started.length]).toEqual([1, 1]);
});

test('a download that fails is explained, loses nothing, and can be tried again', async ({
  workbench,
  page,
  serve,
}) => {
  const host = await watchedHost(serve);
  host.answer = (_, response) => response.writeHead(503).end('Unavailable');
  const started = workersOf(page);
  await workbench.visit(LINK, host);
  const { bound } = await workbench.open(noisyBlocks(300, 200));

  await workbench.button('Download').click();
  await expect(workbench.alert).toContainText(/Nothing was saved.*could not be downloaded/);
  expect(started).toHaveLength(1);

  await page.getByLabel('Solver', { exact: true }).selectOption('admm-relaxed');
  await expect(workbench.alert).not.toContainText('Nothing was saved');
  await expect(workbench.alert).toContainText('could not be downloaded');
  expect(await workbench.reaches()).toMatchObject({ width: 300, threads: 2, bound });

  host.answer = (send) => send();
  expect((await workbench.result()).width).toBe(300);
});

test.describe(() => {
  test.use({ serviceWorkers: 'allow' });

  test('offline, it comes from the stored site', async ({ workbench, page, serve }) => {
    let files = staticFiles(dist);
    const url = await serve((request, response) => files(request, response));
    await workbench.visit(LINK, { url });
    await page.evaluate(() => navigator.serviceWorker.ready);
    files = (_, response) => response.destroy();
    await (await page.context().newCDPSession(page)).send('Network.clearBrowserCache');
    expect(await workbench.visit(ADMM, { url })).toMatchObject({ threads: 2 });
  });
});
