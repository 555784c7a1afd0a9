/** Loads the Rust core: on threads where the browser allows, and otherwise on one. */
import type * as Bindings from '../wasm/single/overrelax.js';

export type { Crew, Photo, Plans, Solve } from '../wasm/single/overrelax.js';

export interface Core {
  wasm: Omit<typeof Bindings, 'default' | 'initSync'>;
  memory: WebAssembly.Memory;
  threads: number;
  fallback?: string;
}

/** The pool's start-up has no error path of its own. */
const POOL_TIMEOUT_MS = 3000;
const PAGES_PER_MEGABYTE = 16;

/** iOS refuses a large maximum, so smaller ones are tried in turn. */
function sharedMemory(): WebAssembly.Memory {
  for (const megabytes of [4096, 2048, 1024, 256]) {
    try {
      const [initial, maximum] = [4 * PAGES_PER_MEGABYTE, megabytes * PAGES_PER_MEGABYTE];
      return new WebAssembly.Memory({ initial, maximum, shared: true });
    } catch {
      // Try the next size.
    }
  }
  throw new Error('the browser refused shared memory');
}

async function loadThreaded(threads: number, faults: string): Promise<Core> {
  if (typeof SharedArrayBuffer === 'undefined' || !self.crossOriginIsolated) {
    throw new Error('this page has no shared memory');
  }
  if (typeof Worker === 'undefined') throw new Error('this browser cannot start threads from a worker');
  const wasm = await import('../wasm/threads/overrelax.js');
  const { memory } = await wasm.default({ memory: sharedMemory() });
  wasm.reportFaultsTo(faults);
  const timeout = new Promise((_, reject) => setTimeout(reject, POOL_TIMEOUT_MS));
  // This worker is itself one of the threads.
  await Promise.race([(async () => wasm.initThreadPool(threads - 1))(), timeout]).catch(() => {
    throw new Error('the other threads did not start');
  });
  return { wasm, memory, threads };
}

export async function loadCore(threads: number, faults: string): Promise<Core> {
  let fallback: string | undefined;
  if (threads > 1) {
    try {
      return await loadThreaded(threads, faults);
    } catch (error) {
      fallback = error instanceof Error ? error.message : String(error);
    }
  }
  const wasm = await import('../wasm/single/overrelax.js');
  const { memory } = await wasm.default();
  wasm.reportFaultsTo(faults);
  return { wasm, memory, threads: 1, fallback };
}
