//! The threads. A [`Team`] shares out tasks, and a [`wavefront`] orders those that depend on their neighbours.
//!
//! `tests/interleavings` compiles these files on a model checker, in place of `platform.rs`. So they take
//! whatever threads share from there, and import nothing from the rest of the crate.

mod platform;
mod team;
pub(crate) mod wavefront;
mod work_queue;

#[cfg(test)]
mod tests;

pub(crate) use team::Team;
