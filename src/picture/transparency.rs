//! Alpha, and the colours that it hides.
//!
//! A fully transparent pixel can hold any colour, and smoothing would carry that into its neighbours. So it
//! is set aside until the picture is written, and the nearest visible colour stands in for it.

use std::ops::Range;

use super::samples::{Sample, Samples, Size, at_any_depth, keep_bands, zeroed};
use crate::Error;

#[derive(Debug)]
pub(super) struct Transparency {
    width: usize,
    alpha: Samples,
    /// The colours of the fully transparent pixels, in reading order.
    hidden: Samples,
    /// Where each row starts in `hidden`.
    row_starts: Vec<usize>,
}

impl Transparency {
    /// Takes the alpha and the hidden colours out of interleaved samples.
    pub(super) fn split<T: Sample>(size: Size, samples: &mut Vec<T>) -> Result<Self, Error> {
        let channels = size.channels();
        let mut alpha = zeroed(size.width * size.height)?;
        for (alpha, pixel) in alpha.iter_mut().zip(samples.chunks_exact(size.bands)) {
            *alpha = pixel[channels];
        }
        keep_bands(samples, size.bands, channels);

        let mut hidden = zeroed(alpha.iter().filter(|&&alpha| is_hidden(alpha)).count() * channels)?;
        let mut row_starts = zeroed(size.height)?;
        let mut next = 0;
        for (y, row) in alpha.chunks_exact(size.width).enumerate() {
            row_starts[y] = next;
            for x in (0..size.width).filter(|&x| is_hidden(row[x])) {
                let color = &mut samples[(y * size.width + x) * channels..][..channels];
                hidden[next..next + channels].copy_from_slice(color);
                color.fill(T::zeroed());
                next += channels;
            }
        }
        if !hidden.is_empty() {
            fill(size, &alpha, samples)?;
        }
        Ok(Self { width: size.width, alpha: T::wrap(alpha), hidden: T::wrap(hidden), row_starts })
    }

    pub(super) fn read_alpha(&self, y: usize, columns: Range<usize>, out: &mut [u8]) {
        at_any_depth!(&self.alpha, alpha => {
            for (out, alpha) in out.iter_mut().zip(&alpha[y * self.width..][columns]) {
                *out = u8::from_level(alpha.level());
            }
        });
    }

    /// Writes the alpha of row `y` in grey levels, and puts its hidden colours back into the planes of `color`.
    pub(super) fn restore(&self, y: usize, color: &mut [f64], alpha: &mut [f64]) {
        self.alpha.read(y * self.width, alpha);
        let mut next = self.row_starts[y];
        for x in (0..self.width).filter(|&x| alpha[x] <= 0.0) {
            for level in color[x..].iter_mut().step_by(self.width) {
                *level = at_any_depth!(&self.hidden, hidden => hidden[next].level());
                next += 1;
            }
        }
    }
}

/// For sources that give RGBA whether or not the picture uses it.
pub(super) fn drop_opaque_alpha(size: &mut Size, samples: &mut Vec<u8>) {
    if size.bands == 4 && samples.chunks_exact(4).all(|pixel| pixel[3] == u8::MAX) {
        keep_bands(samples, 4, 3);
        size.bands = 3;
    }
}

fn is_hidden<T: Sample>(alpha: T) -> bool {
    alpha <= T::zeroed()
}

/// Gives each hidden pixel the colour of the nearest rim pixel, by a two-pass city-block distance transform.
/// The rim is the hidden pixels that touch a visible one.
fn fill<T: Sample>(size: Size, alpha: &[T], color: &mut [T]) -> Result<(), Error> {
    let (width, channels) = (size.width, size.channels());
    let mut distance: Vec<u16> = zeroed(alpha.len())?;
    for pixel in (0..alpha.len()).filter(|&pixel| is_hidden(alpha[pixel])) {
        let on_rim = neighbours(size, pixel, 1).any(|other| !is_hidden(alpha[other]));
        distance[pixel] = if on_rim { 1 } else { u16::MAX };
        if on_rim {
            // A mean, because copies of one noisy pixel would shield it from smoothing.
            let visible = neighbours(size, pixel, 2).filter(|&other| !is_hidden(alpha[other]));
            let count = visible.clone().count() as f64;
            for channel in 0..channels {
                let sum: f64 = visible.clone().map(|other| color[other * channels + channel].level()).sum();
                color[pixel * channels + channel] = T::from_level(sum / count);
            }
        }
    }

    let mut spread = |from: usize, to: usize| {
        let further = distance[from].saturating_add(1);
        if further < distance[to] {
            distance[to] = further;
            color.copy_within(from * channels..(from + 1) * channels, to * channels);
        }
    };
    for start in (0..size.height).map(|y| y * width) {
        if start > 0 {
            (start..start + width).for_each(|pixel| spread(pixel - width, pixel));
        }
        (start + 1..start + width).for_each(|pixel| spread(pixel - 1, pixel));
        (start + 1..start + width).rev().for_each(|pixel| spread(pixel, pixel - 1));
    }
    (width..alpha.len()).rev().for_each(|pixel| spread(pixel, pixel - width));
    Ok(())
}

fn neighbours(size: Size, pixel: usize, radius: usize) -> impl Iterator<Item = usize> + Clone {
    let around = move |centre: usize, end: usize| centre.saturating_sub(radius)..end.min(centre + radius + 1);
    let columns = around(pixel % size.width, size.width);
    around(pixel / size.width, size.height)
        .flat_map(move |y| columns.clone().map(move |x| y * size.width + x))
}
