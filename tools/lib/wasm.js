/** Builds the Rust core as WebAssembly, with its bindings: the solver, and the file readers. */
import { rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { wasmCompiler } from './compiler.js';
import { digest } from './packages.js';
import { once, root, run, runAlongside, say, targetFolder, windows } from './shell.js';

const TARGET = 'wasm32-unknown-unknown';
const THREAD_EXPORTS = ['__wasm_init_tls', '__tls_size', '__tls_align', '__tls_base', '__heap_base'];

const SHARED_MEMORY = [
  '-Ctarget-feature=+atomics,+bulk-memory,+simd128',
  ...[
    '--shared-memory',
    '--import-memory',
    `--max-memory=${2 ** 32}`,
    ...THREAD_EXPORTS.map((name) => `--export=${name}`),
  ].map((argument) => `-Clink-arg=${argument}`),
];

/**
 * The solver is most of the first screen's download. These shrink it and leave the kernels as quick, since those
 * say what to inline, and their short loops are still unrolled in full.
 */
const COMPACT = ['-inline-threshold=50', '-unroll-runtime=false', '-unroll-allow-partial=false'].map(
  (argument) => `-Cllvm-args=${argument}`,
);

/** Puts type arguments in the functions' names, which decide what is deferred. */
const FULL_NAMES = '-Csymbol-mangling-version=v0';

const MODULES = {
  solver: {
    crate: 'overrelax',
    features: ['--no-default-features', '--features=web'],
    ownFlags: [...COMPACT, FULL_NAMES],
  },
  codecs: { crate: 'overrelax-codecs', features: [], ownFlags: [] },
};

/** @typedef {keyof typeof MODULES} Name */

/**
 * Gives the path of the compiled module. Both are built for threads, so that they share their dependencies.
 * @param {Name} name
 * @param {import('./compiler.js').Compiler} compiler
 * @param {string} profile
 */
async function compile(name, compiler, profile) {
  const { crate, features, ownFlags } = MODULES[name];
  const folder = join(targetFolder, 'wasm-threads');
  // Panic messages name source files. Keep the builder's home folder out of them.
  const flags = [...SHARED_MEMORY, `--remap-path-prefix=${homedir()}=~`];
  const what = [`--package=${crate}`, '--lib', '--crate-type=cdylib', ...features];
  const how = [
    '--locked',
    `--profile=${profile}`,
    `--target=${TARGET}`,
    `--target-dir=${folder}`,
    '-Zbuild-std=std,panic_abort',
    // Both modules link this crate, and each compiles it with its own flags.
    '-Zprofile-rustflags',
    `--config=profile.${profile}.package.overrelax-pictures.rustflags=${JSON.stringify(ownFlags)}`,
  ];
  await runAlongside(compiler.cargo, [...compiler.prefix, 'rustc', ...what, ...how, '--', ...ownFlags], {
    env: { ...compiler.env, RUSTC_BOOTSTRAP: '1', CARGO_ENCODED_RUSTFLAGS: flags.join('\x1f') },
  });
  return join(folder, TARGET, profile, `${crate.replaceAll('-', '_')}.wasm`);
}

/** Gives the path of the program that writes the bindings. */
async function buildGenerator() {
  const folder = join(targetFolder, 'bindgen');
  const what = ['--package=overrelax-bindgen', '--example=bindgen'];
  await runAlongside(
    'cargo',
    ['build', ...what, '--locked', '--profile=bindgen', `--target-dir=${folder}`],
    {},
  );
  return join(folder, 'bindgen', 'examples', windows ? 'bindgen.exe' : 'bindgen');
}

/**
 * @param {Name} name
 * @param {string} wasm
 * @param {string} generator
 * @param {'split' | 'whole' | 'single'} manner
 */
function generateBindings(name, wasm, generator, manner) {
  const folder = join(root, 'www', 'engine', 'wasm', name);
  once(
    join(folder, '.built'),
    digest(wasm) + digest(generator) + (process.env.OVERRELAX_PROFILE ?? ''),
    () => {
      say(`Generating the bindings (${name})`);
      rmSync(folder, { recursive: true, force: true });
      run(generator, [manner, wasm, folder]);
      // wasm-bindgen-rayon starts each thread by importing this folder. That leads it to our own entry.
      writeFileSync(
        join(folder, 'package.json'),
        JSON.stringify({ type: 'module', main: '../../worker/thread.ts' }),
      );
    },
  );
}

/** @param {boolean} quick Skips the work that makes the modules small. */
export async function buildWasm(quick) {
  const compiler = wasmCompiler();
  say('Building the core as WebAssembly. The first time takes a few minutes.');
  const profile = quick ? 'web-quick' : 'web';
  const codecs = await compile('codecs', compiler, profile);
  // The solver ends in a long step on one core, so the generator has waited to take another.
  const builds = /** @type {const} */ ([compile('solver', compiler, profile), buildGenerator()]);
  // After a failure, no compiler is left running.
  await Promise.allSettled(builds);
  const [solver, generator] = await Promise.all(builds);
  // A profiler needs the functions' names, which splitting drops.
  generateBindings('solver', solver, generator, quick || process.env.OVERRELAX_PROFILE ? 'whole' : 'split');
  generateBindings('codecs', codecs, generator, 'single');
}
