//! A rule once it is checked: operations on numbered registers and arrays, with no jumps.

use serde::Serialize;

use super::error::Span;
use crate::kernels::PartOperator;

/// Holds a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register(pub(crate) usize);

impl Register {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);
    pub(crate) const LAMBDA: Self = Self(2);
    pub(crate) const EPSILON: Self = Self(3);
    pub(crate) const ITERATION: Self = Self(4);
}

/// Holds a picture, or one part of an edge field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Array(pub(crate) usize);

impl Array {
    /// These two are never written.
    pub(crate) const DATA: Self = Self(0);
    pub(crate) const ZEROS: Self = Self(1);
}

pub(crate) type Weighted = (Register, Array);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Op {
    Number {
        out: Register,
        function: Function,
        arguments: [Register; 3],
    },
    Dot {
        out: Register,
        arrays: [Array; 2],
    },
    Sum {
        out: Array,
        terms: [Weighted; 2],
    },
    /// out ← base + the operator's image of `from`.
    Apply {
        out: Array,
        base: Weighted,
        operator: PartOperator,
        from: Weighted,
    },
    /// edges ← Π(keep·edges + D(picture)).
    Project {
        edges: [Array; 2],
        keep: Register,
        picture: Weighted,
    },
    /// Solves one part's squares for a picture over λ, which it overwrites, with ε times `softening`.
    Solve {
        out: Array,
        part: usize,
        picture: Array,
        softening: Register,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Sqrt,
    Abs,
    Min,
    Max,
    Less,
    AtMost,
    Equal,
    Unequal,
    /// The second argument if the first is not 0, and otherwise the third.
    Choose,
}

impl Function {
    pub(crate) fn of(self, [a, b, c]: [f64; 3]) -> f64 {
        match self {
            Self::Copy => a,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            // The platform's own would round differently in a browser.
            Self::Power => libm::pow(a, b),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
            Self::Choose if a != 0.0 => b,
            Self::Choose => c,
        }
    }
}

/// A constant with a range, as in `beta = 0.9 in [0, 1]`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Slider {
    pub(crate) name: String,
    pub(crate) value: f64,
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// Where the value is written. Moving the slider rewrites that.
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) start: Vec<Op>,
    pub(crate) each: Vec<Op>,
    /// What each register holds at first.
    pub(crate) numbers: Vec<f64>,
    /// How many it uses, the data included.
    pub(crate) arrays: usize,
    /// `xi` and `u`.
    pub(crate) dual: [Array; 2],
    pub(crate) primal: Option<Array>,
    #[cfg_attr(not(any(test, feature = "web")), allow(dead_code, reason = "only the page uses it"))]
    pub(crate) sliders: Vec<Slider>,
}

impl Program {
    pub(crate) fn solves_squares(&self) -> bool {
        self.start.iter().chain(&self.each).any(|op| matches!(op, Op::Solve { .. }))
    }
}
