/** Time and memory against the size of the picture, and memory against the solver. */
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { PNG } from 'pngjs';
import { COMMAND, download, rerun, sideBySide, table } from './rig.js';

/** @typedef {import('./rig.js').Rig} Rig */

/** The same work for each pixel at every size. */
const ITERATIONS = 60;
const SETTINGS = `lambda=30&epsilon=0&iterations=${ITERATIONS}`;

/**
 * Copies of a picture side by side.
 * @param {Rig} rig @param {PNG} tile @param {number} width @param {number} height
 */
function tiled(rig, tile, width, height) {
  const picture = new PNG({ width, height });
  for (let y = 0; y < height; y += tile.height) {
    for (let x = 0; x < width; x += tile.width) {
      PNG.bitblt(
        tile,
        picture,
        0,
        0,
        Math.min(tile.width, width - x),
        Math.min(tile.height, height - y),
        x,
        y,
      );
    }
  }
  const file = join(rig.folder, `${width}.png`);
  writeFileSync(file, PNG.sync.write(picture, { colorType: 2, deflateLevel: 1, filterType: 0 }));
  return file;
}

/**
 * The command's peak resident bytes, where the system tells them.
 * @param {Rig} rig @param {string} file
 */
async function nativePeak(rig, file) {
  const child = spawn(COMMAND, [file, '-o', join(rig.folder, 'result.png')], { stdio: 'ignore' });
  let peak = Number.NaN;
  while (child.exitCode === null && process.platform === 'linux') {
    try {
      peak =
        1024 * Number(readFileSync(`/proc/${child.pid}/status`, 'utf8').match(/VmHWM:\s*(\d+)/)?.[1]) || peak;
    } catch {
      // It has just ended.
    }
    await setTimeout(2);
  }
  return peak;
}

/** @param {import('./rig.js').Page} page */
async function wasmBytes(page) {
  await page.getByRole('button', { name: 'Removed' }).click();
  await setTimeout(2000);
  return Number(await page.locator('#engine').getAttribute('data-memory'));
}

/** @param {Rig} rig */
export async function measure(rig) {
  const source = await rig.open('lambda=0');
  await download(source, join(rig.folder, 'tile.png'));
  await source.close();
  const tile = PNG.sync.read(readFileSync(join(rig.folder, 'tile.png')));

  const rows = [];
  let first;
  for (const [width, height] of /** @type {const} */ ([
    [512, 512],
    [1900, 1264],
    [6000, 4000],
  ])) {
    const [file, pixels] = [tiled(rig, tile, width, height), width * height];
    const page = await rig.open(SETTINGS, { file });
    const { browser, native } = await sideBySide(
      { browser: () => rerun(page), native: () => rig.native(file, SETTINGS) },
      pixels < 1e7 ? 7 : 3,
    );
    await download(page, join(rig.folder, 'result.png'));
    const each = {
      browser: (1e6 * browser.ms) / pixels / ITERATIONS,
      native: (1e6 * native.ms) / pixels / ITERATIONS,
    };
    first ??= each;
    const memory = [(await wasmBytes(page)) / pixels, (await nativePeak(rig, file)) / pixels];
    rows.push([
      pixels / 1e6,
      each.browser,
      each.browser / first.browser,
      each.native,
      each.native / first.native,
      ...memory,
    ]);
    await page.close();
  }
  const heads = [
    'Megapixels',
    'Chromium (ns)',
    'Over the first',
    'Native (ns)',
    'Over the first',
    'Wasm memory (bytes)',
    'Command’s peak (bytes)',
  ];
  table('Time for each pixel and iteration, and all memory for each pixel', heads, rows);

  const solvers = [];
  for (const solver of ['aamm', 'aamm-inexact', 'aadm', 'dual-fista']) {
    const page = await rig.open(`lambda=30&iterations=2&solver=${solver}`, {
      file: join(rig.folder, '6000.png'),
    });
    solvers.push([solver, (await wasmBytes(page)) / 24e6]);
    await page.close();
  }
  table('Wasm memory for each pixel, at 24 megapixels', ['Solver', 'Bytes'], solvers);
}
