//! The colours that alpha hides.
//!
//! A fully transparent pixel can hold any colour, and smoothing would carry that into its neighbours. So it is set
//! aside until the picture is written, and the nearest visible colour fills it in.

use std::sync::Arc;

use super::entry::{Entry, Work};
use super::infill::Infill;
use super::stage::{Examination, Examined, Findings};
use crate::picture::SampleSet;

pub(super) const ALPHA: Entry = Entry {
    parameters: &[],
    decided: |_| Vec::new(),
    warning: |_| None,
    needs_noise_model: |_| false,
    cache_key: |_| Vec::new(),
    halo: 0,
    memory: |workload| Infill::bytes(workload, true),
    alters_pixels: false,
    work: Work::Opening(examine),
};

fn examine(&Examination { source, input, .. }: &Examination, _: &mut Findings) -> Examined {
    let picture = input.pixels;
    let mut opacity = vec![0.0; picture.width()];
    if !source.read_opacity(0, &mut opacity) {
        return Ok(None);
    }
    let mut hidden = SampleSet::empty(picture)?;
    for y in 0..picture.height() {
        source.read_opacity(y, &mut opacity);
        for x in (0..picture.width()).filter(|&x| opacity[x] <= 0.0) {
            (0..picture.channels()).for_each(|channel| hidden.insert(y, x, channel));
        }
    }
    if hidden.len() == 0 {
        return Ok(None);
    }
    Ok(Some(Arc::new(Infill::new(picture, Arc::new(hidden), &|level| source.nearest(level))?)))
}
