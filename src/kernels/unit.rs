//! One type parameter for "this precision, on this processor's vectors".
//!
//! Kernels use no fused multiply-add and no approximate reciprocal, so every processor and the browser
//! give the same bits.

#[cfg(target_family = "wasm")]
use std::arch::wasm32::{self, v128};

use fearless_simd::{SimdFloatElement, prelude::*};

/// The floating-point type of a workspace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double,
}

impl Precision {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    /// The largest relative error of one operation.
    pub(crate) fn rounding(self) -> f64 {
        match self {
            Self::Single => f64::from(f32::EPSILON) / 2.0,
            Self::Double => f64::EPSILON / 2.0,
        }
    }
}

pub(super) trait Real: SimdFloatElement + rustfft::FftNum + Into<f64> {
    fn of(value: f64) -> Self;
}

impl Real for f32 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

pub(super) trait Unit: Copy {
    type Simd: Simd;
    type Real: Real;
    type Vector: SimdFloat<Self::Simd, Element = Self::Real>;
    const LANES: usize = <Self::Vector as SimdBase<Self::Simd>>::LEN;

    fn simd(self) -> Self::Simd;

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        Self::Vector::splat(self.simd(), Self::Real::of(value))
    }

    /// The larger, or `a` if either is NaN.
    #[inline(always)]
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        #[cfg(target_family = "wasm")]
        return by_register::<Self>(a, b, |a, b| wasm32::f32x4_pmax(a, b), |a, b| wasm32::f64x2_pmax(a, b));
        #[cfg(not(target_family = "wasm"))]
        a.simd_lt(b).select(b, a)
    }

    /// The smaller, or `a` if either is NaN.
    #[inline(always)]
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        #[cfg(target_family = "wasm")]
        return by_register::<Self>(a, b, |a, b| wasm32::f32x4_pmin(a, b), |a, b| wasm32::f64x2_pmin(a, b));
        #[cfg(not(target_family = "wasm"))]
        b.simd_lt(a).select(b, a)
    }

    /// The factor that projects a point of this squared norm onto the ball.
    #[inline(always)]
    fn onto_ball(self, squared_norm: Self::Vector, radius: Self::Vector) -> Self::Vector {
        radius / self.max(squared_norm.sqrt(), radius)
    }
}

/// Applies an instruction that the SIMD library lacks. Its `max` takes a browser eight, and a select four.
#[cfg(target_family = "wasm")]
#[inline(always)]
fn by_register<U: Unit>(
    a: U::Vector,
    b: U::Vector,
    on_singles: impl Fn(v128, v128) -> v128,
    on_doubles: impl Fn(v128, v128) -> v128,
) -> U::Vector {
    use std::mem::transmute_copy;
    assert_eq!(size_of::<U::Vector>(), size_of::<v128>());
    // SAFETY: a vector is one register, and any bits are valid in either.
    unsafe {
        let (a, b) = (transmute_copy(&a), transmute_copy(&b));
        transmute_copy(&if size_of::<U::Real>() == 4 { on_singles(a, b) } else { on_doubles(a, b) })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Singles<S>(pub(super) S);

#[derive(Clone, Copy)]
pub(super) struct Doubles<S>(pub(super) S);

impl<S: Simd> Unit for Singles<S> {
    type Simd = S;
    type Real = f32;
    type Vector = S::f32s;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }
}

impl<S: Simd> Unit for Doubles<S> {
    type Simd = S;
    type Real = f64;
    type Vector = S::f64s;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }
}

/// Evaluates `$body` with `$unit` bound to the grid's precision and vector width. Whatever the body calls
/// must be `#[inline(always)]`, or it is compiled without the wider instructions.
macro_rules! vectorised {
    ($grid:expr, $unit:ident => $body:expr) => {
        match $grid.precision {
            $crate::kernels::Precision::Single => vectorised!($grid, Singles, $unit => $body),
            $crate::kernels::Precision::Double => vectorised!($grid, Doubles, $unit => $body),
        }
    };
    ($grid:expr, $kind:ident, $unit:ident => $body:expr) => {
        $crate::kernels::unit::apart(|| fearless_simd::dispatch!($grid.level, simd => {
            let $unit = $crate::kernels::unit::$kind(simd);
            $body
        }))
    };
}

/// Gives a kernel a function of its own. A browser optimises a function once it is hot, and a small one sooner.
#[inline(never)]
pub(super) fn apart<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// `[body(0), …, body(3)]`, without the closure that `array::from_fn` might fail to inline.
macro_rules! four {
    ($index:ident => $body:expr) => {
        four!($index => $body; 0 1 2 3)
    };
    ($index:ident => $body:expr; $($value:literal)*) => {
        [$({
            let $index: usize = $value;
            $body
        }),*]
    };
}
