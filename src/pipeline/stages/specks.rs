//! Fills specks in from their neighbours, and leaves every other sample alone.
//!
//! Impulses go first, since they would blind the rest. Hot and dead pixels are judged once the noise is even.

use std::ops::Range;
use std::sync::Arc;

use super::entry::{Entry, Work};
use super::stage::{Examination, Examined, Findings, Stage};
use crate::analysis::noise::ChannelPatch;
use crate::analysis::noise::specks::{HALO, Specks};
use crate::note::Note;
use crate::parameter::{Parameter, Value, Values, counted};
use crate::picture::Raster;
use crate::pipeline::mode::Mode;

pub(super) const IMPULSES: Entry = Entry {
    parameters: &[&SPECKS],
    decided: |values| vec![(SPECKS.name, Value::Word(specks(values)))],
    warning: |_| None,
    needs_noise_model: |values| specks(values) != "off",
    cache_key: |_| Vec::new(),
    halo: 0,
    memory: |workload| (size_of::<Repair>() * workload.findings.specks) as f64,
    alters_pixels: true,
    work: Work::Planning(|examination, findings| {
        let impulses = findings.noise.as_ref().and_then(|noise| noise.impulses.clone());
        impulses.map_or(Ok(None), |impulses| repair(&impulses, examination, findings))
    }),
};

pub(super) const OUTLIERS: Entry = Entry {
    parameters: &[],
    decided: |_| Vec::new(),
    work: Work::Planning(|examination, findings| {
        let outliers = findings.noise.as_ref().and_then(|noise| noise.outliers.clone());
        outliers.map_or(Ok(None), |outliers| repair(&outliers, examination, findings))
    }),
    ..IMPULSES
};

pub(super) const SPECKS: Parameter = Parameter {
    name: "specks",
    label: "Specks",
    help: "Whether to fill in salt and pepper, hot and dead pixels, and dust. auto does if the picture has them. The \
           default is auto in restore, and otherwise off.",
    words: &["auto", "on", "off"],
    ..Parameter::NONE
};

pub(super) fn specks(values: &Values) -> &'static str {
    values.word(&SPECKS).unwrap_or(Mode::of(values).default_of("off", "auto"))
}

/// A task holds this many rows at a time.
const STRIP: usize = 32;

/// A speck's channel, column and new level.
type Repair = (u8, u32, f64);

/// By row.
struct Repairs(Vec<Vec<Repair>>);

fn repair(
    specks: &dyn Specks,
    &Examination { input, team, .. }: &Examination,
    findings: &mut Findings,
) -> Examined {
    let (width, height) = (input.pixels.width(), input.pixels.height());
    let mut rows = vec![Vec::new(); height];
    team.bands(&mut rows, 1, |first, band| {
        for (strip, top) in band.chunks_mut(STRIP).zip((first..).step_by(STRIP)) {
            let held = top.saturating_sub(HALO)..height.min(top + strip.len() + HALO);
            let inner = top - held.start..top - held.start + strip.len();
            for (channel, plane) in
                ChannelPatch::read(input.pixels, held.clone(), 0..width).iter().enumerate()
            {
                for (y, x, level) in specks.repairs(plane, inner.clone()) {
                    if !input.missing.is_some_and(|missing| missing.contains(held.start + y, x, channel)) {
                        strip[y - inner.start].push((channel as u8, x as u32, level));
                    }
                }
            }
        }
    });
    rows.iter_mut().for_each(Vec::shrink_to_fit);
    let count: usize = rows.iter().map(Vec::len).sum();
    findings.specks += count;
    if count > 0 {
        let specks = if findings.specks == 1 {
            "1 speck".to_owned()
        } else {
            format!("{} specks", counted(findings.specks))
        };
        findings.notes.retain(|note| note.kind != "specks");
        let filled = format!("Filled in {specks}.");
        let note = Note::new("specks", format!("{filled} specks=off leaves them."));
        findings.notes.push(note.with_plain(format!("{filled} Set Specks to Leave to keep them.")));
    }
    Ok((count > 0).then(|| Arc::new(Repairs(rows)) as _))
}

impl Stage for Repairs {
    fn prepare(&self, before: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        before.read_row(y, columns.clone(), out);
        for &(channel, x, level) in self.0[y].iter().filter(|(_, x, _)| columns.contains(&(*x as usize))) {
            out[usize::from(channel) * columns.len() + x as usize - columns.start] = level;
        }
    }
}
