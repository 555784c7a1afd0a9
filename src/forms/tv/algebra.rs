//! Denoising as plain linear algebra on ξ, for a method that a user has written.
//!
//! The method has arrays of its own, and may put anything in them. What is certified and shown is a feasible copy,
//! taken when it is measured.

use super::{Form, Posed, Tv};
use crate::Error;
use crate::kernels::{
    Dual, ExactAction, ExactPass, FieldId, GroupPass, PartOperator, PartPass, Pass, Precision, Regulariser,
    Total,
};

pub(crate) struct Algebra {
    /// The data, zeros, and then the method's own.
    fields: Vec<FieldId>,
    dual: Dual,
    primal: Option<FieldId>,
    has_overflowed: bool,
}

/// A weight, and the index of an array.
type Term = (f64, usize);

impl Form for Algebra {
    /// The driver allows for the rounding of numbers of the data's size, and the method's picture may be far larger.
    const EXTRA_ROUNDINGS: f64 = 64.0;

    fn publish(&mut self, tv: &mut Tv) {
        let lambda = tv.parameters.lambda;
        // Below this the gap cannot overflow. NaN fails the test too.
        let most = if tv.workspace.precision() == Precision::Single { 1e34 } else { 1e280 };
        let mut is_bounded = |field, scale: f64| tv.workspace.squared_norm(field) * scale * scale < most;
        self.has_overflowed |= !(self.dual.iter().all(|&part| is_bounded(part, lambda))
            && self.primal.is_none_or(|primal| is_bounded(primal, 1.0)));
        if self.has_overflowed {
            return;
        }
        // No operation puts anything on an edge that does not exist, so the projection is all that is needed.
        for (copy, part) in tv.dual.into_iter().zip(self.dual) {
            tv.workspace.combine(copy, [(lambda, part), (0.0, part)]);
        }
        tv.project();
        if let Some((copy, primal)) = tv.primal.zip(self.primal) {
            tv.workspace.copy(copy, primal);
        }
    }

    fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }
}

impl Algebra {
    /// Array 0 is the data, and array 1 stays zero. Refuses more than `most_bytes` of them.
    pub(crate) fn pose(
        mut tv: Tv,
        arrays: usize,
        (dual, primal): ([usize; 2], Option<usize>),
        most_bytes: u64,
    ) -> Result<Posed<Self>, Error> {
        let each = tv.workspace.shape().samples() as u64 * tv.workspace.precision().bytes() as u64;
        let (own, megabytes) = (arrays as u64 - 1, |bytes: u64| bytes.div_ceil(1_000_000));
        if own * each > most_bytes {
            return Err(Error::Setting(format!(
                "On this picture the rule's {own} arrays would take {} MB, and the limit is {} MB. Use fewer names, or \
                 a smaller picture.",
                megabytes(own * each),
                megabytes(most_bytes)
            )));
        }
        if primal.is_some() {
            tv.primal = Some(tv.copy_of(tv.data)?);
        }
        let mut fields = vec![tv.data];
        for _ in 1..arrays {
            fields.push(tv.workspace.field()?);
        }
        let (dual, primal) = (dual.map(|index| fields[index]), primal.map(|index| fields[index]));
        Ok(Posed { tv, form: Self { fields, dual, primal, has_overflowed: false } })
    }

    /// A term of weight 0 is left out, whatever it holds.
    fn term(&self, (weight, index): Term) -> (f64, FieldId) {
        (weight, self.fields[if weight == 0.0 { 1 } else { index }])
    }
}

impl Posed<Algebra> {
    /// λ and ε.
    pub(crate) fn weights(&self) -> (f64, f64) {
        (self.tv.parameters.lambda, self.tv.parameters.epsilon)
    }

    /// The regulariser as a function of ξ, where the kernels usually take λξ.
    fn unscaled_regulariser(&self) -> Regulariser {
        Regulariser { radius: self.tv.parameters.model.radius(), ..self.tv.regulariser() }
    }

    pub(crate) fn dot(&mut self, [first, second]: [usize; 2]) -> f64 {
        self.tv.workspace.total(Total::Product(self.form.fields[first], self.form.fields[second]))
    }

    pub(crate) fn sum(&mut self, out: usize, terms: [Term; 2]) {
        self.tv.workspace.combine(self.form.fields[out], terms.map(|term| self.form.term(term)));
    }

    pub(crate) fn apply(&mut self, out: usize, base: Term, operator: PartOperator, from: Term) {
        let (out, base, from) = (self.form.fields[out], self.form.term(base), self.form.term(from));
        self.tv.workspace.push(Pass::Part(PartPass { out, base, operator, from }));
    }

    /// edges ← Π(keep·edges + D(picture)).
    pub(crate) fn project(&mut self, edges: [usize; 2], keep: f64, picture: Term) {
        let (regulariser, (gain, picture)) = (self.unscaled_regulariser(), self.form.term(picture));
        let dual = edges.map(|index| self.form.fields[index]);
        self.tv.workspace.push(Pass::Groups(GroupPass {
            regulariser,
            picture,
            gain,
            dual,
            keep,
            damping: None,
            companion: None,
        }));
    }

    /// `picture` holds a picture over λ, and is overwritten.
    pub(crate) fn solve(&mut self, out: usize, part: usize, picture: usize, softening: f64) {
        let (regulariser, fields) = (self.unscaled_regulariser(), &self.form.fields);
        self.tv.workspace.push(Pass::Exact(ExactPass {
            regulariser: Regulariser { smoothing: softening.max(0.0) * regulariser.smoothing, ..regulariser },
            part,
            data: fields[1],
            dual: [fields[out]; 2],
            residual: fields[picture],
            action: ExactAction::Solve,
        }));
        // The pass also applies Dᵀ to its result, which the method never sees.
        self.tv.workspace.discount_work(0.5);
    }
}
