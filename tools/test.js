/** `npm test`: the usual checks, the quick ones first. `npm test -- NAME...` runs only those named, or `quick`. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumPath, firefoxPath, headlessChromiumPath, webKitDriverPath } from './lib/browsers.js';
import { checkBareWasm, checkFeatures, checkOldestRust, clippy } from './lib/configurations.js';
import { checkImports } from './lib/imports/check.js';
import { runMiri } from './lib/miri.js';
import { installNpmPackages, runNpmProgram } from './lib/packages.js';
import { checkPython } from './lib/python.js';
import { main, output, root, run, say } from './lib/shell.js';
import { buildSite } from './lib/site.js';
import { checkWheel } from './lib/wheel.js';

/**
 * A check throws if it fails, and returns the reason if it had to be skipped.
 * @type {Record<string, () => unknown>}
 */
const CHECKS = {
  format() {
    if (!output('cargo', ['fmt', '--version']) || !output('cargo', ['clippy', '--version'])) {
      run('rustup', ['component', 'add', 'rustfmt', 'clippy']);
    }
    run('cargo', ['fmt', '--all', '--check']);
  },

  lint() {
    runNpmProgram('@biomejs/biome/bin/biome', ['ci', '--error-on-warnings']);
  },

  python: checkPython,

  unit() {
    runNpmProgram('vitest/vitest.mjs', ['run', '--config=tests/unit/vitest.config.js']);
  },

  imports() {
    run(process.execPath, [
      '--test',
      'tools/lib/imports/rust.test.js',
      'tools/lib/imports/typescript.test.js',
    ]);
    checkImports();
  },

  // The bindings compile natively too, so this covers them.
  clippy: () => clippy(['--locked', '--workspace', '--all-targets', '--all-features']),

  features: checkFeatures,

  'bare-wasm': checkBareWasm,

  msrv: checkOldestRust,

  rust() {
    run('cargo', ['test', '--locked']);
  },

  wheel: checkWheel,

  interleavings() {
    run('cargo', ['test', '--locked', '--package=overrelax-interleavings', '--profile=interleavings']);
  },

  miri: runMiri,

  build: buildSite,

  types() {
    for (const project of ['www', 'www/engine/worker', 'tools'])
      runNpmProgram('typescript/bin/tsc', ['--project', project]);
  },

  async browser() {
    // The browser tests compare the page with the command line.
    run('cargo', ['test', '--locked', '--no-run', '--test=command_line']);
    process.env.OVERRELAX_HEADLESS_SHELL = await headlessChromiumPath();
    process.env.OVERRELAX_CHROMIUM = await chromiumPath();
    process.env.OVERRELAX_FIREFOX = firefoxPath() ?? '';
    process.env.OVERRELAX_WEBKIT = webKitDriverPath() ?? '';
    // These are slow to start their threads, and beside another test the page might give up waiting for them.
    const alone = '(firefox|webkit)\\.spec';
    for (const part of [[`--grep-invert=${alone}`], [`--grep=${alone}`, '--workers=1']])
      runNpmProgram('@playwright/test/cli.js', ['test', '--config=tests/browser', ...part]);
  },
};

/** These take minutes, and run only when they are named. */
const ON_REQUEST = ['miri'];
const QUICK = ['format', 'lint', 'python', 'unit', 'imports', 'clippy', 'rust', 'types'];

/**
 * The checks to run, in the order above.
 * @param {string[]} asked
 */
function select(asked) {
  const all = Object.keys(CHECKS);
  const unknown = asked.find((name) => name !== 'quick' && !all.includes(name));
  if (unknown) throw new Error(`There is no check called ${unknown}. They are: quick, ${all.join(', ')}.`);
  if (asked.length === 0) return all.filter((name) => !ON_REQUEST.includes(name));
  const names = new Set(asked.flatMap((name) => (name === 'quick' ? QUICK : name)));
  // The worker's types come from the built bindings. Building takes minutes, so `quick` makes do with the last ones.
  const hasBindings = existsSync(join(root, 'www', 'engine', 'wasm', 'codecs', '.built'));
  if (names.has('browser') || asked.includes('types') || (names.has('types') && !hasBindings))
    names.add('build');
  return all.filter((name) => names.has(name));
}

await main(async () => {
  const names = select(process.argv.slice(2));
  /** @type {string[]} */
  const summary = [];
  /** @type {(name: string, since: number, remark?: string) => void} */
  const note = (name, since, remark = '') => {
    const seconds = ((performance.now() - since) / 1000).toFixed(0);
    summary.push(`  ${name.padEnd(14)}${seconds.padStart(5)} s  ${remark}`.trimEnd());
  };
  installNpmPackages();
  try {
    for (const name of names) {
      say(`Checking: ${name}`);
      const start = performance.now();
      try {
        const skipped = await CHECKS[name]?.();
        note(name, start, skipped ? `skipped, as ${skipped}` : '');
      } catch (error) {
        note(name, start, 'failed');
        throw error;
      }
    }
  } finally {
    note('in all', 0);
    say(`Times\n${summary.join('\n')}`);
  }
  say('All checks that ran have passed');
});
