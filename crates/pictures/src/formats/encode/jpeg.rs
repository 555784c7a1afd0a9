//! Writes JPEG.

use std::cell::RefCell;
use std::io::Write;

use jpeg_encoder::{ImageBuffer, JpegColorType, PixelDensity, PixelDensityUnit, rgb_to_ycbcr};

use super::jpeg_quality::Coding;
use super::{Rows, not_written};
use crate::Error;
use crate::picture::samples::{Sample, Size};

/// The format allows 65,535, but libjpeg, which most viewers use, stops here.
pub(super) const LONGEST_SIDE: usize = 65_500;

pub(super) fn write(rows: &mut Rows, coding: Coding, out: &mut dyn Write) -> Result<(), Error> {
    let size = rows.like.size();
    if size.width.max(size.height) > LONGEST_SIDE {
        return Err(Error::Picture(format!(
            "JPEG cannot hold a side of more than {LONGEST_SIDE} pixels. Write PNG or TIFF."
        )));
    }
    let mut encoder = coding.encoder(out);
    if let Some(profile) = rows.like.profile() {
        encoder.add_icc_profile(profile).map_err(not_written)?;
    }
    if let Some(resolution) = rows.like.metadata.resolution
        && let [Ok(x @ 1..), Ok(y @ 1..)] = resolution.map(|density| u16::try_from(density.round() as u64))
    {
        encoder.set_density(PixelDensity { density: (x, y), unit: PixelDensityUnit::Inches });
    }
    encoder.encode_image(Flattened::new(rows)).map_err(not_written)
}

/// The picture on white, as the encoder asks for it.
pub(super) struct Flattened<'a, 'b> {
    size: Size,
    rows: RefCell<&'a mut Rows<'b>>,
}

impl<'a, 'b> Flattened<'a, 'b> {
    pub(super) fn new(rows: &'a mut Rows<'b>) -> Self {
        Self { size: rows.like.size(), rows: RefCell::new(rows) }
    }
}

impl ImageBuffer for Flattened<'_, '_> {
    fn get_jpeg_color_type(&self) -> JpegColorType {
        if self.size.channels() == 1 { JpegColorType::Luma } else { JpegColorType::Ycbcr }
    }

    fn width(&self) -> u16 {
        self.size.width as u16
    }

    fn height(&self) -> u16 {
        self.size.height as u16
    }

    fn fill_buffers(&self, y: u16, buffers: &mut [Vec<u8>; 4]) {
        let (width, channels) = (self.size.width, self.size.channels());
        let mut rows = self.rows.borrow_mut();
        let white_is_zero = rows.like.white_is_zero();
        let (color, alpha) = rows.levels(y.into()).split_at(width * channels);
        for x in 0..width {
            let opacity = alpha.get(x).map_or(1.0, |alpha| (alpha / 255.0).clamp(0.0, 1.0));
            let sample = |channel: usize| {
                let level = color[channel * width + x];
                let look = if white_is_zero { 255.0 - level } else { level };
                u8::from_level(look * opacity + 255.0 * (1.0 - opacity))
            };
            if channels == 1 {
                buffers[0].push(sample(0));
            } else {
                let components: [u8; 3] = rgb_to_ycbcr(sample(0), sample(1), sample(2)).into();
                buffers.iter_mut().zip(components).for_each(|(buffer, component)| buffer.push(component));
            }
        }
    }
}
