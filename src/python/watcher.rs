//! What Python gets to do between two slices of work.

use pyo3::prelude::*;

use crate::run::IterationRecord;

/// The longest that Ctrl-C and the progress callback wait, as far as an iteration allows.
pub(super) const SLICE_MS: f64 = 50.0;

pub(super) struct Watcher(pub(super) Option<Py<PyAny>>);

impl Watcher {
    /// An exception from a signal's handler or from the callback ends the run.
    pub(super) fn tell(
        &self,
        IterationRecord { iteration, ms, bound, .. }: IterationRecord,
        fraction: f64,
    ) -> PyResult<()> {
        Python::attach(|py| {
            py.check_signals()?;
            let Some(callback) = &self.0 else { return Ok(()) };
            callback.call1(py, (iteration, ms, bound, fraction)).map(drop)
        })
    }
}
