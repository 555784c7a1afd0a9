//! A chain of springs, with its first bead held at 1 (Tan 2017, eq. 146): min m|x|²/2 + (M − m)|Kx|²/2, where
//! K takes half the differences of neighbours.

use super::{differences, extrapolated, inflow};
use crate::forms::{AdmmSteps, Composite, CompositeConstants, Lagrangian, Saddle, SaddleConstants};

#[derive(Clone)]
pub(crate) struct Springs {
    /// m.
    anchor: f64,
    /// M − m.
    stiffness: f64,
    pub(crate) beads: Vec<f64>,
    ahead: Vec<f64>,
    dual: Vec<f64>,
    dual_ahead: Vec<f64>,
    /// ADMM's z.
    split: Vec<f64>,
}

fn stretches(beads: &[f64]) -> Vec<f64> {
    let mut stretches = differences(beads);
    stretches.iter_mut().for_each(|stretch| *stretch /= 2.0);
    stretches
}

/// a + weight·b.
fn plus(a: &[f64], weight: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + weight * b).collect()
}

impl Springs {
    /// The free beads start at 0. `condition` is L²/γδ, which is (M − m)/m. At 99, m is the paper's 0.1. As
    /// it grows, γ and δ shrink together.
    pub(crate) fn new(count: usize, condition: f64) -> Self {
        let (mut beads, zeros) = (vec![0.0; count], vec![0.0; count - 1]);
        beads[0] = 1.0;
        let (ahead, dual, dual_ahead) = (beads.clone(), zeros.clone(), zeros.clone());
        let anchor = 0.1 * (99.0 / condition).sqrt();
        Self { anchor, stiffness: anchor * condition, beads, ahead, dual, dual_ahead, split: zeros }
    }

    pub(crate) fn saddle_constants(&self) -> SaddleConstants {
        let dual_convexity = 1.0 / self.stiffness;
        SaddleConstants { primal_convexity: self.anchor, dual_convexity, norm_squared: 1.0, least_step: 0.0 }
    }

    pub(crate) fn minimiser(&self) -> Vec<f64> {
        self.fit(&vec![0.0; self.dual.len()], 1.0 / self.stiffness)
    }

    /// The forces in the springs, which at the minimiser are the dual solution.
    pub(crate) fn tensions(&self, beads: &[f64]) -> Vec<f64> {
        stretches(beads).into_iter().map(|stretch| self.stiffness * stretch).collect()
    }

    /// argmin m|x|²/2 + |Kx − target|²/2τ, by elimination from the free end.
    fn fit(&self, target: &[f64], tau: f64) -> Vec<f64> {
        // Each bead is gain × the bead before + offset. Past the end, a bead would follow freely.
        let (mut gains, mut beads) = (vec![1.0; target.len() + 2], vec![0.0; target.len() + 2]);
        for i in (1..=target.len()).rev() {
            gains[i] = 1.0 / (4.0 * tau * self.anchor + 2.0 - gains[i + 1]);
            beads[i] = gains[i] * (2.0 * inflow(target, i) + beads[i + 1]);
        }
        beads.pop();
        beads[0] = 1.0;
        for i in 1..beads.len() {
            beads[i] += gains[i] * beads[i - 1];
        }
        beads
    }

    /// The proximal step of the anchors, after a step against these forces.
    fn pulled(&self, from: &[f64], forces: &[f64], tau: f64) -> Vec<f64> {
        let keep = 1.0 / (1.0 + tau * self.anchor);
        let bead = |i| if i == 0 { 1.0 } else { keep * (from[i] - tau * inflow(forces, i) / 2.0) };
        (0..from.len()).map(bead).collect()
    }

    fn move_beads(&mut self, beads: Vec<f64>, momentum: Option<f64>) {
        if let Some(momentum) = momentum {
            self.ahead = extrapolated(&beads, &self.beads, momentum);
        }
        self.beads = beads;
    }
}

impl Saddle for Springs {
    fn dual_step(&mut self, sigma: f64, momentum: Option<f64>) {
        let beads = if momentum.is_some() { &self.beads } else { &self.ahead };
        let keep = 1.0 / (1.0 + sigma / self.stiffness);
        let mut dual = plus(&self.dual, sigma, &stretches(beads));
        dual.iter_mut().for_each(|force| *force *= keep);
        if let Some(momentum) = momentum {
            self.dual_ahead = extrapolated(&dual, &self.dual, momentum);
        }
        self.dual = dual;
    }

    fn primal_step(&mut self, tau: f64, momentum: Option<f64>) {
        let forces = if momentum.is_some() { &self.dual } else { &self.dual_ahead };
        self.move_beads(self.pulled(&self.beads, forces, tau), momentum);
    }
}

impl Composite for Springs {
    fn constants(&self) -> CompositeConstants {
        CompositeConstants { lipschitz: self.stiffness, convexity: self.anchor, is_dual: false }
    }

    fn descend(&mut self, step: f64, momentum: f64) {
        self.move_beads(self.pulled(&self.ahead, &self.tensions(&self.ahead), step), Some(momentum));
    }

    fn reset_extrapolation(&mut self) {
        self.ahead.clone_from(&self.beads);
    }
}

impl Lagrangian for Springs {
    fn begin(&mut self, _: AdmmSteps) {
        self.split = stretches(&self.beads);
    }

    fn minimise_primal(&mut self, AdmmSteps { tau, .. }: AdmmSteps) {
        self.beads = self.fit(&plus(&self.split, -tau, &self.dual), tau);
    }

    fn update_split(&mut self, AdmmSteps { tau, tau_prime, relaxation }: AdmmSteps) {
        for (i, stretch) in stretches(&self.beads).into_iter().enumerate() {
            self.dual[i] += (relaxation - 1.0) * (stretch - self.split[i]) / tau;
            self.split[i] = (stretch + tau_prime * self.dual[i]) / (1.0 + tau_prime * self.stiffness);
            self.dual[i] += (stretch - self.split[i]) / tau_prime;
        }
    }
}

/// The same problem with Kx as its unknown, so that its operator is the identity (eq. 118).
pub(crate) struct Stretches(pub(crate) Springs);

impl Saddle for Stretches {
    fn dual_step(&mut self, sigma: f64, momentum: Option<f64>) {
        self.0.dual_step(sigma, momentum);
    }

    fn primal_step(&mut self, tau: f64, momentum: Option<f64>) {
        let Self(springs) = self;
        let forces = if momentum.is_some() { &springs.dual } else { &springs.dual_ahead };
        springs.move_beads(springs.fit(&plus(&stretches(&springs.beads), -tau, forces), tau), momentum);
    }
}
