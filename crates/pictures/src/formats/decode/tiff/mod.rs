//! Reads TIFF. The `tiff` crate refuses palettes and packed 12-bit samples, and cannot be kept from
//! allocating or asserting on what a damaged header says, so only the decompressors are borrowed.

mod blocks;
mod colors;
mod compression;
mod extents;
mod fax;
mod mask;
mod metadata;
mod no_data;
mod number_type;
mod pages;

use super::collector::MetadataCollector;
use super::directory::Directory;
use super::planes::Place;
use super::{File, ReadError, numbers};
use crate::picture::number_type::NumberType;
use crate::picture::samples::{Samples, Size, at_any_depth};
use blocks::{Blocks, Part};
use colors::Colors;
use mask::Validity;
pub(super) use pages::Pages;

/// Interleaved bands must all be expanded to reach one. So neighbours are kept, up to this many bytes a pixel.
const HELD_BYTES: usize = 32;

impl Pages {
    pub(super) fn read(
        &mut self,
        file: &mut File,
        place: Place,
        collector: &mut MetadataCollector,
    ) -> Result<(Size, Samples), ReadError> {
        let page = self.pages[place.page as usize];
        let directory = Directory::at(file, self.dialect, page.offset)?;
        let (width, height) = pages::sides(file, &directory)?;
        let mut size = file.checked_size(width, height, 1)?;
        let numbers = number_type::read(file, &directory)?;
        let all = Colors::read(file, &directory, numbers, self.series)?;
        let band = usize::from(place.band);
        let further = all.further_bands().find(|&(other, _)| other == band);
        let bands_follow = all.further_bands().any(|(other, _)| other > band);
        let colors = if further.is_some() { all.of_further_band() } else { all };
        size.bands = colors.bands();
        let part = Part { size, band, slice: place.slice as usize, is_contiguous: page.is_contiguous };
        let blocks = Blocks::read(file, &directory, part, numbers, &colors, collector)?;
        collector.metadata.storage = blocks.storage();
        collector.metadata.storage.bands_follow = bands_follow;
        collector.metadata.storage.extra_sample = further.map_or(0, |(_, extra)| extra as u16);

        // As in GDAL, blocks that a sparse file leaves out hold the no-data value, or else zero.
        let no_data = no_data::read(file, &directory, blocks.is_sparse(), collector)?;
        let hole = no_data.and_then(|number| numbers.sample_of(number));
        if blocks.is_sparse() && hole.is_none() && page.mask.is_none() {
            collector.note("The file leaves out some blocks of pixels. They are read as 0.");
        }
        let mut samples = if further.is_some() && blocks.is_costly_to_split() {
            self.held_band(file, place, blocks, numbers, hole, collector)?
        } else {
            read_samples(file, &blocks, numbers, hole, collector)?
        };

        metadata::read_layout(file, &directory, self.series, collector);
        if band == 0 {
            let wanted = (place.slice == 0, colors.has_false_colors);
            metadata::read_records(file, &directory, (page, self.series), wanted, collector);
        }
        let mask = page.mask.map(|offset| Directory::at(file, self.dialect, offset)).transpose()?;
        let mut validity = mask.map_or(Ok(None), |mask| Validity::read(file, &mask, size, collector))?;
        if colors.keeps_numbers() {
            (collector.metadata.numbers, collector.metadata.no_data) = (Some(numbers), no_data);
        } else {
            // No colour stands for the no-data value once it is converted, so its pixels are masked.
            if let Some(level) = no_data.and_then(|number| numbers.level_of(number)) {
                let mut known = validity.map_or_else(|| Validity::filled(size, true), Ok)?;
                known.mask_pixels_at(level, &samples, size.bands, colors.channels);
                validity = Some(known);
            }
            collector.metadata.changes.recolored = true;
        }
        collector.metadata.mask =
            validity.map(|validity| validity.upright(collector.orientation)).transpose()?;

        samples = colors.look_up(&mut size, samples)?;
        at_any_depth!(&mut samples, samples => colors.convert(numbers, &mut size, samples, collector));
        Ok((size, samples))
    }

    fn held_band(
        &mut self,
        file: &mut File,
        place: Place,
        mut blocks: Blocks,
        numbers: NumberType,
        hole: Option<f64>,
        collector: &mut MetadataCollector,
    ) -> Result<Samples, ReadError> {
        let mut samples = Samples::zeroed(numbers.depth(), blocks.size())?;
        let holds = |(first, bands, _): &(Place, usize, Samples)| {
            (first.page, first.slice) == (place.page, place.slice)
                && place.band.checked_sub(first.band).is_some_and(|band| usize::from(band) < *bands)
        };
        let (first, bands, held) = match self.held.take().filter(holds) {
            Some(held) => self.held.insert(held),
            None => {
                blocks.widen(HELD_BYTES / numbers.depth().bytes());
                self.held.insert((
                    place,
                    blocks.size().bands,
                    read_samples(file, &blocks, numbers, hole, collector)?,
                ))
            }
        };
        let bytes = numbers.depth().bytes();
        let band =
            held.bytes_mut().chunks_exact(bytes).skip(usize::from(place.band - first.band)).step_by(*bands);
        samples
            .bytes_mut()
            .chunks_exact_mut(bytes)
            .zip(band)
            .for_each(|(sample, held)| sample.copy_from_slice(held));
        Ok(samples)
    }
}

fn read_samples(
    file: &mut File,
    blocks: &Blocks,
    numbers: NumberType,
    hole: Option<f64>,
    collector: &mut MetadataCollector,
) -> Result<Samples, ReadError> {
    let mut samples = Samples::zeroed(numbers.depth(), blocks.size())?;
    if blocks.is_sparse() {
        numbers::fill(&mut samples, hole.or(numbers.sample_of(0.0)).unwrap_or_default());
    }
    let mut rounded = false;
    blocks.for_each_run(file, |start, step, values| {
        rounded |= numbers::store(numbers, values, &mut samples, start, step);
    })?;
    if rounded {
        collector.note_rounding(numbers);
    }
    Ok(samples)
}
