//! The description that tifffile writes: JSON with an array's shape, and often its axes.

use super::filter::{Class, Keep, MetadataFilter};

pub(in crate::formats) struct Shape {
    lengths: Vec<usize>,
    axes: String,
    /// One directory stands for all the pages.
    pub(in crate::formats) is_truncated: bool,
}

const TRUNCATED: &str = "\"truncated\": true";

/// What stands between a key's opening mark and `end`.
fn after<'a>(json: &'a str, key: &str, start: char, end: char) -> Option<&'a str> {
    let (_, rest) = json.split_once(&format!("\"{key}\":"))?;
    Some(rest.trim_start().strip_prefix(start)?.split_once(end)?.0)
}

impl Shape {
    pub(in crate::formats) fn read(description: &str) -> Option<Self> {
        let lengths = after(description.strip_prefix('{')?, "shape", '[', ']')?.split(',');
        let lengths: Vec<usize> = lengths.map(|length| length.trim().parse().ok()).collect::<Option<_>>()?;
        let is_fit =
            |axes: &&str| axes.len() == lengths.len() && axes.bytes().all(|axis| axis.is_ascii_alphabetic());
        let axes = after(description, "axes", '"', '"').filter(is_fit).unwrap_or_default().to_owned();
        Some(Self { lengths, axes, is_truncated: description.contains(TRUNCATED) })
    }

    fn samples_from(&self, axis: usize) -> usize {
        self.lengths[axis..].iter().copied().fold(1, usize::saturating_mul)
    }

    pub(in crate::formats) fn pages(&self, page_samples: usize) -> usize {
        self.samples_from(0) / page_samples.max(1)
    }

    /// How many pages in a row belong to one channel, and how many channels there are.
    pub(in crate::formats) fn channels(&self, page_samples: usize) -> (usize, usize) {
        let channels = self
            .axes
            .find(['C', 'c', 'S', 's'])
            .map(|axis| (self.samples_from(axis + 1) / page_samples.max(1), self.lengths[axis]));
        channels.filter(|&(run, count)| run > 0 && count > 0).unwrap_or((1, 1))
    }

    /// People keep their own calibration beside the shape, so all of it stays unless a key looks private.
    pub(super) fn describe(&self, description: &str, filter: &mut MetadataFilter) -> String {
        if filter.keep != Keep::None && Class::private(description).is_none_or(|class| filter.keeps(class)) {
            return description.replace(TRUNCATED, "\"truncated\": false");
        }
        let axes =
            if self.axes.is_empty() { String::new() } else { format!(", \"axes\": \"{}\"", self.axes) };
        format!("{{\"shape\": {:?}{axes}}}", self.lengths)
    }
}
