//! The operators of the inverse problems against their scalar twins, and against their own adjoints.

use std::f64::consts::TAU;

use super::twins::{Bench, MODELS, benches};
use super::*;
use crate::testing::{convolve, dot, largest_difference, mix, uniform};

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

impl Bench {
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
        for mut bench in benches(&[Model::Squares], &[1, 3], &[0.0]) {
            let (shape, out) = (bench.graph.shape, bench.workspace.field().unwrap());
            let mut convolution = Convolution::new(&bench.workspace, stencils(shape), border).unwrap();
            convolution.apply(&mut bench.workspace, out, bench.data, false);
            let (kernel, twin) = (bench.read(out), convolve(shape, &stencils(shape), border, &bench.f));
            bench.assert_close(&kernel, &twin, bench.tolerance);
            // A total runs over the margin too, so it would see anything that had leaked there.
            let ratio = bench.workspace.squared_norm(out) / dot(&twin, &twin);
            bench.assert_close(&[ratio], &[1.0], bench.tolerance);

            bench.assert_adjoint(|workspace, field, adjoint| {
                convolution.apply(workspace, out, field, adjoint);
                out
            });
        }
    }
}

fn haar_benches() -> Vec<Bench> {
    let mut all = benches(&[Model::Squares], &[1, 2], &[0.0]);
    for (width, height) in [(32, 48), (19, 37), (45, 22)] {
        let shape = Shape { width, height, channels: 1 };
        all.push(Bench::new(fearless_simd::Level::new(), shape, Precision::Double, all[0].penalty));
    }
    all
}

#[test]
fn haar_is_orthonormal_at_any_size() {
    for mut bench in haar_benches() {
        bench.assert_adjoint(|workspace, field, adjoint| {
            workspace.haar(field, adjoint);
            field
        });
        bench.workspace.haar(bench.data, false);
        bench.workspace.haar(bench.data, true);
        let restored = bench.read(bench.data);
        bench.assert_close(&restored, &bench.f, bench.tolerance);
    }
}

#[test]
fn haar_matches_its_twin_on_whole_blocks() {
    let mut bench = haar_benches().into_iter().find(|bench| bench.graph.shape.width == 32).unwrap();
    let mut twin = bench.f.clone();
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
    bench.workspace.haar(bench.data, false);
    let kernel = bench.read(bench.data);
    bench.assert_close(&kernel, &twin, bench.tolerance);
}

#[test]
fn a_flat_picture_has_no_haar_details_even_at_the_border() {
    for mut bench in haar_benches() {
        let Shape { width, height, channels } = bench.graph.shape;
        bench.write(bench.data, &vec![7.0; bench.f.len()]);
        bench.workspace.haar(bench.data, false);
        let nonzero = bench.read(bench.data).into_iter().filter(|value| value.abs() > 1e-4).count();
        assert_eq!(nonzero, width.div_ceil(16) * height.div_ceil(16) * channels);
    }
}

#[test]
fn differences_match_their_adjoint() {
    for mut bench in benches(&[Model::Squares], &[1, 3], &[0.0]) {
        let ((edges, y), slopes) = (bench.random_dual(1), bench.workspace.dual().unwrap());
        bench.workspace.push(Pass::Groups(GroupPass::linear(slopes, 0.0, bench.data, 1.0)));
        let forward = dot(&bench.read_dual(slopes), &y);
        let spread = bench.workspace.read_all(&View { data: bench.zeros[0], dual: edges, primal: None });
        let samples = spread.len() as f64;
        bench.assert_close(&[forward / samples], &[-dot(&bench.f, &spread) / samples], bench.tolerance);
    }
}

#[test]
fn levels_and_totals_match_their_twins() {
    for mut bench in benches(&MODELS, &[1, 3], &[0.0]) {
        let Shape { width, channels, .. } = bench.graph.shape;
        let (offsets, channel_of) = ([-30.0, -5.0, -45.0], |index: usize| index / width % channels);
        bench.workspace.push(Pass::Levels(LevelPass {
            out: bench.data,
            from: bench.data,
            offsets,
            limit: 20.0,
        }));
        let shifted = bench.f.iter().enumerate().map(|(index, value)| value + offsets[channel_of(index)]);
        let twin: Vec<f64> = shifted.map(|value| value.clamp(-20.0, 20.0)).collect();
        assert_eq!(bench.read(bench.data), twin);

        let (other, values) = bench.random_picture(2);
        let last = twin.iter().enumerate().filter(|(index, _)| channel_of(*index) == channels - 1);
        for (total, expected) in [
            (Total::Product(bench.data, other), dot(&twin, &values)),
            (Total::Sizes(bench.data), twin.iter().map(|value| value.abs()).sum()),
            (Total::Channel(bench.data, channels - 1), last.map(|(_, value)| value).sum()),
        ] {
            let kernel = bench.workspace.total(total);
            bench.assert_close(&[kernel], &[expected], bench.tolerance * twin.len() as f64);
        }

        // Out of reach, so that the groups differ in length.
        bench.penalty.radius = 1e3;
        let (dual, edges) = bench.random_dual(3);
        let longest = bench.workspace.longest_group(bench.penalty.model, dual);
        bench.assert_close(
            &[longest],
            &[bench.graph.norms(&edges).into_iter().fold(0.0, f64::max)],
            bench.tolerance,
        );
    }
}

#[test]
fn coils_match_the_fourier_sum_and_their_adjoint() {
    const SIDE: usize = 6;
    let random = |seed| -> Vec<Complex> {
        uniform(seed, 2 * SIDE * SIDE)
            .chunks(2)
            .map(|parts| Complex::new(parts[0] as f32 - 0.5, parts[1] as f32 - 0.5))
            .collect()
    };
    let parts = |values: &[Complex]| -> Vec<f64> {
        values.iter().flat_map(|value| [value.re, value.im]).map(f64::from).collect()
    };
    let mask: Vec<bool> = uniform(1, SIDE * SIDE).into_iter().map(|value| value < 0.6).collect();
    let (maps, data) = ([2, 3, 4].map(random), [5, 6, 7].map(random));
    let penalty = Penalty { model: Model::Isotropic, radius: 1.0, smoothing: 0.0 };
    let shape = Shape { width: SIDE, height: SIDE, channels: 2 };
    let mut bench = Bench::new(fearless_simd::Level::new(), shape, Precision::Single, penalty);
    let mut coils = Coils::new(SIDE, mask.clone(), &maps);

    let pixel = |y, x| {
        Complex::new(bench.f[bench.graph.index(y, x, 0)] as f32, bench.f[bench.graph.index(y, x, 1)] as f32)
    };
    let coefficient = |map: &[Complex], frequency: usize| {
        let terms = ndarray::indices((SIDE, SIDE)).into_iter().map(|(y, x)| {
            let phase = -TAU * ((frequency / SIDE * x + frequency % SIDE * y) % SIDE) as f64 / SIDE as f64;
            map[y * SIDE + x] * pixel(y, x) * Complex::cis(phase as f32) / SIDE as f32
        });
        if mask[frequency] { terms.sum() } else { Complex::ZERO }
    };
    let twin = maps
        .each_ref()
        .map(|map| (0..SIDE * SIDE).map(|frequency| coefficient(map, frequency)).collect::<Vec<_>>());
    let (twin, measured) = (parts(&twin.concat()), parts(&data.concat()));
    coils.sample(&mut bench.workspace, bench.data);
    let kernel: Vec<f64> = coils.spectra().flat_map(|spectrum| parts(spectrum)).collect();
    assert!(largest_difference(&kernel, &twin) < 1e-4);
    let residual = mix(&[(1.0, &twin), (-1.0, &measured)]);
    assert!((coils.subtract(&bench.workspace, Some(&data)) / dot(&residual, &residual) - 1.0).abs() < 1e-5);

    coils.spectra().zip(&data).for_each(|(spectrum, data)| spectrum.copy_from_slice(data));
    coils.combine(&mut bench.workspace, bench.data);
    assert!((dot(&bench.read(bench.data), &bench.f) - dot(&twin, &measured)).abs() < 1e-3);
}
