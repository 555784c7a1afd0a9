/** Running programs, and the places that the scripts share. Imports nothing from npm. */
import { spawn as spawnAsync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const windows = process.platform === 'win32';

/** Where downloads live: outside the checkout, so that clones share them. */
export const cache =
  process.env.OVERRELAX_CACHE ??
  join(process.env.LOCALAPPDATA ?? process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'overrelax');

/** Where Cargo builds. */
export const targetFolder = resolve(root, process.env.CARGO_TARGET_DIR ?? 'target');

/** @typedef {{ cwd?: string, env?: Record<string, string | undefined> }} Options */

/** @param {string} message */
export function say(message) {
  console.error(`▸ ${message}`);
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {Options} options
 * @param {import('node:child_process').StdioOptions} stdio
 */
function spawn(program, args, { cwd = root, env = {} }, stdio) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = windows && program === 'npm';
  return spawnSync(program, args, {
    cwd,
    stdio,
    shell,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
}

/**
 * Runs a program with its output on show, and tells whether it succeeded.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export function attempt(program, args, options = {}) {
  return spawn(program, args, options, ['ignore', 2, 2]).status === 0;
}

/**
 * @param {string} program
 * @param {string[]} args
 */
function failed(program, args) {
  return new Error(`This failed: ${[program, ...args].join(' ')}`);
}

/**
 * Runs a program that must succeed.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(program, args, options = {}) {
  if (!attempt(program, args, options)) throw failed(program, args);
}

/**
 * The same, while other things go on.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} options
 * @returns {Promise<void>}
 */
export function runAlongside(program, args, { cwd = root, env = {} }) {
  return new Promise((resolve, reject) => {
    spawnAsync(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 2, 2] })
      .on('error', reject)
      .on('close', (code) => (code === 0 ? resolve() : reject(failed(program, args))));
  });
}

/**
 * What a program prints, or undefined if it is missing or fails.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export function output(program, args, options = {}) {
  const result = spawn(program, args, options, 'pipe');
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/**
 * The first of these programs that exists, by name on the PATH or by full path.
 * @param {string[]} names
 */
export function findProgram(names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => (/[\\/]/.test(name) ? [name] : folders.map((folder) => join(folder, name))))
    .find((path) => existsSync(path));
}

/**
 * Does `work` unless the stamp file shows that it was already done for this key.
 * @param {string} stamp
 * @param {string} key
 * @param {() => void} work
 */
export function once(stamp, key, work) {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === key) return;
  work();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, key);
}

/**
 * Runs a script's body, and reports a failure in one line.
 * @param {() => void | Promise<void>} body
 */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    console.error(`\n✗ ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
}
