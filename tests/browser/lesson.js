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

  /** A picture's red channel, as a function of x and y. */
  async picture(index) {
    const { width, data } = await this.element
      .locator('canvas')
      .nth(index)
      .evaluate((canvas) => ({
        width: canvas.width,
        data: [...canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data].filter(
          (_, at) => at % 4 === 0,
        ),
      }));
    return (x, y) => data[y * width + x];
  }
}

export const test = base.extend({
  /** Opens a lesson, and gives its figures by id. */
  open: async ({ page, site }, use) => {
    await page.emulateMedia({ reducedMotion: 'reduce' });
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

/** One visit checks all of a lesson's claims, each named by its key, and then the page with its figures drawn. */
export function claimsOf(name, claims) {
  test(`what the ${name} lesson says is true, and its page is accessible`, async ({ open, page }) => {
    const figures = await open(name);
    for (const [claim, check] of Object.entries(claims)) await test.step(claim, () => check(figures));
    await expectAccessible(page);
  });
}
