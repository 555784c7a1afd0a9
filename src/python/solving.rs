//! An array's planes through the pipeline, and what is handed back beside their samples.

use pyo3::PyResult;
use serde::Serialize;

use super::array::{Array, FloatsMut};
use super::watcher::{SLICE_MS, Watcher};
use crate::note::texts;
use crate::picture::for_each_row;
use crate::pipeline::{
    Export, Need, Numbering, Outcome, Place, PlaneRun, Request, Rounding, Shell, Sink, Step,
};
use crate::{Error, Settings};

const CHANNELS: Numbering = Numbering { noun: "Channel", first: 0 };

/// It crosses as JSON, in which an infinite number is null.
#[derive(Serialize)]
pub(super) struct Answer {
    /// For each plane, unless it has no valid sample.
    planes: Vec<Option<PlaneAnswer>>,
    worst: usize,
    /// Over all the planes.
    merged: Outcome,
    /// Those of its warnings that are more than suggestions.
    alerts: Vec<String>,
}

#[derive(Serialize)]
struct PlaneAnswer {
    outcome: Outcome,
    /// Each measurement's iteration, milliseconds and bound.
    curve: Vec<(u32, f64, f64)>,
}

/// The result starts as a copy of the samples.
struct ResultArray<'a> {
    whole: Array<'a>,
    out: FloatsMut<'a>,
    planes: Vec<Option<PlaneAnswer>>,
}

impl<'a> Sink<Array<'a>> for ResultArray<'a> {
    fn write(&mut self, run: &PlaneRun<Array<'a>>) -> Result<Rounding, Error> {
        let Self { whole, out, planes } = self;
        for_each_row(&run.result(), |y, row| {
            for (plane, levels) in (planes.len()..).zip(row.chunks_exact(whole.width)) {
                whole.write(plane, y, levels, out);
            }
        });
        let curve =
            run.driver.trace().iter().map(|record| (record.iteration, record.ms, record.bound)).collect();
        planes.push(Some(PlaneAnswer { outcome: Outcome::from(&run.report()), curve }));
        Ok(Rounding { bound: run.driver.latest().bound, caveat: None })
    }

    fn copy(&mut self, _: &Array<'a>) -> Result<(), Error> {
        self.planes.push(None);
        Ok(())
    }
}

/// `apart` is the number of planes, if each is solved alone.
pub(super) fn solve<'a>(
    array: Array<'a>,
    apart: Option<usize>,
    settings: &Settings,
    watcher: &Watcher,
    out: FloatsMut<'a>,
) -> PyResult<Answer> {
    let count = apart.unwrap_or(1);
    let mut export = Export::new(Shell::NATIVE, Request::of(settings), 0, count, CHANNELS);
    let mut result = ResultArray { whole: array, out, planes: Vec::new() };
    loop {
        let index = export.plane();
        match export.advance(SLICE_MS, false, &mut result)? {
            Step::Needs(Need::Plane(index)) => {
                let place = Place { index, count, channel: index as u32, is_alpha: false };
                export.supply_plane(Ok((if apart.is_some() { array.plane(index) } else { array }, place)))?;
            }
            Step::Needs(Need::ChannelSample(channel)) => export.supply_sample(channel, Ok(None))?,
            Step::Working(run) => {
                watcher.tell(run.driver.latest(), (index as f64 + run.progress()) / count as f64)?;
            }
            Step::Solved(run) => watcher.tell(run.driver.latest(), (index + 1) as f64 / count as f64)?,
            Step::Done => break,
        }
    }
    let saved = export.finish()?;
    Ok(Answer {
        planes: result.planes,
        worst: saved.worst_plane,
        merged: Outcome::from(&saved.report),
        alerts: texts(saved.report.warnings.iter().chain(&saved.report.shortfall)),
    })
}
