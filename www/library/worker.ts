/** The entry of each of the library's workers: the one that solves, and its helpers. */
import { isFailure } from '../engine/types.ts';
import * as wasm from '../engine/wasm/solver/overrelax.js';
import { hooks } from './hooks.ts';
import type { Answer, Modules, Question, Questions } from './messages.ts';
import { parentPort } from './platform.ts';
import { Solve } from './solve.ts';

let poolThreads = 1;
let solve: Solve | undefined;

function instantiate({ first, deferred, memory }: Modules): void {
  hooks.deferred = deferred;
  // The module for one thread has a memory of its own. Without a stand-in the bindings would ask for a shared one.
  wasm.initSync({ module: first, memory: memory ?? ({} as WebAssembly.Memory) });
  wasm.linkDeferred();
}

function inHand(): Solve {
  if (!solve) throw new Error('no picture is in hand');
  return solve;
}

const answers: Questions = {
  async load(modules, helpers) {
    instantiate(modules);
    if (helpers > 0) await wasm.initThreadPool(helpers);
    poolThreads = helpers + 1;
    return hooks.pool?.receiver();
  },

  help(modules, address) {
    instantiate(modules);
    // After the answer has gone, since this never returns.
    setTimeout(() => {
      try {
        wasm.wbg_rayon_start_worker(address);
      } catch (error) {
        port.post({ fault: String(error) });
      }
    });
  },

  gather: () => hooks.pool?.build(),

  begin(task) {
    solve = new Solve(task, poolThreads);
    return solve.standing();
  },

  advance: () => inHand().advance(),
  samples: () => inHand().samples(),
  account: () => inHand().account(),

  end() {
    solve?.free();
    solve = undefined;
  },

  dismiss() {
    if (poolThreads > 1) wasm.dismissPool();
  },
};

const port = parentPort<Answer, Question>(async ([name, ...args]) => {
  try {
    const value = await (answers[name] as (...args: unknown[]) => unknown)(...args);
    port.post({ value }, value instanceof ArrayBuffer ? [value] : []);
  } catch (error) {
    port.post(isFailure(error) ? { refusal: error.message } : { fault: String(error) });
  }
});
