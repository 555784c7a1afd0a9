/** Whether the GPU beats the CPU on this device, copies to and from it included. */
import type { Core } from '../core.ts';
import { planOnPixels } from '../pictures/supply.ts';
import { openGpu } from './device.ts';
import { GpuRun } from './gpu-run.ts';

const SIDE = 768;
const ITERATIONS = 40;

export async function gpuWins(core: Core): Promise<boolean> {
  const white = new Uint8Array(4 * SIDE * SIDE).fill(255);
  const plans = planOnPixels(core, white, [{ lambda: '30', epsilon: '0' }], 20);
  const [here, there] = [plans.start(0, 'cold'), plans.start(0, 'cold')];
  let gpuRun: GpuRun | undefined;
  try {
    let begun = performance.now();
    here.advance(ITERATIONS, Number.POSITIVE_INFINITY);
    const toBeat = performance.now() - begun;
    // Compiling the shaders happens once, so it does not count.
    await openGpu();
    begun = performance.now();
    gpuRun = await GpuRun.start(there);
    await gpuRun.advance(ITERATIONS, toBeat, false);
    await gpuRun.fetch();
    return performance.now() - begun < toBeat;
  } finally {
    for (const held of [gpuRun, here, there, plans]) held?.free();
  }
}
