//! A file as a list of planes, each of which is read when it is asked for.

use std::io::{BufRead, Seek};

use super::collector::MetadataCollector;
use super::signature::{self, Kind};
use super::{DecodedPlane, File, Reader, fits, tiff};
use crate::Error;
use crate::picture::metadata::Metadata;
use crate::picture::samples::{Samples, Size};
use crate::picture::{Format, Mask};

const MAX_PLANES: u64 = 1 << 20;

/// A channel's montage draws on at most this many planes, and on so many rows of each.
const SAMPLED_PLANES: usize = 16;
const MIN_ROWS: usize = 64;
/// Small planes go in whole, up to this many pixels.
const SAMPLED_PIXELS: usize = 1 << 20;
/// Strips start and end on JPEG's grid.
const GRID: usize = 16;

/// Where a plane is: a grey or RGB picture with its alpha, or one further band.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// Its TIFF directory or FITS unit, and which of the pictures there it is.
    pub(super) page: u32,
    pub(super) slice: u32,
    pub(super) band: u16,
    /// Planes that differ only in depth or time share this. It counts from 0, in order of appearance.
    pub channel: u32,
    /// It is the opacity of other bands, and is not to be smoothed.
    pub is_alpha: bool,
}

/// Checks that there is room for `more` planes.
pub(super) fn check_plane_count(earlier: usize, more: u64) -> Result<u32, Error> {
    if more.saturating_add(earlier as u64) > MAX_PLANES {
        return Err(Error::TooLarge(format!("The file has too many planes: the limit is {MAX_PLANES}.")));
    }
    Ok(more as u32)
}

enum Contents {
    One(Reader),
    Tiff(Box<tiff::Pages>),
    Fits(fits::Units),
}

pub struct Planes<S> {
    source: S,
    max_pixels: u64,
    name: &'static str,
    contents: Contents,
    places: Vec<Place>,
    /// What was found of the file as a whole. It goes with the first plane.
    collector: MetadataCollector,
}

impl<S: BufRead + Seek> Planes<S> {
    /// Goes by the file's content. A plane of more than `max_pixels` is refused from its header.
    pub fn open(mut source: S, max_pixels: u64) -> Result<Self, Error> {
        let mut file = File::open(&mut source, max_pixels).map_err(|failure| failure.in_file("picture"))?;
        let (name, kind) =
            signature::recognise(&file.start().map_err(|failure| failure.in_file("picture"))?)?;
        let mut collector = MetadataCollector::default();
        let found = match kind {
            Kind::One(reader) => Ok((Contents::One(reader), vec![Place::default()])),
            Kind::Tiff => tiff::Pages::find(&mut file, &mut collector)
                .map(|(pages, places)| (Contents::Tiff(Box::new(pages)), places)),
            Kind::Fits => fits::Units::find(&mut file, &mut collector)
                .map(|(units, places)| (Contents::Fits(units), places)),
        };
        let (contents, places) = found.map_err(|failure| failure.in_file(name))?;
        Ok(Self { source, max_pixels, name, contents, places, collector })
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The file's format, if it is one that can be written.
    pub fn format(&self) -> Option<Format> {
        Format::from_extension(self.name)
    }

    pub fn source(&mut self) -> &mut S {
        &mut self.source
    }

    /// What is left out in a format that holds one picture, if anything is.
    pub fn note_on_first_alone(&self) -> Option<String> {
        let count = self.places.len();
        let what = if self.places.last()?.page > 0 || self.places.last()?.slice > 0 {
            "The file has several pages. Only the first page is used"
        } else {
            "The file has further channels. Only the first picture is used"
        };
        (count > 1)
            .then(|| format!("{what}, as this format holds one. TIFF or FITS would keep all {count} planes."))
    }

    pub fn read(&mut self, index: usize) -> Result<DecodedPlane, Error> {
        let place =
            *self.places.get(index).ok_or_else(|| Error::Setting("The file has no such plane.".into()))?;
        let mut collector = if index == 0 { self.collector.clone() } else { MetadataCollector::default() };
        let stored =
            File::open(&mut self.source, self.max_pixels).and_then(|mut file| match &mut self.contents {
                Contents::One(read) => read(&mut file, &mut collector),
                Contents::Tiff(pages) => pages.read(&mut file, place, &mut collector),
                Contents::Fits(units) => units.read(&mut file, place, &mut collector),
            });
        collector.finish(stored.map_err(|failure| failure.in_file(self.name))?)
    }

    /// A montage that represents a channel when its noise is measured: strips of planes from all along it, from
    /// different heights. `None` if the channel has only one plane.
    pub fn sample(&mut self, channel: u32) -> Result<Option<DecodedPlane>, Error> {
        let all: Vec<usize> =
            (0..self.places.len()).filter(|&index| self.places[index].channel == channel).collect();
        let count = all.len().min(SAMPLED_PLANES);
        if count < 2 {
            return Ok(None);
        }
        let (mut sample, mut masked) = (None::<DecodedPlane>, Vec::new());
        for step in 0..count {
            // A plane that cannot be read gets its error when its turn comes.
            let Ok((size, mut samples, metadata)) = self.read(all[(all.len() - 1) * step / (count - 1)])
            else {
                continue;
            };
            let wanted =
                (size.height.max(SAMPLED_PIXELS / size.width) / count).max(MIN_ROWS).min(size.height);
            let rows = if wanted < GRID { wanted } else { wanted / GRID * GRID };
            let top = (size.height - rows) * step / (count - 1) / GRID * GRID;
            if sample.is_none() {
                let whole = Size { height: rows * count, ..size };
                let plain =
                    Metadata { numbers: metadata.numbers, no_data: metadata.no_data, ..Metadata::default() };
                sample = Some((Size { height: 0, ..size }, Samples::zeroed(samples.depth(), whole)?, plain));
            }
            let Some((filled, strips, _)) = &mut sample else { continue };
            let row_bytes = size.width * size.bands * samples.depth().bytes();
            let fits =
                (filled.width, filled.bands, strips.depth()) == (size.width, size.bands, samples.depth());
            if let Some(room) =
                strips.bytes_mut().get_mut(filled.height * row_bytes..(filled.height + rows) * row_bytes)
                && fits
            {
                room.copy_from_slice(&samples.bytes_mut()[top * row_bytes..][..room.len()]);
                if let Some(mask) = &metadata.mask {
                    masked.resize(filled.height * size.width, false);
                    masked.extend(
                        (top..top + rows).flat_map(|y| (0..size.width).map(move |x| mask.is_masked(x, y))),
                    );
                }
                filled.height += rows;
            }
        }
        let Some((size, mut strips, mut metadata)) = sample else { return Ok(None) };
        strips.truncate(size.samples()?);
        if !masked.is_empty() {
            let is_masked = |x, y| masked.get(y * size.width + x) == Some(&true);
            metadata.mask = Some(Mask::from_fn(size.width, size.height, is_masked)?);
        }
        Ok(Some((size, strips, metadata)))
    }
}
