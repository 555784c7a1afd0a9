//! Each kernel of total variation against its scalar twin, which is the formula written out on a plain list of edges.

use super::cases::{Case, MODELS, cases, cases_with_weights};
use crate::kernels::layout::{Dual, FieldId};
use crate::kernels::tv::{
    Averaging, Companion, DescentPass, DynamicProgramme, ExactAction, ExactPass, GroupPass, Model, Pass,
    PixelPass, Regulariser, RunningMean, ScanPass, View,
};
use crate::testing::{dot, largest_difference, mix, squared_distance};

impl Case {
    /// `inside` on the edges of this part, and `outside` on the others.
    fn splice(&self, part: usize, inside: &[f64], outside: &[f64]) -> Vec<f64> {
        (0..inside.len())
            .map(|i| if self.graph.edges[i].part() == part { inside[i] } else { outside[i] })
            .collect()
    }

    /// η ← Π((η + Du(η)/4)/(1 + ε/4λw)), on one part.
    fn descend(&self, part: usize, dual: &[f64]) -> Vec<f64> {
        let shrink = |weight: f64| 1.0 / (1.0 + self.regulariser.smoothing / (4.0 * weight));
        let slopes = self.graph.differences(&self.graph.picture(&self.f, 1.0, dual));
        let step = self.graph.scaled(&mix(&[(1.0, dual), (0.25, &slopes)]), shrink);
        self.splice(part, &self.graph.project(&step, self.regulariser.radius), dual)
    }

    fn exact(&mut self, part: usize, dual: Dual, residual: FieldId, action: ExactAction) {
        let Self { regulariser, data, .. } = *self;
        self.workspace.push(Pass::Exact(ExactPass { regulariser, part, data, dual, residual, action }));
    }
}

#[test]
fn descent_matches_its_twin() {
    for mut case in cases_with_weights(&[Model::Squares, Model::Anisotropic], &[1, 3], &[0.0, 0.3]) {
        for (part, steps, averaged) in [(0, 1, false), (1, 3, false), (0, 3, true), (1, 1, true)] {
            let [(dual, old), (from, start), (ahead, _)] = [1, 2, 3].map(|seed| case.random_dual(seed));
            let averaging = averaged.then_some(Averaging { momentum: 0.4, pull: 0.7 });
            case.workspace.push(Pass::Descent(DescentPass {
                regulariser: case.regulariser,
                part,
                data: case.data,
                given: dual[1 - part],
                current: dual[part],
                ahead: Some((ahead[part], 0.6)),
                steps,
                from: from[part],
                averaging,
            }));

            let (mut last, mut mean) = (case.splice(part, &start, &old), vec![0.0; old.len()]);
            for _ in 0..steps {
                last = case.descend(part, &last);
                mean = mix(&[(1.0, &mean), (1.0 / f64::from(steps), &last)]);
            }
            let new = if averaged { &mean } else { &last };
            let next_start = if averaged { mix(&[(0.7, new), (-0.4, &old), (0.7, &last)]) } else { start };
            for (field, twin) in
                [(dual, new), (ahead, &mix(&[(1.6, new), (-0.6, &old)])), (from, &next_start)]
            {
                let kernel = case.read_dual(field);
                case.assert_close(&kernel, &case.splice(part, twin, &kernel), case.tolerance);
            }
        }
    }
}

/// The twin of an exact solve is descent, run until it stands still.
#[test]
fn exact_squares_match_endless_descent() {
    let mut all = cases_with_weights(&[Model::Squares], &[1, 2, 3], &[0.0, 0.3]);
    all.extend(cases(&[Model::Anisotropic], &[1], &[0.0]));
    for mut case in all {
        for part in 0..2 {
            let ((dual, old), (residual, _)) = (case.random_dual(1), case.random_picture(2));
            case.exact(1 - part, dual, residual, ExactAction::UpdateResidual);
            case.exact(part, dual, residual, ExactAction::Extrapolate(0.6));
            let zeros = vec![0.0; old.len()];
            let mut twin = case.splice(part, &zeros, &old);
            while let next = case.descend(part, &twin)
                && largest_difference(&next, &twin) > 1e-13
            {
                twin = next;
            }

            // In f32 there is one Newton step, whose worst error in ξ is 9e-4.
            let tolerance =
                if case.tolerance > 1e-6 { 2e-3 * case.regulariser.radius } else { case.tolerance };
            let (new, shown) = (case.read_dual(dual), case.read(residual));
            let picture = |dual| case.graph.picture(&case.f, 1.0, dual);
            case.assert_close(&picture(&new), &picture(&twin), tolerance);
            case.assert_close(&new, &case.graph.project(&new, case.regulariser.radius), case.tolerance);
            let ahead = case.splice(part, &mix(&[(1.6, &new), (-0.6, &old)]), &zeros);
            case.assert_close(&shown, &picture(&ahead), case.tolerance);
        }
    }
}

/// A relaxed square is an exact one for the picture ωu + Dᵀη, which the test above has checked.
#[test]
fn relaxed_squares_are_exact_ones_on_a_stretched_picture() {
    let mut all = cases_with_weights(&[Model::Squares], &[1, 2, 3], &[0.0, 0.3]);
    all.extend(cases(&[Model::Anisotropic], &[1], &[0.0]));
    for mut case in all {
        for part in 0..2 {
            let [(dual, old), (plain, _)] = [1, 1].map(|seed| case.random_dual(seed));
            let [(residual, u), (stretched, _), (field, before)] =
                [2, 2, 3].map(|seed| case.random_picture(seed));
            let zeros = case.workspace.field().unwrap();
            case.workspace.combine(stretched, [(-1.7, residual), (0.0, residual)]);
            let own = if part == 0 { [dual[0], zeros] } else { [zeros, dual[1]] };
            let view = View { data: stretched, dual: own, primal: None };
            case.workspace.push(Pass::Pixels(PixelPass { view, out: stretched, ahead: None }));
            case.workspace.combine(stretched, [(-1.0, stretched), (0.0, stretched)]);
            case.exact(part, plain, stretched, ExactAction::Solve);
            let mean = Some(RunningMean { field, weight: 0.3, along: 0.6 });
            case.exact(part, dual, residual, ExactAction::Relax { relaxation: 1.7, mean });

            let twin = case.read_dual(plain);
            let after = case.graph.picture(&u, 1.0, &mix(&[(1.0, &twin), (-1.0, &old)]));
            let mean = mix(&[(0.7, &before), (0.3 * 0.4, &u), (0.3 * 0.6, &after)]);
            let kernel = [case.read_dual(dual), case.read(residual), case.read(field)].concat();
            case.assert_close(&kernel, &[twin, after, mean].concat(), case.tolerance);
        }
    }
}

#[test]
fn exact_passes_give_the_same_bits_queued_or_one_by_one() {
    let mut all = cases(&[Model::Squares], &[3], &[0.3]);
    all.extend(cases(&[Model::Anisotropic], &[1], &[0.0]));
    for mut case in all {
        let [queued, one_by_one] = [false, true].map(|flushes| {
            let (dual, residual) = (case.random_dual(1).0, case.random_picture(2).0);
            case.exact(1, dual, residual, ExactAction::UpdateResidual);
            for (part, action) in [(0, ExactAction::Solve), (1, ExactAction::Extrapolate(0.6))].repeat(6) {
                case.exact(part, dual, residual, action);
                if flushes {
                    case.workspace.flush();
                }
            }
            case.read_dual(dual)
        });
        assert_eq!(queued, one_by_one);
    }
}

#[test]
fn group_step_matches_its_twin() {
    for mut case in cases_with_weights(&MODELS, &[1, 3], &[0.0]) {
        for feed in [None, Some(0.3)] {
            let [(dual, old), (fields, other)] = [1, 2].map(|seed| case.random_dual(seed));
            let companion =
                feed.map(|feed| Companion { fields, feed, new: 1.5, old: -0.5, unprojected: 0.2 });
            let pass = GroupPass {
                regulariser: case.regulariser,
                picture: case.data,
                gain: 0.25,
                dual,
                keep: 0.9,
                damping: Some(0.1),
                companion,
            };
            case.workspace.push(Pass::Groups(pass));

            let step =
                mix(&[(0.25, &case.graph.differences(&case.f)), (0.9, &old), (feed.unwrap_or(0.0), &other)]);
            // The step has been divided by 1 + σε, where σε = 1/9.
            let shrunk = case.graph.scaled(&step, |weight| (1.0 + 1.0 / 9.0) / (1.0 + 1.0 / (9.0 * weight)));
            let new = case.graph.project(&shrunk, case.regulariser.radius);
            let other = feed.map_or(other, |_| mix(&[(1.5, &new), (-0.5, &old), (0.2, &step)]));
            let kernel = [case.read_dual(dual), case.read_dual(fields)].concat();
            case.assert_close(&kernel, &[new, other].concat(), case.tolerance);
        }
    }
}

#[test]
fn pixel_step_matches_its_twin() {
    for mut case in cases(&[Model::Squares], &[1, 3], &[0.0]) {
        for in_place in [true, false] {
            let (dual, edges) = case.random_dual(1);
            let [(out, old), (ahead, other)] = [2, 3].map(|seed| case.random_picture(seed));
            let (primal, start) = if in_place { (out, &old) } else { (ahead, &other) };
            let view = View { data: case.data, dual, primal: Some((primal, 0.8)) };
            case.workspace.push(Pass::Pixels(PixelPass { view, out, ahead: Some((ahead, 0.5)) }));
            case.workspace.combine(ahead, [(2.0, ahead), (-1.0, out)]);

            let new = mix(&[(0.8, start), (0.2, &case.graph.picture(&case.f, 1.0, &edges))]);
            let kernel = [case.read(out), case.read(ahead)].concat();
            case.assert_close(
                &kernel,
                &[new.clone(), mix(&[(2.0, &new), (-1.0, &old)])].concat(),
                case.tolerance,
            );
        }
    }
}

#[test]
fn any_stretch_of_a_row_reads_as_the_whole_row_does() {
    let mut case = cases(&[Model::Squares], &[3], &[0.0]).pop().unwrap();
    let view = View { data: case.data, dual: case.random_dual(1).0, primal: None };
    let whole = case.workspace.read_all(&view);
    for columns in [0..1, 5..6, 31..34, 1..561, 543..560] {
        let mut out = vec![0.0; 3 * columns.len()];
        case.workspace.read_row(&view, 1, columns.clone(), &mut out);
        let expected = (0..3).flat_map(|channel| columns.clone().map(move |x| (x, channel)));
        assert!(expected.map(|(x, channel)| whole[case.graph.index(1, x, channel)]).eq(out));
    }
}

#[test]
fn gap_matches_its_twin() {
    for mut case in cases_with_weights(&MODELS, &[1, 3], &[0.0, 2.0]) {
        let (dual, edges) = case.random_dual(1);
        let (primal, own) = case.random_picture(2);
        for (share, energies) in [(None, false), (None, true), (Some(1.0), false), (Some(0.5), true)] {
            let view = View { data: case.data, dual, primal: share.map(|share| (primal, share)) };
            let sums = case.workspace.gap_sums(case.regulariser, view, energies);
            let map = case.workspace.map_gap(case.regulariser, view).unwrap();

            let Regulariser { radius, smoothing, .. } = case.regulariser;
            let huber = |norm: f64| {
                if norm < radius * smoothing {
                    norm * norm / (2.0 * smoothing)
                } else {
                    radius * norm - smoothing * radius * radius / 2.0
                }
            };
            let u = case.graph.picture(&case.f, 1.0, &edges);
            let v = mix(&[(share.unwrap_or(0.0), &own), (1.0 - share.unwrap_or(0.0), &u)]);
            let slopes = case.graph.differences(&v);
            let costs: Vec<f64> = case.graph.norms(&slopes).into_iter().map(huber).collect();
            let (cost, unweighted) =
                (dot(&costs, &case.graph.weights), case.graph.scaled(&edges, f64::recip));
            let terms = cost - dot(&edges, &slopes) + smoothing * dot(&edges, &unweighted) / 2.0;

            let tolerance = 1e-2 * case.tolerance * (cost + terms + dot(&v, &v));
            case.assert_close(
                &[sums.fenchel_residual, sums.primal_distance],
                &[terms, squared_distance(&v, &u)],
                tolerance,
            );
            if energies {
                case.assert_close(
                    &[sums.regulariser, sums.data_term],
                    &[cost, squared_distance(&v, &case.f)],
                    tolerance,
                );
            }
            if case.regulariser.model == Model::Anisotropic {
                case.assert_close(&[map.iter().sum()], &[terms], tolerance);
            }
        }
    }
}

#[test]
fn smoothing_inverts_its_operator() {
    for mut case in cases(&[Model::Squares], &[1, 3], &[0.0]) {
        case.workspace.prepare_screened_poisson().unwrap();
        case.workspace.solve_screened_poisson(case.data, 3.0);
        let smooth = case.read(case.data);
        let restored = case.graph.picture(&smooth, -3.0, &case.graph.differences(&smooth));
        case.assert_close(&restored, &case.f, case.tolerance);
    }
}

#[test]
fn scans_match_the_dynamic_programme() {
    for mut case in cases(&[Model::Anisotropic], &[1], &[0.0]) {
        case.workspace.prepare_scans().unwrap();
        for vertical in [false, true] {
            let (dual, old) = case.random_dual(1);
            let (data, radius) = (case.data, case.regulariser.radius);
            case.workspace.scan(&ScanPass {
                vertical,
                radius,
                data,
                given: dual,
                current: dual,
                ahead: None,
            });

            let across = case
                .graph
                .edges
                .iter()
                .zip(old)
                .map(|(edge, value)| if edge.down == vertical { 0.0 } else { value });
            let residual = case.graph.picture(&case.f, 1.0, &across.collect::<Vec<_>>());
            let mut twin =
                ndarray::Array2::from_shape_vec((case.graph.shape.height, case.graph.shape.width), residual)
                    .unwrap();
            for mut line in twin.lanes_mut(ndarray::Axis(usize::from(!vertical))) {
                let mut solved = line.to_vec();
                DynamicProgramme::default().denoise(&line.to_vec(), radius, &mut solved);
                line.assign(&ndarray::aview1(&solved));
            }
            let kernel = case.workspace.read_all(&View { data, dual, primal: None });
            case.assert_close(&kernel, twin.as_slice().unwrap(), case.tolerance);
        }
    }
}
