//! The operators of the inverse problems against their scalar twins, and against their own adjoints.

use super::cases::{Case, MODELS, cases};
use crate::kernels::layout::{FieldId, Shape};
use crate::kernels::operators::{Border, Convolution, Stencil, Taps};
use crate::kernels::simd::Precision;
use crate::kernels::tv::{GroupPass, LevelPass, Model, Pass, Total, View};
use crate::kernels::workspace::Workspace;
use crate::testing::{convolve, dot, uniform};

/// Lopsided in both directions, and as wide as the picture allows, up to 7 pixels each way.
fn stencils(shape: Shape) -> Vec<Stencil> {
    let taps = |seed, length: usize, every| -> Taps {
        let reach = (length as isize - 1).min(7);
        (-reach..=reach)
            .step_by(every)
            .zip(uniform(seed, 15))
            .map(|(offset, weight)| (offset, weight / 8.0))
            .collect()
    };
    let stencil = |seed, every| Stencil {
        down: taps(seed, shape.height, every),
        across: taps(seed + 1, shape.width, 4 - every),
    };
    vec![stencil(1, 1), stencil(3, 3)]
}

impl Case {
    /// Checks ⟨Ax, y⟩ = ⟨x, Aᵀy⟩, where `apply(workspace, field, adjoint)` gives the field that holds the result.
    #[track_caller]
    fn assert_adjoint(&mut self, mut apply: impl FnMut(&mut Workspace, FieldId, bool) -> FieldId) {
        let [(first, x), (second, y)] = [5, 6].map(|seed| self.random_picture(seed));
        let [forward, backward] = [(first, false), (second, true)].map(|(field, adjoint)| {
            let out = apply(&mut self.workspace, field, adjoint);
            self.read(out)
        });
        let samples = x.len() as f64;
        self.assert_close(&[dot(&forward, &y) / samples], &[dot(&x, &backward) / samples], self.tolerance);
    }
}

#[test]
fn convolution_matches_its_twin_and_its_adjoint() {
    for border in [Border::Reflect, Border::Periodic] {
        for mut case in cases(&[Model::Squares], &[1, 3], &[0.0]) {
            let (shape, out) = (case.graph.shape, case.workspace.field().unwrap());
            let mut convolution = Convolution::new(&case.workspace, stencils(shape), border).unwrap();
            convolution.apply(&mut case.workspace, out, case.data, false);
            let (kernel, twin) = (case.read(out), convolve(shape, &stencils(shape), border, &case.f));
            case.assert_close(&kernel, &twin, case.tolerance);
            // A total runs over the margin too, so it would see anything that had leaked there.
            let ratio = case.workspace.squared_norm(out) / dot(&twin, &twin);
            case.assert_close(&[ratio], &[1.0], case.tolerance);

            case.assert_adjoint(|workspace, field, adjoint| {
                convolution.apply(workspace, out, field, adjoint);
                out
            });
        }
    }
}

fn haar_cases() -> Vec<Case> {
    let mut all = cases(&[Model::Squares], &[1, 2], &[0.0]);
    for (width, height) in [(32, 48), (19, 37), (45, 22)] {
        let shape = Shape { width, height, channels: 1 };
        all.push(Case::new(fearless_simd::Level::new(), shape, Precision::Double, all[0].regulariser));
    }
    all
}

#[test]
fn haar_is_orthonormal_at_any_size() {
    for mut case in haar_cases() {
        case.assert_adjoint(|workspace, field, adjoint| {
            workspace.haar(field, adjoint);
            field
        });
        case.workspace.haar(case.data, false);
        case.workspace.haar(case.data, true);
        let restored = case.read(case.data);
        case.assert_close(&restored, &case.f, case.tolerance);
    }
}

#[test]
fn haar_matches_its_twin_on_whole_blocks() {
    let mut case = haar_cases().into_iter().find(|case| case.graph.shape.width == 32).unwrap();
    let mut twin = case.f.clone();
    for gap in [1, 2, 4, 8] {
        for (y, x) in (0..48).step_by(2 * gap).flat_map(|y| (0..32).step_by(2 * gap).map(move |x| (y, x))) {
            let corners = [(y, x), (y, x + gap), (y + gap, x), (y + gap, x + gap)].map(|(y, x)| 32 * y + x);
            let [a, b, c, d] = corners.map(|index| twin[index]);
            for (index, sum) in
                corners.into_iter().zip([a + b + c + d, a - b + c - d, a + b - c - d, a - b - c + d])
            {
                twin[index] = sum / 2.0;
            }
        }
    }
    case.workspace.haar(case.data, false);
    let kernel = case.read(case.data);
    case.assert_close(&kernel, &twin, case.tolerance);
}

#[test]
fn a_flat_picture_has_no_haar_details_even_at_the_border() {
    for mut case in haar_cases() {
        let Shape { width, height, channels } = case.graph.shape;
        case.write(case.data, &vec![7.0; case.f.len()]);
        case.workspace.haar(case.data, false);
        let nonzero = case.read(case.data).into_iter().filter(|value| value.abs() > 1e-4).count();
        assert_eq!(nonzero, width.div_ceil(16) * height.div_ceil(16) * channels);
    }
}

#[test]
fn differences_match_their_adjoint() {
    for mut case in cases(&[Model::Squares], &[1, 3], &[0.0]) {
        let ((edges, y), slopes) = (case.random_dual(1), case.workspace.dual().unwrap());
        case.workspace.push(Pass::Groups(GroupPass::linear(slopes, 0.0, case.data, 1.0)));
        let forward = dot(&case.read_dual(slopes), &y);
        let spread = case.workspace.read_all(&View { data: case.zeros[0], dual: edges, primal: None });
        let samples = spread.len() as f64;
        case.assert_close(&[forward / samples], &[-dot(&case.f, &spread) / samples], case.tolerance);
    }
}

#[test]
fn levels_and_totals_match_their_twins() {
    for mut case in cases(&MODELS, &[1, 3], &[0.0]) {
        let Shape { width, channels, .. } = case.graph.shape;
        let (offsets, channel_of) = ([-30.0, -5.0, -45.0], |index: usize| index / width % channels);
        case.workspace.push(Pass::Levels(LevelPass {
            out: case.data,
            from: case.data,
            offsets,
            limit: 20.0,
        }));
        let shifted = case.f.iter().enumerate().map(|(index, value)| value + offsets[channel_of(index)]);
        let twin: Vec<f64> = shifted.map(|value| value.clamp(-20.0, 20.0)).collect();
        assert_eq!(case.read(case.data), twin);

        let (other, values) = case.random_picture(2);
        let last = twin.iter().enumerate().filter(|(index, _)| channel_of(*index) == channels - 1);
        for (total, expected) in [
            (Total::Product(case.data, other), dot(&twin, &values)),
            (Total::L1Norm(case.data), twin.iter().map(|value| value.abs()).sum()),
            (Total::Channel(case.data, channels - 1), last.map(|(_, value)| value).sum()),
        ] {
            let kernel = case.workspace.total(total);
            case.assert_close(&[kernel], &[expected], case.tolerance * twin.len() as f64);
        }

        // Out of reach, so that the groups differ in length.
        case.regulariser.radius = 1e3;
        let (dual, edges) = case.random_dual(3);
        let longest = case.workspace.max_group_norm(case.regulariser.model, dual);
        case.assert_close(
            &[longest],
            &[case.graph.norms(&edges).into_iter().fold(0.0, f64::max)],
            case.tolerance,
        );
    }
}
