//! The methods. Each file holds one parameter rule, the order of its half-steps, what its theorem promises,
//! and its row of the [`catalogue`].

mod aadm;
mod aadm_averaged;
mod aamm;
mod admm;
mod bos;
mod bosvs;
pub(crate) mod catalogue;
mod curvature;
mod fista;
mod i_admm_g;
mod l_admm_g;
mod momentum;
pub(crate) mod parameter;
mod pdhg;
pub(crate) mod substitution;

#[cfg(any(test, feature = "web"))]
pub(crate) use {
    aadm::Aadm,
    aadm_averaged::AadmAveraged,
    aamm::Aamm,
    admm::{Admm, accelerated_steps, as_pdhg, plain_steps, without_operator},
    fista::Fista,
    momentum::{Momentum, Rule},
    pdhg::{Pdhg, PdhgSteps},
};

use crate::problems::{Promise, Scene, Start};

/// A resumable stepper. It knows nothing of stopping, time or display, and allocates nothing.
pub(crate) trait Method<P>: Theory {
    fn step(&mut self, problem: &mut P);
    /// Forgets the momentum.
    fn restart(&mut self, _problem: &mut P) {}
}

/// What is proven about a method with the parameters that it was given.
pub(crate) trait Theory {
    /// The theorem's bound after this many iterations, from 1 up, if one applies.
    fn promise(&self, _iterations: u32, _start: &Start) -> Option<Promise> {
        None
    }

    /// Which parameter is outside the proven range, if one is.
    fn caveat(&self) -> Option<String> {
        None
    }

    /// The numbers that the method starts from, by the names that override them.
    fn numbers(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

/// A method at work on a picture.
pub(crate) trait Solver: Send + Sync {
    fn step(&mut self);
    fn restart(&mut self);
    fn theory(&self) -> &dyn Theory;
    fn scene(&self) -> &dyn Scene;
    fn scene_mut(&mut self) -> &mut dyn Scene;
    fn into_scene(self: Box<Self>) -> Box<dyn Scene>;
}

struct Pairing<M, P> {
    method: M,
    problem: P,
}

fn pair<M, P>(method: M, problem: P) -> Box<dyn Solver>
where
    M: Method<P> + Send + Sync + 'static,
    P: Scene + 'static,
{
    Box::new(Pairing { method, problem })
}

impl<M: Method<P> + Send + Sync, P: Scene + 'static> Solver for Pairing<M, P> {
    fn step(&mut self) {
        self.method.step(&mut self.problem);
    }

    fn restart(&mut self) {
        self.method.restart(&mut self.problem);
    }

    fn theory(&self) -> &dyn Theory {
        &self.method
    }

    fn scene(&self) -> &dyn Scene {
        &self.problem
    }

    fn scene_mut(&mut self) -> &mut dyn Scene {
        &mut self.problem
    }

    fn into_scene(self: Box<Self>) -> Box<dyn Scene> {
        Box::new(self.problem)
    }
}
