//! The methods. Each file holds one parameter rule, the order of its half-steps, its rate bound,
//! and its row of the [`catalogue`].
//!
//! To add a solver, write its file and list its entry in [`SOLVERS`].

pub(crate) mod aadm;
pub(crate) mod aadm_averaged;
pub(crate) mod aamm;
pub(crate) mod admm;
mod bos;
pub(crate) mod bosvs;
pub(crate) mod catalogue;
mod curvature;
mod custom;
mod dial;
mod family;
pub(crate) mod fista;
mod i_admm_g;
mod l_admm_g;
pub(crate) mod momentum;
pub(crate) mod pdhg;
pub(crate) mod pdhg_long;
pub(crate) mod sor;
pub(crate) mod substitution;

use crate::forms::{InitialError, RateBound, State};
pub(crate) use dial::Dial;

pub(crate) const SOLVERS: &[&catalogue::Entry] = &[
    &aamm::AAMM,
    &aamm::AAMM_INEXACT,
    &aadm::AADM,
    &aadm_averaged::AADM_AVERAGED,
    &aamm::ROWS_COLUMNS,
    &fista::DUAL_FISTA,
    &fista::PRIMAL_FISTA,
    &pdhg::PDHG,
    &admm::ADMM,
    &admm::ADMM_ACCELERATED,
    &admm::ADMM_RELAXED,
    &admm::ADMM_PROXIMAL,
    &sor::SOR,
    &pdhg_long::PDHG_LONG,
    &custom::CUSTOM,
    &bos::BOS,
    &bosvs::BOSVS,
    &l_admm_g::L_ADMM_G,
    &i_admm_g::I_ADMM_G,
];

/// A resumable stepper. It knows nothing of stopping, time or display, and allocates nothing.
pub(crate) trait Method<P>: Theory {
    fn step(&mut self, problem: &mut P);
    /// Forgets the momentum.
    fn restart(&mut self, _problem: &mut P) {}
}

/// What is proven about a method with the parameters that it was given.
pub(crate) trait Theory {
    /// The theorem's bound after this many iterations, from 1 up, if one applies.
    fn rate_bound(&self, _iterations: u32, _start: &InitialError) -> Option<RateBound> {
        None
    }

    /// Which parameter is outside the proven range, if one is.
    fn caveat(&self) -> Option<String> {
        None
    }

    /// Its momentum or relaxation, if a setting can fix that.
    #[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
    fn dial(&self) -> Option<Dial> {
        None
    }

    /// Whether to measure the gap as seldom as possible. The papers' methods are measured often enough to draw a curve.
    fn prefers_sparse_measurements(&self) -> bool {
        false
    }

    /// The numbers that the method starts from, by the names that override them.
    #[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
    fn numbers(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

/// A method at work on a picture.
pub(crate) trait Solver: Send + Sync {
    fn step(&mut self);
    fn restart(&mut self);
    fn theory(&self) -> &dyn Theory;
    fn state(&self) -> &dyn State;
    fn state_mut(&mut self) -> &mut dyn State;
    fn into_state(self: Box<Self>) -> Box<dyn State>;
}

/// No method at all, for a problem that was solved as it was posed.
#[cfg(any(test, feature = "python"))]
pub(crate) fn solved(problem: impl State + 'static) -> Box<dyn Solver> {
    struct Idle;
    impl Theory for Idle {}
    impl<P> Method<P> for Idle {
        fn step(&mut self, _: &mut P) {}
    }
    pair(Idle, problem)
}

struct Pairing<M, P> {
    method: M,
    problem: P,
}

fn pair<M, P>(method: M, problem: P) -> Box<dyn Solver>
where
    M: Method<P> + Send + Sync + 'static,
    P: State + 'static,
{
    Box::new(Pairing { method, problem })
}

impl<M: Method<P> + Send + Sync, P: State + 'static> Solver for Pairing<M, P> {
    fn step(&mut self) {
        self.method.step(&mut self.problem);
    }

    fn restart(&mut self) {
        self.method.restart(&mut self.problem);
    }

    fn theory(&self) -> &dyn Theory {
        &self.method
    }

    fn state(&self) -> &dyn State {
        &self.problem
    }

    fn state_mut(&mut self) -> &mut dyn State {
        &mut self.problem
    }

    fn into_state(self: Box<Self>) -> Box<dyn State> {
        Box::new(self.problem)
    }
}
