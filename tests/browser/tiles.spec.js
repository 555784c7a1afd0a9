/** Pictures that are solved in tiles, here because the link gives them a tiny budget. */
import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, noisyBlocks, overrelax, test } from './site.js';

const PICTURE = noisyBlocks(401, 300);

test('tiles give the command’s pixels and bound, at any depth, and say what the curve is', async ({
  workbench,
  page,
}, info) => {
  const [input, output] = ['in.png', 'out.png'].map((name) => info.outputPath(name));
  writeFileSync(input, PICTURE);
  const command = (...flags) => JSON.parse(overrelax(input, '-o', output, '--json', '--memory=2', ...flags));
  const pixels = (bytes) => PNG.sync.read(bytes, { skipRescale: true }).data;

  await workbench.visit('#shrink=8&mode=restore&memory=2');
  const told = command('--mode=restore');
  expect(await workbench.open(PICTURE)).toMatchObject({ bound: told.bound, iterations: told.iterations });
  await workbench.tab('Solver').click();
  await expect(workbench.status).toContainText(`${told.tiles} tiles`);
  await expect(page.getByText('The curve is that of a sample')).toBeVisible();
  expect(pixels((await workbench.save()).bytes)).toEqual(pixels(readFileSync(output)));

  await workbench.unfold('Save and embed');
  await page.getByLabel('Depth').selectOption('16');
  command('--mode=restore', '--depth=16');
  const deep = pixels((await workbench.save()).bytes);
  expect(deep.some((sample) => sample % 257 !== 0)).toBe(true);
  expect(deep).toEqual(pixels(readFileSync(output)));
});

test('a run in tiles that is paused claims no bound, and goes on', async ({ workbench }) => {
  await workbench.visit('#shrink=8&lambda=200&epsilon=0&memory=3');
  await workbench.choose(noisyBlocks(900, 700));
  await expect(workbench.status).toContainText(/Solving: [1-9]\d* of \d+ tiles/);
  await workbench.button('Pause').click();
  expect((await workbench.reaches('paused')).bound).toBe(Number.POSITIVE_INFINITY);
  await expect(workbench.status).toContainText(/^Paused: \d+ of \d+ tiles/);
  expect((await workbench.solveWith('Strength', '5')).bound).toBeLessThanOrEqual(0.1);
});

test('what needs the whole picture gets it', async ({ workbench }) => {
  await workbench.visit('#shrink=8&lambda=9&memory=2');
  await workbench.open(PICTURE);
  await expect(workbench.status).toContainText('tiles');
  await workbench.follow('#picture=own&lambda=9&memory=2&show=error');
  await expect(workbench.status).not.toContainText('tiles');
  await workbench.reaches();
});

test('a tab that died in mid-run is noticed once, and one that is alive is not', async ({
  workbench,
  page,
  context,
}) => {
  const notices = (tab) => tab.locator('#notices');
  await workbench.visit('#shrink=8&lambda=3000&epsilon=0&memory=1000');
  await workbench.choose(noisyBlocks(1600, 1400));
  await expect(workbench.status).toHaveAttribute('data-width', '1600');
  const other = await context.newPage();
  const visit = async () => {
    await other.goto('about:blank');
    await other.goto(`${page.url().split('#')[0]}#shrink=8`);
    await expect(other.locator('#status')).toHaveAttribute('data-state', 'converged');
  };
  await visit();
  await expect(notices(other)).not.toContainText('Last time');

  const crashed = page.waitForEvent('crash');
  (await context.newCDPSession(page)).send('Page.crash').catch(() => undefined);
  await crashed;
  await visit();
  await expect(notices(other)).toContainText('It will now use less');
  await other.getByText('Model and stopping').click();
  await expect(other.getByLabel('Memory (MB)')).toHaveAttribute('placeholder', '180');
  await visit();
  await expect(notices(other)).not.toContainText('Last time');
});
