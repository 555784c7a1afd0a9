//! What the pipeline reads from: a file's picture, or someone's array.

use crate::Error;
use crate::analysis::Axis;
use crate::picture::{Depth, Mask, Picture, Raster, Region, SampleSet};

/// Rows of grey levels as they came, which may hold NaN, and what their origin says of them.
pub(crate) trait Source: Raster + Send {
    /// The least and the greatest level. Both are NaN if any level is.
    fn range(&self) -> (f64, f64);
    fn scale(&self) -> Scale;
    /// Exactly the level of a sample that holds this number, in the source's own units, if one can.
    fn level_of(&self, number: f64) -> Option<f64>;
    /// The grey levels in one of its own units.
    fn unit(&self) -> Option<f64> {
        Some(self.level_of(1.0)? - self.level_of(0.0)?)
    }
    fn number_of(&self, level: f64) -> f64;

    /// The nearest level that a sample can hold.
    fn nearest(&self, level: f64) -> f64 {
        level
    }

    /// The least depth that holds its samples.
    fn depth(&self) -> Depth {
        Depth::Double
    }

    /// The number that marks missing samples.
    fn no_data(&self) -> Option<f64> {
        None
    }

    fn mask(&self) -> Option<&Mask> {
        None
    }

    /// Writes the opacity of each pixel of a row, in grey levels, and tells whether there is any to write.
    fn read_opacity(&self, _y: usize, _out: &mut [f64]) -> bool {
        false
    }

    /// Those of a signal or a volume, whose rows it holds one after another. A picture has none.
    fn axes(&self) -> &[Axis] {
        &[]
    }

    /// Sentences about what reading it left out or changed.
    fn notes(&self) -> &[String] {
        &[]
    }

    /// A region as a source of its own. Missing samples stay out of its means.
    fn resized(&self, _missing: Option<&SampleSet>, _region: Region) -> Result<Self, Error>
    where
        Self: Sized,
    {
        Err(Error::Setting("An array cannot be cropped or shrunk.".into()))
    }
}

pub(super) fn every_sample(picture: &dyn Raster) -> Result<SampleSet, Error> {
    let mut all = SampleSet::empty(picture)?;
    for (y, x) in (0..picture.height()).flat_map(|y| (0..picture.width()).map(move |x| (y, x))) {
        (0..picture.channels()).for_each(|channel| all.insert(y, x, channel));
    }
    Ok(all)
}

/// How far 0 to 255 can be trusted to suit the samples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    /// They are 8-bit, and made to be looked at.
    Full,
    /// A deeper file often uses little of its range, or has units of its own.
    Unknown,
    /// The caller has said that they are grey levels.
    Stated,
}

impl Source for Picture {
    fn range(&self) -> (f64, f64) {
        self.range()
    }

    fn scale(&self) -> Scale {
        if self.depth() == Depth::Eight { Scale::Full } else { Scale::Unknown }
    }

    fn level_of(&self, number: f64) -> Option<f64> {
        self.metadata.level_of(number)
    }

    fn number_of(&self, level: f64) -> f64 {
        self.metadata.number_of(level)
    }

    fn nearest(&self, level: f64) -> f64 {
        self.color.nearest(level)
    }

    fn depth(&self) -> Depth {
        self.depth()
    }

    fn no_data(&self) -> Option<f64> {
        self.metadata.no_data
    }

    fn mask(&self) -> Option<&Mask> {
        self.metadata.mask.as_ref()
    }

    fn read_opacity(&self, y: usize, out: &mut [f64]) -> bool {
        self.read_alpha(y, 0..self.width(), out)
    }

    fn notes(&self) -> &[String] {
        self.notes()
    }

    fn resized(&self, missing: Option<&SampleSet>, region: Region) -> Result<Self, Error> {
        self.resized(missing, region)
    }
}
