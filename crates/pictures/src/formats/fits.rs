//! A FITS header, which reading and writing share: cards of 80 characters, in blocks of 36.

use crate::picture::number_type::{Kind, NumberType};

pub(super) const CARD: usize = 80;
pub(super) const BLOCK: u64 = 2880;

pub(super) type Card = [u8; CARD];

/// The cards before `END`.
#[derive(Default)]
pub(super) struct Header(pub(super) Vec<Card>);

pub(super) fn keyword(card: &Card) -> &str {
    str::from_utf8(&card[..8]).unwrap_or_default().trim_end()
}

/// With its value in the fixed format: a string on the left, and anything else on the right.
pub(super) fn card(keyword: &str, value: &str) -> Card {
    let text = if value.starts_with('\'') {
        format!("{keyword:8}= {value}")
    } else {
        format!("{keyword:8}= {value:>20}")
    };
    let mut card = [b' '; CARD];
    card.iter_mut().zip(text.bytes()).for_each(|(place, byte)| *place = byte);
    card
}

/// What must be added to the integers that FITS stores to give those of this type. It has only unsigned bytes, and
/// signed wider integers.
pub(super) fn offset_of(numbers: NumberType) -> i128 {
    match (numbers.kind, numbers.bits) {
        (Kind::Signed, 8) => -128,
        (Kind::Unsigned, 16..) => 1 << (numbers.bits - 1),
        _ => 0,
    }
}

impl Header {
    pub(super) fn of(cards: &[u8]) -> Self {
        Self(cards.as_chunks().0.to_vec())
    }

    /// Without its comment, or its quotes.
    pub(super) fn text(&self, key: &str) -> Option<&str> {
        let card = self.0.iter().find(|card| keyword(card) == key && card[8] == b'=')?;
        let value = card[9..].trim_ascii();
        let (value, end) = value.strip_prefix(b"'").map_or((value, b'/'), |rest| (rest, b'\''));
        Some(str::from_utf8(value.split(|&byte| byte == end).next()?).ok()?.trim())
    }

    pub(super) fn integer(&self, key: &str) -> Option<i64> {
        self.text(key)?.parse().ok()
    }

    pub(super) fn real(&self, key: &str) -> Option<f64> {
        self.text(key)?.replace(['D', 'd'], "E").parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// Changes a card in its place, or adds it.
    pub(super) fn set(&mut self, key: &str, value: &str) {
        match self.0.iter_mut().find(|card| keyword(card) == key) {
            Some(old) => *old = card(key, value),
            None => self.0.push(card(key, value)),
        }
    }

    /// The length of each axis, fastest first.
    pub(super) fn axes(&self) -> Option<Vec<u64>> {
        let count = self.integer("NAXIS").filter(|count| (0..1000).contains(count))? as usize;
        let mut axes = vec![None; count];
        for card in self.0.iter().rev() {
            let axis = keyword(card).strip_prefix("NAXIS").and_then(|axis| axis.parse::<usize>().ok());
            if let Some(length) = axis.and_then(|axis| axes.get_mut(axis.wrapping_sub(1))) {
                *length = Self(vec![*card]).text(keyword(card)).and_then(|length| length.parse().ok());
            }
        }
        axes.into_iter().collect()
    }

    /// The type of the numbers, and the scale and the zero that make physical values of those. `BZERO` belongs to the
    /// type where it only changes the sign.
    pub(super) fn numbers(&self) -> Option<(NumberType, [f64; 2])> {
        let (scale, zero) = (self.real("BSCALE").unwrap_or(1.0), self.real("BZERO").unwrap_or(0.0));
        let bitpix = self.integer("BITPIX")?;
        let [stored, other] = match bitpix {
            8 => [Kind::Unsigned, Kind::Signed],
            16 | 32 | 64 => [Kind::Signed, Kind::Unsigned],
            -32 | -64 => [Kind::Float; 2],
            _ => return None,
        }
        .map(|kind| NumberType { kind, bits: bitpix.unsigned_abs() as usize });
        let changes_sign = scale == 1.0 && zero == offset_of(other) as f64;
        Some(if changes_sign { (other, [1.0, 0.0]) } else { (stored, [scale, zero]) })
    }

    /// With its end, and padded.
    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut bytes = [self.0.as_flattened(), b"END"].concat();
        bytes.resize(bytes.len().next_multiple_of(BLOCK as usize), b' ');
        bytes
    }
}
