import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import puppeteer from 'puppeteer-core';
import { firefoxPath } from '../../tools/lib/browsers.js';
import { expect, noisyBlocks, overrelax, plainHost, test } from './site.js';

// Playwright drives only its own build of Firefox.
test('Firefox gains threads from the service worker, and gives the command line’s pixels and a lesson’s counts', async ({
  serve,
}, info) => {
  const executablePath = firefoxPath();
  test.skip(!executablePath, 'Firefox is not installed');
  const [input, expected, downloads] = ['in.png', 'out.png', 'downloads'].map((name) =>
    info.outputPath(name),
  );
  mkdirSync(downloads);
  writeFileSync(input, noisyBlocks(150, 97));
  overrelax(input, '-o', expected);

  const extraPrefsFirefox = {
    'browser.download.folderList': 2,
    'browser.download.dir': downloads,
    'browser.download.useDownloadDir': true,
  };
  const browser = await puppeteer.launch({ browser: 'firefox', executablePath, extraPrefsFirefox });
  try {
    const page = await browser.newPage();
    const status = () =>
      page.evaluate(() => ({ ...document.querySelector('#status').dataset })).catch(() => ({}));
    const host = await serve(plainHost());
    // The page reloads itself, which can cut the first navigation short.
    await page.goto(`${host}#threads=2`).catch(() => undefined);
    await expect.poll(status).toMatchObject({ state: 'converged', threads: '2', width: '512' });

    await (await page.$('input[type=file]')).uploadFile(input);
    await expect.poll(status).toMatchObject({ state: 'converged', width: '150' });
    await page.click('#download');
    const saved = info.outputPath('downloads', 'in-denoised.png');
    await expect.poll(() => existsSync(saved) && statSync(saved).size).toBe(statSync(expected).size);
    expect(PNG.sync.read(readFileSync(saved)).data.equals(PNG.sync.read(readFileSync(expected)).data)).toBe(
      true,
    );

    await page.focus('input[type=range]');
    await page.keyboard.press('End');
    await expect.poll(() => page.evaluate(() => location.hash)).toContain('lambda=100');
    await expect.poll(status).toMatchObject({ state: 'converged' });

    await page.goto(`${host}learn/momentum.html?figure=race`);
    await page.waitForSelector('#race[data-state=ready] .chart svg');
    expect(await page.$$eval('dd', (all) => all.map(({ textContent }) => textContent))).toEqual([
      '185',
      '35',
    ]);
  } finally {
    await browser.close();
  }
});
