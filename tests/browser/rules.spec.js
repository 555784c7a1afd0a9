/** Writing a rule in the workbench, racing it, and opening someone else's. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pairsOf, queryOf } from '../../www/widgets/typed.ts';
import { expectAccessible } from './lesson.js';
import { exactError, expect, noisyBlocks, openReference, references, root, test } from './site.js';

const SMALL = '#sample=camera&shrink=4&lambda=20&epsilon=1';
const STEP = 'xi = project((xi + D(f - lambda * Dt(xi)) / (8 * lambda)) / (1 + epsilon / (8 * lambda)))';
const startingPoint = (name) => readFileSync(join(root, 'examples', 'rules', `${name}.rule`), 'utf8').trim();
const linked = (page, key = 'rule') => new Map(pairsOf(new URL(page.url()).hash)).get(key);
const column = (page, index) => page.locator(`.results tbody td:nth-of-type(${index})`).allTextContents();

test('the editor comes when it is wanted, points at mistakes, and runs what is good', async ({
  workbench,
  page,
}) => {
  const scripts = [];
  page.on('response', (response) => response.url().endsWith('.js') && scripts.push(response.text()));
  const hasEditor = async () => (await Promise.all(scripts)).some((text) => text.includes('cm-scroller'));
  const builtIn = await workbench.visit(`${SMALL}&solver=dual-fista`);
  expect(await hasEditor()).toBe(false);

  await page.getByLabel('Solver', { exact: true }).selectOption('custom');
  const code = workbench.box('The rule of run A');
  await expect(code).toContainText('Projected gradient');
  expect(await hasEditor()).toBe(true);
  const plain = await workbench.reaches();

  await test.step('a slider rewrites its number', async () => {
    await workbench.type(/^step/, '1.8');
    await expect(code).toContainText('step = 1.8 in [0, 3]');
    await expect.poll(() => linked(page)).toContain('step = 1.8 in');
    await workbench.slider(/^step/).fill('100');
    await expect.poll(() => linked(page)).toContain('step = 1.5 in [0, 3]');
    expect((await workbench.reaches()).iterations).toBeLessThan(0.8 * plain.iterations);
  });

  await page.getByLabel('Starting point').selectOption('FISTA');
  await expect.poll(() => linked(page)).toBe(startingPoint('fista'));
  expect((await workbench.reaches()).iterations).toBe(builtIn.iterations);

  await test.step('a half-typed rule leaves the last run on show', async () => {
    await code.press('ControlOrMeta+a');
    await page.keyboard.insertText('each: u = f\nξ = ξ + u');
    await expect(page.locator('.rule-editor > .complaint')).toHaveText(/^Line 2: .*did you mean D\(u\)\?/);
    await expect(page.locator('.mistake')).toHaveText('ξ + u');
    expect([linked(page), (await workbench.reaches()).iterations]).toEqual([
      startingPoint('fista'),
      builtIn.iterations,
    ]);
    await expectAccessible(page);
  });

  await test.step('completion, signs from a paper, and Back', async () => {
    await code.press('ControlOrMeta+a');
    await page.keyboard.insertText('each: τ = 1/(8λ); ξ ← ');
    await code.pressSequentially('proj');
    await page.getByRole('option', { name: /^project/ }).click();
    await page.keyboard.insertText('((ξ + τ D(f − λDᵀξ)) / (1 + τε))');
    await expect.poll(() => linked(page)).toContain('← project((ξ + τ D');
    expect((await workbench.reaches()).iterations).toBe(plain.iterations);
    await page.goBack();
    await expect(code).toContainText('# FISTA');
  });

  await test.step('a rule that the model cannot take stays in the editor', async () => {
    await workbench.follow(`${SMALL}&model=isotropic&solver=custom`);
    await expect(code).toContainText('Projected gradient');
    await page.getByLabel('Starting point').selectOption('SOR');
    await expect(workbench.alert).toContainText('solves squares');
    await expect(code).toContainText('# SOR');
    await workbench.button('Use that').click();
    await expect.poll(() => linked(page)).toBe(startingPoint('sor'));
  });
});

test('typing replaces what is selected, even before the editor has heard of the selection', async ({
  workbench,
  page,
}) => {
  await workbench.visit(`${SMALL}&solver=custom`);
  const code = workbench.box('The rule of run A');
  await expect(code).toContainText('Projected gradient');
  // Shortly after it gains the focus, the editor puts its own selection back.
  await code.focus();
  await expect(page.locator('.cm-focused')).toBeVisible();
  // A browser tells of a selection in a later task, and on a busy page input goes first.
  await page.evaluate(() =>
    addEventListener('selectionchange', (event) => event.stopImmediatePropagation(), { capture: true }),
  );
  await code.fill('each: xi = xi');
  await expect(code).toHaveText('each: xi = xi');

  await code.press('ControlOrMeta+a');
  await code.locator('.keyword').selectText();
  await page.keyboard.insertText('start');
  await page.keyboard.insertText(' ');
  await expect(code).toHaveText('start : xi = xi');
});

test('a rule that was written on a sample goes along to one’s own picture', async ({ workbench, page }) => {
  await workbench.visit('#sample=camera&shrink=4');
  await page.getByLabel('Solver', { exact: true }).selectOption('custom');
  await page.getByLabel('Starting point').selectOption('AAMM');
  await expect.poll(() => linked(page)).toBe(startingPoint('aamm'));
  await workbench.open(noisyBlocks(60, 40));
  expect(linked(page)).toBe(startingPoint('aamm'));
});

test('four rules race from one link, and are judged by work', async ({ workbench, page }) => {
  const rules = [`# "One" <b>step</b>\neach: ${STEP}`, `# Ten\neach: ${`${STEP};`.repeat(10)}`];
  rules.push(startingPoint('fista'), startingPoint('sor'));
  const keys = ['rule', '2.rule', '3.rule', '4.rule'];
  await workbench.visit(`${SMALL}&axis=work&${queryOf(keys.map((key, run) => [key, rules[run]]))}`);
  await expect(page.locator('.results tbody th').first()).toHaveText('A custom, "One" <b>step</b>');
  await expect(page.locator('.results td:nth-of-type(2) strong')).toHaveCount(1);
  const [iterations, work] = [(await column(page, 1)).map(Number), (await column(page, 2)).map(Number)];
  expect(iterations[1]).toBeLessThan(iterations[0] / 9);
  expect(work[1]).toBeGreaterThanOrEqual(work[0] - 4);
  await expect(page.locator('.results td:nth-of-type(1) strong')).toHaveCount(0);
  await expect(page.locator('.chart')).toContainText('work (D');
  expect(keys.map((key) => linked(page, key))).toEqual(rules);

  await page.getByRole('button', { name: 'Edit run D' }).click();
  await expect(workbench.box('The rule of run D')).toContainText('# SOR');
  await workbench.type('omega', '1.5');
  await expect
    .poll(() => keys.map((key) => linked(page, key)))
    .toEqual(rules.with(3, rules[3].replace('1.8', '1.5')));
});

test('a stranger’s rule is certified, or diverges, or is refused, and can be paused', async ({
  workbench,
}) => {
  const link = (rule) => `solver=custom&${queryOf([['rule', rule]])}`;
  await workbench.visit(`${SMALL}&${link('each: xi = xi + D(f - lambda * Dt(xi))')}`, { state: 'diverged' });
  expect(new Set(await workbench.shown()).size).toBeGreaterThan(1);

  await workbench.follow(`${SMALL}&iterations=1e9&${link(`each: ${'xi = D(Dt(zeros) + f);'.repeat(60)}`)}`);
  await workbench.button('Pause').click();
  await workbench.reaches('paused');

  await workbench.follow(`${SMALL}&${link(`each: xi = ${'('.repeat(100_000)}`)}`);
  await expect(workbench.alert).toContainText('may have 2000 characters');
  await workbench.reaches();

  const reference = references.find(({ name }) => name === 'squares-17x13-rgb-coupled-huber');
  await openReference(workbench, reference, `tol=0.003&${link(startingPoint('aamm'))}`);
  expect(await exactError(workbench, reference)).toBeLessThan(0.003 + 0.5 / 257);
});
