//! Tests of pictures, and what they share. `tests/pictures/make.py` makes the fixtures.

#[cfg(test)]
mod bad_input;
#[cfg(test)]
mod fits;
#[cfg(test)]
mod metadata;
#[cfg(test)]
mod photos;
#[cfg(test)]
mod quirks;
#[cfg(test)]
mod reading;
#[cfg(test)]
mod stacks;
#[cfg(test)]
mod tiff;
#[cfg(test)]
mod writing;

use std::fs;
use std::io::{Cursor, Seek, Write, empty};
use std::path::{Path, PathBuf};

use super::{Keep, Options, Output, Planes, Quality, Writer};
use crate::Error;
use crate::picture::metadata::Metadata;
use crate::picture::samples::{Sample, Size};
use crate::picture::{Depth, Format, Picture, Raster, Region, SampleSet};

const LIMIT: u64 = 10_000_000;

/// A path from the root of the repository.
pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(in_crate("tests/pictures/files").join(name)).unwrap()
}

/// The names and contents of the fixtures that can be read.
pub fn fixtures() -> Vec<(String, Vec<u8>)> {
    files_in("tests/pictures/files", |name| !name.starts_with("refused"))
}

/// Odd TIFF files, each of which has its true samples beside it in NumPy's format.
pub fn tiff_cases() -> Vec<(String, Vec<u8>)> {
    files_in("tests/pictures/tiff", |name| name.ends_with(".tif"))
}

pub fn files_in(folder: &str, is_wanted: fn(&str) -> bool) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(in_crate(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| is_wanted(name));
    names.sort();
    names.into_iter().map(|name| (name.clone(), fs::read(in_crate(folder).join(name)).unwrap())).collect()
}

pub fn decode(bytes: &[u8]) -> Result<Picture, Error> {
    super::decode(Cursor::new(bytes), LIMIT)
}

pub fn open(name: &str) -> Picture {
    decode(&fixture(name)).unwrap()
}

pub fn unchanged(picture: &Picture) -> Output<'_> {
    Output { like: picture, pixels: picture, missing: None, markers: &[], range: picture.range() }
}

/// Shorthands for the copies that tests make.
impl Picture {
    pub fn noisy(&self, sigma: f64, seed: u64) -> Self {
        Self::with_noise(self, Depth::Float, sigma, seed).unwrap()
    }

    pub fn cropped(&self, x: usize, y: usize, width: usize, height: usize) -> Result<Self, Error> {
        self.resized(None, Region { x, y, width, height, step: 1 })
    }

    pub fn shrunk(&self, step: usize) -> Result<Self, Error> {
        self.resized(None, Region { x: 0, y: 0, width: self.width(), height: self.height(), step })
    }
}

pub fn options(format: Format) -> Options {
    Options { format, depth: None, quality: Quality::default(), keep: Keep::default() }
}

pub fn writer<W: Write + Seek + 'static>(options: Options, out: W) -> Writer<W> {
    Writer::new(options, out, Box::new(Cursor::new(Vec::new())))
}

/// A file of one plane, and the notes.
pub fn encode<W: Write + Seek + 'static>(
    output: &Output,
    options: Options,
    out: W,
) -> Result<(W, Vec<String>), Error> {
    let mut writer = writer(options, out);
    writer.add(output, &mut empty())?;
    writer.finish(&mut empty())
}

/// The file and the notes.
pub fn write(picture: &Picture, format: Format, depth: Option<Depth>) -> (Vec<u8>, Vec<String>) {
    write_as(picture, Options { depth, ..options(format) })
}

pub fn write_as(picture: &Picture, options: Options) -> (Vec<u8>, Vec<String>) {
    let (file, notes) = encode(&unchanged(picture), options, Cursor::new(Vec::new())).unwrap();
    (file.into_inner(), notes)
}

pub fn planes_of(bytes: &[u8]) -> Result<Vec<Picture>, Error> {
    let mut planes = Planes::open(Cursor::new(bytes), 100_000)?;
    let read = |index| {
        planes.read(index).and_then(|(size, samples, metadata)| Picture::new(size, samples, metadata))
    };
    (0..Planes::open(Cursor::new(bytes), 100_000)?.places().len()).map(read).collect()
}

/// Every plane of a file through a writer, with the notes of reading and of writing.
pub fn copy_through(
    bytes: &[u8],
    mut writer: Writer<Cursor<Vec<u8>>>,
) -> Result<(Vec<u8>, Vec<String>), Error> {
    let (planes, input, mut notes) = (planes_of(bytes)?, &mut Cursor::new(bytes), Vec::new());
    for plane in planes.iter().take(if writer.format().holds_data() { usize::MAX } else { 1 }) {
        let mut holes = SampleSet::empty(plane)?;
        for (index, _) in levels(plane).iter().enumerate().filter(|(_, level)| !level.is_finite()) {
            let line = index / plane.width();
            holes.insert(line / plane.channels(), index % plane.width(), line % plane.channels());
        }
        writer.add(
            &Output { missing: Some(&holes).filter(|holes| holes.len() > 0), ..unchanged(plane) },
            input,
        )?;
        notes.extend_from_slice(plane.notes());
    }
    let (file, more) = writer.finish(input)?;
    Ok((file.into_inner(), [notes, more].concat()))
}

pub fn copy(bytes: &[u8], options: Options) -> (Vec<u8>, Vec<String>) {
    copy_through(bytes, writer(options, Cursor::default())).unwrap()
}

pub fn holds(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    bytes.windows(part.as_ref().len()).any(|window| window == part.as_ref())
}

/// A file that `tests/pictures/whole.py` makes.
pub fn whole(name: &str) -> Vec<u8> {
    fs::read(in_crate("tests/pictures/whole").join(name)).unwrap()
}

pub fn rewritten(picture: &Picture, format: Format) -> Picture {
    decode(&write(picture, format, None).0).unwrap()
}

/// A picture from interleaved samples.
pub fn picture<T: Sample>(width: usize, bands: usize, samples: Vec<T>) -> Picture {
    let size = Size { width, height: samples.len() / width / bands, bands };
    Picture::new(size, T::wrap(samples), Metadata::default()).unwrap()
}

/// What a solver sees: every row's grey levels, one channel after another.
pub fn levels(raster: &dyn Raster) -> Vec<f64> {
    let length = raster.width() * raster.channels();
    let mut levels = vec![0.0; length * raster.height()];
    for (y, row) in levels.chunks_exact_mut(length).enumerate() {
        raster.read_row(y, 0..raster.width(), row);
    }
    levels
}

/// What a file holds: interleaved grey levels, with alpha and hidden colours.
pub fn file_levels(picture: &Picture) -> Vec<f64> {
    let Size { width, height, bands } = picture.size();
    let mut row = vec![0.0; width * bands];
    let mut levels = Vec::new();
    for y in 0..height {
        picture.read_bands(picture, y, 0..width, &mut row);
        levels.extend((0..row.len()).map(|index| row[index % bands * width + index / bands]));
    }
    levels
}

pub fn largest_difference(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len());
    first.iter().zip(second).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_refused(bytes: &[u8], kind: fn(String) -> Error, words: &str) {
    let error = decode(bytes).map(|picture| picture.size()).unwrap_err();
    assert_eq!(error, kind(error.to_string()));
    assert!(error.to_string().contains(words), "{error:?} does not say {words:?}");
}

#[track_caller]
pub fn assert_noted(notes: &[String], words: &str) {
    assert!(notes.iter().any(|note| note.contains(words)), "no note says {words:?}: {notes:?}");
}
