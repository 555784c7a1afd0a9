/**
 * Solves tiny pictures before real ones. A browser runs new WebAssembly unoptimised, and optimises a function in the
 * background once it is hot.
 */
import { isFailure, type Settings } from '../../types.ts';
import type { Core, Plans, RunHandle } from '../core.ts';
import { planOnPixels } from '../pictures/supply.ts';

const SIDE = 128;
const ITERATIONS = 6;
/** Between them they run every kernel of `solver=auto`, and the examination of a picture. */
const LIKELY: Settings[] = [
  { lambda: '30', epsilon: '0' },
  { lambda: '30', epsilon: '0', model: 'isotropic' },
  { lambda: '30', epsilon: '0', model: 'anisotropic', color: 'per-channel' },
  { color: 'coupled' },
];
/** What runs once for each row or chunk takes this many turns to get hot. */
const ROUNDS = 6;

let turns = 0;

/** Makes these runs' kernels hot, while their picture is still being read. */
export function warmUp(core: Core, runs: Settings[], iterations = ITERATIONS): void {
  const held: (Plans | RunHandle)[] = [];
  try {
    const rgba = new Uint8Array(4 * SIDE * SIDE).map((_, index) => (index % 4 === 3 ? 255 : index % 61));
    const plans = planOnPixels({ ...core, threads: 1 }, rgba, runs);
    held.push(plans);
    for (const index of runs.keys()) {
      const run = plans.start(index, 'cold');
      held.push(run);
      run.solve(iterations, Number.POSITIVE_INFINITY, true, false);
    }
  } catch (error) {
    // The real job will say what is wrong with its settings.
    if (!isFailure(error)) throw error;
  } finally {
    for (const each of held) each.free();
  }
}

/** Takes one short turn at what the next picture may need. Tells whether any are left. */
export function warmUpAhead(core: Core): boolean {
  if (turns === ROUNDS * LIKELY.length) return false;
  warmUp(core, [{ solver: 'auto', ...LIKELY[turns++ % LIKELY.length] }], 2 * ITERATIONS);
  return true;
}
