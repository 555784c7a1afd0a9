//! Noise that differs from place to place.

use super::restoring::{WIDE, bytes, camera, decibels, photo, result, with_noise};
use super::*;
use crate::picture::Region;
use crate::solvers::catalogue::SOLVERS;

/// Noise of one deviation left of a column, and of another from there on.
fn stitched(clean: &[f64], seam: usize, sigmas: [f64; 2]) -> Vec<f64> {
    let [left, right] = sigmas.map(|sigma| with_noise(clean, sigma));
    (0..clean.len()).map(|index| if index % WIDE < seam { left[index] } else { right[index] }).collect()
}

fn columns(levels: &[f64], kept: std::ops::Range<usize>) -> Vec<f64> {
    levels.chunks(WIDE).flat_map(|row| &row[kept.clone()]).copied().collect()
}

fn screenshot() -> Picture {
    bytes(1, stitched(&camera(), 64, [0.0, 18.0]).into_iter())
}

#[test]
fn the_noisy_part_is_restored_as_if_it_filled_the_frame_and_the_quiet_part_is_spared() {
    for (name, seam, sigmas) in
        [("camera", 48, [2.0, 20.0]), ("chelsea", 96, [4.0, 16.0]), ("astronaut", 128, [1.0, 15.0])]
    {
        let (channels, clean) = photo(name);
        let restored = |sigmas, text| {
            let noisy = bytes(channels, stitched(&clean, seam, sigmas).into_iter());
            solved(noisy, &format!("mode=restore&{text}"))
        };
        let error = |run: &PlaneRun<Picture>, part: std::ops::Range<usize>| {
            rms_apart(&columns(&result(run), part.clone()), &columns(&clean, part))
        };
        let (mapped, filled) = (restored(sigmas, ""), restored([sigmas[1]; 2], ""));
        // A solver's own setting leaves the map out.
        let even = restored(sigmas, "restart=gap");
        assert!(mapped.driver.plan().is_weighted && !even.driver.plan().is_weighted);
        let [noisy, at_best] = [&mapped, &filled].map(|run| error(run, seam + 16..WIDE));
        let [quiet, unspared] = [&mapped, &even].map(|run| error(run, 0..seam - 16));
        assert!(
            noisy < 1.2 * at_best && quiet < 0.9 * unspared,
            "{name}: {:?}",
            [noisy, at_best, quiet, unspared]
        );
    }
}

#[test]
fn even_noise_has_no_map() {
    for name in ["camera", "chelsea", "astronaut"] {
        let (channels, clean) = photo(name);
        let run = started(bytes(channels, with_noise(&clean, 15.0).into_iter()), "mode=restore").unwrap();
        assert!(!run.driver.plan().is_weighted, "{name}");
    }
}

#[test]
fn a_map_takes_no_solver_or_model_away() {
    let planned = |picture, runs: &[String]| {
        let runs: Vec<_> = runs.iter().map(|text| settings(&format!("mode=restore&{text}")).values).collect();
        let request = Request { runs: runs.clone(), ..Request::new(&runs[0]) };
        Session::of(picture, Shell::NATIVE).plan_in_hand(&request).ok().map(|planned| planned.plans)
    };
    let methods = |plans: &Vec<crate::run::Plan>| {
        Vec::from_iter(plans.iter().map(|plan| (plan.solver.name, plan.model)))
    };
    let mut weighted = 0;
    for solver in SOLVERS.iter().map(|solver| format!("solver={}", solver.name)) {
        let alone = [vec![solver.clone()], vec![format!("{solver}&model=anisotropic")]];
        for runs in alone.into_iter().chain([vec!["solver=pdhg".to_owned(), solver]]) {
            let even = planned(bytes(1, with_noise(&camera(), 15.0).into_iter()), &runs);
            let uneven = planned(screenshot(), &runs);
            assert!(even.as_ref().map(methods) == uneven.as_ref().map(methods), "{runs:?}");
            weighted += usize::from(uneven.is_some_and(|plans| plans[0].is_weighted));
        }
    }
    assert!(weighted > SOLVERS.len());
}

#[test]
fn tiles_follow_the_same_map() {
    let [whole, tiled] = ["", "&memory=0.4"].map(|text| solved(screenshot(), &format!("mode=restore{text}")));
    assert!(whole.driver.plan().is_weighted && tiled.driver.tiles().is_some());
    let apart = rms_apart(&result(&whole), &result(&tiled));
    assert!(apart < 0.4, "{apart}");
}

#[test]
fn a_preview_has_the_map_of_its_region() {
    let mut session = Session::of(screenshot(), Shell::NATIVE);
    let planned = session.plan_in_hand(&Request::new(&settings("mode=restore").values)).unwrap();
    let preview =
        session.preview(&planned, Region { x: 32, y: 10, width: 121, height: 90, step: 3 }).unwrap();
    let weights = levels(&crate::picture::rows_like(&*preview.picture, |y, columns, out| {
        preview.picture.input().weights.unwrap().raster.read_row(y, columns, out);
    }));
    for row in weights.chunks(41) {
        assert!(
            row[..5].iter().all(|&weight| weight < 0.5) && row[17..].iter().all(|&weight| weight > 0.7),
            "{row:?}"
        );
    }
    let mut run = preview.start(0, Start::Cold, None).unwrap();
    run.advance(Pace::SILENT).unwrap();
    assert_eq!(run.driver.status(), Some(Status::Converged));
}

#[test]
fn a_strength_map_multiplies_it() {
    let restored = |factor: fn(usize) -> f64| {
        let map = ndarray::Array2::from_shape_fn((WIDE, WIDE), |(y, _)| factor(y));
        let settings = settings("mode=restore&threads=1").with_strength_map(map.view()).unwrap();
        let planned = Session::of(screenshot(), Shell::NATIVE).plan_in_hand(&Request::of(&settings)).unwrap();
        let mut run = planned.start(0, Start::Cold, None).unwrap();
        run.advance(Pace::SILENT).unwrap();
        result(&run)
    };
    let (input, plain) = (levels(&screenshot()), result(&solved(screenshot(), "mode=restore")));
    assert!(rms_apart(&restored(|_| 1.0), &plain) < 1e-3);
    let (lower_half, upper, lower) = (restored(|y| f64::from(y >= 96)), ..96 * WIDE, 120 * WIDE..);
    assert_eq!(lower_half[upper], input[upper]);
    assert!(decibels(&input[lower.clone()], &lower_half[lower.clone()], &camera()[lower]) > 4.0);
}
