/** Runs the kernels and the team under Miri, which finds data races and other undefined behaviour. */
import { attempt, output, run, say } from './shell.js';

const TOOLCHAIN = 'nightly';
const COMPONENTS = ['miri', 'rust-src'];
/**
 * Miri can play any machine. This one has the browser's 32-bit pointers and narrow margins round a field, and
 * no vector instructions that Miri might lack.
 */
const TARGET = 'armv7-unknown-linux-gnueabihf';
const TESTS = ['every_kernel', 'helpers_run_tasks', 'a_panic_reaches_the_caller'];
// The tests compare bits, and a helper may still be leaving when they end.
const FLAGS = ['-Zmiri-deterministic-floats', '-Zmiri-ignore-leaks'];

function install() {
  const env = { RUSTUP_AUTO_INSTALL: '0' };
  const installed = output('rustup', ['component', 'list', '--installed', '--toolchain', TOOLCHAIN], { env });
  if (COMPONENTS.every((name) => installed?.includes(name))) return;
  say(`Installing Miri for Rust's ${TOOLCHAIN} toolchain`);
  // Installing the toolchain again would update one that is already there.
  if (installed && attempt('rustup', ['component', 'add', '--toolchain', TOOLCHAIN, ...COMPONENTS])) return;
  const flags = ['--profile=minimal', `--component=${COMPONENTS.join(',')}`, '--no-self-update'];
  run('rustup', ['toolchain', 'install', TOOLCHAIN, ...flags]);
}

export function runMiri() {
  install();
  const features = ['--no-default-features', '--features=files'];
  const what = ['--locked', '--package=overrelax', '--lib', ...features, `--target=${TARGET}`];
  run('rustup', ['run', TOOLCHAIN, 'cargo', 'miri', 'test', ...what, '--', ...TESTS], {
    env: { MIRIFLAGS: [...FLAGS, process.env.MIRIFLAGS ?? ''].join(' ') },
  });
}
