//! The account of several planes. A plain picture is a stack of one.

use std::collections::BTreeMap;

use super::report::{Report, claim};
use crate::note::Note;
use crate::{Error, Status};

/// What a shell calls a plane, and the number of the first.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    pub(crate) noun: &'static str,
    pub(crate) first: usize,
}

impl Numbering {
    pub(crate) const PLANES: Self = Self { noun: "Plane", first: 1 };

    pub(super) fn name(self, index: usize) -> String {
        format!("{} {}", self.noun, self.first + index)
    }
}

/// A bound is on the picture before it is written. This is what writing it did to that.
pub(crate) struct Rounding {
    pub(crate) bound: f64,
    /// In words, if it shows.
    pub(crate) caveat: Option<String>,
}

pub(crate) struct Summary {
    numbering: Numbering,
    /// How many planes there have been, and how many of those were solved.
    planes: usize,
    solved: usize,
    report: Option<Report>,
    /// The plane that ended worst, or else has the greatest bound, with its status and its bound.
    worst: Option<(usize, (usize, f64))>,
    rounding: Option<Rounding>,
    lambdas: BTreeMap<u32, f64>,
    reading_notes: Vec<String>,
    notes: Remarks,
    warnings: Remarks,
    shortfalls: Remarks,
}

pub(crate) struct Saved {
    /// It has the worst status, the greatest bound and the most iterations of any plane, and their total time and energy.
    pub(crate) report: Report,
    pub(crate) worst_plane: usize,
    /// What writing did to the bound, if anything.
    pub(crate) caveat: Option<String>,
    pub(crate) planes: usize,
    /// For each channel that was solved.
    pub(crate) lambdas: Vec<f64>,
    /// Sentences about what reading left out or changed.
    pub(crate) reading_notes: Vec<String>,
    /// Sentences about what the file does not hold.
    pub(crate) writing_notes: Vec<String>,
}

const EMPTY: &str = "empty-plane";

impl Summary {
    pub(crate) fn new(numbering: Numbering) -> Self {
        Self {
            numbering,
            planes: 0,
            solved: 0,
            report: None,
            worst: None,
            rounding: None,
            lambdas: BTreeMap::new(),
            reading_notes: Vec::new(),
            notes: Remarks::default(),
            warnings: Remarks::default(),
            shortfalls: Remarks::default(),
        }
    }

    /// How many planes it has.
    pub(super) fn planes(&self) -> usize {
        self.planes
    }

    pub(super) fn numbering(&self) -> Numbering {
        self.numbering
    }

    pub(crate) fn add(&mut self, report: Report, channel: u32, rounding: Rounding, reading_notes: &[String]) {
        let plane = self.begin_plane(reading_notes);
        self.solved += 1;
        self.notes.add(plane, &report.notes);
        self.warnings.add(plane, &report.warnings);
        self.shortfalls.add(plane, report.shortfall.as_slice());
        self.lambdas.entry(channel).or_insert(report.lambda);
        if self.rounding.as_ref().is_none_or(|worst| is_worse(rounding.bound, worst.bound)) {
            self.rounding = Some(rounding);
        }
        let ending = (rank(report.status), report.latest.bound);
        if self.worst.is_none_or(|(_, worst)| ending > worst) {
            self.worst = Some((plane, ending));
        }
        match &mut self.report {
            Some(all) => merge(all, report),
            None => self.report = Some(report),
        }
    }

    /// A plane that comes back as it came: either alpha, or one that has no valid sample.
    pub(super) fn add_unchanged(&mut self, is_alpha: bool, reading_notes: &[String]) {
        let plane = self.begin_plane(reading_notes);
        if !is_alpha {
            self.notes
                .add(plane, &[Note::new(EMPTY, "There is no valid sample, so it comes back unchanged.")]);
        }
    }

    fn begin_plane(&mut self, reading_notes: &[String]) -> usize {
        for note in reading_notes {
            if !self.reading_notes.contains(note) {
                self.reading_notes.push(note.clone());
            }
        }
        self.planes += 1;
        self.planes - 1
    }

    pub(crate) fn finish(self) -> Result<Saved, Error> {
        let Self { numbering, solved, .. } = self;
        let Some((mut report, (worst_plane, _))) = self.report.zip(self.worst) else {
            let noun = numbering.noun.to_lowercase();
            return Err(Error::Picture(format!(
                "There is no valid sample in any {noun}: every one is missing."
            )));
        };
        report.notes = self.notes.into_notes(numbering, solved);
        report.warnings = self.warnings.into_notes(numbering, solved);
        report.shortfall = self
            .shortfalls
            .into_notes(numbering, solved)
            .into_iter()
            .reduce(|all, next| Note::technical("shortfalls", format!("{} {}", all.text, next.text)));
        Ok(Saved {
            report,
            worst_plane,
            caveat: self.rounding.and_then(|rounding| rounding.caveat),
            planes: self.planes,
            lambdas: self.lambdas.into_values().collect(),
            reading_notes: self.reading_notes,
            writing_notes: Vec::new(),
        })
    }
}

/// A bound that is NaN proves the least.
fn is_worse(bound: f64, other: f64) -> bool {
    bound.is_nan() || bound > other
}

fn rank(status: Option<Status>) -> usize {
    [Some(Status::Converged), Some(Status::Stopped), None]
        .iter()
        .take_while(|&&better| better != status)
        .count()
}

fn merge(all: &mut Report, plane: Report) {
    if rank(plane.status) > rank(all.status) {
        all.status = plane.status;
    }
    if is_worse(plane.latest.bound, all.latest.bound) {
        all.latest.bound = plane.latest.bound;
    }
    // Where only some planes have a blur, only the weaker kind of claim holds for all.
    if !plane.problem.bound.is_on_pixels {
        all.problem = plane.problem;
    }
    (all.is_staged, all.subject) = (all.is_staged || plane.is_staged, all.subject.max(plane.subject));
    all.claim = claim(all.problem, all.subject, all.latest.bound);
    if all.blur != plane.blur {
        all.blur = "varies".to_owned();
        all.found = Some("each with its own blur".to_owned());
    }
    all.latest.iteration = all.latest.iteration.max(plane.latest.iteration);
    all.latest.gradients =
        all.latest.gradients.zip(plane.latest.gradients).map(|(one, other)| one.max(other));
    all.latest.ms += plane.latest.ms;
    all.energy = all.energy.zip(plane.energy).map(|(sum, more)| sum + more);
    all.missing += plane.missing;
    if let Some((all, plane)) = all.findings.as_mut().zip(plane.findings) {
        all.specks += plane.specks;
    }
    for suggestion in plane.suggestions {
        if all.suggestions.iter().all(|earlier| earlier.setting.0 != suggestion.setting.0) {
            all.suggestions.push(suggestion);
        }
    }
}

/// Notes about planes. Those of one kind count as one, so a long stack gets few.
#[derive(Default)]
struct Remarks(Vec<Remark>);

struct Remark {
    /// As the first plane to have it had it.
    note: Note,
    first: usize,
    last: usize,
    others: usize,
    varies: bool,
}

impl Remarks {
    fn add(&mut self, plane: usize, notes: &[Note]) {
        for note in notes {
            // A plane may have several of a kind, and each joins a remark of its own.
            match self.0.iter_mut().find(|remark| remark.last != plane && remark.note.kind == note.kind) {
                Some(remark) => {
                    remark.varies |= remark.note.text != note.text;
                    (remark.last, remark.others) = (plane, remark.others + 1);
                }
                None => self.0.push(Remark {
                    note: note.clone(),
                    first: plane,
                    last: plane,
                    others: 0,
                    varies: false,
                }),
            }
        }
    }

    /// Each names its plane, unless it holds for all that were solved.
    fn into_notes(self, numbering: Numbering, solved: usize) -> Vec<Note> {
        let named = |Remark { note, first, others, varies, .. }| {
            let first = numbering.name(first);
            let planes = match others {
                _ if others + 1 == solved && !varies && note.kind != EMPTY => return note,
                0 => first,
                _ if varies => format!("{first}, and {others} more with figures of their own"),
                _ => format!("{first} and {others} more"),
            };
            let about = |text| format!("{planes}: {text}");
            Note { kind: note.kind, text: about(note.text), plain: note.plain.map(about) }
        };
        self.0.into_iter().map(named).collect()
    }
}
