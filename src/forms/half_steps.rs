//! The forms in which a method can be handed a problem.
//!
//! A method decides the parameters and the order of the half-steps. A problem carries them out: as fused
//! kernels for a picture, and plainly for a toy.

/// Which copy of a variable a step reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Point {
    Current,
    /// The extrapolated copy, written with a bar in the papers.
    Ahead,
}

/// min f(x) + g(y) + ½|Ax + By − c|² (Chambolle, Tan and Vaiter 2017, eq. 1).
pub(crate) trait Alternating {
    fn constants(&self) -> BlockConstants;
    fn update(&mut self, step: HalfStep);
    /// Moves the extrapolated points back onto the current ones.
    fn reset_extrapolation(&mut self);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockConstants {
    /// δ: the strong convexity of f, relative to AᵀA.
    pub(crate) first_convexity: f64,
    /// γ: the strong convexity of g, relative to BᵀB.
    pub(crate) second_convexity: f64,
    /// A bound on |A|² and |B|².
    pub(crate) lipschitz: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Block {
    /// x, which is improved given the extrapolated y.
    First,
    /// y, which is improved given the new x.
    Second,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfStep {
    pub(crate) block: Block,
    pub(crate) solve: Solve,
    /// Sets the block's extrapolated point to new + β(new − previous).
    pub(crate) momentum: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Solve {
    Exact,
    /// Proximal gradient steps of length 1/`lipschitz`.
    Descent {
        steps: u32,
        from: Point,
    },
    /// The mean of such steps. They start from a point of their own, which then moves to
    /// new + momentum·(new − previous) + pull·(last step − new).
    Averaged {
        steps: u32,
        momentum: f64,
        pull: f64,
    },
}

/// The same two blocks, for a method that stretches the step of each.
pub(crate) trait Relaxable {
    /// μ: the factor by which minimising one block passes on the slowest error of the other.
    fn coupling(&self) -> f64;
    /// Takes a proximal step of length ω in the block's own metric. At ω = 1 that minimises the block, and without
    /// constraints it goes ω times as far. With a `weight`, the running mean moves that share of the way to the
    /// point that minimising would have reached.
    fn relax(&mut self, block: Block, relaxation: f64, weight: Option<f64>);
    /// Works out anew whatever is kept up to date beside the blocks.
    fn refresh(&mut self) {}
}

/// min s(x) + p(x), with s smooth and p strongly convex with a simple proximal step.
pub(crate) trait Composite {
    fn constants(&self) -> CompositeConstants;
    /// One proximal gradient step from the extrapolated point, and a new extrapolation.
    fn descend(&mut self, step: f64, momentum: f64);
    /// Moves the extrapolated point back onto the current one.
    fn reset_extrapolation(&mut self);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CompositeConstants {
    pub(crate) lipschitz: f64,
    pub(crate) convexity: f64,
    /// Whether x is the dual variable of the problem that is really being solved.
    pub(crate) is_dual: bool,
}

/// min g(u) + h(Du), for the primal-dual forms below (Tan 2017, eq. 6).
#[derive(Clone, Copy, Debug)]
pub(crate) struct SaddleConstants {
    /// γ: the strong convexity of g.
    pub(crate) primal_convexity: f64,
    /// δ: the strong convexity of h*.
    pub(crate) dual_convexity: f64,
    /// L²: a bound on |D|².
    pub(crate) norm_squared: f64,
    /// The theory's ADMM step collapses as δ → 0. This one suits the problem's scale.
    pub(crate) least_step: f64,
}

impl SaddleConstants {
    /// κ.
    pub(crate) fn condition(&self) -> f64 {
        self.norm_squared / (self.primal_convexity * self.dual_convexity)
    }
}

/// min over u, max over ξ, of g(u) + ⟨ξ, Du⟩ − h*(ξ).
///
/// A step that is given a `momentum` extrapolates its own variable and reads the current value of the other.
/// A step that is not reads the other's extrapolated value.
pub(crate) trait Saddle {
    fn dual_step(&mut self, sigma: f64, momentum: Option<f64>);
    fn primal_step(&mut self, tau: f64, momentum: Option<f64>);
}

/// min g(u) + h(z) subject to Du = z, with the multiplier ξ.
pub(crate) trait Lagrangian {
    /// Sets z = Du.
    fn begin(&mut self, steps: AdmmSteps);
    /// u ← argmin g(u) + ⟨ξ, Du⟩ + |Du − z|²/2τ.
    fn minimise_primal(&mut self, steps: AdmmSteps);
    /// ξ ← ξ + (ρ − 1)(Du − z)/τ, then z ← argmin h(z) − ⟨ξ, z⟩ + |Du − z|²/2τ′, then ξ ← ξ + (Du − z)/τ′.
    fn update_split(&mut self, steps: AdmmSteps);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AdmmSteps {
    pub(crate) tau: f64,
    pub(crate) tau_prime: f64,
    /// ρ: 1 is Douglas-Rachford, and 2 is Peaceman-Rachford.
    pub(crate) relaxation: f64,
}

/// Upper bounds on how far the start is from the solution, which the theorems' rates multiply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InitialError {
    /// Of the objective, primal or dual, above its minimum.
    pub(crate) objective: f64,
    /// |u − u*|².
    pub(crate) primal: f64,
    /// |ξ − ξ*|², in the first block and in the second.
    pub(crate) dual: [f64; 2],
}

/// A convergence theorem's bound after some iterations.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RateBound {
    /// The objective, primal or dual, is at most this far above its minimum.
    Objective(f64),
    /// |u − u*|² is at most this.
    Primal(f64),
    /// |ξ − ξ*|² is at most this.
    Dual(f64),
}

/// min Σ fᵢ(xᵢ) subject to ΣAᵢxᵢ = c, with the multiplier b and the penalty ρ (Zhang 2016).
///
/// Each block after the first has the value x̃ᵢ that an iteration starts from, the minimiser x̄ᵢ that the sweep
/// finds, and a correction dᵢ.
pub(crate) trait Separable {
    fn blocks(&self) -> usize;
    /// x̄ᵢ ← argmin of the augmented Lagrangian, given x̄ before the block and x̃ after it. dᵢ ← x̄ᵢ − x̃ᵢ.
    fn minimise(&mut self, block: usize);
    /// dᵢ ← dᵢ − (AᵢᵀAᵢ)⁻¹AᵢᵀAⱼdⱼ.
    fn eliminate(&mut self, block: usize, other: usize);
    /// x̃ᵢ ← x̃ᵢ + share·dᵢ.
    fn correct(&mut self, block: usize, share: f64);
    /// b ← b + share·ρ(ΣAᵢx̄ᵢ − c).
    fn ascend(&mut self, share: f64);
}

/// The same, where the first block's term is H(u) = ½|Au − f|², too hard to minimise outright.
///
/// That block takes steps in place of [`Separable::minimise`]. They start from a centre c, and x̄₁ is their running
/// average y. With every weight θ at 1, the two are one point.
pub(crate) trait Linearised: Separable {
    fn constants(&self) -> LinearisedConstants;
    /// Tries c⁺ = argmin ⟨∇H((1 − θ)y + θc), u⟩ + δ|u − c|²/2 + the constraint's terms. It costs one gradient.
    fn propose(&mut self, delta: f64, weight: f64) -> Trial;
    /// The squared violation of the constraint by c⁺ and x̃.
    fn trial_violation(&mut self) -> f64;
    /// c ← c⁺, and y ← (1 − θ)y + θc⁺.
    fn accept(&mut self, weight: f64);
    /// The norm of the augmented Lagrangian's gradient in the first block, at y.
    fn stationarity(&mut self) -> f64;
    /// |v̄ − ṽ| + |ΣAᵢx̄ᵢ − c|, once the later blocks v have been minimised.
    fn residual_norm(&mut self) -> f64;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LinearisedConstants {
    /// ζ: a bound on |AᵀA|.
    pub(crate) lipschitz: f64,
    /// ρ.
    pub(crate) penalty: f64,
    /// The size of one grey level: 1 unless the picture is stretched.
    pub(crate) contrast: f64,
    /// The norm of a picture that is one grey level throughout.
    pub(crate) grey_level: f64,
    /// The norm that rounding alone gives a gradient.
    pub(crate) gradient_noise: f64,
}

/// A step s = c⁺ − c.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    /// |s|².
    pub(crate) length: f64,
    /// |As|²: the data term's curvature along the step, times |s|².
    pub(crate) curvature: f64,
}
