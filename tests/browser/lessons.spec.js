/** How the lessons' pages behave. `lessons-claims.spec.js` checks what they say. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, expectAccessible, LESSONS, test } from './lesson.js';
import { dist } from './site.js';

const built = (name) => readFileSync(join(dist, 'learn', `${name}.html`), 'utf8');
const linkOf = (name) =>
  built(name)
    .match(/class="onward">\s*<a [^>]*href="\.\.\/(#[^"]*)"/)[1]
    .replaceAll('&amp;', '&');

test('every lesson plays, then asks, then gives a formula, and ends with a link, exercises and reading', () => {
  for (const name of LESSONS) {
    const marks = [
      'class="assumes"',
      '<figure',
      'class="predict"',
      'class="formula"',
      'class="onward"',
      'class="exercises"',
      'class="sources"',
      'class="reading"',
    ];
    const places = marks.map((mark) => built(name).indexOf(mark));
    expect(places[0], name).toBeGreaterThan(0);
    expect(places, name).toEqual(places.toSorted((a, b) => a - b));
    for (const list of ['index', 'teachers']) expect(built(list)).toContain(`./${name}.html`);
  }
});

test('every reference has its words, and the teachers’ exercises come without solutions', () => {
  for (const name of [...LESSONS, 'index', 'notation', 'teachers'])
    expect(built(name), name).not.toMatch(/<a [^>]*><\/a>|\$/);
  expect(built('teachers').match(/data-exercise=/g)).toHaveLength(3 * LESSONS.length);
  expect(built('teachers')).not.toMatch(/data-answer|class="check"/);
});

test('the workbench takes every lesson’s link without complaint', async ({ workbench, page }) => {
  await test.step('the zigzag’s has a β that crawls, one that is about right, and one that rings', async () => {
    await workbench.visit(linkOf('zigzag').replace('&speed=slow', ''));
    const counts = await page.locator('.results tbody td:nth-of-type(1)').allTextContents();
    const [crawling, right, ringing] = counts.map(Number);
    expect(2 * right).toBeLessThan(Math.min(crawling, ringing));
  });
  for (const [index, name] of LESSONS.entries()) {
    // A few iterations are enough, and the error view would solve to the end.
    const iterations = 1 + (index % 2);
    const hash = `${linkOf(name).replace(/&show=error|&iterations=\d+/g, '')}&iterations=${iterations}`;
    await page.evaluate((hash) => location.assign(hash), hash);
    await expect(
      page.locator(`#status[data-state=stopped][data-iterations="${iterations}"]`),
      name,
    ).toBeVisible();
    expect(await page.locator('.notice').allTextContents(), name).toEqual([]);
  }
});

test('the index, the notation and the teachers’ page are accessible', async ({ open, page }) => {
  for (const name of ['index', 'notation', 'teachers']) {
    for (const figure of Object.values(await open(name))) await figure.read();
    await expectAccessible(page);
  }
});

test('a reader predicts, drags, steps, and finds the way back', async ({ open, page }) => {
  const { valley, regimes } = await open('zigzag', '');
  await test.step('an answer stays hidden until the reader predicts', async () => {
    await expect(regimes.element).toBeHidden();
    await page.getByRole('button', { name: 'It falls all the way' }).click();
    await expect(page.locator('.verdict')).toHaveText(/Not quite.*rises again/);
    expect((await regimes.read()).Regime).toBe('Ringing');
  });

  await test.step('a handle follows the mouse and the arrow keys, and the player steps', async () => {
    await valley.read();
    const handle = valley.element.getByRole('button', { name: 'The start, at' });
    await valley.element.evaluate((element) => element.scrollIntoView());
    const before = await handle.boundingBox();
    await handle.hover();
    await page.mouse.down();
    await page.mouse.move(before.x + before.width / 2 + 50, before.y + before.height / 2 - 70);
    await page.mouse.up();
    await valley.read();
    const dragged = await handle.boundingBox();
    expect([dragged.x - before.x, dragged.y - before.y].map(Math.round)).toEqual([50, -70]);
    await handle.press('ArrowUp');
    await valley.read();
    expect((await handle.boundingBox()).y).toBeLessThan(dragged.y - 5);

    await valley.press('Back to the start');
    await valley.press('Step');
    await expect(valley.element.getByRole('img', { name: 'After 1 iterations' })).toBeVisible();
  });

  await test.step('a button that sets a distant figure offers the way back', async () => {
    const [pressed, back] = ['β = 0.62', 'Back to the text'].map((name) =>
      page.getByRole('button', { name }),
    );
    await pressed.click();
    await expect(pressed).not.toBeInViewport();
    await back.click();
    await expect(pressed).toBeInViewport();
    await expect(back).toBeHidden();
  });
});

test('nothing plays by itself, and a figure off screen does no work', async ({ open, page }) => {
  const { patch, table } = await open('squares');
  await patch.read();
  const scrubber = patch.element.getByRole('slider', { name: 'Scrub' });
  await expect(scrubber).toHaveValue('1');
  expect(await page.evaluate(() => window.asked.map(({ name }) => name))).toEqual(['halfSteps', 'halfSteps']);

  await patch.press('Play');
  await expect(scrubber).not.toHaveValue('1');
  await page.locator('.neighbours').scrollIntoViewIfNeeded();
  await expect(patch.element.getByRole('button', { name: 'Play', exact: true })).toBeAttached({
    timeout: 5000,
  });

  await table.element.scrollIntoViewIfNeeded();
  await table.element.locator('tbody td:not(.pending, .quoted)').first().waitFor();
  await page.evaluate(() => scrollTo(0, 0));
  await expect(table.element).toHaveAttribute('data-state', 'waiting');
  const sent = () => page.evaluate(() => window.asked.length);
  const before = await sent();
  // A figure at work asks for more as soon as it is answered, so the engine would not fall idle until it was full.
  await page.waitForFunction(() => window.running.size === 0);
  expect(await sent()).toBe(before);
  await expect(table.element.locator('.pending')).not.toHaveCount(0);
});

test('a dragged slider drops stale work, ends on its last value, and moves nothing', async ({
  open,
  page,
}) => {
  const { picture } = await open('relaxation', '?figure=picture');
  await picture.element.locator('.card').waitFor();
  const height = () => picture.element.evaluate(({ offsetHeight }) => offsetHeight);
  const [before, usual] = [await height(), await picture.read()];
  await page.evaluate(() => window.asked.splice(0));
  await picture.element.getByRole('slider', { name: 'Momentum' }).evaluate(async (range) => {
    for (let position = 140; position >= 0; position -= 14) {
      range.value = position;
      range.dispatchEvent(new Event('input'));
      await new Promise(requestAnimationFrame);
    }
  });
  const dragged = await picture.read();
  const solvers = await page.evaluate(() => window.asked.flatMap(({ job }) => job?.runs[0].solver ?? []));
  expect(new Set(solvers), 'the other runs are kept').toEqual(new Set(['aamm']));
  expect(await height()).toBe(before);
  expect(dragged).toEqual({ ...usual, 'With momentum': usual['Iterations of alternation'] });
});

test('a signal can be drawn from the keyboard', async ({ open }) => {
  const { signal } = await open('total-variation');
  const before = await signal.read();
  const pencil = signal.element.getByRole('button', { name: 'The pencil' });
  for (let press = 0; press < 4; press++) await pencil.press('ArrowDown');
  expect((await signal.read())['Variation after']).toBeGreaterThan(before['Variation after'] + 60);
});

test('a figure works alone in another site’s frame, with the settings in its address', async ({
  open,
  page,
  serve,
}) => {
  const { regimes } = await open('zigzag');
  await regimes.read();
  await regimes.try('Diverging');
  const address = await regimes.element
    .getByRole('link', { name: 'Open alone' })
    .evaluate(({ href }) => href);
  const host = await serve((_, response) =>
    response
      .writeHead(200, { 'Content-Type': 'text/html' })
      .end(`<iframe src="${address}&condition=nonsense" width="900" height="720"></iframe>`),
  );
  await page.goto(host);
  const frame = page.frameLocator('iframe');
  await expect(frame.locator('dd').first()).toHaveText('Diverging');
  await expect(frame.locator('figure, .predict, .masthead:visible')).toHaveCount(1);
});

test('progress is kept on the device, and can be forgotten', async ({ open, page }) => {
  const KEY = 'overrelax-lessons';
  const exercise = page.locator('[data-exercise=contraction]');
  const answer = async (text) => {
    await exercise.getByRole('textbox').fill(text);
    await exercise.getByRole('button', { name: 'Check' }).click();
  };
  await open('zigzag', '');
  await expect(exercise.locator('[data-answer]')).toBeHidden();
  for (const [text, verdict] of [
    ['', 'Type a number'],
    ['<b>', '“<b>” is not a number'],
    ['0.9', 'too low'],
  ]) {
    await answer(text);
    await expect(exercise.locator('.judgement')).toContainText(verdict);
  }
  await expect(exercise.getByRole('checkbox')).not.toBeChecked();
  await answer('0,9355');
  await expect(exercise.getByRole('checkbox')).toBeChecked();
  await page.locator('[data-exercise=sideways]').getByRole('checkbox').check();
  expect(JSON.parse(await page.evaluate((key) => localStorage[key], KEY))).toEqual({
    version: 1,
    done: ['zigzag/contraction', 'zigzag/sideways'],
  });

  await open('index');
  await expect(page.locator('.progress')).toHaveText(['2 of 3 exercises done']);
  await page.getByRole('button', { name: 'Forget my progress' }).click();
  await expect(page.locator('.progress')).toHaveCount(0);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);

  await test.step('a damaged record is replaced, and a later version’s is left alone', async () => {
    await open('zigzag', '');
    const tickOver = async (record) => {
      await page.evaluate(([key, record]) => localStorage.setItem(key, record), [KEY, record]);
      await exercise.getByRole('checkbox').click();
      return page.evaluate((key) => localStorage[key], KEY);
    };
    expect(await tickOver('{"vers')).toContain('zigzag/contraction');
    expect(await tickOver('{"version":2}')).toBe('{"version":2}');
    await expect(exercise.locator('.done')).toContainText('cannot keep');
  });
});

test('Print draws every figure and opens the derivations, but not the solutions', async ({ open, page }) => {
  const figures = Object.values(await open('zigzag', ''));
  await page.evaluate(() => (window.print = () => (document.body.dataset.printed = 'yes')));
  await page.getByRole('button', { name: 'Print' }).click();
  await expect(page.locator('body[data-printed]')).toBeAttached();
  await page.emulateMedia({ media: 'print' });
  for (const { element } of figures) await expect(element.locator('.chart > svg').first()).toBeVisible();
  await expect(page.locator('.derivation li').first()).toBeVisible();
  await expect(page.locator('.solution:visible, .masthead:visible')).toHaveCount(0);

  await page.emulateMedia({ media: 'screen' });
  await page.evaluate(() => dispatchEvent(new Event('afterprint')));
  await expect(page.locator('.reveal:visible, details[open]')).toHaveCount(0);
});

test('a link to a figure that waits for a prediction shows it', async ({ open, page }) => {
  const { map } = await open('primal-dual', '');
  await page.locator('[data-exercise=cliff] a').click();
  await expect(map.element).toBeInViewport();
});
