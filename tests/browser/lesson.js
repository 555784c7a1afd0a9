/** A lesson's page, as a reader handles it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { test as base, expect, root } from './site.js';

export { expect };
export const LESSONS = JSON.parse(readFileSync(join(root, 'learn', 'order.json'), 'utf8'));

/** The numbers in a text. */
export const numbersIn = (text) => (text.match(/-?\d+(\.\d+)?(e-?\d+)?/g) ?? []).map(Number);

export class Figure {
  constructor(page, id) {
    Object.assign(this, { page, id, element: page.locator(`figure#${id}`) });
  }

  /** Waits for it, and gives its findings by name: as numbers where they are that, and otherwise as text. */
  async read() {
    await this.element.scrollIntoViewIfNeeded();
    await this.page.waitForFunction(
      (id) => /ready|error/.test(document.getElementById(id).dataset.state),
      this.id,
    );
    const [state, findings] = await this.element.evaluate((element) => [
      element.dataset.state,
      [...element.querySelectorAll('dt')].map((name) => [name.textContent, name.nextSibling.textContent]),
    ]);
    expect(state).toBe('ready');
    const plain = (text) => Number(text.replace(/^÷ | dB$|%$/, ''));
    return Object.fromEntries(
      findings.map(([name, text]) => [name, Number.isNaN(plain(text)) ? text : plain(text)]),
    );
  }

  /** Presses the button in the prose that has these words. */
  async try(words) {
    await this.page.locator(`[data-try^="${this.id}?"]`, { hasText: words }).dispatchEvent('click');
    return this.read();
  }

  async type(label, number) {
    const box = this.element.getByRole('textbox', { name: label });
    await box.fill(String(number));
    await box.press('Enter');
    return this.read();
  }

  async press(name) {
    await this.element.getByRole('button', { name, exact: true }).dispatchEvent('click');
    return this.read();
  }

  /** Moves the player, and waits for the charts. */
  async scrub(position) {
    await this.element.getByRole('slider', { name: 'Scrub' }).fill(String(position));
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    return this.read();
  }

  /** A chart's text alternative. */
  told(chart = 0) {
    return this.element.locator('.chart > svg').nth(chart).getAttribute('aria-label');
  }

  /** The corners of each of a chart's curves, in pixels. */
  async curves(chart = 0) {
    const paths = this.element.locator('.chart > svg').nth(chart).locator('> svg:last-of-type > path');
    const outlines = await paths.evaluateAll((all) => all.map((path) => path.getAttribute('d')));
    return outlines.map((outline) => outline.split('L').map(numbersIn));
  }

  /** One channel of a picture, by default the red, as a function of x and y. */
  async picture(index, channel = 0) {
    const { width, text } = await this.element
      .locator('canvas')
      .nth(index)
      .evaluate((canvas) => ({
        width: canvas.width,
        text: canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.join(),
      }));
    const data = text.split(',').map(Number);
    return Object.assign((x, y) => data[4 * (y * width + x) + channel], { width });
  }
}

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** The mean of a function of x and y over a rectangle. */
export const meanOver = (level, [left, right], [top, bottom]) =>
  sum(range(top, bottom).flatMap((y) => range(left, right).map((x) => level(x, y)))) /
  ((right - left) * (bottom - top));

/** How much a picture changes from a pixel to its right and lower neighbours. */
export const slopeOf = (level) => (x, y) =>
  Math.hypot(level(x + 1, y) - level(x, y), level(x, y + 1) - level(x, y));

/** The share of an error picture's square that survives averaging over blocks of so many pixels a side. */
export function breadthOf(level, block) {
  const wrong = (x, y) => level(x, y) - 128;
  const [pixels, blocks] = [
    [0, level.width],
    [0, level.width / block],
  ];
  const smoothed = (x, y) => meanOver(wrong, [block * x, block * (x + 1)], [block * y, block * (y + 1)]) ** 2;
  return meanOver(smoothed, blocks, blocks) / meanOver((x, y) => wrong(x, y) ** 2, pixels, pixels);
}

/** How far an error picture is from plain grey, on average. */
export const faultOf = (level) =>
  meanOver((x, y) => Math.abs(level(x, y) - 128), [0, level.width], [0, level.width]);

/** Runs in the page. Keeps what it asks of the engine in `window.asked`, and its unfinished jobs in `window.running`. */
function recordRequests() {
  const serials = new Map();
  Object.assign(window, { asked: [], running: new Set() });
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data: { session, serial, update } }) => {
        if (update && update.state !== 'running' && serial === serials.get(session)) running.delete(session);
      });
    }

    postMessage(request) {
      // Comlink's calls have the type `APPLY`.
      const { type, argumentList, job, session, serial } = request;
      if (['APPLY', 'solve', 'pace'].includes(type))
        asked.push({ name: argumentList?.[0].value ?? type, job });
      if (['solve', 'pace'].includes(type)) running.add(session);
      if (type === 'solve') serials.set(session, serial);
      super.postMessage(request);
    }
  };
}

export const test = base.extend({
  /** Opens a lesson, and gives its figures by id. */
  open: async ({ page, site }, use) => {
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await page.addInitScript(recordRequests);
    await use(async (name, query = '?answers') => {
      await page.goto(`${site}learn/${name}.html${query}`);
      const ids = await page.locator('figure').evaluateAll((all) => all.map(({ id }) => id));
      return Object.fromEntries(ids.map((id) => [id, new Figure(page, id)]));
    });
  },
});

export function expectBetween(value, least, most) {
  expect(value).toBeGreaterThanOrEqual(least);
  expect(value).toBeLessThanOrEqual(most);
}

/** Checks the page as it stands: narrow and dark, and then wide and light. */
export async function expectAccessible(page) {
  await page.evaluate(axe.source);
  for (const [width, colorScheme, runOnly] of [
    [360, 'dark', ['color-contrast', 'target-size']],
    [1920, 'light'],
  ]) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await expect
      .poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 3000 })
      .toBe(width);
    const { violations } = await page.evaluate(
      (runOnly) => window.axe.run({ runOnly, resultTypes: ['violations'] }),
      runOnly,
    );
    const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`)).toEqual([]);
  }
}

/** Each run of the closing link is one that a figure made on that photo, or else the prose says what differs. */
async function expectLinkToRepeatAFigure(page) {
  const asked = await page.evaluate(() => window.asked.flatMap(({ job }) => job ?? []));
  // At λ = 0 a figure only fetches the photo.
  const jobs = asked.filter(({ runs }) => runs[0].lambda !== '0');
  if (jobs.length === 0) {
    await expect(page.locator('p:has(+ .onward)')).toContainText(/^\s*The workbench .* photo/s);
    return;
  }
  const link = new URLSearchParams(await page.locator('.onward a').evaluate(({ hash }) => hash.slice(1)));
  const made = jobs.flatMap(({ source: { id, noise, shrink = 1 }, runs }) =>
    runs.map((run) => ({ ...run, sample: id, noise: String(noise), shrink: String(shrink) })),
  );
  const runs = [{}, {}, {}, {}];
  const shared = { shrink: '1' };
  for (const [key, value] of link) {
    const [, number, name] = key.match(/^(?:(\d)\.)?(.*)$/);
    const isOwn = ['solver', 'momentum', 'relaxation', 'inner', 'accuracy'].includes(name);
    if (!['show', 'speed', 'axis'].includes(name)) (isOwn ? runs[(number ?? 1) - 1] : shared)[name] = value;
  }
  for (const run of runs.filter(({ solver }, index) => solver || index === 0)) {
    expect(made).toContainEqual(expect.objectContaining({ ...shared, ...run }));
  }
}

const controlsOf = ({ element }) =>
  element.locator('.alone-link').evaluate((link) => [...new URLSearchParams(link.search).keys()]);

/** Embedded figures must open for ever. Add to the file, and never take from it. */
async function expectStoredLinksToFit(name, figures) {
  const stored = JSON.parse(readFileSync(new URL('lesson-links.json', import.meta.url), 'utf8'));
  for (const [id, controls] of Object.entries(stored[name] ?? {})) {
    expect(await controlsOf(figures[id]), id).toEqual(expect.arrayContaining(controls));
  }
}

/** Each box takes the number in its worked solution, and refuses one that is a little further off than it allows. */
async function expectSolutionsToPass(page) {
  await expect(page.locator('[data-exercise]:not(:has(.solution))')).toHaveCount(0);
  for (const exercise of await page.locator('[data-exercise]:has(.check)').all()) {
    const answer = Number(await exercise.locator('[data-answer]').textContent());
    const within = Number(await exercise.locator('.check').getAttribute('data-within')) || 1;
    for (const [given, verdict] of [
      [answer + 2.1 * within, /too high/],
      [answer, /^Right/],
    ]) {
      await exercise.getByRole('textbox').fill(String(given));
      await exercise.getByRole('textbox').press('Enter');
      await expect(exercise.locator('.judgement')).toHaveText(/^(Right|Not yet|This)/);
      expect(await exercise.locator('.judgement').textContent(), `for ${answer}`).toMatch(verdict);
    }
  }
}

/** The teachers' plans open figures with controls that they have. */
async function expectPlansToFit(name, figures) {
  const plans = readFileSync(join(root, 'learn', 'teachers.html'), 'utf8').replaceAll('&amp;', '&');
  for (const [, query] of plans.matchAll(new RegExp(`"\\./${name}\\.html\\?(figure=[^"]*)"`, 'g'))) {
    const wanted = new URLSearchParams(query);
    expect(await controlsOf(figures[wanted.get('figure')]), query).toEqual(
      expect.arrayContaining([...wanted.keys()]),
    );
  }
}

/** One visit checks all of a lesson's claims, each named by its key, and then the page with its figures drawn. */
export function claimsOf(name, claims) {
  test(`what the ${name} lesson says is true, and its page is accessible`, async ({ open, page }) => {
    const figures = await open(name);
    for (const [claim, check] of Object.entries(claims)) await test.step(claim, () => check(figures));
    for (const { element } of Object.values(figures)) {
      const [axes, players] = await element.evaluate((figure) => [
        [...figure.querySelectorAll('.chart > svg > text:nth-of-type(2)')].map((axis) => axis.textContent),
        figure.querySelectorAll('.player').length,
      ]);
      if (axes.some((axis) => /^iterations(?! for)|^gradient/.test(axis)))
        expect(players, 'a run has a player').toBe(1);
    }
    await expectStoredLinksToFit(name, figures);
    await expectLinkToRepeatAFigure(page);
    await expectPlansToFit(name, figures);
    await expectSolutionsToPass(page);
    await expectAccessible(page);
  });
}
