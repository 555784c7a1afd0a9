/** The Python package, built and installed outside the checkout as a user would have it. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { needPythonPackages, PYTHON } from './python.js';
import { root, run } from './shell.js';

/** scikit-image is what the drop-in is tested against. */
const TOOLS = ['maturin==1.16.0', 'pytest==9.2.0', 'scikit-image==0.26.0'];

/**
 * Builds the wheel and installs it in a temporary folder. `use` gets the options that make Python find it there.
 * @param {'dev' | 'release'} profile
 * @param {(options: import('./shell.js').Options) => void} use
 */
export function withWheel(profile, use) {
  needPythonPackages('wheel', TOOLS);
  const folder = mkdtempSync(join(tmpdir(), 'overrelax-wheel-'));
  try {
    const how = [`--profile=${profile}`, `--interpreter=${PYTHON}`, `--out=${folder}`];
    // It is for this machine alone, so it need not be checked against older systems.
    run(PYTHON, ['-m', 'maturin', 'build', '--locked', '--auditwheel=skip', ...how]);
    const [site, wheels] = [join(folder, 'site'), readdirSync(folder).map((name) => join(folder, name))];
    const flags = ['--quiet', '--disable-pip-version-check', '--no-index', '--no-deps', `--target=${site}`];
    run(PYTHON, ['-m', 'pip', 'install', ...flags, ...wheels]);
    use({ cwd: folder, env: { PYTHONPATH: site } });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function checkWheel() {
  const tests = join(root, 'tests', 'python');
  withWheel('dev', (options) =>
    run(PYTHON, ['-m', 'pytest', '--quiet', '-pno:cacheprovider', tests], options),
  );
}
