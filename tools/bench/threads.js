/** One thread against two, in Chromium and natively, and the solvers against each other. */
import { rerun, STANDARD, sideBySide, table } from './rig.js';

/** @param {import('./rig.js').Rig} rig */
export async function measure(rig) {
  const file = await rig.noisyFile('astronaut');
  const rows = [];
  // The authors' C stops at what we would call 0.0577.
  for (const [tol, epsilon] of [0.1, 0.0577].flatMap((tol) => [0, 0.1, 1].map((epsilon) => [tol, epsilon]))) {
    const settings = `${STANDARD}&epsilon=${epsilon}&tol=${tol}&threads=`;
    const pages = [await rig.open(`${settings}1`), await rig.open(`${settings}2`)];
    const [alone, paired] = /** @type {[import('./rig.js').Page, import('./rig.js').Page]} */ (pages);
    const { one, two, nativeOne, nativeTwo } = await sideBySide({
      one: () => rerun(alone),
      two: () => rerun(paired),
      nativeOne: () => rig.native(file, `${settings}1`),
      nativeTwo: () => rig.native(file, `${settings}2`),
    });
    rows.push([
      `${tol}`,
      `${epsilon}`,
      two.iterations,
      one.ms,
      two.ms,
      one.ms / two.ms,
      nativeOne.ms,
      nativeTwo.ms,
      nativeOne.ms / nativeTwo.ms,
    ]);
    for (const page of pages) await page.close();
  }
  const heads = [
    'tol',
    'ε',
    'Iterations',
    'Chromium, 1 thread (ms)',
    '2 threads (ms)',
    'Gain',
    'Native, 1 thread (ms)',
    '2 threads (ms)',
    'Gain',
  ];
  table('aamm on one thread and on two', heads, rows);
}
