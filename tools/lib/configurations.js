/** Checks the crate as it may be built: with all features or few, for the web, and on its oldest Rust. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { wasmCompiler } from './compiler.js';
import { attempt, output, root, run, say, targetFolder } from './shell.js';

const CRATE = ['--locked', '--package=overrelax'];

/**
 * It has a folder of its own. Maturin configures PyO3 differently, and in one folder each would undo the other's build.
 * @param {string[]} scope
 */
export function clippy(scope) {
  run('cargo', ['clippy', ...scope, `--target-dir=${join(targetFolder, 'clippy')}`, '--', '-D', 'warnings']);
}

/** Clippy with every feature on cannot see code that only some of them use. */
export function checkFeatures() {
  for (const features of ['', 'files', 'cli'])
    clippy([...CRATE, '--no-default-features', `--features=${features}`]);
}

/** Runs the crate as a dependency of someone else's WebAssembly, which has no `web` feature, threads or clock. */
export async function checkBareWasm() {
  const { cargo, prefix, env } = wasmCompiler();
  const [target, folder] = ['wasm32-unknown-unknown', join(targetFolder, 'wasm-bare')];
  const how = [`--target=${target}`, `--target-dir=${folder}`, '-Zbuild-std=std,panic_abort'];
  run(
    cargo,
    [...prefix, 'build', '--locked', '--package=overrelax-bare-wasm', '--profile=bare-wasm', ...how],
    {
      env: { ...env, RUSTC_BOOTSTRAP: '1' },
    },
  );
  const module = readFileSync(join(folder, target, 'bare-wasm', 'overrelax_bare_wasm.wasm'));
  const { instance } = await WebAssembly.instantiate(module);
  const noiseLeft = /** @type {(megabytes: number) => number} */ (instance.exports.noise_left);
  // Whole, and in tiles.
  for (const share of [360, 0.15].map((megabytes) => noiseLeft(megabytes)))
    if (!(share < 0.3)) throw new Error(`On bare WebAssembly, restore left ${share} of the noise.`);
}

/** Returns the reason, if it had to be skipped. */
export function checkOldestRust() {
  const version = readFileSync(join(root, 'Cargo.toml'), 'utf8').match(/^rust-version = "(.+)"/m)?.[1];
  if (!version) throw new Error('Cargo.toml states no rust-version.');
  const cargo = ['run', version, 'cargo'];
  if (!output('rustup', [...cargo, '--version'], { env: { RUSTUP_AUTO_INSTALL: '0' } })) {
    say(`Installing Rust ${version}`);
    if (!attempt('rustup', ['toolchain', 'install', version, '--profile=minimal', '--no-self-update']))
      return `rustup could not install Rust ${version}`;
  }
  const folder = join(targetFolder, 'oldest-rust');
  run('rustup', [...cargo, 'check', ...CRATE, '--features=python', `--target-dir=${folder}`]);
  return undefined;
}
