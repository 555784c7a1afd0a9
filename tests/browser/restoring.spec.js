/** `mode=restore` in the page. */
import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, noisyBlocks, overrelax, test } from './site.js';

/** Blocks of colour under noise, with salt in one sample of 37. */
function specked(width = 200, height = 160) {
  const picture = PNG.sync.read(noisyBlocks(width, height));
  for (let index = 0; index < picture.data.length; index += 37) picture.data[index] = 255;
  return PNG.sync.write(picture, { colorType: 2 });
}

test('one’s own picture opens in restore, says what was found, and has the command’s pixels', async ({
  workbench,
  page,
}, info) => {
  const [input, output] = ['in.png', 'out.png'].map((name) => info.outputPath(name));
  writeFileSync(input, noisyBlocks(200, 160));
  const { findings } = JSON.parse(overrelax(input, '-o', output, '--mode=restore', '--json'));
  // Its noise is uniform over 64 levels.
  expect(Math.abs(findings.sigma - 64 / Math.sqrt(12))).toBeLessThan(2);

  await workbench.visit();
  await workbench.solveWith('Strength', '80');
  await workbench.open(readFileSync(input));
  await expect(page).toHaveURL(/#picture=own&mode=restore$/);
  await expect(page.locator('#found')).toContainText(/Found fine noise of about \d+ grey levels/);
  await workbench.tab('Solver').click();
  await expect(page.locator('#notices')).toContainText(/Found fine noise of about \d+ grey levels/);
  await expect(workbench.status).toContainText(/^Restored: .*in the inner solve, within/);
  expect((await workbench.result()).data.equals(PNG.sync.read(readFileSync(output)).data)).toBe(true);

  const [before, { iterations, ms }] = [await workbench.shown(), await workbench.reaches()];
  await workbench.unfold('Restoring');
  expect(await workbench.solveWith('Texture', '0.2')).toMatchObject({ iterations, ms });
  expect(await workbench.shown()).not.toEqual(before);

  await workbench.unfold('Picture and noise');
  await workbench.button('Coffee').click();
  await expect(page).toHaveURL(/sample=coffee/);
  expect(page.url()).not.toContain('mode=');
});

test('a large photo’s specks stay away under a slider, and Texture needs no preview', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#sample=chelsea&shrink=8');
  await workbench.open(specked(1920, 1200));
  await workbench.tab('Solver').click();
  await workbench.unfold('Restoring');
  const { iterations } = await workbench.reaches();
  const hold = async (name, share, state) => {
    const { x, y, width, height } = await workbench.slider(name).boundingBox();
    await page.mouse.move(x + share * width, y + height / 2);
    return workbench.nextJob(() => page.mouse.down(), state);
  };
  await workbench.slider('Texture').scrollIntoViewIfNeeded();
  expect(await hold('Texture', 0.5)).toMatchObject({ iterations });
  expect(await workbench.nextJob(() => page.mouse.up())).toMatchObject({ iterations });

  await workbench.slider('Strength').scrollIntoViewIfNeeded();
  await hold('Strength', 0.01, 'running');
  await expect(workbench.status).toContainText('Preview');
  // The first block is black under noise of 0 to 63. Salt would raise its mean by 6.
  const meanOfBlackBlocks = (canvas) => {
    const step = 1920 / canvas.width;
    const sums = [0, 1, 2, 3, 4, 5, 6].flatMap((block) => {
      const { data } = canvas
        .getContext('2d')
        .getImageData((160 * block + 3) / step, 1, 24 / step, 24 / step);
      return [...data].filter((_, index) => index % 4 < 3);
    });
    return sums.reduce((sum, level) => sum + level) / sums.length;
  };
  expect(await page.locator('.result canvas').nth(1).evaluate(meanOfBlackBlocks)).toBeLessThan(34);
});

test('a link’s objective keeps the picture in exact, which offers to restore its specks', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=5');
  await workbench.open(specked());
  await expect(workbench.status).toContainText('Within 0.1 grey levels of the exact answer');
  await expect(page.locator('#notices')).toContainText('has specks, which mode=restore removes');
  await workbench.button('Restore it').click();
  await expect(page.locator('#notices')).toContainText(/Filled in [\d,]+ specks/);
});
