/** What the lessons on three blocks and on MRI say of their figures, in the order in which they say it. */
import { expect, expectAccessible, expectBetween, numbersIn, test } from './lesson.js';

const RADIUS = 'Spectral radius';
const END = 'After 150 iterations';
const SIDE = 128;

/** The mean of a picture over a square. */
function meanAround(level, x, y, reach) {
  const offsets = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  const levels = offsets.flatMap((down) => offsets.map((right) => level(x + right, y + down)));
  return levels.reduce((a, b) => a + b) / levels.length;
}

test('three blocks spiral out from near the solution, and back substitution pulls them in', async ({
  open,
}) => {
  const { spiral, mended, radii } = await open('three-blocks');
  const far = await spiral.read();
  expect(far).toMatchObject({ Verdict: 'Spirals out', [RADIUS]: 1.028 });
  for (let press = 0; press < 3; press++) await spiral.element.locator('.handle').press('ArrowLeft');
  const near = await spiral.read();
  expect(near['Distance at the start']).toBeLessThan(far['Distance at the start'] / 2);
  for (const found of [far, near]) expect(found[END]).toBeGreaterThan(50 * found['Distance at the start']);

  const usual = await mended.read();
  expect(usual).toMatchObject({ Verdict: 'Spirals in', [RADIUS]: 0.973 });
  expect(usual[END]).toBeLessThan(0.05);
  const [, heights] = (await mended.curves(1)).map((curve) => curve.map(([, y]) => y));
  expect(
    heights.some((y, index) => y < heights[index - 1] - 1),
    'the error also rises',
  ).toBe(true);
  expectBetween((await mended.try('timid'))[RADIUS], 0.98, 0.999);
  expect((await mended.try('rash')).Verdict).toBe('Spirals out');

  expect(await radii.read()).toMatchObject({ 'Best α': 1.2, 'Converges up to': 1.5 });
  expect((await radii.try('quickest'))[RADIUS]).toBeLessThan(0.973);
});

test('exact subproblems win in iterations and lose in gradients', async ({ open }) => {
  const { inexact } = await open('three-blocks');
  const cost = (text) => {
    const [iterations, gradients] = numbersIn(text);
    return { iterations, gradients };
  };
  const found = await inexact.read();
  const [exact, adaptive, single] = ['Fixed accuracy', 'Adaptive', 'One step'].map((name) =>
    cost(found[name]),
  );
  expect(exact.iterations).toBeLessThan(adaptive.iterations / 2);
  expect(exact.gradients).toBeGreaterThan(10 * adaptive.gradients);
  expect(single.gradients).toBeLessThan(adaptive.gradients);

  const rougher = cost((await inexact.try('less accuracy'))['Fixed accuracy']);
  expect(rougher.iterations).toBeLessThanOrEqual(exact.iterations + 2);
  expectBetween(rougher.gradients / exact.gradients, 0.3, 0.37);
});

test('the masks keep their shares, densest in the middle, and each coil sees what is near', async ({
  open,
}) => {
  const { sampling, coils } = await open('mri');
  expect(Math.round((await sampling.read())['PSNR of zero filling'])).toBe(21);
  for (const [words, share] of [
    ['spokes', 34],
    ['scattered', 25],
  ]) {
    expect((await sampling.try(words))['Share measured']).toBe(share);
    const spectrum = await sampling.picture(1);
    const measured = (x, y) => Number(spectrum(x, y) > 0);
    expect(meanAround(measured, SIDE / 2, SIDE / 2, 4)).toBeGreaterThan(3 * meanAround(measured, 20, 20, 12));
  }

  await coils.read();
  const [right, left] = [await coils.picture(0), await coils.picture(4)];
  expect(meanAround(right, 98, 64, 3)).toBeGreaterThan(1.5 * meanAround(left, 98, 64, 3));
});

test('four solvers end at one scan, far above zero filling, and bosvs gets there first', async ({ open }) => {
  const { race } = await open('mri');
  const arrivals = (found) =>
    ['bosvs', 'bos', 'l-admm-g', 'i-admm-g'].map((name) => found[`Gradients to 40 dB, ${name}`]);
  const scores = async () =>
    (await race.element.locator('.gallery p').allTextContents()).flatMap((text) => numbersIn(text));

  const scattered = await race.read();
  const ends = await scores();
  expect(Math.min(...ends)).toBeGreaterThan(45);
  expect(10 ** ((Math.min(...ends) - scattered['Zero-filled']) / 20)).toBeGreaterThan(15);
  expect(Math.max(...ends) - Math.min(...ends)).toBeLessThan(0.5);
  const [variable, fixed] = arrivals(scattered);
  expect(variable).toBeLessThan(fixed / 2);
  await race.scrub(0);
  expect(await scores()).toEqual(Array(4).fill(scattered['Zero-filled']));

  const [leader, ...others] = arrivals(await race.try('spokes'));
  expect(leader).toBeLessThan(Math.min(...others));
});

for (const name of ['three-blocks', 'mri']) {
  test(`the ${name} lesson is accessible`, async ({ open, page }) => {
    const [first] = Object.values(await open(name));
    await first.read();
    await expectAccessible(page);
  });
}
