//! The language of `solver=custom`: from a rule's text to a straight list of passes. `docs/rules.md` defines it.
//!
//! A rule is untrusted input. It has no loops, and [`limits`] bounds all that it can ask for.

mod builder;
mod error;
mod limits;
mod names;
mod operations;
mod parser;
mod program;
mod tokens;

#[cfg(test)]
pub(crate) mod tests;

#[cfg(any(test, feature = "web"))]
pub(crate) use error::RuleError;
pub(crate) use limits::MAX_BYTES;
pub(crate) use parser::compile;
#[cfg(feature = "web")]
pub(crate) use program::Slider;
pub(crate) use program::{Array, Op, Program, Register, Weighted};
