/** The guards of the build and of the test run, and the install from git. */
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { windows } from '../../tools/lib/shell.js';
import config from '../../vite.config.js';
import { expect, root, test } from './site.js';

function folderOf(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test('code that a worker shares with a lazy chunk is split off, and the build fails if it is not', async () => {
  const folder = folderOf(test.info().outputPath('site'), {
    'index.html': '<script type="module" src="./page.js"></script>',
    'page.js': "new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });",
    'worker.js': "import { shared } from './shared.js'; postMessage(shared); import('./lazy.js');",
    'lazy.js': "import { shared } from './shared.js'; postMessage(shared);",
    'shared.js': 'export const shared = new Map();',
  });
  const bundle = async (worker) =>
    void (await build({ root: folder, configFile: false, logLevel: 'silent', worker }));
  await bundle(config.worker);
  const asViteWould = {
    name: 'unsplit',
    options: (options) => ({ ...options, preserveEntrySignatures: false }),
  };
  const plugins = () => [...config.worker.plugins(), asViteWould];
  await expect(bundle({ ...config.worker, plugins })).rejects.toThrow(/lazy.* imports .*worker’s entry/);
});

test('a missing Firefox or WebKit fails the run in CI, and only there', () => {
  for (const finder of ['firefoxPath', 'webKitDriverPath']) {
    const code = `(await import('./tools/lib/browsers.js')).${finder}()`;
    const errors = (CI) =>
      spawnSync(process.execPath, ['--input-type=module', '--eval', code], {
        cwd: root,
        env: { CI, OVERRELAX_FIREFOX: '', OVERRELAX_WEBKIT: '' },
        encoding: 'utf8',
      }).stderr;
    expect(errors('true')).toContain('CI must test in it');
    expect(errors('')).toBe('');
  }
});

test('a global install from git leaves the site and its command', () => {
  // The real scripts, but with no packages to fetch and a build that takes no time.
  const { devDependencies: _, ...manifest } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const repository = folderOf(test.info().outputPath('repository'), {
    'package.json': JSON.stringify({ ...manifest, dependencies: {} }),
    'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages: { '': { name: manifest.name } } }),
  });
  for (const folder of ['tools', 'www/site'])
    cpSync(join(root, folder), join(repository, folder), { recursive: true });
  folderOf(join(repository, 'tools/lib'), {
    'site.js': `import { cpSync } from 'node:fs';
      import { installNpmPackages } from './packages.js';
      export function buildSite() {
        installNpmPackages();
        cpSync('package.json', 'dist/index.html');
      }`,
  });
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: repository, encoding: 'utf8', shell: windows, stdio: 'pipe' });
  run('git', 'init');
  run('git', 'add', '.');
  run('git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '--message=test');

  const prefix = test.info().outputPath('prefix');
  const globally = ['--global', `--prefix=${prefix}`, `--cache=${test.info().outputPath('cache')}`];
  run(
    'npm',
    'install',
    ...globally,
    '--offline',
    '--no-audit',
    '--allow-git=all',
    `git+${pathToFileURL(repository)}`,
  );
  expect(existsSync(join(run('npm', 'root', ...globally).trim(), 'overrelax/dist/index.html'))).toBe(true);
  expect(run(join(prefix, windows ? '' : 'bin', 'overrelax-lab'), '--help')).toContain(
    'Usage: overrelax-lab',
  );
});
