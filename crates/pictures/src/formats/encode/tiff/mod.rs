//! Writes TIFF. All the pixels come first and in one piece, as ImageJ needs, and then all the directories. By then it
//! is known whether the file must be BigTIFF.

mod strips;

use super::numbers::no_data;
use super::scratch::{Held, Scratch};
use super::sink::Sink;
use super::{Rows, not_written};
use crate::Error;
use crate::formats::decode::parse_tags;
use crate::formats::records::KeptMetadata;
use crate::formats::tags::{Dialect, Field, HEADER_BYTES, Tags};
use crate::formats::tiff_tags::{self as tag, extra_sample, photometric, sample_format, subfile, unit};
use crate::picture::metadata::Compression;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::Size;
use crate::picture::{Mask, Picture};
use strips::Strips;

pub(super) struct Pages {
    /// The furthest that offsets of 32 bits reach.
    pub(super) classic_limit: u64,
    big_endian: bool,
    /// The first directory. The others wait in the scratch, each after its length.
    first: Option<Tags>,
    later: usize,
    directory_bytes: u64,
    /// A page that lacks some of its bands.
    open: Option<(Page, Held)>,
}

/// What a page's first plane says of all of it.
struct Page {
    tags: Tags,
    numbers: NumberType,
    compression: Compression,
    planar: bool,
    mask: Option<Mask>,
    /// What each band after the colours is.
    extra_samples: Vec<u64>,
}

impl Default for Pages {
    fn default() -> Self {
        Self {
            classic_limit: u32::MAX.into(),
            big_endian: false,
            first: None,
            later: 0,
            directory_bytes: 0,
            open: None,
        }
    }
}

impl Pages {
    #[inline(never)]
    pub(super) fn add(
        &mut self,
        rows: &mut Rows,
        mut kept: KeptMetadata,
        out: &mut Sink,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let (like, storage) = (rows.like, &rows.like.metadata.storage);
        if out.position() == 0 {
            self.big_endian = storage.big_endian || kept.big_endian;
            out.put(&[0; HEADER_BYTES as usize])?;
            out.put(&kept.tags.pin_maker_note())?;
        }
        let (page, held) = match self.open.take() {
            Some((mut page, mut held)) => {
                page.extra_samples.push(storage.extra_sample.into());
                held.add(rows, scratch)?;
                (page, Some(held))
            }
            None => {
                let must_wait = storage.bands_follow || (storage.planar && like.size().bands > 1);
                (
                    Page::of(like, rows.numbers(), kept),
                    must_wait.then(|| Held::of(rows, scratch)).transpose()?,
                )
            }
        };
        let strips = |size| Strips::new(size, page.numbers, page.compression, self.big_endian);
        let (size, strips) = match held {
            Some(held) if storage.bands_follow => {
                self.open = Some((page, held));
                return Ok(());
            }
            Some(mut held) => {
                let (size, mut row) = (held.size, Vec::new());
                let mut strips = strips(if page.planar { Size { bands: 1, ..size } } else { size });
                for band in 0..if page.planar { size.bands } else { 1 } {
                    for y in 0..size.height {
                        held.read(scratch, y, page.planar.then_some(band), &mut row)?;
                        strips.push(&row, out)?;
                    }
                }
                held.release(scratch);
                (size, strips)
            }
            None => {
                let mut strips = strips(like.size());
                (0..like.size().height).try_for_each(|y| strips.push(rows.bytes(y), out))?;
                (like.size(), strips)
            }
        };
        self.end_page(page, size, strips, out, scratch)
    }

    fn end_page(
        &mut self,
        page: Page,
        size: Size,
        strips: Strips,
        out: &mut Sink,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let Page { mut tags, numbers, compression, mask, extra_samples, .. } = page;
        let format = match numbers.kind {
            Kind::Unsigned => sample_format::UNSIGNED,
            Kind::Signed => sample_format::SIGNED,
            Kind::Float => sample_format::FLOAT,
        };
        tags.set(tag::SAMPLE_FORMAT, Field::shorts(&vec![format; size.bands]));
        if !extra_samples.is_empty() {
            tags.set(tag::EXTRA_SAMPLES, Field::shorts(&extra_samples));
        }
        strips.describe(size.bands, &mut tags);
        self.list(tags, scratch)?;

        let Some(mask) = mask else { return Ok(()) };
        let bit = NumberType { kind: Kind::Unsigned, bits: 1 };
        let mut strips = Strips::new(Size { bands: 1, ..size }, bit, compression, self.big_endian);
        for y in 0..size.height {
            strips.push(&Vec::from_iter((0..size.width).map(|x| u8::from(!mask.is_masked(x, y)))), out)?;
        }
        let mut tags = Tags::default();
        tags.set(tag::SUBFILE_TYPE, Field::longs(&[subfile::MASK]));
        tags.set(tag::PHOTOMETRIC, Field::shorts(&[photometric::MASK]));
        strips.describe(1, &mut tags);
        self.list(tags, scratch)
    }

    fn list(&mut self, mut tags: Tags, scratch: &mut Scratch) -> Result<(), Error> {
        self.directory_bytes += tags.lay_out(Dialect::classic(false), 0, false).len() as u64;
        if self.first.is_none() {
            self.first = Some(tags);
            return Ok(());
        }
        tags.free_maker_note();
        let bytes = tags.as_file(Dialect::big(false));
        self.later += 1;
        scratch.append(&[&bytes.len().to_ne_bytes()[..], &bytes].concat())
    }

    #[inline(never)]
    pub(super) fn finish(self, out: &mut Sink, scratch: &mut Scratch) -> Result<(), Error> {
        let Some(first) = self.first.filter(|_| self.open.is_none()) else {
            return Err(not_written("a page lacks some of its bands"));
        };
        // A directory starts at an even offset.
        out.pad(2)?;
        let start = out.position();
        let fits = start + self.directory_bytes <= self.classic_limit;
        let dialect = if fits { Dialect::classic(self.big_endian) } else { Dialect::big(self.big_endian) };
        out.put(&first.lay_out(dialect, start, self.later > 0))?;
        let (mut offset, mut length) = (0, [0; size_of::<usize>()]);
        for following in (0..self.later).rev() {
            scratch.read(offset, &mut length)?;
            let mut bytes = vec![0; usize::from_ne_bytes(length)];
            scratch.read(offset + length.len() as u64, &mut bytes)?;
            offset += (length.len() + bytes.len()) as u64;
            let (mut tags, ..) =
                parse_tags(&bytes).ok_or_else(|| not_written("a temporary file has changed"))?;
            tags.free_maker_note();
            out.put(&tags.lay_out(dialect, out.position(), following > 0))?;
        }
        out.patch(0, &dialect.header(start))
    }
}

impl Page {
    fn of(like: &Picture, numbers: NumberType, kept: KeptMetadata) -> Self {
        let (metadata, KeptMetadata { mut tags, xmp, iptc, .. }) = (&like.metadata, kept);
        // ImageJ also gives a table of 256 colours to deeper pictures, which stay grey to other readers.
        let colors = tags.fields.get(&tag::COLOR_MAP).map_or(0, |map| map.numbers().count() as u64 / 3);
        let look = match like.size().channels() {
            1 if like.white_is_zero() => photometric::WHITE_IS_ZERO,
            1 if colors > numbers.full_scale() => photometric::PALETTE,
            1 => photometric::BLACK_IS_ZERO,
            _ => photometric::RGB,
        };
        // TIFF 6 demands a resolution. The last says only that pixels are square.
        let ([across, down], resolution_unit) =
            (metadata.density.map(|(density, unit)| (density, unit.into())))
                .or(metadata.resolution.zip(Some(unit::INCH)))
                .unwrap_or(([1.0; 2], unit::NONE));
        let fields = [
            Some((tag::PHOTOMETRIC, Field::shorts(&[look]))),
            Some((tag::X_RESOLUTION, Field::fraction(across))),
            Some((tag::Y_RESOLUTION, Field::fraction(down))),
            Some((tag::RESOLUTION_UNIT, Field::shorts(&[resolution_unit]))),
            like.profile().map(|profile| (tag::ICC_PROFILE, Field::bytes(profile))),
            no_data(like, numbers).map(|number| (tag::GDAL_NO_DATA, Field::text(numbers.text(number)))),
            xmp.map(|xmp| (tag::XMP, Field { kind: tag::field_type::BYTE, bytes: xmp.into() })),
            (!iptc.is_empty()).then(|| (tag::IPTC, Field::bytes(&iptc))),
        ];
        tags.fields.extend(fields.into_iter().flatten());
        Self {
            tags,
            numbers,
            compression: metadata.storage.compression,
            planar: metadata.storage.planar,
            mask: metadata.mask.clone(),
            extra_samples: like.has_alpha().then_some(extra_sample::ALPHA).into_iter().collect(),
        }
    }
}
