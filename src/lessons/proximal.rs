//! The proximal operator of a function of one number: argmin g(x) + (x − v)²/2τ.

use super::{Rows, spread};

const REACH: f64 = 4.0;

/// g, and its proximal operator at a point and a step.
pub(super) type Regulariser = (fn(f64) -> f64, fn(f64, f64) -> f64);

/// |x|, x²/2, the Huber penalty with ε = 1, and the indicator of [−1, 1].
pub(super) const REGULARISERS: [Regulariser; 4] = [
    (f64::abs, |v, step| v - v.clamp(-step, step)),
    (|x| x * x / 2.0, |v, step| v / (1.0 + step)),
    (
        |x| if x.abs() < 1.0 { x * x / 2.0 } else { x.abs() - 0.5 },
        |v, step| v - step * (v / (1.0 + step)).clamp(-1.0, 1.0),
    ),
    (|x| if x.abs() <= 1.0 { 0.0 } else { f64::INFINITY }, |v, _| v.clamp(-1.0, 1.0)),
];

pub(super) fn proximal((penalty, prox): Regulariser, step: f64, from: f64) -> Rows {
    let curve = |height: &dyn Fn(f64) -> f64| {
        let points = spread(-REACH, REACH, 257).into_iter().map(|x| [x, height(x)]);
        points.filter(|[_, y]| y.is_finite()).flatten().collect()
    };
    let (total, to) = (|x: f64| penalty(x) + (x - from).powi(2) / (2.0 * step), prox(from, step));
    vec![
        ("penalty", curve(&penalty)),
        ("total", curve(&total)),
        ("operator", curve(&|v| prox(v, step))),
        ("least", vec![to, total(to)]),
    ]
}
