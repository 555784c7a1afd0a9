//! `overrelax._core`, the extension module of the Python package.
//!
//! `python/overrelax` does what NumPy is best at: types, strides, masks and axes. It hands over contiguous floats.

mod array;
mod solving;
mod watcher;

use std::panic::{AssertUnwindSafe, catch_unwind};

use numpy::{PyReadonlyArray2, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::Settings;
use crate::pipeline::settings::parameters;
use crate::problems::volume;
use array::{Array, Floats, FloatsMut, Units};
use watcher::Watcher;

/// The samples, and a copy of them that becomes the result. The first axis counts their planes.
#[derive(FromPyObject)]
enum Buffers<'py> {
    Single(PyReadonlyArrayDyn<'py, f32>, PyReadwriteArrayDyn<'py, f32>),
    Double(PyReadonlyArrayDyn<'py, f64>, PyReadwriteArrayDyn<'py, f64>),
}

/// Names with their values, and the strength map.
#[derive(FromPyObject)]
struct GivenSettings<'py>(Vec<(String, String)>, Option<PyReadonlyArray2<'py, f64>>);

/// Solves the planes `apart`, or else as one picture of 1, 3 or 4. With a `spacing`, a plane has any number of axes.
/// Returns JSON.
#[pyfunction]
fn solve(
    py: Python,
    mut buffers: Buffers,
    apart: bool,
    units: Units,
    settings: GivenSettings,
    spacing: Option<Vec<f64>>,
    progress: Option<Py<PyAny>>,
) -> PyResult<String> {
    let GivenSettings(settings, strength_map) = settings;
    let mut settings =
        settings.iter().try_fold(Settings::new(), |all, (name, value)| all.with(name, value))?;
    if let Some(factors) = strength_map {
        settings = settings.with_strength_map(factors.as_array())?;
    }
    let (shape, numbers, out) = match &mut buffers {
        Buffers::Single(samples, out) => {
            (samples.shape(), Floats::Single(samples.as_slice()?), FloatsMut::Single(out.as_slice_mut()?))
        }
        Buffers::Double(samples, out) => {
            (samples.shape(), Floats::Double(samples.as_slice()?), FloatsMut::Double(out.as_slice_mut()?))
        }
    };
    let (shape, watcher) = (shape.to_vec(), Watcher(progress));
    let answer = detached(py, || {
        let (planes, lengths) = (shape[0], &shape[1..]);
        let axes = &spacing.map_or(Vec::new(), |spacing| volume::axes(lengths, &spacing));
        let width = axes.last().map_or(lengths[lengths.len() - 1], |axis| axis.length);
        let height = lengths.iter().product::<usize>() / width;
        let array =
            Array { numbers, units, channels: planes.min(3), has_alpha: planes == 4, height, width, axes };
        solving::solve(array, apart.then_some(planes), &settings, &watcher, out)
    })?;
    Ok(serde_json::json!(answer).to_string())
}

/// A weight from which on the minimiser is the mean of the samples, and that mean.
#[pyfunction]
fn flattening_weight(
    py: Python,
    samples: PyReadonlyArrayDyn<f64>,
    spacing: Vec<f64>,
) -> PyResult<(f64, f64)> {
    let (axes, samples) = (volume::axes(samples.shape(), &spacing), samples.as_slice()?);
    detached(py, || Ok(volume::flattening_lambda(samples, &axes)))
}

/// Works without the interpreter's lock. A panic would be a fault of ours, but `except Exception` should catch it.
fn detached<T: Send>(py: Python, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(PyRuntimeError::new_err(format!("Overrelax has a fault: {}.", cause.unwrap_or("no cause given"))))
    })
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("SETTINGS", Vec::from_iter(parameters().into_iter().map(|parameter| parameter.name)))?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(flattening_weight, module)?)
}
