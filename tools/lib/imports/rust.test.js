import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importFaults } from './rules.js';
import { rustModules } from './rust.js';

const LAYERS = { order: { '': ['low', 'high'] }, withoutCycles: ['low'] };

/** @type {Record<string, string>} */
const CRATE = {
  'lib.rs': 'mod low; pub mod high; pub use high::Top; #[cfg(test)] mod testing;',
  'low/mod.rs': 'mod a; mod b; mod inner; pub(crate) use a::A; struct Own;',
  'low/a.rs': 'pub(crate) struct A;',
  'low/b.rs': 'use super::A;',
  'low/inner/mod.rs': 'mod c; mod d; pub use c::C;',
  'low/inner/c.rs': '',
  'low/inner/d.rs': '',
  'high.rs': 'use crate::low::A; pub struct Top;',
};

/** @param {Record<string, string>} changes */
function faults(changes, layers = LAYERS) {
  return importFaults(
    layers,
    rustModules((file) => changes[file] ?? CRATE[file]),
  );
}

test('an upward import is found however it is written', () => {
  for (const source of [
    'use crate::high::Top;',
    'use super::super::high;',
    'use crate::Top;',
    'use crate::*;',
    'use crate::{low::{self}, high::{Top as Other,},};',
    'use crate as top; fn f() -> top::high::Top {}',
    'fn f() { Vec::<crate::high::Top>::new(); }',
    'macro_rules! m { () => { $crate::high::f() } }',
    'mod block { use super::super::super::high::Top; }',
    `fn f<'a>() -> impl Sized + use<'a> { ('"', '}', "//"); crate::high::f("") }`,
    '#[cfg(test)] mod tests { fn f() {} } use crate::Top;',
    '#[cfg(any(test, feature = "web"))] mod block { use crate::Top; }',
  ]) {
    const expected = ['Upward: low imports high (src/low/b.rs:2)'];
    const found = faults({ 'low/b.rs': `//! A file.\n${source}` });
    assert.deepEqual(
      found.filter((fault) => fault.includes('imports high')),
      expected,
      source,
    );
  }
});

test('comments, strings, visibilities, other crates and tests import nothing', () => {
  const source = `// crate::high::Top
    /* crate::high::Top */
    use other::high::Top;
    pub(in crate::low) const TEXT: [&str; 2] = ["\\" crate::high::Top", r#"" crate::high::Top"#];
    #[cfg(test)]
    mod tests { use crate::high::Top; }`;
  assert.deepEqual(faults({ 'low/a.rs': source }), []);
});

test('a cycle of files is found through a re-export', () => {
  assert.deepEqual(faults({ 'low/a.rs': 'use super::b::B;' }), [
    'A cycle: low/a imports low/b (src/low/a.rs:1), and low/b imports low/a (src/low/b.rs:1)',
  ]);
});

test('a cycle is found between folders, deep in one, and with a folder’s own file', () => {
  /** @type {Record<string, string>[]} */
  const cycles = [
    { 'low/a.rs': 'use super::inner::C;', 'low/inner/d.rs': 'use crate::low::A;' },
    { 'low/inner/c.rs': 'use super::d::D;', 'low/inner/d.rs': 'use super::C;' },
    { 'low/a.rs': 'use super::Own;' },
  ];
  for (const changes of cycles) assert.match(faults(changes).join(), /^A cycle/);
});

test('the layers must name every module, and no others', () => {
  assert.deepEqual(faults({ 'lib.rs': 'mod low; mod new;', 'new.rs': '' }), [
    'new has no place in the layers',
    'high is in the layers, but does not exist',
  ]);
});

test('a folder can have layers of its own', () => {
  const layers = { ...LAYERS, order: { ...LAYERS.order, low: ['b', 'a'] } };
  assert.deepEqual(faults({}, layers), [
    'low/inner has no place in the layers',
    'Upward: low/b imports low/a (src/low/b.rs:1)',
  ]);
});

test('what the top file takes from another crate may be used anywhere, and its own items may not', () => {
  const top = `${CRATE['lib.rs']} use other::picture; pub use other::Error; struct Own;`;
  assert.deepEqual(faults({ 'lib.rs': top, 'low/a.rs': 'use crate::{Error, picture::Raster};' }), []);
  assert.deepEqual(faults({ 'lib.rs': top, 'low/a.rs': 'use crate::Own;' }), [
    'Upward: low imports the top file (src/low/a.rs:1)',
  ]);
});
