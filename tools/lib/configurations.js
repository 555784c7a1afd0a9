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
  // As a dependency of someone else's WebAssembly, which has no `web` feature and no threads.
  const { cargo, prefix, env } = wasmCompiler();
  const how = [
    '--target=wasm32-unknown-unknown',
    `--target-dir=${join(targetFolder, 'wasm-plain')}`,
    '-Zbuild-std=std,panic_abort',
  ];
  run(cargo, [...prefix, 'check', ...CRATE, '--no-default-features', ...how], {
    env: { ...env, RUSTC_BOOTSTRAP: '1' },
  });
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
