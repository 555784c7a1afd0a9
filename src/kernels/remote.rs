//! Lending a workspace's square passes to another processor, which keeps its own copy of the fields.

use super::edges::Edge;
use super::field::Shape;
use super::pass::{DescentPass, ExactAction, ExactPass, FieldId, Pass};
use super::unit::Precision;
use super::workspace::Workspace;

/// A pass as `www/engine/worker/gpu/squares.wgsl` takes it: part, given field, current field, extrapolated field
/// or −1, momentum, descent steps or 0, and whether those start ahead.
type LentPass = [f32; 7];

/// The square passes that another processor is to run.
#[derive(Default)]
pub(super) struct Loan {
    passes: Vec<LentPass>,
    /// There, an exact pass keeps its extrapolated edges in the field that here holds the picture they make.
    ahead: Option<(FieldId, f64)>,
}

impl Loan {
    /// Notes the pass, if it is of a kind that is lent.
    pub(super) fn takes(&mut self, pass: &Pass) -> bool {
        let (part, given, current, steps, starts_ahead) = match *pass {
            Pass::Descent(DescentPass { part, given, current, ahead, steps, from, .. }) => {
                self.ahead = ahead;
                (part, given, current, steps, from != current)
            }
            Pass::Exact(ExactPass { part, dual, seen, action, .. }) if action != ExactAction::Show => {
                let given = self.ahead.take().map_or(dual[1 - part], |(field, _)| field);
                if let ExactAction::Extrapolate(momentum) = action {
                    self.ahead = Some((seen, momentum));
                }
                (part, given, dual[part], 0, false)
            }
            _ => return false,
        };
        let (ahead, beta) = self.ahead.map_or((-1.0, 0.0), |(field, beta)| (field.0 as f32, beta as f32));
        let [part, given, current] = [part, given.0, current.0].map(|index| index as f32);
        self.passes.push([part, given, current, ahead, beta, steps as f32, f32::from(starts_ahead)]);
        true
    }
}

impl Workspace {
    /// From now on, square passes are noted rather than run. Gives the number of fields.
    pub(crate) fn lend(&mut self) -> usize {
        assert_eq!(self.arrays.grid.precision, Precision::Single);
        self.flush();
        self.lent = Some(Loan::default());
        self.arrays.fields.len()
    }

    pub(crate) fn reclaim(&mut self) {
        self.lent = None;
    }

    /// The passes noted since the last call.
    pub(crate) fn take_passes(&mut self) -> Vec<LentPass> {
        self.lent.as_mut().map(|loan| std::mem::take(&mut loan.passes)).unwrap_or_default()
    }

    /// Some rows of a field, each holding one channel after another.
    pub(crate) fn export_rows(&self, field: usize, first: usize, out: &mut [f32]) {
        let field = &self.arrays[FieldId(field)];
        for ((channel, at), value) in self.places(first, out.len()).zip(out) {
            // SAFETY: `places` stays inside the picture, and writers need `&mut self`.
            *value = unsafe { field.get::<f32>(channel, at) } as f32;
        }
    }

    /// The reverse, for one part of a dual variable. Whatever the numbers are, the field stays finite, and
    /// zero on edges that would cross the border.
    pub(crate) fn import_dual_rows(&mut self, field: FieldId, part: usize, first: usize, values: &[f32]) {
        self.flush();
        for ((channel, owner), &value) in self.places(first, values.len()).zip(values) {
            let usable = value.abs() < 1e18 && self.arrays.grid.contains(Edge { part, owner }.next());
            // SAFETY: `places` stays inside the picture, and nothing else is running.
            unsafe { self.arrays[field].set::<f32>(channel, owner, if usable { value.into() } else { 0.0 }) };
        }
    }

    fn places(&self, first: usize, count: usize) -> impl Iterator<Item = (usize, (isize, isize))> + use<> {
        let Shape { width, height, channels } = self.shape();
        assert_eq!(self.arrays.grid.precision, Precision::Single);
        let rows = first..height.min(first + count / (width * channels));
        let lines = rows.flat_map(move |y| (0..channels).map(move |channel| (y as isize, channel)));
        lines.flat_map(move |(y, channel)| (0..width as isize).map(move |x| (channel, (y, x))))
    }
}
