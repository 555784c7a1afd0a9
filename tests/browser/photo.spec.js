/** The Photo tab, as a photographer uses it. */

import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { PNG } from 'pngjs';
import { expect, noisyBlocks, overrelax, png, test, wholeChromium, withPrelude } from './site.js';

// The clipboard, the share sheet and downloads belong to the whole browser, and not to its headless shell.
test.use(await wholeChromium());

const SMALL = '#sample=chelsea&shrink=8';
const JARGON = /iteration|solver|\bgap\b|\bbound\b|tolerance|\p{Script=Greek}|\w=\w|pdhg|aamm/iu;

/** Flat grey, with noise of this many levels wherever `spread` says. */
function grain(width, height, spread) {
  let state = 7;
  const noise = () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return state / 2 ** 32 - 0.5;
  };
  return png(width, height, (x, y) => [...[0, 1, 2].map(() => 128 + spread(x, y) * noise()), 255]);
}

/** The files of a ZIP that is not compressed, from its central directory. */
function unzipped(zip) {
  const files = {};
  for (let at = zip.readUInt32LE(zip.length - 6); zip.readUInt32LE(at) === 0x02014b50; ) {
    const [size, nameLength, header] = [
      zip.readUInt32LE(at + 20),
      zip.readUInt16LE(at + 28),
      zip.readUInt32LE(at + 42),
    ];
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const bytes = zip.subarray(start, start + size);
    expect(crc32(bytes)).toBe(zip.readUInt32LE(at + 16));
    files[zip.toString('utf8', at + 46, at + 46 + nameLength)] = bytes;
    at += 46 + nameLength + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return files;
}

test('a photo opens in plain words, with automatic controls that can be changed, undone and redone', async ({
  workbench,
  page,
}) => {
  const hasNoJargon = async () => expect(await page.locator('main').innerText()).not.toMatch(JARGON);
  await workbench.visit(SMALL);
  await expect(workbench.tab('Solver')).toHaveAttribute('aria-selected', 'true');
  await workbench.choose(Buffer.from('a shopping list'));
  await expect(workbench.alert).toContainText('was not opened');
  await expect(workbench.tab('Solver')).toHaveAttribute('aria-selected', 'true');

  await workbench.open(noisyBlocks(160, 128));
  await expect(workbench.tab('Photo')).toHaveAttribute('aria-selected', 'true');
  await expect(page.locator('#found')).toHaveText(/^Found fine noise/);
  await expect(workbench.status).toContainText('Done');
  await hasNoJargon();
  const automatic = await workbench.shown();

  await workbench.type('Strength', '2');
  await workbench.type('Detail', '40');
  await workbench.type('Colour noise', '5');
  await workbench.button('Remove').click();
  await expect(page).toHaveURL(/#picture=own&mode=restore&lambda=2&texture=0.4&color-strength=5&specks=on$/);
  await page.keyboard.press('Control+z');
  await workbench.button('Undo').click();
  await expect(page).toHaveURL(/texture=0.4$/);
  await page.keyboard.press('Control+Shift+z');
  await expect(page).toHaveURL(/color-strength=5$/);
  await workbench.reaches();
  expect(await workbench.shown()).not.toEqual(automatic);
  for (const name of ['strength', 'detail', 'colour noise']) await workbench.button(`Auto ${name}`).click();
  await expect(workbench.button('Redo')).toBeDisabled();
  await expect.poll(() => workbench.shown()).toEqual(automatic);

  const { x, y, width, height } = await workbench.slider('Strength').boundingBox();
  await page.mouse.move(x + width / 5, y + height / 2);
  await page.mouse.down();
  for (const share of [0.3, 0.4, 0.5]) {
    await page.mouse.move(x + share * width, y + height / 2);
    await workbench.reaches();
  }
  await page.mouse.up();
  await workbench.button('Undo').click();
  await expect(page).toHaveURL(/mode=restore$/);

  await page.getByLabel('Sharpen').check();
  await expect(page).toHaveURL(/blur=auto/);
  await expect(page.locator('#found')).toContainText('blur');
  await hasNoJargon();
  await workbench.button('Restart').click();
  await expect(workbench.status).toContainText('Done');

  await workbench.follow('#picture=own&lambda=9&solver=primal-fista&epsilon=0&2.solver=pdhg');
  await expect(workbench.alert).toContainText('needs ε > 0');
  await workbench.tab('Photo').click();
  await expect(workbench.alert).toContainText('The other tab has the details');
  await hasNoJargon();
  await workbench.button('Clean it automatically').click();
  await expect(page).toHaveURL(/#picture=own&mode=restore$/);
});

test('the size on show is that of the file, which can also be copied and shared', async ({
  workbench,
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.addInitScript(() => {
    navigator.canShare = () => true;
    navigator.share = async ({ files: [{ name, type, size }] }) => (window.shared = { name, type, size });
  });
  await workbench.visit(SMALL);
  await workbench.open(noisyBlocks(96, 64), 'dusk.png');
  const told = async () => {
    await expect(page.locator('#size')).toHaveAttribute('data-bytes');
    return Number(await page.locator('#size').getAttribute('data-bytes'));
  };
  const [size, { bytes }] = [await told(), await workbench.save()];
  expect(bytes.length).toBe(size);
  await expect(page.locator('#size strong')).toHaveText(`${Number((size / 1000).toPrecision(3))} kB`);

  await workbench.button('Copy the picture').click();
  await expect(page.locator('#notices')).toContainText('Picture copied');
  const copied = await page.evaluate(async () => {
    const [item] = await navigator.clipboard.read();
    return [...new Uint8Array(await (await item.getType('image/png')).arrayBuffer())];
  });
  expect(PNG.sync.read(Buffer.from(copied)).data.equals(PNG.sync.read(bytes).data)).toBe(true);

  await page.getByLabel('File format').selectOption('jpg');
  await page.getByLabel('JPEG quality').fill('0');
  await expect(page.locator('.file')).toContainText('from 1 to 100');
  await page.getByLabel('JPEG quality').fill('40');
  const smaller = await told();
  expect(smaller).toBeLessThan(size / 2);
  expect((await workbench.save()).bytes.length).toBe(smaller);
  await workbench.button('Share the picture').click();
  await expect
    .poll(() => page.evaluate(() => window.shared))
    .toEqual({ name: 'dusk-denoised.jpg', type: 'image/jpeg', size: smaller });

  // A file whose writing was called off is never the one that is saved.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message, ...rest) {
      const flag = message.argumentList?.at(-1)?.value;
      if (flag instanceof Int32Array) flag[0] = 1;
      post.call(this, message, ...rest);
    };
  });
  await page.getByLabel('JPEG quality').fill('41');
  await expect(page.locator('.file')).toContainText('called off');
});

test('holding shows the original, and the zoom finds where the noise was', async ({ workbench, page }) => {
  await workbench.visit(SMALL);
  await workbench.open(grain(400, 240, (x, y) => (x > 260 && x < 340 && y > 40 && y < 120 ? 24 : 12)));
  const covered = async () =>
    (await page.locator('.input').boundingBox()).width / (await page.locator('.pane').boundingBox()).width;
  await workbench.button('Hold to see the original').hover();
  for (const [press, release] of [
    [() => page.mouse.down(), () => page.mouse.up()],
    [() => page.keyboard.down('Space'), () => page.keyboard.up('Space')],
    [() => page.mouse.move(200, 400).then(() => page.mouse.down()), () => page.mouse.up()],
    [() => page.keyboard.down('\\'), () => page.keyboard.up('\\')],
  ]) {
    await press();
    await expect.poll(covered).toBe(1);
    await release();
    expect(await covered()).toBeCloseTo(0.5, 1);
  }

  await workbench.button('Zoom to noise').click();
  await expect(page).toHaveURL(/zoom=/);
  const view = new URLSearchParams(new URL(page.url()).hash.slice(1));
  expect(Math.abs(view.get('x') - 300)).toBeLessThan(40);
  expect(Math.abs(view.get('y') - 80)).toBeLessThan(40);
});

test('several files get an estimate each and one ZIP, and a bad one stops nothing', async ({
  workbench,
  page,
}, info) => {
  const [faint, heavy] = [grain(96, 80, () => 10), grain(80, 96, () => 70)];
  const expected = (bytes, ...flags) => {
    const [input, output] = ['in.png', 'out.png'].map((name) => info.outputPath(name));
    writeFileSync(input, bytes);
    overrelax(input, '-o', output, '--mode=restore', ...flags);
    return readFileSync(output);
  };
  await workbench.visit(SMALL);
  const files = [
    ['notes.png', Buffer.from('a shopping list')],
    ['night.png', faint],
    ['cut.png', heavy.subarray(0, 500)],
    ['night.png', heavy],
  ];
  await page
    .locator('#file')
    .setInputFiles(files.map(([name, buffer]) => ({ name, buffer, mimeType: 'image/png' })));
  const saveAll = async () => {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download all' }).click(),
    ]);
    return unzipped(readFileSync(await download.path()));
  };
  expect(await saveAll()).toEqual({
    'night-denoised.png': expected(faint),
    'night-denoised-2.png': expected(heavy),
  });
  await expect(page.locator('.batch')).toContainText('2 of 4 ready, 2 left out');
  await expect(page.locator('.batch li').nth(2)).toContainText(/cut short|truncated/);

  await page.locator('.batch li button').last().click();
  await expect(workbench.status).toHaveAttribute('data-width', '80');
  await workbench.button('Remove').click();
  await workbench.type('Strength', '0');
  await expect(page).toHaveURL(/lambda=0/);
  await page.reload();
  await expect(workbench.status).toHaveAttribute('data-width', '80');
  expect(await saveAll()).toEqual({
    'night-denoised.png': expected(faint),
    'night-denoised-2.png': expected(heavy, '--lambda=0', '--specks=on'),
  });
});

test('a batch that is stopped half-way gives what is ready, and can go on', async ({
  workbench,
  page,
  serve,
}) => {
  // The worker never gets to the end of one file, until it is let through.
  const stalling = () => {
    const { arrayBuffer, slice } = Blob.prototype;
    const gate = new Promise((resolve) => (self.letThrough = resolve));
    Blob.prototype.slice = function (...args) {
      const part = slice.apply(this, args);
      if (this.name === 'slow.png') part.arrayBuffer = () => gate.then(() => arrayBuffer.call(part));
      return part;
    };
  };
  await workbench.visit(SMALL, { url: await serve(withPrelude(/solver-worker/, stalling)) });
  const files = ['first', 'bad', 'slow', 'last'].map((name) => ({
    name: `${name}.png`,
    mimeType: 'image/png',
    buffer: name === 'bad' ? Buffer.from('no picture') : noisyBlocks(48, 40),
  }));
  const downloads = [];
  page.on('download', (download) => downloads.push(download));
  const saved = async (name) => {
    const before = downloads.length;
    await page.getByRole('button', { name }).click();
    await expect.poll(() => downloads.length).toBe(before + 1);
    return Object.keys(unzipped(readFileSync(await downloads.at(-1).path())));
  };
  await page.locator('#file').setInputFiles(files);
  await page.getByRole('button', { name: 'Download all' }).click();
  await expect(page.locator('.batch li').nth(2)).toContainText('Cleaning');
  await workbench.button('Stop').click();
  await expect(page.locator('.batch li').last()).toContainText('Stopped');
  expect(await saved('Download those ready')).toEqual(['first-denoised.png']);
  await expect(page.locator('#notices')).toContainText(/last.png.* has not been cleaned yet/);

  for (const worker of page.workers().filter((each) => /solver-worker/.test(each.url())))
    await worker.evaluate(() => self.letThrough());
  await workbench.button('Go on').click();
  expect(await saved('Download all')).toEqual(
    ['first', 'slow', 'last'].map((name) => `${name}-denoised.png`),
  );
  expect(downloads).toHaveLength(2);
});

test('a file that keeps crashing the engine is left out, and the next is done', { tag: '@throws' }, async ({
  workbench,
  page,
  serve,
}) => {
  const crashing = () => {
    const { slice } = Blob.prototype;
    Blob.prototype.slice = function (...args) {
      if (this.name === 'cursed.png') throw new Error('a fault');
      return slice.apply(this, args);
    };
  };
  await workbench.visit(SMALL, { url: await serve(withPrelude(/solver-worker/, crashing)) });
  const files = ['first', 'cursed', 'last'].map((name) => ({
    name: `${name}.png`,
    mimeType: 'image/png',
    buffer: noisyBlocks(40, 40),
  }));
  await page.locator('#file').setInputFiles(files);
  await expect(page.locator('.batch')).toContainText(/2 of 3 ready.*cursed.*failed twice/);
  await workbench.reaches();
});

test('neither an example nor the last photo’s settings reach the next photo', async ({ workbench, page }) => {
  const opensAfresh = async (width) => {
    await workbench.choose(noisyBlocks(width, 40));
    await expect(workbench.status).toHaveAttribute('data-width', String(width));
    await expect(page).toHaveURL(/#picture=own&mode=restore$/);
    await expect(workbench.tab('Photo')).toHaveAttribute('aria-selected', 'true');
  };
  await workbench.visit(`${SMALL}&lambda=9&mode=exact`);
  await workbench.unfold('Deblur');
  await workbench.button('Try the camera example').click();
  await expect(page).toHaveURL(/blur=box:9/);
  await workbench.type('Blur width', '5');
  await expect(page).toHaveURL(/blur=box:5/);
  await page.reload();
  await opensAfresh(41);
  await workbench.type('Strength', '3');
  await expect(page).toHaveURL(/lambda=3/);
  await opensAfresh(42);

  await page.goBack();
  await expect(workbench.box('Strength')).toHaveValue('3');
  await workbench.tab('Solver').click();
  await workbench.unfold('Picture and noise');
  await workbench.type('Added noise', '30');
  await expect(page).toHaveURL(/noise=30/);
  await opensAfresh(43);
});
