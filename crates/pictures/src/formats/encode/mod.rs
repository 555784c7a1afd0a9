//! Writes files, a plane at a time and a row at a time.

mod fits;
mod jpeg;
mod jpeg_quality;
mod losses;
mod numbers;
mod png;
mod rows;
mod scratch;
mod segments;
mod sink;
mod tiff;

use std::fmt::Display;
use std::io::{BufWriter, Seek, Write};

use super::decode::Source;
use super::records::{Keep, KeptMetadata, MetadataFilter};
use crate::Error;
use crate::picture::number_type::NumberType;
use crate::picture::{Depth, Format, Picture, Raster, SampleSet};
pub use jpeg_quality::Quality;
use rows::Rows;
use scratch::Scratch;
pub use scratch::Store;
use sink::Counted;

pub use png::{needs_preview, preview_png};

/// How a file is to be written.
#[derive(Clone, Copy)]
pub struct Options {
    pub format: Format,
    /// The default is the input's, or the nearest that the format has.
    pub depth: Option<Depth>,
    pub quality: Quality,
    pub keep: Keep,
}

/// One plane that is to be written.
pub struct Output<'a> {
    /// Gives the size, the alpha and the metadata.
    pub like: &'a Picture,
    pub pixels: &'a dyn Raster,
    /// These samples of `pixels` are those of `like`, and hold no data.
    pub missing: Option<&'a SampleSet>,
    /// The levels that mark a sample as missing.
    pub markers: &'a [f64],
    /// The least and the greatest valid level of the input.
    pub range: (f64, f64),
}

pub struct Written {
    pub numbers: NumberType,
    /// The RMS change that rounding and clamping made to the valid samples. `None` where compression adds to it.
    pub error: Option<f64>,
}

/// Takes planes in the order in which they were read, and holds on to none of them.
pub struct Writer<W: Write> {
    options: Options,
    out: Counted<BufWriter<W>>,
    scratch: Scratch,
    filter: MetadataFilter,
    tiff: tiff::Pages,
    fits: fits::Units,
}

impl<W: Write + Seek + 'static> Writer<W> {
    /// `out` and `scratch` are empty. The latter holds what comes before its place in the file is known.
    pub fn new(options: Options, out: W, scratch: Box<dyn Store>) -> Self {
        Self {
            options,
            out: Counted::new(BufWriter::with_capacity(1 << 16, out)),
            scratch: Scratch::new(scratch),
            filter: MetadataFilter::new(options.keep),
            tiff: tiff::Pages::default(),
            fits: fits::Units::default(),
        }
    }

    pub fn format(&self) -> Format {
        self.options.format
    }

    /// `input` is the file that the plane came from. A FITS file's tables are copied from there.
    pub fn add(&mut self, output: &Output, input: &mut dyn Source) -> Result<Written, Error> {
        let (Output { like, pixels, .. }, Options { format, depth, quality, .. }) = (output, self.options);
        let shape = |raster: &dyn Raster| (raster.width(), raster.height(), raster.channels());
        if shape(*like) != shape(*pixels) {
            return Err(Error::Picture(
                "The new pixels differ from the picture in size or in channels.".into(),
            ));
        }
        if !format.holds_data() && self.out.position() > 0 {
            return Err(Error::Picture(format!("{format} holds only one picture. Write TIFF or FITS.")));
        }
        let numbers = numbers::number_type(like, format, depth)?;
        let mut rows = Rows::new(output, numbers)?;
        let (out, scratch, filter) = (&mut self.out, &mut self.scratch, &mut self.filter);
        let mut kept = KeptMetadata::of(like, format, numbers, filter);
        match format {
            Format::Png => png::write(&mut rows, &segments::for_png(&mut kept, filter), out),
            Format::Jpeg => {
                let coding = quality.coding(&mut rows);
                jpeg::write(&mut rows, coding, &mut segments::for_jpeg(&mut kept, filter, out))
            }
            Format::Tiff => self.tiff.add(&mut rows, kept, out, scratch),
            Format::Fits => self.fits.add(&mut rows, &kept, filter, input, out, scratch),
        }?;
        losses::notes(output, format, numbers, depth.is_some()).iter().for_each(|note| filter.note(note));
        if numbers.depth() >= like.depth()
            && like.depth() < Depth::Float
            && numbers.bits >= 8
            && rows.shifts_signal(0.1)
        {
            filter.note(
                "Rounding changed the total signal by over 10%. A float TIFF would keep it (--depth float).",
            );
        }
        Ok(Written { numbers, error: Some(rows.error()?).filter(|_| format != Format::Jpeg) })
    }

    /// The file, and sentences about what it does not hold.
    pub fn finish(mut self, input: &mut dyn Source) -> Result<(W, Vec<String>), Error> {
        match self.options.format {
            Format::Tiff => self.tiff.finish(&mut self.out, &mut self.scratch)?,
            Format::Fits => self.fits.finish(input, &mut self.out)?,
            Format::Png | Format::Jpeg => {}
        }
        let file = self.out.into_inner().into_inner().map_err(|failure| not_written(failure.error()))?;
        Ok((file, self.filter.into_notes()))
    }

    /// Spares a test from writing 4 GB.
    #[cfg(test)]
    pub(super) fn lower_classic_limit(&mut self, bytes: u64) {
        self.tiff.classic_limit = bytes;
    }
}

/// Hands over each row as an uncompressed file of the input's type would hold it.
pub fn raw_rows(output: &Output, mut take: impl FnMut(usize, &[u8])) -> Result<(), Error> {
    let mut rows = Rows::new(output, output.like.number_type())?;
    (0..output.like.height()).for_each(|y| take(y, rows.bytes(y)));
    rows.error().map(drop)
}

fn not_written(cause: impl Display) -> Error {
    Error::Picture(format!("The picture could not be written: {cause}."))
}
