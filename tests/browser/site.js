/** What the browser tests share: servers for the built site, and the workbench as a user handles it. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { test as base, expect } from '@playwright/test';
import { PNG } from 'pngjs';
import { chromiumPath, QUIET_FLAGS } from '../../tools/lib/browsers.js';
import { listen, staticFiles } from '../../tools/lib/server.js';
import { root, targetFolder } from '../../tools/lib/shell.js';
import { dist } from '../../tools/lib/site.js';
import { HEADERS } from '../../www/site/headers.js';

export { dist, expect, root };

/** 17.6 megapixels in a format that only browsers read: grey bands of 600 rows, at 20, 50 and so on to 200. */
export const BANDS = join(root, 'tests/browser/bands.avif');

export class Workbench {
  constructor(page, site) {
    Object.assign(this, { page, site, status: page.locator('#status'), alert: page.getByRole('alert') });
  }

  /** Opens a link afresh, and waits for the run to end. */
  async visit(hash = '', { url = this.site, state = 'converged' } = {}) {
    await this.page.goto('about:blank');
    await this.page.goto(url + hash);
    return this.reaches(state);
  }

  /** Goes to another link in the open page. */
  follow(hash) {
    return this.page.evaluate(
      (hash) =>
        new Promise((resolve) => {
          addEventListener('popstate', () => resolve(), { once: true });
          location.hash = hash;
        }),
      hash,
    );
  }

  /** Waits for a state, and gives the run's figures. */
  async reaches(state = 'converged') {
    await expect(this.status).toHaveAttribute('data-state', state);
    const data = await this.status.evaluate((element) => ({ ...element.dataset }));
    return Object.fromEntries(
      Object.entries(data).map(([name, text]) => [name, Number.isNaN(Number(text)) ? text : Number(text)]),
    );
  }

  /** Does what starts a job, and waits for a state of that job rather than of the one before. */
  async nextJob(act, state) {
    const before = await this.page.locator('#engine').getAttribute('data-job');
    await act();
    await expect(this.page.locator('#engine')).not.toHaveAttribute('data-job', before);
    return this.reaches(state);
  }

  choose(buffer, name = 'picture.png') {
    return this.page
      .locator('input[type=file]')
      .setInputFiles({ name, mimeType: 'application/octet-stream', buffer });
  }

  async open(buffer, name) {
    const run = await this.nextJob(() => this.choose(buffer, name));
    await expect(this.page).toHaveURL(/picture=own/);
    return run;
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  slider(name) {
    return this.page.getByRole('slider', { name });
  }

  box(name) {
    return this.page.getByRole('textbox', { name });
  }

  async type(name, text) {
    await this.box(name).fill(text);
    await this.box(name).press('Enter');
  }

  /** Types a setting, and waits for the run with it. */
  solveWith(name, text) {
    return this.nextJob(() => this.type(name, text));
  }

  tab(name) {
    return this.page.getByRole('tab', { name });
  }

  unfold(title) {
    return this.page.locator('summary', { hasText: title }).click();
  }

  async save(name = 'Download') {
    // Chromium silently drops an eleventh download within a second.
    await new Promise((resolve) => setTimeout(resolve, (this.savedAt ?? 0) + 120 - Date.now()));
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.button(name).click()]);
    this.savedAt = Date.now();
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async result() {
    return PNG.sync.read((await this.save()).bytes, { skipRescale: true });
  }

  /** The first samples of the middle row of a result's canvas. */
  shown(run = 0) {
    return this.page
      .locator('.pane')
      .nth(run)
      .locator('.result canvas')
      .first()
      .evaluate((canvas) => [
        ...canvas
          .getContext('2d')
          .getImageData(0, canvas.height >> 1, Math.min(canvas.width, 200), 1, { colorSpace: 'srgb' }).data,
      ]);
  }
}

export const test = base.extend({
  /** Starts a server that ends with the test. It takes a request listener, by default the site's own. */
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  serve: async ({}, use) => {
    const servers = [];
    await use(async (listener = staticFiles(dist)) => {
      servers.push(await listen(listener, 0));
      return servers.at(-1).url;
    });
    for (const server of servers) server.close();
  },

  /** The address of the site, with its headers. */
  site: async ({ serve }, use) => use(await serve()),

  /** Any test fails if its page throws, or breaks the content policy. */
  page: async ({ page }, use, { tags }) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()),
    );
    await use(page);
    if (!tags.includes('@throws')) expect(errors).toEqual([]);
  },

  workbench: async ({ page, site }, use) => use(new Workbench(page, site)),
});

/** Options for `test.use`, for tests that Chromium's headless shell will not do for. */
export async function wholeChromium(flag = '--disable-gpu') {
  return { launchOptions: { executablePath: await chromiumPath(), args: [...QUIET_FLAGS, flag] } };
}

/** The site from a host that sets no headers. */
export const plainHost = (folder = dist) => staticFiles(folder, {});

/** The site, with code put in front of the scripts whose names match. */
export function withPrelude(pattern, prelude, headers = HEADERS) {
  const files = staticFiles(dist, headers);
  return (request, response) => {
    if (!pattern.test(request.url)) return files(request, response);
    response.writeHead(200, { ...headers, 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store' });
    response.end(`(${prelude})();${readFileSync(join(dist, request.url), 'utf8')}`);
  };
}

/** A list that grows by each such worker that the page starts from now on. */
export function workersOf(page, pattern = /solver-worker/) {
  const started = [];
  page.on('worker', (worker) => pattern.test(worker.url()) && started.push(worker));
  return started;
}

/** A PNG from a function of (x, y) that gives RGBA. */
export function png(width, height, pixel, options = {}) {
  const data = new (options.bitDepth === 16 ? Uint16Array : Uint8Array)(4 * width * height);
  for (let index = 0; index < width * height; index++)
    data.set(pixel(index % width, Math.floor(index / width)), 4 * index);
  return PNG.sync.write(
    { width, height, data: Buffer.from(data.buffer) },
    { deflateLevel: 1, filterType: 0, ...options },
  );
}

/** Blocks of colour under noise. */
export function noisyBlocks(width, height, alpha = () => 255) {
  let state = 1;
  const noise = () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return state >>> 26;
  };
  return png(width, height, (x, y) => [
    ...[1, 2, 3].map((step) => 40 * (((x >> 5) * step + (y >> 5)) % 5) + noise()),
    alpha(x, y),
  ]);
}

export function overrelax(...args) {
  return execFileSync(join(targetFolder, 'debug', 'overrelax'), args, { encoding: 'utf8', stdio: 'pipe' });
}

/** A JPEG large enough for an overview and for the GPU's trial, and the file that the command makes of it. */
export function largePhoto(info) {
  const [blocks, path, denoised] = ['blocks.png', 'large.jpg', 'clean.jpg'].map((name) =>
    info.outputPath(name),
  );
  writeFileSync(blocks, noisyBlocks(1900, 1200));
  overrelax(blocks, '-o', path, '--lambda=0');
  overrelax(path, '-o', denoised, '--lambda=6');
  return { path, link: '#lambda=6&threads=2', width: '1900', denoised: readFileSync(denoised) };
}

/** An icon file, which only browsers read, around a PNG of 32 × 32. */
export function asIcon(inner) {
  const directory = Buffer.from([0, 0, 1, 0, 1, 0, 32, 32, 0, 0, 1, 0, 32, 0, 0, 0, 0, 0, 22, 0, 0, 0]);
  directory.writeUInt32LE(inner.length, 14);
  return Buffer.concat([directory, inner]);
}

/** A PNG chunk. */
export function chunk(type, body) {
  const typed = Buffer.concat([Buffer.from(type), body]);
  return Buffer.concat([words(body.length), typed, words(crc32(typed))]);
}

/** Big-endian, as PNG has them. */
export const words = (...values) => Buffer.from(new Uint32Array(values).buffer).swap32();

/** A PNG with more chunks after its header. */
export const withChunks = (file, ...chunks) =>
  Buffer.concat([file.subarray(0, 33), ...chunks, file.subarray(33)]);

export const references = JSON.parse(
  readFileSync(join(root, 'tests/reference/reference-solutions.json'), 'utf8'),
);

const rgbAt = (values, { channels }, pixel) =>
  [0, 1, 2].map((channel) => values[pixel * channels + (channel % channels)]);

/** Opens a reference problem as a 16-bit file, and solves it with these further settings. */
export async function openReference(workbench, reference, settings) {
  const { width, height, channels, input, model, coupled, lambda, epsilon } = reference;
  const pixel = (x, y) => [...rgbAt(input, reference, y * width + x).map((value) => 257 * value), 65535];
  if (workbench.reference !== reference) {
    await workbench.nextJob(() => workbench.choose(png(width, height, pixel, { bitDepth: 16 })));
    workbench.reference = reference;
  }
  // A grey picture is stored as three equal channels, each of them the problem.
  const color = channels > 1 && coupled ? 'coupled' : 'per-channel';
  await workbench.follow(
    `#picture=own&model=${model}&color=${color}&lambda=${lambda}&epsilon=${epsilon}&${settings}`,
  );
  return workbench.reaches();
}

/** The RMS distance from the downloaded file to a reference's exact minimiser. */
export async function exactError(workbench, reference) {
  const { data } = await workbench.result();
  const errors = Array.from({ length: reference.width * reference.height }, (_, pixel) =>
    rgbAt(reference.solution, reference, pixel).map(
      (exact, channel) => data[4 * pixel + channel] / 257 - exact,
    ),
  ).flat();
  return Math.hypot(...errors) / Math.sqrt(errors.length);
}
