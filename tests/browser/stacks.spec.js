import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, noisyBlocks, overrelax, root, test } from './site.js';

const pathOf = (name) => join(root, 'tests/pictures/whole', name);

/** A FITS cube of floats, from a function of (plane, x, y). */
function cube(planes, side, sample) {
  const sizes = { SIMPLE: 'T', BITPIX: -32, NAXIS: 3, NAXIS1: side, NAXIS2: side, NAXIS3: planes };
  const cards = Object.entries(sizes).map(([key, value]) =>
    `${key.padEnd(8)}= ${String(value).padStart(20)}`.padEnd(80),
  );
  const data = Buffer.alloc(Math.ceil((4 * planes * side * side) / 2880) * 2880);
  for (let index = 0; index < planes * side * side; index++)
    data.writeFloatBE(
      sample(Math.floor(index / side / side), index % side, Math.floor(index / side) % side),
      4 * index,
    );
  return Buffer.concat([Buffer.from(`${cards.join('')}END`.padEnd(2880)), data]);
}

function noise() {
  let state = 1;
  const uniform = () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return state / 2 ** 32 - 0.5;
  };
  return () => uniform() + uniform() + uniform();
}

test('stacks, maps and FITS files are saved whole, as the command saves them', async ({
  workbench,
}, info) => {
  await workbench.visit('#lambda=4');
  for (const [name, saved] of [
    ['hyperstack.tif', 'hyperstack-denoised.tiff'],
    ['channels.ome.tif', 'channels-denoised.ome.tiff'],
    ['bands-interleaved.tif', 'bands-interleaved-denoised.tiff'],
    ['map.tif', 'map-denoised.tiff'],
    ['fax-4.tif', 'fax-4-denoised.tiff'],
    ['cube.fits', 'cube-denoised.fits'],
  ]) {
    overrelax(pathOf(name), '-o', info.outputPath(saved), '--lambda=4');
    await workbench.choose(readFileSync(pathOf(name)), name);
    const file = await workbench.save();
    expect(file.name).toBe(saved);
    expect(file.bytes.equals(readFileSync(info.outputPath(saved))), name).toBe(true);
  }
});

test('a slider goes through the planes, and a format of one picture gets the one on show', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=0');
  await expect(workbench.slider('Plane')).toHaveCount(0);
  await workbench.open(readFileSync(pathOf('one-directory.tif')), 'stack.tif');
  // The middle row is y = 3.
  expect((await workbench.shown())[0]).toBe(33);
  await workbench.slider('Plane').press('ArrowRight');
  await expect.poll(async () => (await workbench.shown())[0]).toBe(70);
  await workbench.slider('Plane').press('End');
  await expect.poll(async () => (await workbench.shown())[0]).toBe(24);

  await workbench.unfold('Save and embed');
  await page.getByLabel('File format').selectOption('png');
  expect(PNG.sync.read((await workbench.save()).bytes).data[0]).toBe(111);
  await expect(page.locator('#notices')).toContainText('only plane 4');
  await workbench.choose(noisyBlocks(20, 20));
  await expect(workbench.slider('Plane')).toHaveCount(0);
});

test('an empty plane is stepped over and comes back, and the bound covers the others', async ({
  workbench,
  page,
}, info) => {
  const [grain, input, output] = [noise(), info.outputPath('in.fits'), info.outputPath('out.fits')];
  writeFileSync(
    input,
    cube(4, 64, (plane, x) => (plane === 0 ? Number.NaN : 0.3 + 0.4 * (x > 32) + 0.05 * plane * grain())),
  );
  overrelax(input, '-o', output, '--epsilon=1');
  await workbench.visit('#epsilon=1');
  await workbench.open(readFileSync(input), 'cube.fits');
  await expect(workbench.box('Plane')).toHaveValue('2');
  expect((await workbench.save()).bytes.equals(readFileSync(output))).toBe(true);
  await expect(page.locator('#notices')).toContainText('Plane 1: There is no valid sample');
  await expect(page.locator('#proven')).toContainText('of the exact answer in all 4 planes');
});

test('each channel has one strength for all its planes, as in the command', async ({ workbench }, info) => {
  const [input, output] = [
    join(root, 'tests/pictures/measured/two-channels.tif'),
    info.outputPath('out.tif'),
  ];
  const { lambdas } = JSON.parse(overrelax(input, '-o', output, '--mode=restore', '--json'));
  await workbench.visit('#sample=chelsea&shrink=8');
  await workbench.open(readFileSync(input), 'film.tif');
  await workbench.tab('Solver').click();
  for (const lambda of [...lambdas, ...lambdas]) {
    await expect(workbench.box('Strength')).toHaveValue(String(lambda));
    await workbench.slider('Plane').press('ArrowRight');
  }
  expect((await workbench.save()).bytes.equals(readFileSync(output))).toBe(true);
});

test('a stack whose planes differ in contrast has the command’s ε and tol under blur=auto', async ({
  workbench,
}, info) => {
  const grain = noise();
  const [input, output] = ['film.fits', 'out.fits'].map((name) => info.outputPath(name));
  writeFileSync(
    input,
    cube(3, 64, (plane, x) => (1 + 3 * plane) * (300 + (x >> 4) * 100 + 40 * grain())),
  );
  const { epsilon } = JSON.parse(overrelax(input, '-o', output, '--blur=auto', '--lambda=9000', '--json'));
  await workbench.visit('#sample=chelsea&shrink=8&blur=auto&lambda=9000');
  await workbench.open(readFileSync(input), 'film.fits');
  await expect(workbench.box('Softness')).toHaveValue(String(epsilon));
  expect((await workbench.save()).bytes.equals(readFileSync(output))).toBe(true);
});

test('saving a stack shows its progress, and can be cancelled', async ({ workbench, page }) => {
  const grain = noise();
  await workbench.visit('#sample=chelsea&shrink=8&lambda=200&epsilon=0&tol=0.000001&iterations=2000', {
    state: 'stopped',
  });
  await workbench.choose(
    cube(600, 64, () => 0.5 + grain()),
    'film.fits',
  );
  await expect(workbench.slider('Plane')).toBeVisible();
  let downloads = 0;
  page.on('download', () => downloads++);
  await workbench.button('Download').click();
  await expect.poll(() => page.getByLabel('Planes saved').evaluate((bar) => bar.value)).toBeGreaterThan(0);
  await workbench.button('Cancel').click();
  await expect(workbench.button('Download')).not.toHaveAttribute('aria-busy');
  await expect(page.getByLabel('Planes saved')).toHaveCount(0);
  expect(downloads).toBe(0);
});

test('a JPEG is saved as a JPEG of no more than its size, with the metadata that was chosen', async ({
  workbench,
  page,
}, info) => {
  const [blocks, photo] = [info.outputPath('blocks.png'), info.outputPath('photo.jpg')];
  writeFileSync(blocks, noisyBlocks(320, 240));
  overrelax(blocks, '-o', photo, '--lambda=0', '--quality=60');
  await workbench.visit('#lambda=2');
  await workbench.open(readFileSync(photo), 'photo.jpg');
  const { name, bytes } = await workbench.save();
  expect(name).toBe('photo-denoised.jpg');
  expect(bytes.length).toBeLessThan(1.05 * readFileSync(photo).length);
  await workbench.unfold('Save and embed');
  await page.getByLabel('JPEG quality').fill('100');
  expect((await workbench.save()).bytes.length).toBeGreaterThan(2 * bytes.length);
  await page.getByLabel('JPEG quality').fill('0');
  await workbench.button('Download').click();
  await expect(workbench.alert).toContainText('from 1 to 100');
  await page.getByLabel('JPEG quality').fill('');

  await workbench.choose(readFileSync(pathOf('photo.jpg')), 'tagged.jpg');
  const holds = async () => {
    const { bytes } = await workbench.save();
    return ['Lumen', 'SECRET'].map((text) => bytes.includes(text));
  };
  expect(await holds()).toEqual([true, false]);
  await expect(page.locator('#notices')).toContainText('GPS position');
  await page.getByLabel('Metadata').selectOption('all');
  expect(await holds()).toEqual([true, true]);
  await page.getByLabel('Metadata').selectOption('none');
  expect(await holds()).toEqual([false, false]);
});
