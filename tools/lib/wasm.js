/** Builds the Rust core as WebAssembly, with its bindings: on threads, on one thread, and its file readers. */
import { rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { wasmCompiler } from './compiler.js';
import { digest } from './packages.js';
import { once, root, run, runAlongside, say, targetFolder } from './shell.js';

const TARGET = 'wasm32-unknown-unknown';
const THREAD_EXPORTS = ['__wasm_init_tls', '__tls_size', '__tls_align', '__tls_base', '__heap_base'];

const FLAVOURS = {
  threads: {
    feature: 'web-threads',
    cpu: '+atomics,+bulk-memory,+simd128',
    link: [
      '--shared-memory',
      '--import-memory',
      `--max-memory=${2 ** 32}`,
      ...THREAD_EXPORTS.map((name) => `--export=${name}`),
    ],
  },
  single: { feature: 'web', cpu: '+simd128', link: [] },
  codecs: { feature: 'web-codecs', cpu: '+simd128', link: [] },
};

/**
 * @param {keyof typeof FLAVOURS} name
 * @param {import('./compiler.js').Compiler} compiler
 */
async function buildFlavour(name, compiler) {
  const { feature, cpu, link } = FLAVOURS[name];
  const target = join(targetFolder, `wasm-${name}`);
  const flags = [
    `-Ctarget-feature=${cpu}`,
    ...link.map((argument) => `-Clink-arg=${argument}`),
    // Panic messages name source files. Keep the builder's home folder out of them.
    `--remap-path-prefix=${homedir()}=~`,
  ];
  say(`Building the core as WebAssembly (${name}). The first time takes a few minutes.`);
  const what = ['--lib', '--crate-type=cdylib', '--no-default-features', `--features=${feature}`, '--locked'];
  const how = [
    '--profile=web',
    `--target=${TARGET}`,
    `--target-dir=${target}`,
    '-Zbuild-std=std,panic_abort',
  ];
  await runAlongside(compiler.cargo, [...compiler.prefix, 'rustc', ...what, ...how], {
    env: { ...compiler.env, RUSTC_BOOTSTRAP: '1', CARGO_ENCODED_RUSTFLAGS: flags.join('\x1f') },
  });

  const wasm = join(target, TARGET, 'web', 'overrelax.wasm');
  const folder = join(root, 'www', 'engine', 'wasm', name);
  once(join(folder, '.built'), digest(wasm) + (process.env.OVERRELAX_PROFILE ?? ''), () => {
    say(`Generating its bindings (${name})`);
    rmSync(folder, { recursive: true, force: true });
    const generator = [
      '--package=overrelax-bindgen',
      '--example=bindgen',
      `--target-dir=${join(targetFolder, 'bindgen')}`,
    ];
    run('cargo', ['run', '--locked', ...generator, '--', wasm, folder], {
      env: { CARGO_PROFILE_DEV_OPT_LEVEL: '1' },
    });
    // wasm-bindgen-rayon starts each thread by importing this folder. That leads it to our own entry.
    writeFileSync(
      join(folder, 'package.json'),
      JSON.stringify({ type: 'module', main: '../../worker/thread.ts' }),
    );
  });
}

/** All at once, since each ends in a long step on one core. */
export async function buildWasm() {
  const compiler = wasmCompiler();
  const names = /** @type {(keyof typeof FLAVOURS)[]} */ (Object.keys(FLAVOURS));
  const builds = await Promise.allSettled(names.map((name) => buildFlavour(name, compiler)));
  for (const build of builds) if (build.status === 'rejected') throw build.reason;
}
