/** A run whose half-steps the GPU does. If the GPU fails, a method throws a phrase, and `returnToCpu` goes on. */
import type { RunHandle } from '../core.ts';
import { checked, type Gpu, openGpu } from './device.ts';
import { fits, GpuLayer, MOST_ITERATIONS } from './layer.ts';

/** A submission should last about this long: long enough to hide the round trip, and short enough to drop. */
const BATCH_MS = 25;
/** Work that a long round trip hides is taken to be this share of it, so that the batch grows step by step. */
const LEAST_WORK_SHARE = 0.1;

export class GpuRun {
  private readonly layers: GpuLayer[] = [];
  private fetchedAt = 0;
  private batch = 1;

  private constructor(
    private readonly gpu: Gpu,
    private readonly run: RunHandle,
  ) {}

  static async start(run: RunHandle): Promise<GpuRun> {
    const gpu = await openGpu();
    const started = new GpuRun(gpu, run);
    const infos = run.moveToGpu();
    try {
      if (!infos.every((layer) => fits(gpu.device.limits, layer)))
        throw new Error('the picture is past this GPU’s limits');
      await checked(gpu, () => {
        for (const [index, layer] of infos.entries())
          started.layers.push(new GpuLayer(gpu, run, index, layer));
      });
      return started;
    } catch (error) {
      started.returnToCpu();
      throw error;
    }
  }

  async advance(until: number, budgetMs: number, continuous: boolean): Promise<void> {
    const { run } = this;
    const deadline = performance.now() + budgetMs;
    for (let counted = continuous; !run.isSolved() && run.iterations() < until; counted = true) {
      const [begun, from] = [performance.now(), run.iterations()];
      run.recordPasses(Math.min(until, from + this.batch), counted);
      const gaps = await checked(this.gpu, () => Promise.all(this.layers.map((layer) => layer.submit())));
      const elapsed = performance.now() - begun;
      const work = Math.max(elapsed - this.gpu.roundTripMs, LEAST_WORK_SHARE * elapsed);
      const each = work / (run.iterations() - from);
      this.batch = Math.max(1, Math.min(Math.round(BATCH_MS / each), MOST_ITERATIONS));
      if (run.noteGpuGap(gaps.reduce((sum, gap) => sum + gap, 0))) await this.fetch();
      if (performance.now() >= deadline) break;
    }
  }

  /** Brings the iterate to the CPU, which measures it for itself. */
  async fetch(): Promise<void> {
    if (this.fetchedAt === this.run.iterations()) return;
    await checked(this.gpu, async () => {
      for (const layer of this.layers) await layer.fetch();
    });
    this.fetchedAt = this.run.iterations();
    if (!this.run.verify()) throw new Error('the GPU’s results failed the CPU’s check');
  }

  returnToCpu(): void {
    this.free();
    this.run.returnToCpu();
  }

  free(): void {
    for (const layer of this.layers.splice(0)) layer.free();
  }
}
