/** Loads the Rust core: on threads where the browser allows, and otherwise on one. */
import { sharedMemory } from '../shared-memory.ts';
import type * as Bindings from '../wasm/solver/overrelax.js';
import { onOneThread } from './single.ts';
import { within } from './waiting.ts';

export type {
  Host,
  JobRequest,
  LayerInfo,
  Need,
  Picture,
  PipelineSession,
  Plans,
  Prepared,
  ResultFile,
  RunHandle,
  StackExport,
  Tone,
} from '../wasm/solver/overrelax.js';

export interface Core {
  wasm: Omit<typeof Bindings, 'default' | 'initSync'>;
  memory: WebAssembly.Memory;
  threads: number;
  fallback?: string;
  scarceMemory?: boolean;
}

/** The pool's start-up has no error path of its own. */
const POOL_TIMEOUT_MS = 3000;

function checkThreadsArePossible(): void {
  if (typeof SharedArrayBuffer === 'undefined' || !self.crossOriginIsolated) {
    throw new Error('this page has no shared memory');
  }
  if (typeof Worker === 'undefined') throw new Error('this browser cannot start threads from a worker');
}

export async function loadCore(threads: number, faults: string): Promise<Core> {
  const wasm = await import('../wasm/solver/overrelax.js');
  let shared: Core | undefined;
  let fallback: string | undefined;
  if (threads > 1) {
    try {
      checkThreadsArePossible();
      const { memory, scarceMemory } = sharedMemory();
      await wasm.default({ memory });
      wasm.reportFaultsTo(faults);
      shared = { wasm, memory, threads, scarceMemory };
      // This worker is itself one of the threads.
      await within(POOL_TIMEOUT_MS, (async () => wasm.initThreadPool(threads - 1))()).catch(() => {
        throw new Error('the other threads did not start');
      });
      return shared;
    } catch (error) {
      fallback = error instanceof Error ? error.message : String(error);
    }
  }
  // The threaded module works without its pool.
  if (shared) return { ...shared, threads: 1, fallback };
  const { memory } = await wasm.default(onOneThread(new URL('../wasm/solver/single.wasm', import.meta.url)));
  wasm.reportFaultsTo(faults);
  return { wasm, memory, threads: 1, fallback };
}
