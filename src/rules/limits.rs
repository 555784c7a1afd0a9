//! The most that a rule may ask for.

pub(super) const MAX_CHARACTERS: usize = 2000;
/// Of brackets, signs and conditionals. It bounds the parser's stack.
pub(super) const MAX_NESTING: usize = 32;
/// Picture-sized arrays, those for intermediate results included. An edge field takes two.
pub(super) const MAX_ARRAYS: usize = 32;
/// In `start:`, and again in `each:`. A run pauses only between iterations, so this bounds the wait.
pub(super) const MAX_PASSES: usize = 128;
/// Operations on numbers, likewise.
pub(super) const MAX_ARITHMETIC: usize = 1000;
/// In the arrays of one layer.
pub(crate) const MAX_BYTES: u64 = 2_000_000_000;
