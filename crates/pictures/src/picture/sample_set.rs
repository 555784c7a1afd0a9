//! Some of a picture's samples, such as the missing ones.

use std::ops::Range;

use super::Raster;
use super::samples::zeroed;
use crate::Error;

/// One bit a sample.
#[derive(Debug)]
pub struct SampleSet {
    pixels: usize,
    /// For one row of one channel.
    words_per_line: usize,
    words: Vec<u64>,
    /// For each channel.
    counts: Vec<usize>,
}

impl SampleSet {
    pub fn empty(like: &dyn Raster) -> Result<Self, Error> {
        let words_per_line = like.width().div_ceil(64);
        Ok(Self {
            pixels: like.width() * like.height(),
            words_per_line,
            words: zeroed(words_per_line * like.channels() * like.height())?,
            counts: vec![0; like.channels()],
        })
    }

    #[inline]
    pub fn insert(&mut self, y: usize, x: usize, channel: usize) {
        self.counts[channel] += usize::from(!self.contains(y, x, channel));
        let index = self.line(y, channel).start + x / 64;
        self.words[index] |= 1 << (x % 64);
    }

    #[inline]
    pub fn contains(&self, y: usize, x: usize, channel: usize) -> bool {
        self.words[self.line(y, channel).start + x / 64] >> (x % 64) & 1 == 1
    }

    /// Whether it holds every channel of a pixel.
    #[inline]
    pub fn has_pixel(&self, y: usize, x: usize) -> bool {
        (0..self.counts.len()).all(|channel| self.contains(y, x, channel))
    }

    #[expect(
        clippy::len_without_is_empty,
        reason = "`empty` makes one, and callers pass `None` for no samples"
    )]
    pub fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    /// Whether it holds all the samples of these channels.
    pub fn fills(&self, channels: Range<usize>) -> bool {
        self.counts[channels].iter().all(|&count| count == self.pixels)
    }

    /// Whether it holds the same pixels in every channel.
    pub fn has_whole_pixels(&self) -> bool {
        let mut rows = self.words.chunks_exact(self.words_per_line * self.counts.len());
        rows.all(|row| row.chunks_exact(self.words_per_line).all(|line| *line == row[..self.words_per_line]))
    }

    /// Its members among some columns of a row, as indices into what [`Raster::read_row`] gives for those.
    pub fn in_row(&self, y: usize, columns: Range<usize>) -> impl Iterator<Item = usize> {
        let Range { start, end } = columns;
        let words = start / 64..end.div_ceil(64);
        let occupied = move |&channel: &usize| {
            self.words[self.line(y, channel)][words.clone()].iter().any(|&word| word != 0)
        };
        (0..self.counts.len()).filter(occupied).flat_map(move |channel| {
            (start..end)
                .filter(move |&x| self.contains(y, x, channel))
                .map(move |x| channel * (end - start) + x - start)
        })
    }

    #[inline]
    fn line(&self, y: usize, channel: usize) -> Range<usize> {
        let first = (y * self.counts.len() + channel) * self.words_per_line;
        first..first + self.words_per_line
    }
}
