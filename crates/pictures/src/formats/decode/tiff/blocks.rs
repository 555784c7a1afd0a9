//! Walks the strips or tiles of a TIFF, and unpacks their rows.

use std::ops::Range;

use super::compression::Compression;
use super::extents::{Extent, Extents};
use super::{Colors, Directory, File, MetadataCollector, ReadError};
use crate::formats::tags::Dialect;
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::{self, Storage};
use crate::picture::number_type::NumberType;
use crate::picture::samples::{Size, zeroed};

/// An uncompressed block is read in pieces of about this many bytes, as one may hold the whole file.
const PIECE: usize = 1 << 18;

/// The part of a directory's samples that is wanted.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// With as many bands as are wanted.
    pub(super) size: Size,
    pub(super) band: usize,
    pub(super) slice: usize,
    /// Slices follow each other in the file, and only the first has strips.
    pub(super) is_contiguous: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Predictor {
    None,
    /// Each sample is its difference from the one to its left.
    Samples,
    /// A row is sorted into planes of bytes, highest first, and those are differenced.
    Bytes,
}

impl Predictor {
    fn read(
        file: &mut File,
        page: &Directory,
        compression: &Compression,
        numbers: NumberType,
        collector: &mut MetadataCollector,
    ) -> Result<Self, ReadError> {
        let named = page.number(file, tag::PREDICTOR)?.unwrap_or(1);
        // The predictor belongs to LZW, Deflate and Zstandard. Beside others, the tag is left over from an earlier copy of
        // the file, and libtiff passes over it. Only tifffile applies it to PackBits.
        let applies = match compression {
            Compression::Lzw | Compression::Deflate | Compression::Zstandard => true,
            Compression::PackBits if named != 1 => {
                let applies = page.text(file, tag::SOFTWARE)?.starts_with("tifffile");
                collector.note(if applies {
                    "The file names a predictor beside PackBits. It was applied, as tifffile does."
                } else {
                    "The file names a predictor beside PackBits. It was passed over, as libtiff does."
                });
                applies
            }
            _ => false,
        };
        match if applies { named } else { 1 } {
            1 => Ok(Self::None),
            2 => Ok(Self::Samples),
            3 if numbers.bits.is_multiple_of(8) => Ok(Self::Bytes),
            other => Err(ReadError::Unsupported(format!("predictor number {other}"))),
        }
    }
}

pub(super) struct Blocks {
    /// The picture, with the bands that are used.
    size: Size,
    /// One block, with the bands that it stores: one only if the file is planar.
    block: Size,
    /// How many blocks there are across, down, and in planes that are used.
    counts: [usize; 3],
    planar: bool,
    /// The first band that is used, among those of a block.
    band: usize,
    /// The first block that is used.
    first: usize,
    /// How far the slice lies beyond its strips' offsets.
    shift: u64,
    extents: Extents,
    numbers: NumberType,
    dialect: Dialect,
    compression: Compression,
    predictor: Predictor,
    low_bit_first: bool,
}

impl Blocks {
    pub(super) fn read(
        file: &mut File,
        page: &Directory,
        Part { size, band, slice, is_contiguous }: Part,
        numbers: NumberType,
        colors: &Colors,
        collector: &mut MetadataCollector,
    ) -> Result<Self, ReadError> {
        let compression = Compression::read(file, page, numbers, colors)?;
        let predictor = Predictor::read(file, page, &compression, numbers, collector)?;
        let planar = page.number(file, tag::PLANAR)? == Some(2);
        if planar && colors.is_ycbcr() {
            return Err(ReadError::Unsupported("planar YCbCr colour".into()));
        }
        let block = block_size(file, page, size, if planar { 1 } else { colors.stored_bands })?;
        if planar
            && colors.stored_bands > 1
            && page.number(file, tag::VOLUME_DEPTH)?.is_some_and(|depth| depth > 1)
        {
            return Err(ReadError::Unsupported("a volume with planar colour".into()));
        }
        if numbers.bits == 24 && page.dialect.big_endian {
            collector.note(
                "The 24-bit samples were read as TIFF 6 says. If GDAL wrote them, their bytes are reversed.",
            );
        }
        let planes = if planar { size.bands } else { 1 };
        let counts = [size.width.div_ceil(block.width), size.height.div_ceil(block.height), planes];
        // As in libtiff, JPEG has an order of bits of its own.
        let low_bit_first = page.number(file, tag::FILL_ORDER)? == Some(2)
            && !matches!(compression, Compression::Jpeg { .. });
        let skipped = if planar { band } else { 0 } + if is_contiguous { 0 } else { slice };
        let [first, end] =
            [skipped, skipped + planes].map(|layers| layers.saturating_mul(counts[0] * counts[1]));
        let sides = [size.width, size.height, colors.stored_bands, numbers.bits].map(|length| length as u64);
        Ok(Self {
            planar,
            band: if planar { 0 } else { band },
            first,
            shift: if is_contiguous {
                plain_bytes(file, page, &sides)?.saturating_mul(slice as u64)
            } else {
                0
            },
            size,
            block,
            counts,
            extents: Extents::read(file, page, end)?,
            numbers,
            dialect: page.dialect,
            compression,
            predictor,
            low_bit_first,
        })
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    pub(super) fn storage(&self) -> Storage {
        let compression = match self.compression {
            Compression::None => metadata::Compression::None,
            Compression::Fax(_) => metadata::Compression::Fax,
            _ if self.predictor == Predictor::Bytes => metadata::Compression::PredictedFloats,
            _ => metadata::Compression::Deflate,
        };
        Storage { compression, planar: self.planar, ..Storage::default() }
    }

    /// Whether each of many bands would have all the others expanded with it.
    pub(super) fn is_costly_to_split(&self) -> bool {
        self.block.bands > 4 && !matches!(self.compression, Compression::None)
    }

    /// Takes in the following bands of interleaved blocks, up to this many in all.
    pub(super) fn widen(&mut self, bands: usize) {
        self.size.bands = bands.min(self.block.bands - self.band);
    }

    /// Whether the file leaves out some blocks.
    pub(super) fn is_sparse(&self) -> bool {
        (0..self.counts.iter().product()).any(|index| self.extents.get(self.first + index).is_none())
    }

    /// Calls `store(start, step, values)` with runs of raw values, which belong at every `step`-th place from
    /// `start` on among the picture's interleaved samples. Blocks that are left out give no runs.
    pub(super) fn for_each_run(
        &self,
        file: &mut File,
        mut store: impl FnMut(usize, usize, &[u64]),
    ) -> Result<(), ReadError> {
        let (size, block) = (self.size, self.block);
        let [across, down, planes] = self.counts;
        let row_bytes = ((block.width * block.bands) as u64 * self.numbers.bits as u64).div_ceil(8) as usize;
        // Whole bytes can be picked before they are unpacked.
        let picks_bytes = size.bands < block.bands
            && self.numbers.bits.is_multiple_of(8)
            && self.predictor != Predictor::Bytes;
        let (bands, band) = if picks_bytes { (size.bands, 0) } else { (block.bands, self.band) };
        let mut values: Vec<u64> = zeroed(block.width * bands)?;
        let piece = if matches!(self.compression, Compression::None) {
            PIECE.div_ceil(row_bytes)
        } else {
            block.height
        };
        for index in 0..across * down * planes {
            let Some(extent) = self.extents.get(self.first + index) else { continue };
            let (left, top) = (index % across * block.width, index / across % down * block.height);
            let (columns, rows) = (block.width.min(size.width - left), block.height.min(size.height - top));
            for first in (0..rows).step_by(piece) {
                let wanted = first..rows.min(first + piece);
                let mut bytes = self.read_block(file, &extent, row_bytes, wanted.clone())?;
                for (y, row) in wanted.zip(bytes.chunks_exact_mut(row_bytes)) {
                    if picks_bytes {
                        self.pick_bands(row);
                    }
                    self.unpack(row, bands, &mut values);
                    let start = ((top + y) * size.width + left) * size.bands;
                    if self.planar {
                        store(start + index / (across * down), size.bands, &values[..columns]);
                    } else if bands == size.bands {
                        store(start, 1, &values[..columns * size.bands]);
                    } else {
                        for (x, pixel) in values.chunks_exact(bands).take(columns).enumerate() {
                            store(start + x * size.bands, 1, &pixel[band..][..size.bands]);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Moves the bands that are used to the front of a row.
    fn pick_bands(&self, row: &mut [u8]) {
        let [skipped, used, all] =
            [self.band, self.size.bands, self.block.bands].map(|bands| bands * self.numbers.bits / 8);
        for x in 0..self.block.width {
            row.copy_within(x * all + skipped..x * all + skipped + used, x * used);
        }
    }

    /// Returns at least these rows. In a compressed block they start at 0.
    fn read_block(
        &self,
        file: &mut File,
        extent: &Extent,
        row_bytes: usize,
        rows: Range<usize>,
    ) -> Result<Vec<u8>, ReadError> {
        let [skipped, needed] = [rows.start, rows.end].map(|rows| row_bytes as u64 * rows as u64);
        let stated = extent.length.or(extent.room);
        let stored = match self.compression {
            // Writers often get this length wrong, so a short one is believed only if other data follows.
            Compression::None if extent.room.is_some_and(|room| room < needed) && stated < Some(needed) => {
                return Err(ReadError::damaged("a block of pixels is too short"));
            }
            Compression::None => needed - skipped,
            _ => stated.unwrap_or(file.length.saturating_sub(extent.offset)),
        };
        let mut packed =
            file.read_at(extent.offset.saturating_add(self.shift).saturating_add(skipped), stored)?;
        if self.low_bit_first {
            packed.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        match self.compression.expand(packed, self.block, row_bytes, rows.len()) {
            Err(ReadError::Damaged(_)) if stated.is_none() => Err(ReadError::Truncated),
            result => result,
        }
    }

    fn unpack(&self, row: &mut [u8], bands: usize, values: &mut [u64]) {
        let (bits, count) = (self.numbers.bits, values.len());
        if self.predictor == Predictor::Bytes {
            for index in bands..row.len() {
                row[index] = row[index].wrapping_add(row[index - bands]);
            }
            for (index, value) in values.iter_mut().enumerate() {
                *value =
                    row[index..].iter().step_by(count).fold(0, |high, &byte| high << 8 | u64::from(byte));
            }
        } else if matches!(bits, 8 | 16 | 32 | 64) {
            for (value, bytes) in values.iter_mut().zip(row.chunks_exact(bits / 8)) {
                *value = self.dialect.number(bytes);
            }
        } else {
            // Other depths are a stream of bits, highest first, whatever the file's byte order.
            let (mut bytes, mut window, mut held) = (row.iter(), 0, 0);
            for value in values.iter_mut() {
                while held < bits {
                    (window, held) =
                        (window << 8 | bytes.next().map_or(0, |&byte| u64::from(byte)), held + 8);
                }
                held -= bits;
                *value = window >> held & self.numbers.full_scale();
            }
        }
        if self.predictor == Predictor::Samples {
            for index in bands..count {
                values[index] = values[index].wrapping_add(values[index - bands]) & self.numbers.full_scale();
            }
        }
    }
}

/// What one uncompressed picture takes, given its width, height, bands and bits.
pub(super) fn plain_bytes(file: &mut File, page: &Directory, sides: &[u64]) -> Result<u64, ReadError> {
    let (along, apart) =
        if page.number(file, tag::PLANAR)? == Some(2) { (1, sides[2]) } else { (sides[2], 1) };
    let row = sides[0].saturating_mul(along).saturating_mul(sides[3]).div_ceil(8);
    Ok(row.saturating_mul(sides[1]).saturating_mul(apart))
}

fn block_size(file: &mut File, page: &Directory, size: Size, bands: usize) -> Result<Size, ReadError> {
    let mut side = |tag, whole: usize| -> Result<usize, ReadError> {
        Ok(page.number(file, tag)?.map_or(whole, |side| usize::try_from(side).unwrap_or(usize::MAX)))
    };
    let strip = side(tag::ROWS_PER_STRIP, size.height)?.min(size.height);
    let block =
        Size { width: side(tag::TILE_WIDTH, size.width)?, height: side(tag::TILE_HEIGHT, strip)?, bands };
    // Tiles may overhang the picture, but not so far that a small picture takes unbounded work.
    let fits = |side: usize, whole: usize| (1..=whole.saturating_add(4096)).contains(&side);
    if !fits(block.width, size.width) || !fits(block.height, size.height) {
        return Err(ReadError::damaged("its strips or tiles have an impossible size"));
    }
    block.samples()?;
    Ok(block)
}
