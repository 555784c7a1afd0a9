//! A run's result as a plane of a file, and what is then true of it.

use std::io::{Seek, Write};

use super::export::Sink;
use super::plane_run::PlaneRun;
use super::prepared::Prepared;
use super::source::every_sample;
use super::summary::Rounding;
use crate::Error;
use crate::formats::{Bytes, Output, Writer};
use crate::parameter::at_most;
use crate::picture::{Picture, Raster};

impl Prepared<Picture> {
    /// These pixels, to be written in the source's place.
    pub(crate) fn output<'a>(&'a self, pixels: &'a dyn Raster) -> Output<'a> {
        let (missing, markers, range) = (self.missing(), &self.findings.markers, self.input().range);
        Output { like: self.source(), pixels, missing, markers, range }
    }
}

pub(crate) struct FileSink<'a, W: Write> {
    pub(crate) writer: &'a mut Writer<W>,
    /// The file that the planes came from.
    pub(crate) input: &'a mut dyn Bytes,
}

impl<W: Write + Seek + 'static> Sink<Picture> for FileSink<'_, W> {
    fn copy(&mut self, plane: &Picture) -> Result<(), Error> {
        let missing = Some(&every_sample(plane)?);
        let output = Output { like: plane, pixels: plane, missing, markers: &[], range: (0.0, 0.0) };
        self.writer.add(&output, self.input).map(drop)
    }

    fn write(&mut self, run: &PlaneRun<Picture>) -> Result<Rounding, Error> {
        let written = self.writer.add(&run.picture.output(&run.result()), self.input)?;
        let (bound, numbers, format) = (run.driver.latest().bound, written.numbers, self.writer.format());
        // A blur never lengthens a difference by more than √2, so that covers a bound that is taken through one.
        let gain = if run.driver.plan().problem.description().bound.is_on_pixels {
            1.0
        } else {
            std::f64::consts::SQRT_2
        };
        let after = written.error.map(|error| bound + gain * (run.driver.kept_error() + error));
        let caveat = match after.map(at_most) {
            _ if run.is_staged() => None,
            Some(after) if after == at_most(bound) => None,
            Some(after) => Some(format!("and within {after} as {numbers} samples")),
            None => Some(format!("before {format} compression, which adds an error of its own")),
        };
        Ok(Rounding { bound: after.unwrap_or(bound), caveat })
    }
}
