//! Decompresses a TIFF's strips and tiles.

use std::io::{self, ErrorKind, Read};

use flate2::bufread::ZlibDecoder;
use ruzstd::decoding::StreamingDecoder;
use weezl::{BitOrder, LzwStatus};

use super::fax::{self, Coding};
use super::{Colors, Directory, File, ReadError};
use crate::Error;
use crate::formats::decode::jpeg;
use crate::formats::tiff_tags::{COMPRESSION, GROUP_3_OPTIONS, JPEG_TABLES};
use crate::picture::number_type::NumberType;
use crate::picture::samples::{Size, zeroed};

/// Fills its second argument from its first, or fails.
type Expand<'a> = dyn Fn(&[u8], &mut [u8]) -> Option<()> + 'a;

pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstandard,
    Fax(Coding),
    Jpeg { tables: Vec<u8>, is_ycbcr: bool },
}

impl Compression {
    pub(super) fn read(
        file: &mut File,
        page: &Directory,
        numbers: NumberType,
        colors: &Colors,
    ) -> Result<Self, ReadError> {
        let is_ycbcr = colors.is_ycbcr();
        let name = match page.number(file, COMPRESSION)?.unwrap_or(1) {
            7 if numbers.bits == 8 => {
                return Ok(Self::Jpeg { tables: page.bytes(file, JPEG_TABLES)?, is_ycbcr });
            }
            7 => "deep JPEG",
            6 => "old-style JPEG",
            _ if is_ycbcr => {
                return Err(ReadError::Unsupported("YCbCr colour without JPEG compression".into()));
            }
            1 => return Ok(Self::None),
            5 => return Ok(Self::Lzw),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            34926 | 50000 => return Ok(Self::Zstandard),
            2..=4 if numbers.bits != 1 || colors.stored_bands != 1 => {
                return Err(ReadError::Unsupported("fax compression on more than one bit a pixel".into()));
            }
            2 => return Ok(Self::Fax(Coding::Huffman)),
            3 => {
                let two_dimensional = page.number(file, GROUP_3_OPTIONS)?.unwrap_or(0) & 1 == 1;
                return Ok(Self::Fax(Coding::Group3 { two_dimensional }));
            }
            4 => return Ok(Self::Fax(Coding::Group4)),
            32771 => "word-aligned fax",
            32766 => "NeXT",
            32809 => "ThunderScan",
            32909 => "PixarLog",
            33003 | 33005 | 34712 => "JPEG 2000",
            34661 => "JBIG",
            34887 => "LERC",
            34925 => "LZMA",
            34933 => "PNG",
            22610 | 34934 => "JPEG XR",
            34927 | 50001 => "WebP",
            50002 | 52546 => "JPEG XL",
            other => return Err(ReadError::Unsupported(format!("compression number {other}"))),
        };
        Err(ReadError::Unsupported(format!("{name} compression")))
    }

    /// Returns at least the first `rows` rows of a block of this size.
    pub(super) fn expand(
        &self,
        packed: Vec<u8>,
        block: Size,
        row_bytes: usize,
        rows: usize,
    ) -> Result<Vec<u8>, ReadError> {
        let length = row_bytes.checked_mul(rows).ok_or(Error::OutOfMemory)?;
        let overhang = row_bytes as u64 * (block.height - rows) as u64;
        let fill = |expand: &Expand| -> Result<_, ReadError> {
            let mut bytes = zeroed(length)?;
            expand(&packed, &mut bytes)
                .ok_or_else(|| ReadError::damaged("its compressed data is corrupt"))?;
            Ok(bytes)
        };
        let bytes = match self {
            Self::None => packed,
            Self::Lzw => fill(&lzw)?,
            Self::Deflate => fill(&|packed, out| deflate(packed, out, overhang))?,
            Self::PackBits => fill(&pack_bits)?,
            Self::Zstandard => fill(&|packed, out| zstandard(packed, out, overhang))?,
            Self::Fax(coding) => fill(&|packed, out| fax::expand(*coding, block.width, packed, out))?,
            Self::Jpeg { tables, is_ycbcr } => jpeg::read_embedded(tables, &packed, block, *is_ycbcr)?,
        };
        if bytes.len() < length {
            Err(ReadError::damaged("a block of pixels is too short"))
        } else {
            Ok(bytes)
        }
    }
}

/// Reads on through the `overhang` that may follow `out`, to reach the checksum. Some writers leave that out.
fn deflate(packed: &[u8], out: &mut [u8], overhang: u64) -> Option<()> {
    let mut decoder = ZlibDecoder::new(packed);
    decoder.read_exact(out).ok()?;
    match io::copy(&mut decoder.take(overhang + 1), &mut io::sink()) {
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => None,
        _ => Some(()),
    }
}

/// Likewise reads on, to reach the checksum if there is one.
fn zstandard(packed: &[u8], out: &mut [u8], overhang: u64) -> Option<()> {
    let mut stream = StreamingDecoder::new(packed).ok()?;
    stream.read_exact(out).ok()?;
    let rest = io::copy(&mut stream.by_ref().take(overhang + 1), &mut io::sink()).ok()?;
    let stated = stream.decoder.get_checksum_from_data().filter(|_| rest <= overhang);
    (stated.is_none() || stated == stream.decoder.get_calculated_checksum()).then_some(())
}

fn lzw(mut packed: &[u8], mut out: &mut [u8]) -> Option<()> {
    // Before TIFF 6, codes were packed from the low bit. The opening clear code tells which it is.
    let configuration = match packed {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Configuration::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    while !out.is_empty() {
        let step = decoder.decode_bytes(packed, out);
        (packed, out) = (&packed[step.consumed_in..], &mut out[step.consumed_out..]);
        if !matches!(step.status, Ok(LzwStatus::Ok)) {
            break;
        }
    }
    out.is_empty().then_some(())
}

fn pack_bits(mut packed: &[u8], mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        let header = *packed.split_off_first()? as i8;
        let count = usize::from(header.unsigned_abs()) + 1;
        let room = count.min(out.len());
        match header {
            i8::MIN => {}
            -127..0 => out.split_off_mut(..room)?.fill(*packed.split_off_first()?),
            0.. => out.split_off_mut(..room)?.copy_from_slice(packed.split_off(..room)?),
        }
    }
    Some(())
}
