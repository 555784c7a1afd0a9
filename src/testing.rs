//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::Settings;
use crate::kernels::{Border, Model, Shape, Stencil};

/// Property tests that draw the same cases every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

/// Settings from the text of a link.
pub(crate) fn settings(text: &str) -> Settings {
    let pairs = text.split('&').filter(|pair| !pair.is_empty()).map(|pair| pair.split_once('=').unwrap());
    pairs.fold(Settings::new(), |settings, (name, value)| settings.with(name, value).unwrap())
}

/// Infinite if either holds a NaN.
pub(crate) fn largest_difference(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len());
    let differences = first.iter().zip(second).map(|(a, b)| (a - b).abs());
    differences
        .map(|difference| if difference.is_nan() { f64::INFINITY } else { difference })
        .fold(0.0, f64::max)
}

/// The same numbers in 0..1 for the same seed.
pub(crate) fn uniform(seed: u64, count: usize) -> Vec<f64> {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    (0..count).map(|_| next()).collect()
}

/// The grid as a plain list of edges, straight from the definitions, to check the kernels against.
///
/// Pictures run row by row, each row holding one channel after another. Edge values follow `edges`.
pub(crate) struct Graph {
    pub(crate) shape: Shape,
    pub(crate) edges: Vec<GraphEdge>,
    /// One for each group, in the order of [`Self::norms`].
    pub(crate) weights: Vec<f64>,
    model: Model,
}

pub(crate) struct GraphEdge {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) channel: usize,
    pub(crate) down: bool,
}

impl GraphEdge {
    /// 0 on an even square, and 1 on an odd one.
    pub(crate) fn part(&self) -> usize {
        if self.down { self.row % 2 } else { self.column % 2 }
    }
}

impl Graph {
    pub(crate) fn new(shape: Shape, model: Model) -> Self {
        let mut edges = Vec::new();
        for (row, column, channel) in ndarray::indices((shape.height, shape.width, shape.channels)) {
            for (down, inside) in [(false, column + 1 < shape.width), (true, row + 1 < shape.height)] {
                if inside {
                    edges.push(GraphEdge { row, column, channel, down });
                }
            }
        }
        Self { shape, edges, weights: vec![1.0; 2 * (shape.width + 1) * (shape.height + 1)], model }
    }

    /// Gives each group the mean of a map over the pixels that its edges touch.
    pub(crate) fn weigh(&mut self, map: impl Fn(usize, usize) -> f64) {
        let mut touched = vec![std::collections::BTreeSet::new(); self.weights.len()];
        for edge @ &GraphEdge { row, column, down, .. } in &self.edges {
            touched[self.group(edge)]
                .extend([(row, column), (row + usize::from(down), column + usize::from(!down))]);
        }
        for (weight, pixels) in self.weights.iter_mut().zip(touched) {
            *weight = pixels.iter().map(|&(y, x)| map(y, x) / pixels.len() as f64).sum();
        }
    }

    /// Each value times a function of its group's weight, or 0 where that weight is.
    pub(crate) fn scaled(&self, values: &[f64], factor: impl Fn(f64) -> f64) -> Vec<f64> {
        let weights = self.edges.iter().map(|edge| self.weights[self.group(edge)]);
        weights
            .zip(values)
            .map(|(weight, value)| if weight > 0.0 { value * factor(weight) } else { 0.0 })
            .collect()
    }

    pub(crate) fn index(&self, row: usize, column: usize, channel: usize) -> usize {
        (row * self.shape.channels + channel) * self.shape.width + column
    }

    fn ends(&self, &GraphEdge { row, column, channel, down }: &GraphEdge) -> (usize, usize) {
        (
            self.index(row, column, channel),
            self.index(row + usize::from(down), column + usize::from(!down), channel),
        )
    }

    /// A number that is the same for the edges of one group.
    fn group(&self, edge: &GraphEdge) -> usize {
        let (row, column, kind) = match self.model {
            Model::Squares => ((edge.row + edge.part()) / 2, (edge.column + edge.part()) / 2, edge.part()),
            Model::Isotropic => (edge.row, edge.column, 0),
            Model::Anisotropic => (edge.row, edge.column, usize::from(edge.down)),
        };
        2 * (row * (self.shape.width + 1) + column) + kind
    }

    /// Du.
    pub(crate) fn differences(&self, picture: &[f64]) -> Vec<f64> {
        self.edges
            .iter()
            .map(|edge| self.ends(edge))
            .map(|(tail, head)| picture[head] - picture[tail])
            .collect()
    }

    /// f − weight·Dᵀξ.
    pub(crate) fn picture(&self, data: &[f64], weight: f64, dual: &[f64]) -> Vec<f64> {
        let mut picture = data.to_vec();
        for (edge, value) in self.edges.iter().zip(dual) {
            let (tail, head) = self.ends(edge);
            picture[head] -= weight * value;
            picture[tail] += weight * value;
        }
        picture
    }

    /// The norm of each group.
    pub(crate) fn norms(&self, values: &[f64]) -> Vec<f64> {
        let mut squares = vec![0.0; 2 * (self.shape.width + 1) * (self.shape.height + 1)];
        self.edges.iter().zip(values).for_each(|(edge, value)| squares[self.group(edge)] += value * value);
        squares.into_iter().map(f64::sqrt).collect()
    }

    /// Π.
    pub(crate) fn project(&self, values: &[f64], radius: f64) -> Vec<f64> {
        let norms = self.norms(values);
        self.edges
            .iter()
            .zip(values)
            .map(|(edge, value)| {
                let (norm, radius) = (norms[self.group(edge)], radius * self.weights[self.group(edge)]);
                if norm > radius { value * radius / norm } else { *value }
            })
            .collect()
    }
}

/// The weighted sum of some vectors.
pub(crate) fn mix(terms: &[(f64, &[f64])]) -> Vec<f64> {
    (0..terms[0].1.len()).map(|i| terms.iter().map(|(weight, values)| weight * values[i]).sum()).collect()
}

pub(crate) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

pub(crate) fn squared_distance(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// A blur, tap by tap, of a picture laid out as for [`Graph`].
pub(crate) fn convolve(shape: Shape, stencils: &[Stencil], border: Border, picture: &[f64]) -> Vec<f64> {
    let Shape { width, height, channels } = shape;
    let moved = |position: usize, offset: isize, length: usize| {
        let period = if border == Border::Reflect { 2 * length } else { length };
        let wrapped = (position as isize + offset).rem_euclid(period as isize) as usize;
        if wrapped < length { wrapped } else { period - 1 - wrapped }
    };
    let pixel = |(y, channel, x)| {
        let mut sum = 0.0;
        for stencil in stencils {
            for &(down, first) in &stencil.down {
                for &(across, second) in &stencil.across {
                    let row = moved(y, down, height) * channels + channel;
                    sum += first * second * picture[row * width + moved(x, across, width)];
                }
            }
        }
        sum
    };
    ndarray::indices((height, channels, width)).into_iter().map(pixel).collect()
}
