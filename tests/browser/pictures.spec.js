import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import {
  asIcon,
  chunk,
  expect,
  noisyBlocks,
  overrelax,
  png,
  root,
  test,
  withChunks,
  withPrelude,
} from './site.js';

test('a picture comes from the chooser, a drop or a paste, with the link’s settings and no noise', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=0&noise=30');
  const file = noisyBlocks(41, 23);
  expect(await workbench.open(file)).toMatchObject({ width: 41, height: 23 });
  expect((await workbench.result()).data.equals(PNG.sync.read(file).data)).toBe(true);

  for (const [type, width] of [
    ['drop', 30],
    ['paste', 1],
  ]) {
    await page.evaluate(
      ([type, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], 'x.png'));
        const event =
          type === 'drop'
            ? new DragEvent(type, { dataTransfer: transfer, bubbles: true })
            : new ClipboardEvent(type, { clipboardData: transfer, bubbles: true });
        document.body.dispatchEvent(event);
      },
      [type, [...noisyBlocks(width, 1)]],
    );
    await expect(workbench.status).toHaveAttribute('data-width', String(width));
    await workbench.reaches();
  }
});

test('the page and the command line give the same pixels, and keep alpha', async ({ workbench }, info) => {
  const file = noisyBlocks(150, 97, (x) => Math.max(0, 2 * x - 60));
  const [input, output] = [info.outputPath('in.png'), info.outputPath('out.png')];
  writeFileSync(input, file);
  const told = JSON.parse(overrelax(input, '-o', output, '--json'));
  await workbench.visit('#mode=exact');
  expect(await workbench.open(file)).toMatchObject({ iterations: told.iterations, bound: told.bound });
  await expect(workbench.box('Strength')).toHaveValue(String(told.lambda));
  const { data } = await workbench.result();
  expect(data.equals(PNG.sync.read(readFileSync(output)).data)).toBe(true);
  const alpha = (rgba) => rgba.filter((_, index) => index % 4 === 3);
  expect(alpha(data)).toEqual(alpha(PNG.sync.read(file).data));
});

test('a bad file is named, the picture on show stays, and the next file works', async ({ workbench }) => {
  await workbench.visit('#lambda=8');
  const good = noisyBlocks(64, 48);
  const run = await workbench.open(good);
  const shown = await workbench.shown();
  const header = Buffer.from(good.subarray(16, 29));
  header.writeUInt32BE(20000, 0);
  header.writeUInt32BE(20000, 4);
  for (const [bytes, cause] of [
    [Buffer.alloc(0), /empty/],
    [Buffer.from('a shopping list'), /not a picture|format/i],
    [good.subarray(0, 900), /cut short|truncated/],
    [Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic', 'latin1'), /HEIC/],
    [Buffer.concat([good.subarray(0, 8), chunk('IHDR', header), good.subarray(33)]), /20000.*limit/],
  ]) {
    await workbench.choose(bytes, '<img src=x> صورة 写真.png');
    await expect(workbench.alert).toContainText(cause);
    await expect(workbench.alert).toContainText('<img src=x> صورة 写真.png');
    expect(await workbench.reaches()).toEqual(run);
    expect(await workbench.shown()).toEqual(shown);
  }
  await workbench.choose(noisyBlocks(20, 20), '写真.png');
  await expect(workbench.status).toHaveAttribute('data-width', '20');
  await expect(workbench.alert).toHaveCount(0);
  expect((await workbench.save()).name).toBe('写真-denoised.png');
});

test('a format that only the browser reads still opens', async ({ workbench, page }) => {
  const inner = noisyBlocks(32, 32);
  await workbench.visit('#lambda=0');
  await workbench.open(asIcon(inner), 'icon.ico');
  await expect(page.locator('#notices')).toContainText('The browser decoded this format');
  await expect(page.locator('#notices')).not.toContainText('noise');
  expect((await workbench.result()).data.equals(PNG.sync.read(inner).data)).toBe(true);
});

test('16-bit data that fills little of its range is stretched for viewing, and keeps its depth', async ({
  workbench,
}) => {
  const level = (x, y) => 1000 + (x > 40 ? 600 : 0) + (Math.imul(x * 97 + y * 8191, 2654435761) ** 2 % 101);
  await workbench.visit();
  await workbench.open(
    png(80, 80, (x, y) => [level(x, y), level(x, y), level(x, y), 65535], { bitDepth: 16, colorType: 0 }),
  );
  await workbench.tab('Solver').click();
  expect(Math.max(...(await workbench.shown()).filter((_, index) => index % 4 === 0))).toBeGreaterThan(200);
  await workbench.button('Stretch').click();
  await expect.poll(async () => (await workbench.shown())[4 * 70]).toBe(6);
  await workbench.slider('Strength').press('End');
  await expect.poll(async () => Number(await workbench.box('Strength').inputValue())).toBeGreaterThan(1);
  expect(Number(await workbench.box('Strength').inputValue())).toBeLessThan(1.2);
  const { depth, data } = await workbench.result();
  expect(depth).toBe(16);
  expect(Math.abs(data[4 * (40 * 80 + 10)] - 1050)).toBeLessThan(20);
});

test('the picture is shown through its colour profile, which the download keeps', async ({ workbench }) => {
  // The smallest matrix profile: sRGB's primaries with red and blue exchanged.
  const fixed = (...values) =>
    Buffer.concat(values.map((value) => Buffer.from(new Int32Array([value * 65536]).buffer).reverse()));
  const word = (value) => fixed(value / 65536);
  const xyz = (...values) => Buffer.concat([Buffer.from('XYZ \0\0\0\0'), fixed(...values)]);
  const curve = Buffer.concat([Buffer.from('curv\0\0\0\0'), word(1), Buffer.from([2, 51, 0, 0, 0, 0, 0, 0])]);
  const tags = Object.entries({
    rXYZ: xyz(0.143, 0.061, 0.714),
    gXYZ: xyz(0.385, 0.717, 0.097),
    bXYZ: xyz(0.436, 0.222, 0.014),
    wtpt: xyz(0.9642, 1, 0.8249),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  });
  const start = 132 + 12 * tags.length;
  const header = Buffer.alloc(128);
  header.writeUInt32BE(start + 20 * tags.length, 0);
  header.write('\x02\x10\0\0mntrRGB XYZ ', 8, 'latin1');
  header.write('acsp', 36);
  fixed(0.9642, 1, 0.8249).copy(header, 68);
  const table = tags.flatMap(([name], index) => [Buffer.from(name), word(start + 20 * index), word(20)]);
  const profile = Buffer.concat([header, word(tags.length), ...table, ...tags.map(([, body]) => body)]);
  const red = png(20, 20, () => [255, 0, 0, 255], { colorType: 2 });
  const tagged = chunk('iCCP', Buffer.concat([Buffer.from('swap\0\0'), deflateSync(profile)]));

  await workbench.visit('#lambda=5');
  await workbench.open(withChunks(red, tagged));
  const [shownRed, , shownBlue] = await workbench.shown();
  expect(shownBlue).toBeGreaterThan(240);
  expect(shownRed).toBeLessThan(30);
  const { bytes } = await workbench.save();
  expect(bytes.includes('iCCP')).toBe(true);
  expect([...PNG.sync.read(bytes).data.subarray(0, 3)]).toEqual([255, 0, 0]);
});

test('it saves JPEG and TIFF, and refuses a depth that the format lacks', async ({ workbench, page }) => {
  await workbench.visit('#sample=chelsea&lambda=5');
  await workbench.unfold('Save and embed');
  for (const [format, magic] of [
    ['JPEG', /^\xff\xd8/],
    ['TIFF', /^(II|MM)/],
  ]) {
    await page.getByLabel('File format').selectOption({ label: format });
    expect((await workbench.save()).bytes.toString('latin1', 0, 2)).toMatch(magic);
  }
  await page.getByLabel('File format').selectOption('png');
  await page.getByLabel('Depth').selectOption('float');
  await workbench.button('Download').click();
  await expect(workbench.alert).toContainText('TIFF');
});

/** The red of a preview of `noisyBlocks(2400, …)`, at the middles of blocks: its step to the next pixel, and its error. */
function measurePreview(page) {
  return page
    .locator('.result canvas')
    .nth(1)
    .evaluate((canvas) => {
      const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const [block, side] = [(32 * width) / 2400, 40];
      let [roughness, bias] = [0, 0];
      for (let index = 0; index < side * side; index++) {
        const [column, row] = [index % side, Math.floor(index / side)];
        const at = 4 * (Math.floor((row + 0.5) * block) * width + Math.floor((column + 0.5) * block));
        roughness += Math.abs(data[at] - data[at + 4]) / side ** 2;
        bias += Math.abs(data[at] - 40 * ((column + row) % 5) - 31.5) / side ** 2;
      }
      return { pixels: width * height, roughness, bias };
    });
}

test('a large picture previews under a slider, can be cancelled, and is saved whole', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=6');
  await workbench.open(noisyBlocks(2400, 1600));
  expect(Number(await page.locator('#engine').getAttribute('data-memory'))).toBeLessThan(64 * 2400 * 1600);

  const { x, y, width, height } = await workbench.slider('Strength').boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  const previewAt = async (pointerX) => {
    await workbench.nextJob(() => page.mouse.move(pointerX, y + height / 2), 'running');
    await expect(workbench.status).toContainText('Preview');
    await expect(workbench.status).toHaveAttribute('data-bound', 'Infinity');
  };
  await previewAt(x + 2);
  await expect.poll(async () => (await measurePreview(page)).roughness).toBeGreaterThan(3);
  await previewAt(x + width - 2);
  await expect.poll(async () => (await measurePreview(page)).roughness).toBeLessThan(0.5);
  const { pixels, bias } = await measurePreview(page);
  expect(pixels).toBeLessThanOrEqual(400_000);
  expect(bias, 'it is this picture, in its place').toBeLessThan(20);
  await page.mouse.up();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await workbench.button('Cancel').click();
  await workbench.reaches('stopped');

  await workbench.type('Strength', '4');
  expect(await workbench.result()).toMatchObject({ width: 2400, height: 1600 });
  expect((await workbench.reaches()).bound).toBeLessThanOrEqual(0.1);
  await expect(page).toHaveURL(/lambda=4/);
  await expect(workbench.button('See the detail')).toBeVisible();
  await page.getByRole('button', { name: /zoom to 100%/ }).click();
  await expect(workbench.button('See the detail')).toBeHidden();
  const detail = page.locator('.result canvas').nth(1);
  await expect(detail).toBeVisible();
  expect(await detail.evaluate((canvas) => canvas.width)).toBe(
    Math.round((await detail.boundingBox()).width),
  );
});

test('with too little memory it says so, keeps the picture, and offers a smaller one', async ({
  workbench,
  page,
  serve,
}) => {
  const smallDevice = () => {
    const { Memory } = WebAssembly;
    WebAssembly.Memory = new Proxy(Memory, {
      construct: (_, [options]) => new Memory({ ...options, maximum: 1400 }),
    });
  };
  await workbench.visit('#lambda=5&threads=2', {
    url: await serve(withPrelude(/solver-worker/, smallDevice)),
  });
  await workbench.choose(noisyBlocks(2000, 1400), 'big.png');
  await expect(workbench.alert).toContainText('not enough memory');
  expect(await workbench.reaches()).toMatchObject({ width: 512 });
  await expect(workbench.button('Crop to the middle')).toBeVisible();
  await page.getByRole('button', { name: /smaller copy \(1000 × 700\)/ }).click();
  await expect(workbench.status).toHaveAttribute('data-width', '1000');
  expect((await workbench.save()).name).toBe('big-smaller-denoised.png');
});

test('every format gives the command line’s file, byte for byte, with or without nested workers', async ({
  workbench,
  serve,
}, info) => {
  const folder = join(root, 'tests/pictures/files');
  const all = readdirSync(folder).filter((name) => !/^refused-|\.png$/.test(name));
  const withoutWorkers = await serve(withPrelude(/solver-worker/, () => delete self.Worker));
  for (const [url, names] of [
    [workbench.site, all],
    [withoutWorkers, all.slice(0, 2)],
  ]) {
    await workbench.visit('#lambda=4', { url });
    await workbench.unfold('Save and embed');
    await workbench.page.getByLabel('File format').selectOption('tiff');
    for (const name of names) {
      overrelax(join(folder, name), '-o', info.outputPath('out.tiff'), '--lambda=4');
      await workbench.choose(readFileSync(join(folder, name)), name);
      const saved = await workbench.save();
      expect(saved.name).toBe(name.replace(/\.\w+$/, '-denoised.tiff'));
      expect(saved.bytes.equals(readFileSync(info.outputPath('out.tiff'))), name).toBe(true);
    }
  }
});
