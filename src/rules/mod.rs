//! The language of `solver=custom`: from a rule's text to a straight list of passes. `docs/rules.md` defines it.
//!
//! A rule may be a stranger's text. It has no loops, and [`limits`] bounds all that it can ask for.

mod builder;
mod limits;
mod mistake;
mod names;
mod operations;
mod parser;
mod program;
mod tokens;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use limits::MAX_BYTES;
#[cfg(any(test, feature = "web"))]
pub(crate) use mistake::Mistake;
pub(crate) use parser::compile;
#[cfg(feature = "web")]
pub(crate) use program::Slider;
pub(crate) use program::{Array, Op, Program, Register, Weighted};
