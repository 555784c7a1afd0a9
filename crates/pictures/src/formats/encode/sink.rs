//! The file that is being written, and how far it has got.

use std::io::{self, Seek, SeekFrom, Write};

use super::not_written;
use crate::Error;

pub(super) trait Destination: Write + Seek {}
impl<T: Write + Seek> Destination for T {}

/// Asking a buffered file for its position would flush it.
pub(super) struct Counted<W: ?Sized> {
    position: u64,
    file: W,
}

pub(super) type Sink = Counted<dyn Destination>;

impl<W> Counted<W> {
    pub(super) fn new(file: W) -> Self {
        Self { position: 0, file }
    }

    pub(super) fn into_inner(self) -> W {
        self.file
    }
}

impl<W: Destination + ?Sized> Counted<W> {
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn put(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.write_all(bytes).map_err(not_written)
    }

    /// Adds zeros up to a multiple of `unit`.
    pub(super) fn pad(&mut self, unit: u64) -> Result<(), Error> {
        self.put(&vec![0; (self.position.next_multiple_of(unit) - self.position) as usize])
    }

    /// Replaces bytes that have been written.
    pub(super) fn patch(&mut self, offset: u64, bytes: &[u8]) -> Result<(), Error> {
        self.file.seek(SeekFrom::Start(offset)).map_err(not_written)?;
        self.file.write_all(bytes).map_err(not_written)?;
        self.file.seek(SeekFrom::Start(self.position)).map(drop).map_err(not_written)
    }
}

impl<W: Write + ?Sized> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|&count| self.position += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
