/** Finds a crate's modules, and follows each path through re-exports to the module that defines what it names. */
import { readRust } from './rust-source.js';

/**
 * @typedef {object} RustModule
 * @property {string} name That of its file, which a `mod` block shares.
 * @property {string} file
 * @property {import('./rust-source.js').Path[]} paths
 * @property {RustModule | undefined} parent
 * @property {Map<string, RustModule>} children
 */

/** Where a path leads: to a module itself, or to an item in it. @typedef {{ module: RustModule, isItem: boolean }} End */

/** @typedef {(file: string) => string | undefined} Read Gives a file of the crate, if it exists. */

/**
 * @param {Read} read
 * @param {string} name
 * @param {RustModule} [parent]
 */
function loadFile(read, name, parent) {
  for (const file of name ? [`${name}.rs`, `${name}/mod.rs`] : ['lib.rs']) {
    const source = read(file);
    if (source !== undefined) return loadScope(read, readRust(source), name, { name, file, parent });
  }
  throw new Error(`The module ${name} has no file.`);
}

/**
 * @param {Read} read
 * @param {import('./rust-source.js').Scope} scope
 * @param {string} folder Where its children's files are.
 * @param {Pick<RustModule, 'name' | 'file' | 'parent'>} place
 * @returns {RustModule}
 */
function loadScope(read, { paths, children }, folder, place) {
  /** @type {RustModule} */
  const module = { ...place, paths, children: new Map() };
  for (const [name, child] of children) {
    const inner = folder ? `${folder}/${name}` : name;
    module.children.set(
      name,
      child === 'in its own file'
        ? loadFile(read, inner, module)
        : loadScope(read, child, inner, { ...place, parent: module }),
    );
  }
  return module;
}

/** @type {(module: RustModule) => RustModule[]} */
const withAncestors = (module) => [module, ...(module.parent ? withAncestors(module.parent) : [])];

/** @type {(module: RustModule) => RustModule[]} */
const withDescendants = (module) => [module, ...[...module.children.values()].flatMap(withDescendants)];

/**
 * Where a path that is written in a module leads. It is nowhere for another crate's, and a glob leads to all that
 * it might bring in.
 * @param {RustModule} module
 * @param {import('./rust-source.js').Path} path
 * @param {unknown[]} trail The `use`s being followed, since one may name itself.
 * @returns {End[]}
 */
function resolve(module, path, trail = []) {
  if (trail.includes(path)) return [];
  /** @type {End[]} */
  let ends = [{ module, isItem: false }];
  for (const [index, segment] of path.segments.entries()) {
    ends = ends.flatMap((end) => {
      if (end.isItem) return [end];
      const found = lookUp(end.module, segment, [...trail, path]);
      // What a `use` brings in and no module here defines is another crate's.
      const isImported = end.module.paths.some(
        ({ binds, segments }) => binds === segment && segments.length > 1,
      );
      return found.length > 0 || index === 0 || isImported ? found : [{ module: end.module, isItem: true }];
    });
  }
  return ends;
}

/**
 * @param {RustModule} module
 * @param {string} name
 * @param {unknown[]} trail
 * @returns {End[]}
 */
function lookUp(module, name, trail) {
  const keywords = new Map([
    ['crate', withAncestors(module).at(-1)],
    ['super', module.parent],
    ['self', module],
  ]);
  const named = keywords.get(name) ?? module.children.get(name);
  if (named) return [{ module: named, isItem: false }];
  const uses = module.paths.filter(({ binds, segments }) =>
    name === '*' ? binds || segments.at(-1) === '*' : binds === name,
  );
  const ends = uses.flatMap((path) => resolve(module, path, trail));
  if (name !== '*') return ends;
  return [...ends, ...[module, ...module.children.values()].map((each) => ({ module: each, isItem: true }))];
}

/**
 * @param {Read} read
 * @param {string} folder Where the files are, for the messages.
 * @returns {import('./rules.js').Module[]}
 */
export function rustModules(read, folder = 'src') {
  return withDescendants(loadFile(read, '')).map((module) => ({
    name: module.name,
    imports: module.paths.flatMap((path) =>
      resolve(module, path)
        // To name a module that one is inside is to use nothing yet.
        .filter((end) => end.isItem || !withAncestors(module).includes(end.module))
        .map((end) => ({ name: end.module.name, place: `${folder}/${module.file}:${path.line}` })),
    ),
  }));
}
