//! The user's strength map, through the session, the tiles and the stages.

use ndarray::Array2;

use super::tiles::{eight_bit, noisy};
use super::*;

const SIZE: (usize, usize) = (251, 203);

fn with_map(text: &str, factor: impl Fn(usize, usize) -> f64) -> Settings {
    let map = Array2::from_shape_fn((SIZE.1, SIZE.0), |(y, x)| factor(y, x));
    settings(&format!("threads=1&{text}")).with_strength_map(map.view()).unwrap()
}

/// Nothing on the left, then a ramp to 2, under a fine pattern.
fn ramp(y: usize, x: usize) -> f64 {
    (x as f64 / 80.0 - 1.0).max(0.0) * (0.6 + ((7 * x + 3 * y) % 5) as f64 / 10.0)
}

fn planned(session: &mut Session<Picture>, settings: &Settings) -> Planned<Picture> {
    session.plan_in_hand(&Request::of(settings)).unwrap()
}

fn finish(picture: Picture, settings: &Settings) -> PlaneRun<Picture> {
    let mut run =
        planned(&mut Session::of(picture, Shell::NATIVE), settings).start(0, Start::Cold, None).unwrap();
    run.advance(Pace::SILENT).unwrap();
    run
}

#[test]
fn tiles_give_the_gap_and_the_energy_of_the_whole() {
    let mut holed = levels(&noisy("camera", SIZE));
    holed.iter_mut().step_by(17).for_each(|level| *level = f64::NAN);
    let holed = || picture(SIZE.0, 1, holed.iter().map(|level| (level / 255.0) as f32).collect());
    let inputs: [(&dyn Fn() -> Picture, f64); 2] = [(&|| noisy("coffee", SIZE), 1.3), (&holed, 0.4)];
    for (input, memory) in inputs {
        for model in ["squares", "isotropic", "anisotropic"] {
            let text = format!("lambda=15&iterations=7&solver=auto&model={model}");
            let [mut whole, mut split] = [1e3, memory]
                .map(|memory| finish(input(), &with_map(&format!("{text}&memory={memory}"), ramp)));
            assert!(split.driver.tiles().unwrap().all >= 9);
            assert!((split.driver.latest().bound / whole.driver.latest().bound - 1.0).abs() < 1e-4, "{text}");
            assert!(
                (split.driver.energies().primal / whole.driver.energies().primal - 1.0).abs() < 1e-6,
                "{text}"
            );
        }
    }
}

/// The second map lies in a corner, which none of the trial's patches reaches.
#[test]
fn tiles_converge_in_one_sweep_within_their_bound_on_any_threads() {
    let corner = |y: usize, x: usize| if y < 20 && x < 40 { 2.0 } else { 0.0 };
    for factor in [ramp, corner] {
        let run = |text: &str| {
            finish(noisy("camera", SIZE), &with_map(&format!("lambda=8&solver=auto&{text}"), factor))
        };
        let (exact, split) = (run("tol=0.005"), run("memory=0.6"));
        let (tiles, result) = (split.driver.tiles().unwrap(), levels(&split.result()));
        assert!(tiles.all >= 2 && tiles.sweep == 1 && split.status() == Some(Status::Converged));
        assert!(rms_apart(&result, &levels(&exact.result())) <= split.driver.latest().bound + 0.005);
        assert_eq!(result, levels(&run("memory=0.6&threads=3").result()));
    }
}

#[test]
fn restore_gives_the_input_back_where_the_map_is_zero() {
    let input = || eight_bit(&noisy("coffee", SIZE));
    let before = levels(&input());
    // Whole, in tiles, and in tiles that are finished one by one.
    for memory in [360.0, 2.0, 1.1] {
        let after =
            levels(&finish(input(), &with_map(&format!("mode=restore&memory={memory}"), ramp)).result());
        let (left, right): (Vec<usize>, _) = (0..before.len()).partition(|index| index % SIZE.0 <= 80);
        assert!(left.iter().all(|&index| after[index] == before[index]), "{memory}");
        assert!(right.iter().filter(|&&index| after[index] != before[index]).count() > right.len() / 2);
    }
}

#[test]
fn restore_does_more_as_the_map_rises_and_the_usual_at_one() {
    let input = || noisy("camera", SIZE);
    let under = |factor| levels(&finish(input(), &with_map("mode=restore", |_, _| factor)).result());
    let results = [0.01, 0.3, 1.0, 3.0].map(under);
    let changes = results.each_ref().map(|result| rms_apart(result, &levels(&input())));
    assert!(changes[0] < 0.5 && changes.is_sorted(), "{changes:?}");
    assert!(rms_apart(&results[2], &levels(&solved(input(), "mode=restore").result())) < 0.01);
}

#[test]
fn a_new_map_is_solved_anew_and_examines_nothing_again() {
    let mut session = Session::of(noisy("camera", SIZE), Shell::NATIVE);
    let mut run = planned(&mut session, &with_map("mode=restore", ramp)).start(0, Start::Cold, None).unwrap();
    let noise = run.picture.findings.noise.clone().unwrap();
    for (settings, keeps_solve, is_warm) in [
        (with_map("mode=restore&texture=0.5", ramp), true, false),
        (with_map("mode=restore&lambda=9", ramp), false, true),
        (with_map("mode=restore&lambda=9&texture=0.5", |_, _| 0.5), false, false),
        (settings("threads=1&mode=restore&lambda=9"), false, false),
    ] {
        run.advance(Pace::SILENT).unwrap();
        run = planned(&mut session, &settings).start(0, Start::Warm, Some(run)).unwrap();
        assert_eq!(
            (run.driver.iterations() > 0, run.driver.is_warm()),
            (keeps_solve, is_warm),
            "{settings:?}"
        );
        assert!(Arc::ptr_eq(&noise, run.picture.findings.noise.as_ref().unwrap()));
    }
}

#[test]
fn a_map_may_be_grey_in_rgb_and_what_is_transparent_is_zero() {
    let map =
        StrengthMap::new(picture(3, 4, vec![51_u8, 51, 51, 255, 255, 255, 255, 102, 9, 80, 7, 0])).unwrap();
    assert!(crate::testing::largest_difference(&levels(&map), &[0.2, 0.4, 0.0]) < 1e-15);
    let coloured = StrengthMap::new(picture(2, 3, vec![5_u8, 5, 5, 5, 5, 6])).unwrap_err();
    assert!(coloured.to_string().contains("colour in row 0, column 1"));
}
