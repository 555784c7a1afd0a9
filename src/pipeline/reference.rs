//! A much tighter run of the same problem, which stands in for the minimiser.

use std::sync::Arc;

use super::plane_run::PlaneRun;
use super::planned::{Planned, method_of, plan_runs};
use super::source::Source;
use crate::Error;
use crate::parameter::{Value, Values};
use crate::run::Driver;
use crate::run::settings::{ITERATIONS, LAMBDA, TOL};

/// Where a bound is too loose to stop by, the reference is this many times as long as the run.
pub(crate) const LENGTH: f64 = 5.0;
/// Where it is not, the reference has this many iterations to meet its tolerance in.
const LIMIT: f64 = 20_000.0;

impl<S: Source> Planned<S> {
    pub(crate) fn reference_iterations(&self) -> f64 {
        let plan = &self.plans[0];
        if plan.problem.description().bound.is_on_pixels {
            LIMIT
        } else {
            (LENGTH * f64::from(plan.iterations)).min(1e9)
        }
    }

    /// It takes the default solver, whichever the runs have.
    pub(crate) fn start_reference(&self, tol: Option<f64>) -> Result<PlaneRun<S>, Error> {
        let (plan, method) = (&self.plans[0], method_of(&self.plans[0].values));
        let tighter = if plan.problem.description().bound.is_on_pixels { 4.0 } else { 2.0 };
        let values = plan.values.filtered(|name| method.named(name).is_none()).with(&[
            (LAMBDA.name, Value::Number(plan.lambda)),
            (TOL.name, Value::Number(tol.unwrap_or(plan.tol / tighter))),
            (ITERATIONS.name, Value::Number(self.reference_iterations())),
        ]);
        let plan = plan_runs(&self.picture, &[values], None)?.remove(0);
        let driver = Driver::after(None, self.picture.input(), plan, &self.team)?;
        PlaneRun::new(Arc::clone(&self.picture), driver, Values::default(), self.shell, None)
    }
}
