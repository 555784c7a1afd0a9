//! Picks from IPTC's datasets, and moves them in and out of Photoshop's resources.

use super::filter::{Class, DAMAGED, MetadataFilter};

const MARKER: u8 = 0x1c;
const RESOURCE: &[u8] = b"8BIM";
const IPTC_RESOURCE: u16 = 0x404;
const PATHS: std::ops::RangeInclusive<u16> = 2000..=2999;

/// Empty if nothing but its version and character set is left.
pub(super) fn pick(mut datasets: &[u8], filter: &mut MetadataFilter) -> Vec<u8> {
    let (mut kept, mut says_something) = (Vec::new(), false);
    while let &[MARKER, record, number, high, low, ..] = datasets {
        // Only previews are long enough to need the top bit.
        let length = 5 + usize::from(u16::from_be_bytes([high, low]));
        let Some(dataset) = datasets.split_off(..length).filter(|_| high < 0x80) else {
            filter.lose(DAMAGED);
            break;
        };
        let is_frame = matches!((record, number), (1, 0 | 90) | (2, 0));
        let class = match (record, number) {
            // Dates and times, the author and their title, credit and copyright.
            (2, 55 | 60 | 62 | 63 | 80 | 85 | 110 | 116) => Class::Basic,
            (2, 200..=202) => Class::Stale,
            _ => Class::Other,
        };
        if is_frame || filter.keeps(class) {
            kept.extend(dataset);
            says_something |= !is_frame;
        }
    }
    if says_something { kept } else { Vec::new() }
}

pub(super) fn from_resources<'a>(mut resources: &'a [u8], filter: &mut MetadataFilter) -> &'a [u8] {
    let mut iptc: &[u8] = &[];
    while let Some((id, content)) = next_resource(&mut resources) {
        if id == IPTC_RESOURCE {
            iptc = content;
        } else if PATHS.contains(&id) {
            filter.lose("Photoshop's paths");
        }
    }
    iptc
}

fn next_resource<'a>(resources: &mut &'a [u8]) -> Option<(u16, &'a [u8])> {
    *resources = resources.strip_prefix(RESOURCE)?;
    let id = u16::from_be_bytes(*resources.split_off(..2)?.first_chunk()?);
    // The name and the content are each padded to an even length.
    resources.split_off(..(usize::from(*resources.first()?) + 1).next_multiple_of(2))?;
    let length = u32::from_be_bytes(*resources.split_off(..4)?.first_chunk()?) as usize;
    let content = resources.split_off(..length)?;
    *resources = resources.get(length % 2..).unwrap_or_default();
    Some((id, content))
}

pub(in crate::formats) fn as_resources(iptc: &[u8]) -> Vec<u8> {
    let length = (iptc.len() as u32).to_be_bytes();
    [RESOURCE, &IPTC_RESOURCE.to_be_bytes(), &[0, 0], &length, iptc, &[0][..iptc.len() % 2]].concat()
}

pub(super) fn is_in_resources(bytes: &[u8]) -> bool {
    bytes.starts_with(RESOURCE)
}
