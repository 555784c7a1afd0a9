//! Room outside memory for what cannot be written yet, so that memory does not grow with a file's planes.

use std::io::{Read, Seek, SeekFrom, Write};

use super::{Rows, not_written};
use crate::Error;
use crate::picture::samples::Size;

pub trait Store: Read + Write + Seek {}
impl<T: Read + Write + Seek> Store for T {}

pub(super) struct Scratch {
    store: Box<dyn Store>,
    end: u64,
}

impl Scratch {
    pub(super) fn new(store: Box<dyn Store>) -> Self {
        Self { store, end: 0 }
    }

    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.store.seek(SeekFrom::Start(self.end)).map_err(not_written)?;
        self.end += bytes.len() as u64;
        self.store.write_all(bytes).map_err(not_written)
    }

    pub(super) fn read(&mut self, offset: u64, out: &mut [u8]) -> Result<(), Error> {
        self.store.seek(SeekFrom::Start(offset)).map_err(not_written)?;
        self.store.read_exact(out).map_err(not_written)
    }
}

/// Planes of one size and type that wait in the scratch, to be interleaved or split into bands.
pub(super) struct Held {
    /// With the bands of all the planes.
    pub(super) size: Size,
    sample_bytes: usize,
    start: u64,
    /// Each plane's first band, and how many it has.
    planes: Vec<(usize, usize)>,
    row: Vec<u8>,
}

impl Held {
    pub(super) fn of(rows: &mut Rows, scratch: &mut Scratch) -> Result<Self, Error> {
        let (size, sample_bytes) =
            (Size { bands: 0, ..rows.like.size() }, rows.numbers().rounded_up().bits / 8);
        let mut held = Self { size, sample_bytes, start: scratch.end, planes: Vec::new(), row: Vec::new() };
        held.add(rows, scratch).map(|()| held)
    }

    pub(super) fn add(&mut self, rows: &mut Rows, scratch: &mut Scratch) -> Result<(), Error> {
        let (size, sample_bytes) = (rows.like.size(), rows.numbers().rounded_up().bits / 8);
        if (size.width, size.height, sample_bytes) != (self.size.width, self.size.height, self.sample_bytes) {
            return Err(not_written("the bands of one page differ in size or type"));
        }
        self.planes.push((self.size.bands, size.bands));
        self.size.bands += size.bands;
        (0..size.height).try_for_each(|y| scratch.append(rows.bytes(y)))
    }

    /// Row `y` of all the bands, interleaved, or of one alone.
    pub(super) fn read(
        &mut self,
        scratch: &mut Scratch,
        y: usize,
        only: Option<usize>,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (Size { width, height, .. }, unit) = (self.size, self.sample_bytes);
        let wanted = only.map_or(0..self.size.bands, |band| band..band + 1);
        out.resize(width * wanted.len() * unit, 0);
        let first_plane = self.planes.partition_point(|&(first, bands)| first + bands <= wanted.start);
        for &(first, bands) in self.planes[first_plane..].iter().take_while(|(first, _)| *first < wanted.end)
        {
            self.row.resize(width * bands * unit, 0);
            let lines_before = first as u64 * height as u64 + (y * bands) as u64;
            scratch.read(self.start + lines_before * (width * unit) as u64, &mut self.row)?;
            let common = first.max(wanted.start)..wanted.end.min(first + bands);
            let (from, to, length) =
                ((common.start - first) * unit, (common.start - wanted.start) * unit, common.len() * unit);
            for (out, pixel) in
                out.chunks_exact_mut(wanted.len() * unit).zip(self.row.chunks_exact(bands * unit))
            {
                out[to..to + length].copy_from_slice(&pixel[from..from + length]);
            }
        }
        Ok(())
    }

    /// Gives its room back.
    pub(super) fn release(self, scratch: &mut Scratch) {
        scratch.end = self.start;
    }
}
