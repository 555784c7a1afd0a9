//! Decodes fax compression: modified Huffman, Group 3 and Group 4.

use hayro_ccitt::{DecodeSettings, Decoder, DecoderContext, EncodingMode};

#[derive(Clone, Copy)]
pub(super) enum Coding {
    /// Group 3's codes for one row, with each row starting on a byte.
    Huffman,
    Group3 {
        two_dimensional: bool,
    },
    Group4,
}

/// Rows of bits, which are set where the code says black.
struct Bits<'a> {
    out: &'a mut [u8],
    next: usize,
}

impl Decoder for Bits<'_> {
    fn push_pixel(&mut self, white: bool) {
        if let Some(byte) = self.out.get_mut(self.next / 8) {
            *byte |= u8::from(!white) << (7 - self.next % 8);
        }
        self.next += 1;
    }

    fn push_pixel_chunk(&mut self, white: bool, bytes: u32) {
        let run = self.out.iter_mut().skip(self.next / 8).take(bytes as usize);
        run.for_each(|byte| *byte = if white { 0 } else { u8::MAX });
        self.next += 8 * bytes as usize;
    }

    fn next_line(&mut self) {
        self.next = self.next.next_multiple_of(8);
    }
}

/// `out` is zero, and has room for whole rows.
pub(super) fn expand(coding: Coding, width: usize, packed: &[u8], out: &mut [u8]) -> Option<()> {
    let settings = DecodeSettings {
        columns: width.try_into().ok()?,
        rows: (out.len() / width.div_ceil(8)).try_into().ok()?,
        end_of_block: true,
        end_of_line: matches!(coding, Coding::Group3 { .. }),
        rows_are_byte_aligned: matches!(coding, Coding::Huffman),
        encoding: match coding {
            Coding::Group4 => EncodingMode::Group4,
            Coding::Group3 { two_dimensional: true } => EncodingMode::Group3_2D { k: 1 },
            _ => EncodingMode::Group3_1D,
        },
        invert_black: false,
    };
    let mut bits = Bits { out, next: 0 };
    hayro_ccitt::decode(packed, &mut bits, &mut DecoderContext::new(settings)).ok()?;
    (bits.next / 8 == bits.out.len()).then_some(())
}
