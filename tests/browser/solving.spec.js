import { exactError, expect, openReference, plainHost, references, test } from './site.js';

test('a plain visit denoises a photo, draws its curve and says so', async ({ workbench, page }) => {
  const run = await workbench.visit();
  expect(run).toMatchObject({ width: 512, height: 512, backend: 'cpu' });
  expect(run.bound).toBeLessThanOrEqual(0.1);
  await expect(workbench.status).toContainText(
    `Within 0.1 grey levels of the exact answer: ${run.iterations} iterations, `,
  );
  const [before, after] = (await workbench.status.textContent())
    .match(/PSNR ([\d.]+) → ([\d.]+)/)
    .slice(1)
    .map(Number);
  expect(before).toBeCloseTo(20 * Math.log10(255 / 20), 1);
  expect(after).toBeGreaterThan(31);
  await expect(page.locator('.chart svg').first()).toContainText('tolerance 0.1');

  // It was slowed and measured at every iteration, and is still the run that full speed gives.
  const curve = await page.locator('.chart path[stroke-width="2"]').getAttribute('d');
  expect(curve.split('L').length).toBeGreaterThan(0.7 * run.iterations);
  await workbench.button('Restart').click();
  expect(await workbench.reaches()).toMatchObject({ iterations: run.iterations, bound: run.bound });
});

test('both builds converge, to the same pixels, and the threaded one shares the work', async ({
  workbench,
  page,
  serve,
}) => {
  const link = '#lambda=30&epsilon=0&threads=3';
  const threaded = await workbench.visit(link);
  expect(threaded.threads).toBe(3);
  expect(Number(await page.locator('#engine').getAttribute('data-helper-tasks'))).toBeGreaterThan(0);
  const pixels = (await workbench.result()).data;

  const single = await workbench.visit(link, { url: await serve(plainHost()) });
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  expect(single).toMatchObject({ threads: 1, iterations: threaded.iterations, bound: threaded.bound });
  expect((await workbench.result()).data.equals(pixels)).toBe(true);
});

test('the downloaded file is the minimiser, for every solver', async ({ workbench, page }) => {
  await workbench.visit('#lambda=0');
  const menu = page.getByLabel('Solver', { exact: true });
  const solvers = await menu
    .locator('option:not([hidden], [value=custom])')
    .evaluateAll((all) => all.map(({ value }) => value));
  for (const solver of solvers) {
    const name = solver === 'rows-columns' ? 'anisotropic-17x13-grey' : 'squares-17x13-rgb-coupled-huber';
    const reference = references.find((each) => each.name === name);
    await openReference(workbench, reference, `solver=${solver}&tol=0.003`);
    await expect(menu).toHaveValue(solver);
    // The tolerance, and half a step of 16 bits.
    expect(await exactError(workbench, reference), solver).toBeLessThan(0.003 + 0.5 / 257);
  }
  expect(solvers).toHaveLength(14);
});

test('intermediate iterates reach the canvas while it runs', async ({ workbench, page }) => {
  await page.addInitScript(() => {
    const draw = CanvasRenderingContext2D.prototype.putImageData;
    window.drawn = new Set();
    CanvasRenderingContext2D.prototype.putImageData = function (image, ...rest) {
      if (this.canvas.closest('.result'))
        window.drawn.add(image.data.reduce((sum, value, index) => sum + value * (index % 7), 0));
      draw.call(this, image, ...rest);
    };
  });
  await workbench.visit('#lambda=60&epsilon=0&momentum=off&iterations=1500&threads=1', { state: 'stopped' });
  expect(await page.evaluate(() => window.drawn.size)).toBeGreaterThan(3);
});

test('pause, step, restart and slow motion show one iterate at a time', async ({ workbench }) => {
  await workbench.visit('#lambda=30&epsilon=0&speed=slow', { state: 'running' });
  await workbench.button('Pause').click();
  await workbench.reaches('paused');
  await workbench.button('Restart').click();
  await expect(workbench.status).toContainText('Paused');
  await expect(workbench.status).toHaveAttribute('data-iterations', '0');
  const seen = new Set([String(await workbench.shown())]);
  for (const iteration of ['1', '2', '3']) {
    await workbench.button('Step').click();
    await expect(workbench.status).toHaveAttribute('data-iterations', iteration);
    await workbench.reaches('paused');
    seen.add(String(await workbench.shown()));
  }
  expect(seen.size).toBe(4);
  await workbench.button('Slow motion').click();
  await workbench.button('Run').click();
  await workbench.reaches();
});

test('a new setting drops an endless run', async ({ workbench }) => {
  await workbench.visit('#lambda=90&tol=0&iterations=1000000000', { state: 'running' });
  expect(await workbench.solveWith('Strength', '0')).toMatchObject({ iterations: 0, bound: 0 });
});

test('a pause that comes while a link is read holds that link’s run', async ({ workbench, page }) => {
  const endless = '#lambda=90&tol=0&iterations=1000000000';
  await workbench.visit(endless, { state: 'running' });
  await workbench
    .button('Pause')
    .evaluate((pause) => addEventListener('popstate', () => pause.click(), { once: true }));
  await workbench.follow(`${endless}&solver=sor`);
  await expect(page.getByLabel('Solver', { exact: true })).toHaveValue('sor');
  await workbench.reaches('paused');
  await workbench.button('Run').click();
  await expect.poll(async () => (await workbench.reaches('running')).iterations).toBeGreaterThan(10);
});

test('Run turns into Pause once as a link is followed, and does not flicker', async ({ workbench }) => {
  await workbench.visit('#lambda=30');
  const names = await workbench.button('Run').evaluateHandle((toggle) => {
    const seen = [toggle.title];
    const note = () => toggle.title === seen.at(-1) || seen.push(toggle.title);
    new MutationObserver(note).observe(toggle, { attributes: true });
    return seen;
  });
  await workbench.follow('#lambda=90&tol=0&iterations=1000000000');
  await expect.poll(async () => (await workbench.reaches('running')).iterations).toBeGreaterThan(500);
  expect(await names.jsonValue()).toEqual(['Run', 'Pause']);
});

test('a slider starts from the last answer, a restart starts cold, and the page says which', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=30');
  await workbench.slider('Strength').press('ArrowRight');
  await expect(page).toHaveURL(/lambda=30\.\d/);
  const warm = await workbench.reaches();
  await expect(workbench.status).toContainText('warm start');
  await workbench.button('Restart').click();
  await expect(workbench.status).toContainText('cold start');
  expect(warm.iterations).toBeLessThan((await workbench.reaches()).iterations);
});

test('a control that does not apply says why', async ({ workbench, page }) => {
  await workbench.visit('#sample=camera&lambda=5');
  await page.getByLabel('Solver', { exact: true }).selectOption('aadm');
  await expect(workbench.box('Inner steps')).toHaveValue('3');
  await page.getByLabel('Solver', { exact: true }).selectOption('rows-columns');
  await expect(workbench.slider('Softness')).toHaveAccessibleDescription(/ε = 0/);
  await page.getByLabel('Solver', { exact: true }).selectOption('custom');
  await expect(workbench.slider('Inner steps')).toBeDisabled();
  await expect(workbench.slider('Inner steps')).toHaveAccessibleDescription(/the rule says/);
});

test('typing replaces a selected number, even if the page has just rewritten it', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=2');
  const box = workbench.box('Strength');
  await box.selectText();
  await workbench.follow('#lambda=3');
  await expect(box).toHaveValue('3');
  await page.keyboard.type('7');
  expect(await box.inputValue()).toBe('7');
});

test('a bad value is named, and the settings on show stay', async ({ workbench }) => {
  await workbench.visit('#lambda=20');
  await workbench.type('Strength', '-3');
  await expect(workbench.alert).toContainText('lambda must be auto or a number from 0');
  await expect(workbench.box('Strength')).toHaveValue('20');
  await workbench.type('Strength', ' 12,5 ');
  await expect(workbench.box('Strength')).toHaveValue('12.5');
  await expect(workbench.alert).toHaveCount(0);
});

test('a combination that cannot work is refused, with a cure one click away', async ({ workbench, page }) => {
  const run = await workbench.visit('#lambda=10&epsilon=0');
  const menu = page.getByLabel('Solver', { exact: true });
  await menu.selectOption('primal-fista');
  await expect(workbench.alert).toContainText('needs ε > 0');
  await expect(menu).toHaveValue('aamm');
  expect(await workbench.reaches()).toEqual(run);
  await workbench.button('Use that').click();
  await expect(page).toHaveURL(/epsilon=1&.*solver=primal-fista/);
  await workbench.reaches();
});

test('the wipe, the zoom and the view of what was removed', async ({ workbench, page }) => {
  await workbench.visit('#lambda=0');
  const input = await workbench.shown();
  await workbench.visit('#lambda=20');
  const result = await workbench.shown();
  await workbench.button('Removed').click();
  await expect.poll(() => workbench.shown()).not.toEqual(result);
  const removed = await workbench.shown();
  for (const [index, value] of input.entries()) {
    const expected = 128 + 2 * (value - result[index]);
    const unclipped = [value, result[index], expected].every((level) => level > 0 && level < 255);
    if (unclipped) expect(Math.abs(removed[index] - expected)).toBeLessThanOrEqual(2.5);
  }

  await workbench.button('Result').click();
  const width = async () => (await page.locator('.layer.input').boundingBox()).width;
  const half = await width();
  await workbench.slider('Before and after').press('ArrowRight');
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
