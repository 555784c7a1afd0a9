//! Turns arithmetic on fields into few passes.
//!
//! Fields are only ever added and scaled, so each is carried as a weighted sum of arrays, and of their images under
//! D or Dᵀ. Only the weights are worked out as it goes. The sum is written to an array when something needs it.

use super::limits::{MAX_ARITHMETIC, MAX_ARRAYS, MAX_PASSES};
use super::program::{Array, Function, Op, Register, Weighted};
use crate::kernels::PartOperator;

const NOTHING: Weighted = (Register::ZERO, Array::ZEROS);

#[derive(Clone, Copy)]
pub(super) struct Term {
    weight: Register,
    array: Array,
    operator: Option<PartOperator>,
}

/// No two terms have the same array and operator. An empty one is zero.
pub(super) type Sum = Vec<Term>;

pub(super) fn sum_of(array: Array) -> Sum {
    vec![Term { weight: Register::ONE, array, operator: None }]
}

impl Term {
    fn weighted(&self) -> Weighted {
        (self.weight, self.array)
    }
}

pub(super) struct Builder {
    pub(super) numbers: Vec<f64>,
    pub(super) arrays: usize,
    literals: Vec<Register>,
    ops: Vec<Op>,
    passes: usize,
    /// Where the operations of this assignment begin.
    assignment: usize,
    /// The arrays for intermediate results, and whether each is in use.
    scratch: Vec<(Array, bool)>,
}

impl Builder {
    pub(super) fn new() -> Self {
        Self {
            numbers: vec![0.0, 1.0, 0.0, 0.0, 0.0],
            arrays: 2,
            literals: vec![Register::ZERO, Register::ONE],
            ops: Vec::new(),
            passes: 0,
            assignment: 0,
            scratch: Vec::new(),
        }
    }

    /// Which limit has been passed, if one has.
    pub(super) fn exceeded_limit(&self) -> Option<String> {
        if self.arrays - 1 > MAX_ARRAYS {
            Some(format!(
                "A rule may hold {MAX_ARRAYS} picture-sized arrays, and an edge field takes two. Use a name again."
            ))
        } else if self.passes > MAX_PASSES {
            Some(format!("start: and each: may each make {MAX_PASSES} passes over the picture, and no more."))
        } else {
            (self.ops.len() - self.passes > MAX_ARITHMETIC)
                .then(|| format!("start: and each: may each do {MAX_ARITHMETIC} operations on numbers."))
        }
    }

    pub(super) fn end_assignment(&mut self) {
        self.assignment = self.ops.len();
        self.scratch.iter_mut().for_each(|(_, in_use)| *in_use = false);
    }

    pub(super) fn end_part(&mut self) -> Vec<Op> {
        (self.passes, self.assignment) = (0, 0);
        std::mem::take(&mut self.ops)
    }

    pub(super) fn register(&mut self) -> Register {
        self.numbers.push(0.0);
        Register(self.numbers.len() - 1)
    }

    pub(super) fn array(&mut self) -> Array {
        self.arrays += 1;
        Array(self.arrays - 1)
    }

    pub(super) fn literal(&mut self, number: f64) -> Register {
        if let Some(&known) = self.literals.iter().find(|known| self.numbers[known.0] == number) {
            return known;
        }
        let register = self.register();
        self.numbers[register.0] = number;
        self.literals.push(register);
        register
    }

    /// Equal calls in one assignment share a register. That is how two parts are known to have the same weight.
    pub(super) fn call(&mut self, function: Function, given: &[Register]) -> Register {
        if let (Function::Multiply, &([Register::ONE, other] | [other, Register::ONE])) = (function, given) {
            return other;
        }
        let arguments = std::array::from_fn(|index| given.get(index).copied().unwrap_or(Register::ZERO));
        for op in &self.ops[self.assignment..] {
            if let Op::Number { out, .. } = *op
                && *op == (Op::Number { out, function, arguments })
            {
                return out;
            }
        }
        let out = self.register();
        self.ops.push(Op::Number { out, function, arguments });
        out
    }

    pub(super) fn set(&mut self, out: Register, from: Register) {
        self.ops.push(Op::Number { out, function: Function::Copy, arguments: [from; 3] });
    }

    pub(super) fn reweigh(&mut self, sum: &mut Sum, change: impl Fn(&mut Self, Register) -> Register) {
        sum.iter_mut().for_each(|term| term.weight = change(self, term.weight));
    }

    pub(super) fn add(&mut self, sum: &mut Sum, more: &Sum) {
        for term in more {
            match sum.iter_mut().find(|like| (like.array, like.operator) == (term.array, term.operator)) {
                Some(like) => like.weight = self.call(Function::Add, &[like.weight, term.weight]),
                None => sum.push(*term),
            }
        }
    }

    /// D.
    pub(super) fn differences(&mut self, picture: Sum) -> [Sum; 2] {
        let [picture] = self.gather([picture]);
        [0, 1].map(|part| {
            picture
                .iter()
                .map(|term| Term { operator: Some(PartOperator::Differences(part)), ..*term })
                .collect()
        })
    }

    /// Dᵀ.
    pub(super) fn adjoint(&mut self, edges: [Sum; 2]) -> Sum {
        let parts = self.gather(edges).into_iter().enumerate();
        parts
            .flat_map(|(part, term)| {
                term.map(|term| Term { operator: Some(PartOperator::Adjoint(part)), ..term })
            })
            .collect()
    }

    /// The inner product of two fields, part by part, or of one with itself.
    pub(super) fn dot<const N: usize>(&mut self, first: [Sum; N], second: Option<[Sum; N]>) -> Register {
        let first = self.gather(first);
        let second = second.map_or(first, |second| self.gather(second));
        let mut total = Register::ZERO;
        for (a, b) in first.into_iter().zip(second).filter_map(|(a, b)| a.zip(b)) {
            let out = self.register();
            self.pass(Op::Dot { out, arrays: [a.array, b.array] });
            let weight = self.call(Function::Multiply, &[a.weight, b.weight]);
            let product = self.call(Function::Multiply, &[weight, out]);
            total = self.call(Function::Add, &[total, product]);
        }
        self.release(first.iter().chain(&second).flatten(), &[]);
        total
    }

    /// Π, into these arrays where they are given.
    pub(super) fn project(&mut self, mut parts: [Sum; 2], homes: [Option<Array>; 2]) -> [Sum; 2] {
        let spent = parts.concat();
        let is_empty = parts.each_ref().map(Vec::is_empty);
        let edges = [0, 1].map(|part| homes[part].unwrap_or_else(|| self.room_for(&parts[part])));

        // The kernel takes one picture's differences, and one weight on what the arrays hold.
        let is_slope_of = |term: &Term, picture| term.operator.is_some() && term.weighted() == picture;
        let slopes = parts[0].iter().filter(|term| term.operator.is_some()).map(Term::weighted);
        let mut shared = slopes.filter(|&picture| parts[1].iter().any(|term| is_slope_of(term, picture)));
        let picture = shared.next().unwrap_or(NOTHING);
        parts.iter_mut().for_each(|part| part.retain(|term| !is_slope_of(term, picture)));
        let keep = match [&parts[0][..], &parts[1][..]] {
            [[even], [odd]] if [even.array, odd.array] == edges && even.weight == odd.weight => even.weight,
            _ => {
                (0..2).for_each(|part| self.store(&parts[part], edges[part]));
                Register::ONE
            }
        };
        self.pass(Op::Project { edges, keep, picture });
        self.release(&spent, &edges);
        [0, 1].map(|part| if is_empty[part] { Sum::new() } else { sum_of(edges[part]) })
    }

    pub(super) fn solve(&mut self, part: usize, mut sum: Sum, softening: Register) -> [Sum; 2] {
        // The kernel works on λξ. Given the picture over λ, it gives ξ.
        self.reweigh(&mut sum, |builder, weight| builder.call(Function::Divide, &[weight, Register::LAMBDA]));
        let picture = self.room_for(&sum);
        self.store(&sum, picture);
        self.release(&sum, &[picture]);
        let out = self.room_for(&Sum::new());
        self.pass(Op::Solve { out, part, picture, softening });
        self.release(&sum_of(picture), &[]);
        [0, 1].map(|index| if index == part { sum_of(out) } else { Sum::new() })
    }

    /// Writes a sum to an array, which may be one of its terms.
    pub(super) fn store(&mut self, sum: &Sum, out: Array) {
        let plain = || sum.iter().filter(|term| term.operator.is_none());
        let first = plain().find(|term| term.array == out).or(plain().next());
        let mut base = first.map_or(NOTHING, Term::weighted);
        for term in sum.iter().filter(|&term| first.is_none_or(|first| !std::ptr::eq(first, term))) {
            self.pass(match term.operator {
                None => Op::Sum { out, terms: [base, term.weighted()] },
                Some(operator) => Op::Apply { out, base, operator, from: term.weighted() },
            });
            base = (Register::ONE, out);
        }
        if base != (Register::ONE, out) {
            self.pass(Op::Sum { out, terms: [base, NOTHING] });
        }
    }

    fn pass(&mut self, op: Op) {
        self.passes += 1;
        self.ops.push(op);
    }

    /// Brings each sum down to one weighted array, or none.
    fn gather<const N: usize>(&mut self, sums: [Sum; N]) -> [Option<Term>; N] {
        let gathered = sums.each_ref().map(|sum| match sum[..] {
            [] | [Term { operator: None, .. }] => sum.first().copied(),
            _ => {
                let out = self.room_for(sum);
                self.store(sum, out);
                sum_of(out).pop()
            }
        });
        self.release(
            sums.iter().flatten(),
            &gathered.map(|term| term.map_or(Array::ZEROS, |term| term.array)),
        );
        gathered
    }

    /// A scratch array to hold this sum. An intermediate result is used once, so one among its terms will do.
    fn room_for(&mut self, sum: &Sum) -> Array {
        let is_term = |array| sum.iter().any(|term| term.operator.is_none() && term.array == array);
        let own = self.scratch.iter().position(|&(array, _)| is_term(array));
        let index = own.or(self.scratch.iter().position(|(_, in_use)| !in_use)).unwrap_or_else(|| {
            let array = self.array();
            self.scratch.push((array, false));
            self.scratch.len() - 1
        });
        self.scratch[index].1 = true;
        self.scratch[index].0
    }

    fn release<'a>(&mut self, spent: impl IntoIterator<Item = &'a Term>, kept: &[Array]) {
        for term in spent.into_iter().filter(|term| !kept.contains(&term.array)) {
            self.scratch.iter_mut().for_each(|(array, in_use)| *in_use &= *array != term.array);
        }
    }
}
