//! Reads files. Each format's reader gives the stored samples, and what follows is common to all.

mod bmp;
mod cmyk;
mod collector;
mod directory;
mod fits;
mod gif;
mod jpeg;
mod numbers;
mod planes;
mod png;
mod read_error;
mod signature;
mod tiff;
mod webp;

use std::io::{BufRead, Cursor, Read, Seek, SeekFrom};

use super::tags::{Dialect, Tags};
use crate::picture::Picture;
use crate::picture::metadata::Metadata;
use crate::picture::samples::{Samples, Size, zeroed};
use collector::MetadataCollector;
use directory::Directory;
pub use planes::Planes;
use read_error::ReadError;

use crate::Error;

pub trait Source: BufRead + Seek {}
impl<T: BufRead + Seek> Source for T {}

/// Reads one format, and records what the file holds besides its pixels.
type Reader = fn(&mut File, &mut MetadataCollector) -> Result<(Size, Samples), ReadError>;

/// A file being read.
struct File<'a> {
    source: &'a mut dyn Source,
    length: u64,
    max_pixels: u64,
}

/// Samples with their alpha, and what the file says of them.
pub type DecodedPlane = (Size, Samples, Metadata);

/// A file's first plane.
#[cfg(any(test, feature = "testing"))]
pub fn decode(source: impl BufRead + Seek, max_pixels: u64) -> Result<Picture, Error> {
    let (size, samples, metadata) = Planes::open(source, max_pixels)?.read(0)?;
    Picture::new(size, samples, metadata)
}

/// Reads a file that is known to be a PNG. It leaves the other readers out of a build.
pub fn decode_png(mut source: impl BufRead + Seek, max_pixels: u64) -> Result<Picture, Error> {
    let mut collector = MetadataCollector::default();
    let stored =
        File::open(&mut source, max_pixels).and_then(|mut file| png::read(&mut file, &mut collector));
    let (size, samples, metadata) = collector.finish(stored.map_err(|failure| failure.in_file("PNG"))?)?;
    Picture::new(size, samples, metadata)
}

/// The first directory of EXIF with those below it, its dialect, and whether all of it could be read.
pub(super) fn parse_tags(exif: &[u8]) -> Option<(Tags, Dialect, bool)> {
    let exif = without_exif_name(exif);
    let mut source = Cursor::new(exif);
    let mut file =
        File::open(&mut source, 0).ok().filter(|_| exif.starts_with(b"II") || exif.starts_with(b"MM"))?;
    let directory = Directory::first(&mut file).ok()?;
    // A few writers let two tags share a value.
    let (tags, is_whole) = directory.tags(&mut file, &mut |_, _| true, &mut (2 * exif.len() as u64));
    Some((tags, directory.dialect, is_whole))
}

fn without_exif_name(exif: &[u8]) -> &[u8] {
    exif.strip_prefix(b"Exif\0").and_then(|rest| rest.get(1..)).unwrap_or(exif)
}

impl<'a> File<'a> {
    fn open(source: &'a mut dyn Source, max_pixels: u64) -> Result<Self, ReadError> {
        let length = source.seek(SeekFrom::End(0))?;
        Ok(Self { source, length, max_pixels })
    }

    /// The first bytes, enough to tell the format by.
    fn start(&mut self) -> Result<Vec<u8>, ReadError> {
        self.read_at(0, self.length.min(1024))
    }

    fn rewound(&mut self) -> Result<&mut dyn Source, ReadError> {
        self.source.rewind()?;
        Ok(self.source)
    }

    /// Allocates only once it knows that the file holds that much.
    fn read_at(&mut self, offset: u64, count: u64) -> Result<Vec<u8>, ReadError> {
        self.check_holds(offset, count)?;
        let mut bytes = zeroed(usize::try_from(count).map_err(|_| Error::OutOfMemory)?)?;
        // Unlike a plain seek, this keeps what is buffered.
        let position = self.source.stream_position()?;
        self.source.seek_relative(offset as i64 - position as i64)?;
        Read::read_exact(&mut self.source, &mut bytes)?;
        Ok(bytes)
    }

    fn check_holds(&self, offset: u64, count: u64) -> Result<(), ReadError> {
        if offset.saturating_add(count) > self.length { Err(ReadError::Truncated) } else { Ok(()) }
    }

    /// Checks the size in a header against the limit.
    fn checked_size(&self, width: u64, height: u64, bands: usize) -> Result<Size, Error> {
        if width.saturating_mul(height) > self.max_pixels {
            let megapixels = |pixels: f64| (pixels / 1e4).round() / 100.0;
            return Err(Error::TooLarge(format!(
                "The picture is too large: it has {width} × {height} pixels ({} megapixels), and the limit is {} \
                 megapixels.",
                megapixels(width as f64 * height as f64),
                megapixels(self.max_pixels as f64),
            )));
        }
        let side = |side: u64| usize::try_from(side).map_err(|_| Error::OutOfMemory);
        let size = Size { width: side(width)?, height: side(height)?, bands };
        size.samples()?;
        Ok(size)
    }
}

/// Some codecs abort when an allocation fails. This finds out beforehand whether their work space can be had.
fn check_memory(size: Size, bytes_per_sample: usize) -> Result<(), Error> {
    let mut space = Vec::<u8>::new();
    space
        .try_reserve_exact(size.samples()?.saturating_mul(bytes_per_sample))
        .map_err(|_| Error::OutOfMemory)?;
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&space);
    Ok(())
}
