//! Every kernel on small shapes and several threads. `npm test -- miri` runs these under Miri, which reports a
//! data race, a read of uninitialised memory or a stray pointer. So a new kernel needs a line here.

use fearless_simd::Level;

use crate::kernels::layout::{Dual, FieldId, Shape};
use crate::kernels::operators::{Border, Convolution, Stencil};
use crate::kernels::simd::Precision::{self, Double, Single};
use crate::kernels::tv::{
    Averaging, Companion, DescentPass, ExactAction, ExactPass, GroupPass, LevelPass, Model, PartOperator,
    PartPass, Pass, PixelPass, Regulariser, RunningMean, ScanPass, Total, View,
};
use crate::kernels::workspace::Workspace;
use crate::threads::Team;

const REGULARISER: Regulariser = Regulariser { model: Model::Squares, radius: 12.0, smoothing: 0.3 };

/// A workspace with a picture, and room for what the kernels write.
struct Fixture {
    workspace: Workspace,
    data: FieldId,
    picture: FieldId,
    dual: Dual,
    ahead: Dual,
    /// What the kernels have returned.
    numbers: Vec<f64>,
}

impl Fixture {
    fn new(level: Level, shape: Shape, precision: Precision, team: Team) -> Self {
        let mut workspace = Workspace::on(level, shape, precision, team).unwrap();
        let [[data, picture], dual, ahead] = [(); 3].map(|()| workspace.dual().unwrap());
        workspace.fill(data, &|y, row| {
            let samples = row.iter_mut().take(shape.width * shape.channels);
            samples.enumerate().for_each(|(x, value)| *value = ((7 * x + 13 * y).pow(2) % 61) as f64);
        });
        Self { workspace, data, picture, dual, ahead, numbers: Vec::new() }
    }

    fn view(&self) -> View {
        View { data: self.data, dual: self.dual, primal: Some((self.picture, 0.5)) }
    }

    /// Two passes at a time, so that few rows are enough for two bands and the wedge between them.
    fn wavefront(&mut self, passes: [Pass; 2]) {
        passes.into_iter().for_each(|pass| self.workspace.push(pass));
        self.workspace.flush();
    }

    fn outcome(mut self) -> Vec<f64> {
        let view = self.view();
        self.numbers.extend(self.workspace.read_all(&view));
        self.numbers
    }
}

/// Width, height, channels, precision, and whether the picture has holes.
type Size = (usize, usize, usize, Precision, bool);
const WHOLE: bool = false;
const HOLES: bool = true;

/// Checks that one thread on the narrowest vectors gives the same bits as three on the widest.
fn compare(sizes: &[Size], kernels: impl Fn(&mut Fixture)) {
    for &(width, height, channels, precision, has_holes) in sizes {
        let shape = Shape { width, height, channels };
        let [alone, together] = [(1, Level::baseline()), (3, Level::new())].map(|(threads, level)| {
            let team = Team::new(threads);
            team.awake(|| {
                let mut fixture = Fixture::new(level, shape, precision, team.clone());
                if has_holes {
                    fixture.workspace.cut_holes(&|y, x| (y + 2 * x) % 5 == 1).unwrap();
                }
                kernels(&mut fixture);
                fixture.outcome()
            })
        });
        assert!(alone.iter().any(|&value| value != 0.0) || shape.samples() == 1);
        assert_eq!(alone, together, "{shape:?}");
    }
}

/// Odd sizes and even ones, each with just enough strips for two bands, and a lone pixel.
const SIZES: [Size; 3] = [(7, 15, 1, Single, WHOLE), (2, 14, 2, Double, HOLES), (1, 1, 3, Single, WHOLE)];

#[test]
fn exact_squares_do_not_depend_on_the_threads() {
    compare(&SIZES, |fixture| {
        let Fixture { data, dual, picture: residual, .. } = *fixture;
        let exact = |regulariser, part, action| {
            Pass::Exact(ExactPass { regulariser, part, data, dual, residual, action })
        };
        fixture.wavefront([
            exact(REGULARISER, 1, ExactAction::UpdateResidual),
            exact(REGULARISER, 0, ExactAction::SolveWithoutStore),
        ]);
        let sorted = Regulariser { model: Model::Anisotropic, smoothing: 0.0, ..REGULARISER };
        let last = if fixture.workspace.shape().channels == 1 { sorted } else { REGULARISER };
        fixture.wavefront([
            exact(REGULARISER, 1, ExactAction::Extrapolate(0.6)),
            exact(last, 0, ExactAction::Solve),
        ]);
        let mean = RunningMean { field: fixture.ahead[0], weight: 0.4, along: 0.6 };
        fixture.wavefront([
            exact(REGULARISER, 0, ExactAction::Relax { relaxation: 1.6, mean: None }),
            exact(last, 1, ExactAction::Relax { relaxation: 1.6, mean: Some(mean) }),
        ]);
        fixture.numbers.extend(fixture.workspace.read_all(&View::of(mean.field)));
    });
}

#[test]
fn the_operators_of_one_part_do_not_depend_on_the_threads() {
    compare(&SIZES, |fixture| {
        let Fixture { data, dual, picture, .. } = *fixture;
        let pass =
            |out, operator, from| Pass::Part(PartPass { out, base: (0.5, out), operator, from: (0.3, from) });
        for part in 0..2 {
            fixture.wavefront([
                pass(dual[part], PartOperator::Differences(part), data),
                pass(picture, PartOperator::Adjoint(part), dual[part]),
            ]);
        }
    });
}

#[test]
fn descent_does_not_depend_on_the_threads() {
    compare(&SIZES, |fixture| {
        let Fixture { data, dual, ahead, .. } = *fixture;
        fixture.wavefront([(0, Model::Squares), (1, Model::Anisotropic)].map(|(part, model)| {
            Pass::Descent(DescentPass {
                regulariser: Regulariser { model, ..REGULARISER },
                part,
                data,
                given: dual[1 - part],
                current: dual[part],
                ahead: (part == 1).then_some((ahead[part], 0.6)),
                steps: 2 - part as u32,
                from: ahead[part],
                averaging: (part == 0).then_some(Averaging { momentum: 0.4, pull: 0.7 }),
            })
        }));
    });
}

#[test]
fn group_and_pixel_steps_do_not_depend_on_the_threads() {
    compare(&SIZES, |fixture| {
        let Fixture { data, picture, dual, ahead, .. } = *fixture;
        let groups = |model, companion| {
            let regulariser = Regulariser { model, ..REGULARISER };
            Pass::Groups(GroupPass {
                regulariser,
                picture,
                gain: 0.25,
                dual,
                keep: 0.9,
                damping: None,
                companion,
            })
        };
        let pixels = PixelPass { view: fixture.view(), out: picture, ahead: Some((data, 0.5)) };
        fixture
            .wavefront([Pass::Levels(LevelPass::clip(picture, data, 40.0)), groups(Model::Isotropic, None)]);
        fixture.wavefront([
            Pass::Pixels(pixels),
            groups(Model::Squares, Some(Companion::extrapolation(ahead, 0.6))),
        ]);
        fixture.workspace.combine(picture, [(2.0, picture), (-1.0, data)]);
        fixture.workspace.push(Pass::Multiply { out: picture, by: data });
    });
}

#[test]
fn weighted_kernels_do_not_depend_on_the_threads() {
    for model in [Model::Squares, Model::Isotropic, Model::Anisotropic] {
        compare(&SIZES, |fixture| {
            let Fixture { data, picture, dual, .. } = *fixture;
            let (view, regulariser) = (fixture.view(), Regulariser { model, ..REGULARISER });
            let row = |y: usize, row: &mut [f64]| {
                (0..).zip(row).for_each(|(x, weight)| *weight = ((x / 2 + y / 2) % 4) as f64 / 3.0);
            };
            fixture.workspace.weigh(model, Some(&row)).unwrap();
            let step =
                GroupPass { regulariser, damping: Some(0.1), ..GroupPass::linear(dual, 0.9, data, 0.25) };
            let [given, current] = dual;
            let (ahead, averaging, from) = (None, None, current);
            let descent =
                DescentPass { regulariser, part: 1, data, given, current, ahead, steps: 2, from, averaging };
            let second = if model == Model::Isotropic { Pass::Groups(step) } else { Pass::Descent(descent) };
            fixture.wavefront([Pass::Groups(step), second]);
            if model == Model::Squares {
                fixture.wavefront([(1, ExactAction::UpdateResidual), (0, ExactAction::Solve)].map(
                    |(part, action)| {
                        Pass::Exact(ExactPass { regulariser, part, data, dual, residual: picture, action })
                    },
                ));
            }
            let sums = fixture.workspace.gap_sums(regulariser, view, true);
            fixture.numbers.extend([sums.fenchel_residual, sums.regulariser]);
        });
    }
}

const SHORT: [Size; 3] = [(7, 5, 1, Single, WHOLE), (2, 4, 2, Double, HOLES), (1, 1, 1, Single, WHOLE)];

#[test]
fn gaps_and_totals_do_not_depend_on_the_threads() {
    compare(&SHORT, |fixture| {
        let view = fixture.view();
        let Fixture { workspace, data, dual, numbers, .. } = fixture;
        workspace.push(Pass::Groups(GroupPass::linear(*dual, 0.0, *data, 0.01)));
        let sums = workspace.gap_sums(REGULARISER, view, true);
        numbers.extend([sums.fenchel_residual, sums.primal_distance, sums.regulariser, sums.data_term]);
        let isotropic = Regulariser { model: Model::Isotropic, ..REGULARISER };
        numbers.extend(workspace.map_gap(isotropic, View { primal: None, ..view }).unwrap());
        numbers.push(workspace.max_group_norm(Model::Anisotropic, *dual));
        let totals = [Total::Product(*data, *data), Total::L1Norm(*data), Total::Channel(*data, 0)];
        numbers.extend(totals.map(|total| workspace.total(total)));
    });
}

#[test]
fn scans_do_not_depend_on_the_threads() {
    compare(&[(5, 4, 1, Single, HOLES), (1, 3, 1, Double, WHOLE)], |fixture| {
        let Fixture { data, dual, .. } = *fixture;
        fixture.workspace.prepare_scans().unwrap();
        for vertical in [false, true] {
            let ahead = Some((fixture.ahead, 0.5));
            fixture.workspace.scan(&ScanPass {
                vertical,
                radius: 12.0,
                data,
                given: dual,
                current: dual,
                ahead,
            });
        }
    });
}

#[test]
fn operators_do_not_depend_on_the_threads() {
    compare(&SHORT, |fixture| {
        let Fixture { workspace, data, picture, .. } = fixture;
        let Shape { width, height, .. } = workspace.shape();
        let widest = |length: usize| vec![(1 - length as isize, 0.25), (length as isize - 1, 0.5)];
        let stencils = vec![Stencil { down: widest(height), across: widest(width) }];
        let border = if width % 2 == 1 { Border::Reflect } else { Border::Periodic };
        let mut convolution = Convolution::new(workspace, stencils, border).unwrap();
        convolution.apply(workspace, *picture, *data, false);
        convolution.apply(workspace, *data, *picture, true);
        workspace.prepare_screened_poisson().unwrap();
        workspace.solve_screened_poisson(*data, 3.0);
    });
    compare(&[(3, 19, 1, Single, WHOLE)], |fixture| fixture.workspace.haar(fixture.data, false));
}

#[test]
fn rows_for_the_gpu_do_not_depend_on_the_threads() {
    compare(&[(3, 3, 2, Single, WHOLE)], |Fixture { workspace, data, dual, .. }| {
        let mut rows = [0.0; 18];
        workspace.export_rows(data.0, 0, &mut rows);
        (0..2).for_each(|part| workspace.import_rows(dual[part], Some(part), 0, &rows));
    });
}
