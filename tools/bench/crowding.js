/** Whether threads do harm when there are not enough cores for them. */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { rerun, STANDARD, sideBySide, table } from './rig.js';

/** @param {import('./rig.js').Rig} rig */
export async function measure(rig) {
  const [file, cores] = [await rig.noisyFile('astronaut'), availableParallelism()];
  const settings = `${STANDARD}&epsilon=0&threads=`;
  const alone = await rig.open(`${settings}1`);
  const rows = [];
  for (const { name, threads, busy } of [
    { name: 'Twice as many threads as cores', threads: 2 * cores, busy: false },
    { name: 'One core kept busy', threads: cores, busy: true },
  ]) {
    const page = await rig.open(settings + threads);
    const hog = busy ? new Worker('for (;;);', { eval: true }) : undefined;
    const { one, many, nativeOne, nativeMany } = await sideBySide({
      one: () => rerun(alone),
      many: () => rerun(page),
      nativeOne: () => rig.native(file, `${settings}1`),
      nativeMany: () => rig.native(file, settings + threads),
    });
    await hog?.terminate();
    await page.close();
    rows.push([name, many.ms / one.ms, nativeMany.ms / nativeOne.ms]);
  }
  await alone.close();
  table('Time on a crowded machine, over the time on one thread', ['Case', 'Chromium', 'Native'], rows);
}
