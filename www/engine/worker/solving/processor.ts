/** Where one run is solved: on the GPU if that is wanted and works, and otherwise on the CPU. */
import type { Backend } from '../../types.ts';
import type { Core, RunHandle } from '../core.ts';
import type { GpuRun } from '../gpu/gpu-run.ts';
import { within } from '../waiting.ts';

/** Below this, copying to the GPU and back takes what it could gain. */
const GPU_PIXELS = 2_000_000;
/** The CPU could be at work meanwhile, so a browser that is slow to name its adapter is not waited for. */
const ADAPTER_MS = 5000;

let trial: Promise<boolean> | undefined;

/** Asked once. The GPU's code is loaded only for an adapter that is real hardware. */
function gpuIsWorthwhile(core: Core): Promise<boolean> {
  const ask = async (): Promise<boolean> => {
    const adapter = navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
    const info = (await within(ADAPTER_MS, adapter))?.info;
    if (!info || info.isFallbackAdapter) return false;
    if (/swiftshader|llvmpipe|lavapipe|software|warp/i.test(`${info.architecture} ${info.description}`))
      return false;
    return (await import('../gpu/trial.ts')).gpuWins(core);
  };
  trial ??= ask().catch(() => false);
  return trial;
}

export class Processor {
  backend: Backend = { name: 'cpu' };
  private gpuRun?: GpuRun;

  constructor(readonly run: RunHandle) {}

  /** Moves a run that has just been set up to the GPU, if its `backend` setting says so. */
  async choose(core: Core, wanted: string | undefined, pixels: number): Promise<void> {
    if (wanted === 'cpu' || this.run.isSolved()) return;
    const whyNot = 'gpu' in navigator ? this.run.whyNoGpu() : 'this browser has no WebGPU';
    if (wanted !== 'gpu' && (whyNot || pixels < GPU_PIXELS || !(await gpuIsWorthwhile(core)))) return;
    await this.onGpu(async () => {
      if (whyNot) throw new Error(whyNot);
      this.gpuRun = await (await import('../gpu/gpu-run.ts')).GpuRun.start(this.run);
      this.backend = { name: 'gpu' };
    });
  }

  async advance(until: number, budgetMs: number, watched: boolean, continuous: boolean): Promise<void> {
    const { gpuRun } = this;
    if (gpuRun) await this.onGpu(() => gpuRun.advance(until, budgetMs, continuous));
    if (!this.gpuRun) this.run.solve(until, budgetMs, watched, continuous);
  }

  /** Makes sure that the CPU holds the latest iterate, to draw or to save. */
  async fetch(): Promise<void> {
    await this.onGpu(() => this.gpuRun?.fetch());
  }

  /** Frees what the GPU holds. The run itself belongs to the caller. */
  release(): void {
    this.gpuRun?.free();
    this.gpuRun = undefined;
  }

  private async onGpu(work: () => Promise<void> | undefined): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) throw error;
      this.gpuRun?.returnToCpu();
      this.gpuRun = undefined;
      this.backend = { name: 'cpu', because: error instanceof Error ? error.message : String(error) };
    }
  }
}
