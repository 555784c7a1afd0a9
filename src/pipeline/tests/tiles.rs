//! Pictures in tiles, under tiny budgets, against the same pictures solved whole.

use super::*;
use crate::picture::Raster;

/// Odd sides, and a photo under noise.
pub(super) fn noisy(name: &str, (width, height): (usize, usize)) -> Picture {
    let file = std::fs::read(format!("{}/www/samples/{name}.png", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let photo = decode(&file).unwrap().cropped(120, 40, width, height).unwrap();
    Picture::with_noise(&photo, Depth::Float, 20.0, 1).unwrap()
}

pub(super) fn eight_bit(picture: &dyn Raster) -> Picture {
    Picture::from_raster(picture, Depth::Eight).unwrap()
}

fn result(run: &PlaneRun<Picture>) -> Vec<f64> {
    levels(&run.result())
}

fn tiles(run: &PlaneRun<Picture>) -> usize {
    run.driver.tiles().map_or(0, |tiles| tiles.all)
}

#[test]
fn the_bound_of_the_whole_covers_its_true_error() {
    for (name, objective, memory) in [
        ("camera", "lambda=15&epsilon=0", 0.8),
        ("camera", "lambda=12&model=isotropic", 0.55),
        ("camera", "lambda=15&epsilon=0&model=anisotropic", 0.55),
        ("coffee", "lambda=8", 1.7),
        ("coffee", "lambda=30&color=coupled&epsilon=1", 1.0),
        // Information travels far past the widest margin.
        ("camera", "lambda=300&epsilon=0.1", 0.3),
    ] {
        let input = || noisy(name, (251, 203));
        let exact = solved(input(), &format!("{objective}&tol=0.01&solver=auto"));
        assert!(exact.driver.status() == Some(Status::Converged) && tiles(&exact) == 0);
        for solver in ["", "&solver=auto"] {
            let run = solved(input(), &format!("{objective}{solver}&memory={memory}"));
            let (bound, error) = (run.driver.latest().bound, rms_apart(&result(&run), &result(&exact)));
            assert!(tiles(&run) >= 2 && error <= bound + 0.01, "{objective}{solver}: {error} over {bound}");
            assert_eq!(run.driver.status() == Some(Status::Converged), bound <= 0.1);
            if bound > 0.1 {
                assert!(run.report().shortfall.unwrap().text.contains("Raise memory"));
            }
            assert_eq!(bound <= 0.1, !objective.starts_with("lambda=300"), "{objective}{solver}");
        }
    }
}

/// With margins that no information crosses, the tiles are the whole run, cut up. So is their gap.
#[test]
fn wide_margins_give_the_gap_and_the_energy_of_the_whole() {
    let mut holed = levels(&noisy("camera", (211, 190)));
    holed.iter_mut().step_by(17).for_each(|level| *level = f64::NAN);
    let holed = || picture(211, 1, holed.iter().map(|level| (level / 255.0) as f32).collect());
    let inputs: [(&dyn Fn() -> Picture, f64); 2] = [(&|| noisy("coffee", (211, 190)), 1.1), (&holed, 0.3)];
    let models = [
        "solver=sor",
        "solver=aadm&model=anisotropic",
        "model=isotropic",
        "solver=primal-fista",
        "tol=0.001",
    ];
    for ((input, memory), text) in inputs.into_iter().flat_map(|input| models.map(|text| (input, text))) {
        let text = format!("lambda=30&iterations=7&{text}");
        let (mut whole, mut split) =
            (solved(input(), &text), solved(input(), &format!("{text}&memory={memory}")));
        assert!(tiles(&split) >= 9 && split.driver.status() == Some(Status::Stopped));
        assert!((split.driver.latest().bound / whole.driver.latest().bound - 1.0).abs() < 1e-4, "{text}");
        assert!(
            (split.driver.energies().primal / whole.driver.energies().primal - 1.0).abs() < 1e-6,
            "{text}"
        );
        let mut pairs = result(&whole).into_iter().zip(result(&split));
        assert!(
            pairs.all(|(whole, split)| (whole.is_nan() && split.is_nan()) || (whole - split).abs() < 1e-4),
            "{text}"
        );
    }
}

/// Each tile alone would be flat and content. Only the seams know that the halves should meet.
#[test]
fn tiles_that_are_each_solved_do_not_certify_the_whole() {
    let halves =
        || picture(640, 1, (0..640 * 40).map(|index| if index % 640 < 320 { 90_u8 } else { 110 }).collect());
    let run = solved(halves(), "lambda=4000&epsilon=0&solver=auto&memory=0.2&iterations=3000");
    let error = rms_apart(&result(&run), &vec![100.0; 640 * 40]);
    assert!(error > 1.0 && error <= run.driver.latest().bound + 0.5, "{error}");
    assert_eq!(run.driver.status(), Some(Status::Stopped));
}

#[test]
fn no_stage_leaves_a_seam_and_threads_change_nothing() {
    let input = || eight_bit(&noisy("coffee", (251, 203)));
    let whole = result(&solved(input(), "mode=restore"));
    // The first holds the solver's picture, and the second only the finished one.
    for (memory, rounding) in [(2.0, 0.0), (1.1, 0.5)] {
        let run = solved(input(), &format!("mode=restore&memory={memory}"));
        assert!(tiles(&run) >= 4 && run.driver.keeps_finished() == (rounding > 0.0));
        let split = result(&run);
        let worst = whole.iter().zip(&split).map(|(whole, split)| (whole - split).abs()).fold(0.0, f64::max);
        assert!(worst < rounding + 0.6, "{worst}");
        assert_eq!(split, result(&solved(input(), &format!("mode=restore&memory={memory}&threads=3"))));
    }
}

#[test]
fn a_result_that_is_kept_rounded_says_so_and_can_be_kept_deeper() {
    let input = || eight_bit(&noisy("camera", (251, 203)));
    let exact = result(&solved(input(), "lambda=15&tol=0.004"));
    let run = solved(input(), "lambda=15&memory=0.35");
    assert!(run.driver.keeps_finished() && (0.25..0.32).contains(&run.driver.kept_error()));
    assert!(saved(&run, Format::Png, None).1.caveat.unwrap().starts_with("and within 0.3"));

    let request =
        Request { depth: Some(Depth::Sixteen), ..Request::new(&settings("lambda=15&memory=0.35").values) };
    let planned = Session::of(input(), Shell::NATIVE).plan_in_hand(&request).unwrap();
    let mut deeper = planned.start(0, Start::Cold, None).unwrap();
    deeper.advance(Pace::SILENT).unwrap();
    assert!(rms_apart(&levels(&saved(&deeper, Format::Png, Some(Depth::Sixteen)).0), &exact) < 0.1);
}

#[test]
fn an_unfinished_run_claims_nothing_and_shows_the_input_where_it_has_not_been() {
    let input = noisy("camera", (251, 203));
    let before = levels(&input);
    let mut run = started(input, "lambda=15&memory=0.35").unwrap();
    while run.driver.tiles().unwrap().done < 2 {
        run.advance(Pace { budget_ms: 0.0, ..Pace::SILENT }).unwrap();
    }
    assert!(run.report().claim.starts_with("2 of ") && run.driver.latest().bound.is_infinite());
    let (now, last) = (result(&run), before.len() - run.picture.width());
    assert!(now[..20] != before[..20] && now[last..] == before[last..]);
}

#[test]
fn a_deblur_in_tiles_matches_the_whole_and_says_what_its_bound_is_on() {
    let file = include_bytes!("../../../www/samples/camera.png");
    let sharp = prepared(decode(file).unwrap().cropped(120, 40, 300, 150).unwrap(), "");
    let blurred = sharp.blurred(&settings("blur=disc:2").values, &crate::threads::Team::new(1)).unwrap();
    let text = "blur=disc:2&lambda=0.1&iterations=150";
    let (whole, split) =
        (solved(eight_bit(&blurred), text), solved(eight_bit(&blurred), &format!("{text}&memory=3")));
    assert!(tiles(&split) >= 3 && split.report().claim.starts_with("in each tile's own problem, re-blurred"));
    let [whole_error, split_error] = [&whole, &split].map(|run| rms_apart(&result(run), &levels(&sharp)));
    assert!(split_error < 1.02 * whole_error, "{split_error} against {whole_error}");
    assert!(rms_apart(&result(&whole), &result(&split)) < 0.3);
}

#[test]
fn a_solver_that_cannot_be_split_says_so_and_runs_whole() {
    for text in ["solver=admm", "restart=gap", "blur=box:3&border=periodic"] {
        let run = solved(noisy("camera", (120, 100)), &format!("lambda=5&iterations=2&memory=0.1&{text}"));
        assert!(
            tiles(&run) == 0 && texts(&run.report().warnings).join(" ").contains("cannot work in tiles"),
            "{text}"
        );
    }
}

#[test]
fn any_shape_is_tiled_and_a_blow_up_is_called_one() {
    for (width, height) in [(9000, 1), (1, 9000), (97, 131), (33, 400), (129, 64)] {
        let samples = || crate::testing::uniform(2, width * height).iter().map(|draw| *draw as f32).collect();
        let text = "lambda=10&epsilon=1&mode=restore";
        let run = solved(picture(width, 1, samples()), &format!("{text}&memory=0.1"));
        let whole = solved(picture(width, 1, samples()), text);
        assert!(tiles(&run) > 1 && run.driver.status() == Some(Status::Converged));
        assert!(rms_apart(&result(&run), &result(&whole)) < 0.2, "{width} × {height}");
    }
    let run =
        solved(noisy("camera", (120, 100)), "lambda=30&solver=primal-fista&tau=50&momentum=9&memory=0.1");
    assert_eq!(run.driver.status(), Some(Status::Diverged));
    assert!(result(&run).iter().all(|level| level.is_finite()));
}
