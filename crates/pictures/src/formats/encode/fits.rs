//! Writes FITS. A FITS file keeps its headers and its other units. Planes from any other file become a cube.

use std::io::{self, Read, SeekFrom};
use std::ops::Range;

use super::numbers::no_data;
use super::scratch::{Held, Scratch};
use super::sink::Sink;
use super::{Rows, not_written};
use crate::Error;
use crate::formats::decode::Source;
use crate::formats::fits::{BLOCK, Header, keyword, offset_of};
use crate::formats::records::{Keep, KeptMetadata, MetadataFilter};
use crate::formats::tags::swap_bytes;
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::RecordKind;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::{Format, Picture, Raster};

/// Keywords that were worked out from the old pixels.
const STALE: &str =
    "CHECKSUM DATASUM DATAMIN DATAMAX DATAMEAN DATAMED DATASTD DATARMS GOODMIN GOODMAX GOODMEAN";
/// The starts of the keywords that lay out the data, and give its unit.
const NEEDED: &str =
    "SIMPLE XTENSION BITPIX NAXIS EXTEND PCOUNT GCOUNT EXTNAME EXTVER BSCALE BZERO BLANK BUNIT";
/// The starts of those that place it on the sky or in a spectrum.
const COORDINATES: &str = "WCSAXES CTYPE CUNIT CRPIX CRVAL CDELT CROTA CD1_ CD2_ CD3_ CD4_ PC0 PC1_ PC2_ PC3_ PC4_ PV1_ \
    PV2_ A_ B_ AP_ BP_ LONPOLE LATPOLE RADESYS RADECSYS EQUINOX EPOCH SPECSYS RESTFRQ RESTFREQ RESTWAV LTV LTM";

#[derive(Default)]
pub(super) struct Units {
    /// The unit being written, if its header is ours. That is completed once its planes have been counted.
    cube: Option<Cube>,
    /// The part of the input that follows its last picture.
    rest: Range<f64>,
}

struct Cube {
    offset: u64,
    look: PlaneLayout,
    pictures: usize,
}

/// What the planes of a cube share.
#[derive(PartialEq)]
struct PlaneLayout {
    sides: [usize; 3],
    numbers: NumberType,
    blank: Option<String>,
}

impl Units {
    #[inline(never)]
    pub(super) fn add(
        &mut self,
        rows: &mut Rows,
        kept: &KeptMetadata,
        filter: &mut MetadataFilter,
        input: &mut dyn Source,
        out: &mut Sink,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let (like, numbers) = (rows.like, rows.numbers());
        if let Some(cards) = like.metadata.record(RecordKind::FitsHeader) {
            let [before, rest] = like.metadata.storage.around.clone();
            self.end_unit(out)?;
            copy(input, before, out)?;
            out.put(&revised(Header::of(cards), like, numbers, filter).bytes())?;
            self.rest = rest;
        } else if like.metadata.format != Some(Format::Fits) {
            note_unheld(kept, filter);
            let look = PlaneLayout {
                sides: [like.width(), like.height(), like.channels()],
                numbers,
                blank: blank(like, numbers),
            };
            match &mut self.cube {
                Some(cube) if cube.look == look => cube.pictures += 1,
                _ => {
                    self.end_unit(out)?;
                    out.put(&self.cube.insert(Cube { offset: out.position(), look, pictures: 1 }).header())?;
                }
            }
        }

        let marker = no_data(like, numbers).filter(|_| numbers.kind == Kind::Float);
        let (mut held, mut row) =
            ((like.size().bands > 1).then(|| Held::of(rows, scratch)).transpose()?, Vec::new());
        for (channel, y) in
            (0..like.channels()).flat_map(|channel| (0..like.height()).map(move |y| (channel, y)))
        {
            match &mut held {
                Some(held) => held.read(scratch, y, Some(channel), &mut row)?,
                None => rows.bytes(y).clone_into(&mut row),
            }
            as_stored(&mut row, numbers, marker);
            out.put(&row)?;
        }
        held.into_iter().for_each(|held| held.release(scratch));
        Ok(())
    }

    fn end_unit(&mut self, out: &mut Sink) -> Result<(), Error> {
        out.pad(BLOCK)?;
        self.cube.take().map_or(Ok(()), |cube| out.patch(cube.offset, &cube.header()))
    }

    #[inline(never)]
    pub(super) fn finish(mut self, input: &mut dyn Source, out: &mut Sink) -> Result<(), Error> {
        self.end_unit(out)?;
        copy(input, self.rest, out)
    }
}

impl Cube {
    /// It always takes one block.
    fn header(&self) -> Vec<u8> {
        let (PlaneLayout { sides: [width, height, channels], numbers, blank }, mut header) =
            (&self.look, Header::default());
        let further = [*channels, self.pictures].into_iter().filter(|&length| length > 1);
        let axes: Vec<usize> = [*width, *height].into_iter().chain(further).collect();
        let (opening, closing): (_, &[_]) = match self.offset {
            0 => (("SIMPLE", "T"), &[("EXTEND", "T")]),
            _ => (("XTENSION", "'IMAGE   '"), &[("PCOUNT", "0"), ("GCOUNT", "1")]),
        };
        header.set(opening.0, opening.1);
        header.set("BITPIX", &bitpix(*numbers));
        header.set("NAXIS", &axes.len().to_string());
        (1..).zip(axes).for_each(|(axis, length)| header.set(&format!("NAXIS{axis}"), &length.to_string()));
        closing.iter().for_each(|(key, value)| header.set(key, value));
        if offset_of(*numbers) != 0 {
            header.set("BSCALE", "1");
            header.set("BZERO", &offset_of(*numbers).to_string());
        }
        blank.iter().for_each(|blank| header.set("BLANK", blank));
        header.bytes()
    }
}

/// The input's header, made true of the result.
fn revised(mut header: Header, like: &Picture, written: NumberType, filter: &mut MetadataFilter) -> Header {
    let (is_resized, count) = (like.metadata.changes.step.is_some(), header.0.len());
    let starts = |key: &str, starts: &str| starts.split(' ').any(|start| key.starts_with(start));
    if is_resized {
        header.0.retain(|card| !starts(keyword(card), COORDINATES));
        if header.0.len() < count {
            filter.note("The picture was cropped or shrunk, so its world coordinates are left out.");
        }
        header.set("NAXIS1", &like.width().to_string());
        header.set("NAXIS2", &like.height().to_string());
    }
    header.0.retain(|card| match keyword(card) {
        key if filter.keep == Keep::None => starts(key, NEEDED) || starts(key, COORDINATES),
        key => STALE.split(' ').all(|stale| stale != key),
    });

    if let Some((read, [scale, zero])) = header.numbers().filter(|&(read, _)| read != written) {
        // A number is its share of the full scale, times a gain, plus an origin. The physical values stay as they were.
        let line = |numbers: NumberType| match numbers.kind {
            Kind::Float => (1.0, 0.0),
            _ => (numbers.full_scale() as f64, numbers.number_of(0.0)),
        };
        let ((old_gain, old_origin), (gain, origin)) = (line(read), line(written));
        let new_scale = scale * old_gain / gain;
        let new_zero = zero + scale * old_origin + new_scale * (offset_of(written) as f64 - origin);
        header.0.retain(|card| !["BSCALE", "BZERO", "BLANK"].contains(&keyword(card)));
        header.set("BITPIX", &bitpix(written));
        if (new_scale, new_zero) != (1.0, 0.0) {
            header.set("BSCALE", &format!("{new_scale:.16E}"));
            header.set("BZERO", &format!("{new_zero:.16E}"));
        }
        blank(like, written).iter().for_each(|blank| header.set("BLANK", blank));
    }
    header
}

fn bitpix(numbers: NumberType) -> String {
    format!("{}{}", if numbers.kind == Kind::Float { "-" } else { "" }, numbers.bits)
}

/// The stored integer that marks missing samples.
fn blank(like: &Picture, written: NumberType) -> Option<String> {
    let number = no_data(like, written)
        .filter(|&number| written.kind != Kind::Float && written.sample_of(number).is_some())?;
    Some(((number as i128).min(written.limits().1) - offset_of(written)).to_string())
}

/// FITS is big-endian, has one kind of integer at each width, and marks missing floats only with NaN.
fn as_stored(row: &mut [u8], numbers: NumberType, marker: Option<f64>) {
    let unit = numbers.bits / 8;
    if cfg!(target_endian = "little") {
        swap_bytes(row, unit);
    }
    if offset_of(numbers) != 0 {
        row.iter_mut().step_by(unit).for_each(|byte| *byte ^= 1 << 7);
    }
    if let Some(marker) = marker {
        let [marker, nan] = [marker, f64::NAN].map(|number| {
            if unit == 4 { (number as f32).to_be_bytes().to_vec() } else { number.to_be_bytes().to_vec() }
        });
        row.chunks_exact_mut(unit)
            .filter(|number| **number == marker)
            .for_each(|number| number.copy_from_slice(&nan));
    }
}

fn note_unheld(kept: &KeptMetadata, filter: &mut MetadataFilter) {
    let has_tags = kept.tags.fields.keys().any(|&tag| tag != tag::SOFTWARE) || !kept.tags.below.is_empty();
    if has_tags || kept.xmp.is_some() || !kept.iptc.is_empty() {
        filter.lose("EXIF, XMP and text, which FITS has no place for");
    }
}

fn copy(input: &mut dyn Source, part: Range<f64>, out: &mut Sink) -> Result<(), Error> {
    let length = (part.end - part.start) as u64;
    input.seek(SeekFrom::Start(part.start as u64)).map_err(not_written)?;
    let copied = io::copy(&mut input.take(length), out).map_err(not_written)?;
    if copied == length { Ok(()) } else { Err(not_written("the input has changed since it was read")) }
}
