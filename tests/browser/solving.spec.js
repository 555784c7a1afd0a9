import { exactError, expect, openReference, plainHost, references, test } from './site.js';

test('a plain visit denoises a photo, draws its curve and says so', async ({ bench, page }) => {
  const run = await bench.visit();
  expect(run).toMatchObject({ width: 512, height: 512, backend: 'cpu' });
  expect(run.bound).toBeLessThanOrEqual(0.1);
  await expect(bench.status).toContainText(
    `Within 0.1 grey levels of the exact answer: ${run.iterations} iterations, `,
  );
  const [before, after] = (await bench.status.textContent())
    .match(/PSNR ([\d.]+) → ([\d.]+)/)
    .slice(1)
    .map(Number);
  expect(before).toBeCloseTo(20 * Math.log10(255 / 20), 1);
  expect(after).toBeGreaterThan(31);
  await expect(page.locator('.chart svg').first()).toContainText('tolerance 0.1');
});

test('both builds converge, to the same pixels, and the threaded one shares the work', async ({
  bench,
  page,
  serve,
}) => {
  const link = '#lambda=30&epsilon=0&threads=3';
  const threaded = await bench.visit(link);
  expect(threaded.threads).toBe(3);
  expect(Number(await page.locator('#engine').getAttribute('data-helper-tasks'))).toBeGreaterThan(0);
  const pixels = (await bench.result()).data;

  const single = await bench.visit(link, { url: await serve(plainHost()) });
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  expect(single).toMatchObject({ threads: 1, iterations: threaded.iterations, bound: threaded.bound });
  expect((await bench.result()).data.equals(pixels)).toBe(true);
});

test('the downloaded file is the minimiser, for every solver', async ({ bench, page }) => {
  await bench.visit('#lambda=0');
  const menu = page.getByLabel('Solver', { exact: true });
  const solvers = await menu.locator('option').evaluateAll((all) => all.map(({ value }) => value));
  for (const solver of solvers.slice(0, solvers.indexOf('admm-proximal') + 1)) {
    const name = solver === 'rows-columns' ? 'anisotropic-17x13-grey' : 'squares-17x13-rgb-coupled-huber';
    const reference = references.find((each) => each.name === name);
    await openReference(bench, reference, `solver=${solver}&tol=0.003`);
    await expect(menu).toHaveValue(solver);
    // The tolerance, and half a step of 16 bits.
    expect(await exactError(bench, reference), solver).toBeLessThan(0.003 + 0.5 / 257);
  }
  expect(solvers.indexOf('admm-proximal')).toBe(11);
});

test('intermediate iterates reach the canvas while it runs', async ({ bench, page }) => {
  await page.addInitScript(() => {
    const draw = CanvasRenderingContext2D.prototype.putImageData;
    window.drawn = new Set();
    CanvasRenderingContext2D.prototype.putImageData = function (image, ...rest) {
      if (this.canvas.closest('.result'))
        window.drawn.add(image.data.reduce((sum, value, index) => sum + value * (index % 7), 0));
      draw.call(this, image, ...rest);
    };
  });
  await bench.visit('#lambda=60&epsilon=0&momentum=off&iterations=1500&threads=1', { state: 'stopped' });
  expect(await page.evaluate(() => window.drawn.size)).toBeGreaterThan(3);
});

test('pause, step, restart and slow motion show one iterate at a time', async ({ bench }) => {
  await bench.visit('#lambda=30&epsilon=0&speed=slow', { state: 'running' });
  await bench.button('Pause').click();
  await bench.reaches('paused');
  await bench.button('Restart').click();
  await expect(bench.status).toContainText('Paused');
  await expect(bench.status).toHaveAttribute('data-iterations', '0');
  const seen = new Set([String(await bench.shown())]);
  for (const iteration of ['1', '2', '3']) {
    await bench.button('Step').click();
    await expect(bench.status).toHaveAttribute('data-iterations', iteration);
    await bench.reaches('paused');
    seen.add(String(await bench.shown()));
  }
  expect(seen.size).toBe(4);
  await bench.button('Slow motion').click();
  await bench.button('Run').click();
  await bench.reaches();
});

test('a new setting drops an endless run', async ({ bench }) => {
  await bench.visit('#lambda=90&tol=0&iterations=1000000000', { state: 'running' });
  await bench.type('Strength', '0');
  expect(await bench.reaches()).toMatchObject({ iterations: 0, bound: 0 });
});

test('a slider starts from the last answer, a restart starts cold, and the page says which', async ({
  bench,
  page,
}) => {
  await bench.visit('#lambda=30');
  await bench.slider('Strength').press('ArrowRight');
  await expect(page).toHaveURL(/lambda=30\.\d/);
  const warm = await bench.reaches();
  await expect(bench.status).toContainText('warm start');
  await bench.button('Restart').click();
  await expect(bench.status).toContainText('cold start');
  expect(warm.iterations).toBeLessThan((await bench.reaches()).iterations);
});

test('a control that does not apply says why', async ({ bench, page }) => {
  await bench.visit('#sample=camera&lambda=5');
  await expect(bench.slider('Inner steps')).toBeDisabled();
  await expect(bench.slider('Inner steps')).toHaveAccessibleDescription(/exact/);
  await page.getByLabel('Solver', { exact: true }).selectOption('aadm');
  await expect(bench.box('Inner steps')).toHaveValue('3');
  await page.getByLabel('Solver', { exact: true }).selectOption('rows-columns');
  await expect(bench.slider('Softness')).toHaveAccessibleDescription(/ε = 0/);
});

test('a bad value is named, and the settings on show stay', async ({ bench }) => {
  await bench.visit('#lambda=20');
  await bench.type('Strength', '-3');
  await expect(bench.alert).toContainText('lambda must be auto or a number from 0');
  await expect(bench.box('Strength')).toHaveValue('20');
  await bench.type('Strength', ' 12,5 ');
  await expect(bench.box('Strength')).toHaveValue('12.5');
  await expect(bench.alert).toHaveCount(0);
});

test('a combination that cannot work is refused, with a cure one click away', async ({ bench, page }) => {
  const run = await bench.visit('#lambda=10&epsilon=0');
  const menu = page.getByLabel('Solver', { exact: true });
  await menu.selectOption('primal-fista');
  await expect(bench.alert).toContainText('needs ε > 0');
  await expect(menu).toHaveValue('aamm');
  expect(await bench.reaches()).toEqual(run);
  await bench.button('Use that').click();
  await expect(page).toHaveURL(/epsilon=1&.*solver=primal-fista/);
  await bench.reaches();
});

test('the wipe, the zoom and the view of what was removed', async ({ bench, page }) => {
  await bench.visit('#lambda=0');
  const input = await bench.shown();
  await bench.visit('#lambda=20');
  const result = await bench.shown();
  await bench.button('Removed').click();
  await expect.poll(() => bench.shown()).not.toEqual(result);
  const removed = await bench.shown();
  for (const [index, value] of input.entries()) {
    const expected = 128 + 2 * (value - result[index]);
    const unclipped = [value, result[index], expected].every((level) => level > 0 && level < 255);
    if (unclipped) expect(Math.abs(removed[index] - expected)).toBeLessThanOrEqual(2.5);
  }

  await bench.button('Result').click();
  const width = async () => (await page.locator('.layer.input').boundingBox()).width;
  const half = await width();
  await bench.slider('Before and after').press('ArrowRight');
  expect(await width()).toBeGreaterThan(half);
  await page.mouse.move(400, 300);
  for (let turn = 0; turn < 8; turn++) await page.mouse.wheel(0, -100);
  const canvas = page.locator('.result canvas').first();
  await expect(canvas).toHaveCSS('image-rendering', 'pixelated');
  const { x } = await canvas.boundingBox();
  await page.mouse.down();
  await page.mouse.move(430, 300);
  await page.mouse.up();
  expect((await canvas.boundingBox()).x - x).toBeCloseTo(30, -0.5);
});
