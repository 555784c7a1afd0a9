//! Long-step PDHG on a volume, stopped by its duality gap.

use std::time::Instant;

use super::norm_squared;
use crate::Error;
use crate::kernels::{Axis, MAX_DEPTH, Precision, Steps, Volume, VolumeRegulariser};
use crate::run::{Plan, Status};
use crate::solvers::pdhg_long::{CONVEXITY_SHARE, PRODUCT, THETA};
use crate::threads::Team;

/// A measurement costs about as much as an iteration. They are this far apart.
const SPACING: (f64, f64) = (5.0, 64.0);

#[derive(Clone, Copy)]
pub(crate) struct Measurement {
    pub(crate) iteration: u32,
    pub(crate) ms: f64,
    pub(crate) bound: f64,
}

pub(crate) struct VolumeRun {
    volume: Volume,
    team: Team,
    /// The kernels see (sample − level)/unit.
    level: f64,
    unit: f64,
    penalty: VolumeRegulariser,
    norm_squared: f64,
    /// What rounding adds to the bound.
    rounding: f64,
    samples: usize,
    tol: f64,
    limit: u32,
    /// τ/λ.
    step: f64,
    iterations: u32,
    next_check: u32,
    ms: f64,
    pub(crate) trace: Vec<Measurement>,
    pub(crate) status: Option<Status>,
}

impl VolumeRun {
    /// `read_row` writes each row along the last axis: `samples` numbers in all within `range`, and otherwise NaN.
    pub(crate) fn new(
        axes: &[Axis],
        (samples, (low, high)): (usize, (f64, f64)),
        read_row: &dyn Fn(usize, &mut [f64]),
        plan: &Plan,
        team: &Team,
    ) -> Result<Self, Error> {
        let (begun, count, level) = (Instant::now(), axes.len() as f64, (low + high) / 2.0);
        // A λ this small moves no sample by as much as its last digit, and its square would underflow.
        let lambda = plan.lambda.max(1e-20 * (high - low)).max(1e-40 * plan.epsilon).max(1e-300);
        let magnitude = (high - level) + 2.0 * count * lambda;
        let unit = libm::scalbn(1.0, libm::ilogb(magnitude));
        let precision = precision_for(plan, magnitude);
        let penalty = VolumeRegulariser { radius: lambda / unit, smoothing: plan.epsilon / lambda };
        let scaled = |y, row: &mut [f64]| {
            read_row(y, row);
            row.iter_mut().for_each(|value| *value = (*value - level) * unit.recip());
        };
        let mut run = Self {
            volume: Volume::new(axes, penalty, precision, team, &scaled)?,
            team: team.clone(),
            level,
            unit,
            penalty,
            norm_squared: norm_squared(axes),
            rounding: (4.0 + 2.0 * count) * precision.rounding() * magnitude
                + 2.0 * Precision::Double.rounding() * level.abs()
                + 2.0 * count * (lambda - plan.lambda),
            samples,
            tol: plan.tol,
            limit: plan.iterations,
            step: 1.0,
            iterations: 0,
            next_check: 0,
            ms: 0.0,
            trace: Vec::new(),
            status: None,
        };
        team.awake(|| run.check(begun));
        run.ms = run.latest().ms;
        Ok(run)
    }

    /// Runs until it ends, or for about this long.
    pub(crate) fn advance(&mut self, budget_ms: f64) {
        let begun = Instant::now();
        self.team.clone().awake(|| {
            while self.status.is_none() && ms_since(begun) < budget_ms {
                let count = self.volume.depth().min((self.next_check - self.iterations) as usize);
                let mut steps = [Steps::default(); MAX_DEPTH];
                steps[..count].fill_with(|| self.next_steps());
                self.volume.iterate(&steps[..count]);
                self.iterations += count as u32;
                if self.iterations == self.next_check {
                    self.check(begun);
                }
            }
        });
        self.ms += ms_since(begun);
    }

    fn next_steps(&mut self) -> Steps {
        // It falls no further than where both variables contract alike.
        let step = self.step.max((PRODUCT * self.penalty.smoothing / self.norm_squared).sqrt());
        self.step = step / (1.0 + CONVEXITY_SHARE * step).sqrt();
        Steps { gain: PRODUCT / (self.norm_squared * step), share: step / (1.0 + step), momentum: THETA }
    }

    fn check(&mut self, begun: Instant) {
        let squared_error = self.volume.measure().squared_error;
        let bound = self.unit * (squared_error / self.samples as f64).sqrt() + self.rounding;
        self.trace.push(Measurement { iteration: self.iterations, ms: self.ms + ms_since(begun), bound });
        self.status = if bound <= self.tol {
            Some(Status::Converged)
        } else {
            (self.iterations >= self.limit).then_some(Status::Stopped)
        };
        // Aim at where a bound that fell as 1/k² would meet the tolerance.
        let remaining = f64::from(self.iterations) * ((bound / self.tol).sqrt() - 1.0).min(1.0);
        self.next_check = (self.iterations + remaining.max(SPACING.0).min(SPACING.1) as u32).min(self.limit);
    }

    pub(crate) fn latest(&self) -> Measurement {
        *self.trace.last().expect("a run is measured as it starts")
    }

    /// A guess at the share of the work that is done.
    pub(crate) fn progress(&self) -> f64 {
        (self.tol / self.latest().bound).sqrt().max(f64::from(self.iterations) / f64::from(self.limit.max(1)))
    }

    /// The energy of the result, and a function that writes its rows.
    pub(crate) fn finish(mut self) -> (f64, impl Fn(usize, &mut [f64])) {
        let sums = self.team.awake(|| {
            self.volume.move_to_midpoint();
            self.volume.measure()
        });
        let read_row = move |y, out: &mut [f64]| {
            self.volume.read_row(y, out);
            out.iter_mut().for_each(|value| *value = *value * self.unit + self.level);
        };
        (self.unit * sums.energy / self.penalty.radius, read_row)
    }
}

/// f32 if it can certify the tolerance with room to spare. Rounding leaves flat areas rough, and the gap counts λ
/// times that.
fn precision_for(plan: &Plan, magnitude: f64) -> Precision {
    let roughness = Precision::Single.rounding() * magnitude;
    let floor = (plan.lambda.sqrt() * roughness.sqrt()).max(24.0 * roughness);
    let in_range = plan.lambda > 1e-5 * magnitude && plan.epsilon < 1e4 * plan.lambda;
    if in_range && plan.tol >= 2.0 * floor { Precision::Single } else { Precision::Double }
}

fn ms_since(begun: Instant) -> f64 {
    begun.elapsed().as_secs_f64() * 1e3
}
