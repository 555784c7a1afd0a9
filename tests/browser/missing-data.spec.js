import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, overrelax, root, test } from './site.js';

const path = (name) => join(root, 'tests', 'pictures', 'measured', `${name}.tif`);

/** The pixels of the result's canvas that are clear. */
function clearPixels(page) {
  return page
    .locator('.result canvas')
    .first()
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((byte, index) => index % 4 === 3 && byte === 0).length;
    });
}

test('holes are counted and shown, and the file is the command line’s', async ({ workbench, page }, info) => {
  for (const [name, holes] of Object.entries({ 'lowest-float': 105, nan: 105, tagged: 105, tiny: 0 })) {
    const output = info.outputPath(`${name}.tif`);
    const told = JSON.parse(overrelax(path(name), '-o', output, '--json'));
    await workbench.visit('#sample=chelsea&shrink=8&mode=exact');
    expect(await workbench.open(readFileSync(path(name)), 'map.tif')).toMatchObject({
      bound: told.bound,
      width: 64,
    });
    expect([told.missing, await clearPixels(page)]).toEqual([holes, holes]);
    await expect(page.locator('#notices').getByText('105 of 4,096 samples are missing')).toHaveCount(
      holes && 1,
    );
    expect((await workbench.save()).bytes.equals(readFileSync(output)), name).toBe(true);
  }
});

test('zeros that look like holes are offered as such, for that file alone', async ({
  workbench,
  page,
}, info) => {
  await workbench.visit('#mode=exact');
  await workbench.open(readFileSync(path('zero-depth')), 'depth.tif');
  expect(await clearPixels(page)).toBe(0);
  await workbench.button('Treat them as holes').click();
  await expect(page).toHaveURL(/missing=0/);
  await workbench.reaches();
  expect(await clearPixels(page)).toBe(105);

  const output = info.outputPath('depth.tif');
  overrelax(path('zero-depth'), '-o', output, '--missing', '0');
  expect((await workbench.save()).bytes.equals(readFileSync(output))).toBe(true);
  await expect(page.locator('#proven')).toContainText('as 16-bit samples');

  await workbench.choose(readFileSync(path('nan')), 'other.tif');
  await expect(page).not.toHaveURL(/missing=/);
});

test('a setting that leaves a picture unsolvable is refused, and the picture stays', async ({
  workbench,
  page,
}) => {
  await workbench.visit();
  await workbench.open(readFileSync(path('nan')), 'map.tif');
  await workbench.tab('Solver').click();
  await workbench.unfold('Picture and noise');
  await page.getByLabel('Missing data').fill('none');
  await page.getByLabel('Missing data').press('Enter');
  await expect(workbench.alert).toContainText('is NaN');
  await workbench.reaches();
  expect(await clearPixels(page)).toBe(105);
});

test('the strength’s thumb stands where its value is, on data far from 0 to 255', async ({ workbench }) => {
  await workbench.visit('#sample=chelsea&shrink=8');
  await workbench.open(readFileSync(path('nan')), 'map.tif');
  await workbench.tab('Solver').click();
  const strength = async () => Number(await workbench.box('Strength').inputValue());
  const before = await strength();
  await workbench.slider('Strength').press('ArrowLeft');
  expect((await strength()) / before).toBeCloseTo(1, 1);
});
