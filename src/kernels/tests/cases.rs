//! The pictures that kernels are tried on, each held both in a workspace and plainly.

use fearless_simd::Level;

use crate::kernels::layout::{Dual, Edge, FieldId, Shape};
use crate::kernels::simd::Precision;
use crate::kernels::tv::{Model, Regulariser, View};
use crate::kernels::workspace::Workspace;
use crate::testing::{Graph, largest_difference, mix, uniform};
use crate::threads::Team;

pub(super) const MODELS: [Model; 3] = [Model::Squares, Model::Isotropic, Model::Anisotropic];

/// A workspace and its twin, holding the same random picture.
pub(super) struct Case {
    pub(super) workspace: Workspace,
    pub(super) graph: Graph,
    pub(super) regulariser: Regulariser,
    pub(super) data: FieldId,
    pub(super) zeros: Dual,
    pub(super) f: Vec<f64>,
    pub(super) tolerance: f64,
}

/// Every parity of size, a line longer than a chunk, both precisions, and the narrowest and widest vectors.
pub(super) fn cases(models: &[Model], channels: &[usize], smoothings: &[f64]) -> Vec<Case> {
    let sizes = [(1, 1), (2, 1), (1, 6), (2, 2), (7, 5), (8, 6), (33, 4), (561, 3)];
    let mut cases = Vec::new();
    for (size, model, channel, smoothing) in
        ndarray::indices((sizes.len(), models.len(), channels.len(), smoothings.len()))
    {
        for precision in [Precision::Single, Precision::Double] {
            for level in [Level::baseline(), Level::new()] {
                let shape =
                    Shape { width: sizes[size].0, height: sizes[size].1, channels: channels[channel] };
                let regulariser =
                    Regulariser { model: models[model], radius: 12.0, smoothing: smoothings[smoothing] };
                cases.push(Case::new(level, shape, precision, regulariser));
            }
        }
    }
    cases
}

/// The same, and then each again under a map with stretches of zeros and of tiny weights.
pub(super) fn cases_with_weights(models: &[Model], channels: &[usize], smoothings: &[f64]) -> Vec<Case> {
    let map = |y: usize, x: usize| {
        [1.0, 0.0, 1.0, 1e-6][(x / 3 + y / 4) % 4] * ((7 * x + 3 * y) % 10 + 1) as f64 / 10.0
    };
    let mut weighted = cases(models, channels, smoothings);
    for Case { workspace, graph, regulariser, .. } in &mut weighted {
        let row = |y, row: &mut [f64]| (0..).zip(row).for_each(|(x, weight)| *weight = map(y, x));
        workspace.weigh(regulariser.model, Some(&row)).unwrap();
        graph.weigh(map);
    }
    cases(models, channels, smoothings).into_iter().chain(weighted).collect()
}

impl Case {
    pub(super) fn new(level: Level, shape: Shape, precision: Precision, regulariser: Regulariser) -> Self {
        let mut workspace = Workspace::on(level, shape, precision, Team::new(1)).unwrap();
        let f: Vec<f64> =
            uniform(shape.width as u64, shape.samples()).iter().map(|value| (60.0 * value).round()).collect();
        let (data, zeros) = (workspace.field().unwrap(), workspace.dual().unwrap());
        let tolerance = if precision == Precision::Single { 5e-4 } else { 1e-9 };
        let graph = Graph::new(shape, regulariser.model);
        let mut case = Self { workspace, graph, regulariser, data, zeros, f: f.clone(), tolerance };
        case.write(data, &f);
        case
    }

    pub(super) fn write(&mut self, field: FieldId, values: &[f64]) {
        let length = self.graph.shape.width * self.graph.shape.channels;
        self.workspace.fill(field, &|y, row| row[..length].copy_from_slice(&values[y * length..][..length]));
    }

    pub(super) fn read(&mut self, data: FieldId) -> Vec<f64> {
        self.workspace.read_all(&View { data, dual: self.zeros, primal: None })
    }

    pub(super) fn random_picture(&mut self, seed: u64) -> (FieldId, Vec<f64>) {
        let (field, values) = (self.workspace.field().unwrap(), mix(&[(50.0, &uniform(seed, self.f.len()))]));
        self.write(field, &values);
        (field, values)
    }

    /// Where each of the graph's edges is stored, as (part, index, sign).
    fn slots(&self) -> Vec<(usize, usize, f64)> {
        let slot = |edge: &crate::testing::GraphEdge| {
            let tail = (edge.row as isize, edge.column as isize);
            let Edge { part, owner } = if edge.down { Edge::below(tail) } else { Edge::right_of(tail) };
            (
                part,
                self.graph.index(owner.0 as usize, owner.1 as usize, edge.channel),
                if owner == tail { 1.0 } else { -1.0 },
            )
        };
        self.graph.edges.iter().map(slot).collect()
    }

    pub(super) fn random_dual(&mut self, seed: u64) -> (Dual, Vec<f64>) {
        let values: Vec<f64> =
            uniform(seed, self.graph.edges.len()).iter().map(|value| 20.0 * value - 10.0).collect();
        let values = self.graph.project(&values, self.regulariser.radius);
        let mut parts = [vec![0.0; self.f.len()], vec![0.0; self.f.len()]];
        self.slots()
            .into_iter()
            .zip(&values)
            .for_each(|((part, index, sign), value)| parts[part][index] = sign * value);
        let dual = self.workspace.dual().unwrap();
        (0..2).for_each(|part| self.write(dual[part], &parts[part]));
        (dual, values)
    }

    pub(super) fn read_dual(&mut self, dual: Dual) -> Vec<f64> {
        let parts = dual.map(|field| self.read(field));
        self.slots().into_iter().map(|(part, index, sign)| sign * parts[part][index]).collect()
    }

    #[track_caller]
    pub(super) fn assert_close(&self, kernel: &[f64], twin: &[f64], tolerance: f64) {
        let difference = largest_difference(kernel, twin);
        assert!(
            difference <= tolerance,
            "off by {difference:e} on {:?}, {:?}",
            self.graph.shape,
            self.regulariser
        );
    }
}
