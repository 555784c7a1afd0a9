/** Which way imports may run. Tests may import anything. */

/**
 * The crate in `crates/pictures`. Cargo keeps it from importing the main one.
 * @type {import('./rules.js').Layers}
 */
export const PICTURES_LAYERS = { order: { '': ['error', 'picture', 'formats', 'web'] }, withoutCycles: [] };

/** @type {import('./rules.js').Layers} */
export const RUST_LAYERS = {
  order: {
    '': [
      'threads',
      'analysis',
      'kernels',
      'forms',
      'note',
      'parameter',
      'rules',
      'solvers',
      'problems',
      'run',
      'pipeline',
      'lessons',
      'library',
      'cli',
      'wasm',
      'python',
    ],
    kernels: ['simd', 'layout', 'tv', 'volume', 'fourier', 'gpu', 'workspace', 'operators', 'bench'],
  },
  withoutCycles: ['threads', 'kernels'],
};

/** @type {import('./rules.js').Layers} */
export const TYPESCRIPT_LAYERS = {
  order: {
    '': ['site', 'engine', 'library', 'widgets', 'workbench', 'learn', 'speed'],
    'engine/worker': [
      'waiting',
      'single',
      'deferred',
      'core',
      'pictures',
      'gpu',
      'solving',
      'saving',
      'scanning',
      'calls',
      'solver-worker',
      'thread',
    ],
    workbench: ['links', 'state', 'curves', 'exports', 'panels', 'rule', 'photo', 'main'],
    learn: ['kit', 'figures', 'lessons'],
  },
  withoutCycles: [''],
};
