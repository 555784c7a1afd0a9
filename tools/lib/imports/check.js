/** Checks that the repository's imports run the way that `layers.js` says. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { root } from '../shell.js';
import { PICTURES_LAYERS, RUST_LAYERS, TYPESCRIPT_LAYERS } from './layers.js';
import { importFaults } from './rules.js';
import { rustModules } from './rust.js';
import { typeScriptModules } from './typescript.js';

/** The bindings, which a fresh clone lacks. */
const GENERATED = 'engine/wasm/';

/** @param {string} folder Where the crate's `lib.rs` is. */
function crateModules(folder) {
  return rustModules((file) => {
    const path = join(root, folder, file);
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  }, folder);
}

/** @returns {Record<string, string>} */
function siteSources() {
  const folder = join(root, 'www');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll(sep, '/'))
    .filter((file) => /\.[jt]s$/.test(file) && !file.startsWith(GENERATED));
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(folder, file), 'utf8')]));
}

export function checkImports() {
  const faults = [
    ...importFaults(PICTURES_LAYERS, crateModules('crates/pictures/src')),
    ...importFaults(RUST_LAYERS, crateModules('src')),
    ...importFaults(TYPESCRIPT_LAYERS, typeScriptModules(siteSources())),
  ];
  if (faults.length > 0)
    throw new Error(['These break tools/lib/imports/layers.js:', ...faults].join('\n  '));
}
