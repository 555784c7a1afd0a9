//! Whatever two settings meet on whatever kind of input, "converged" is true.
//!
//! The truth is a far tighter solve by the plainest route: the picture that the solver saw, as an array on 0..255, by
//! PDHG, whole and on one thread. `run::tests` checks that route against a conic solver.

use std::collections::HashMap;

use super::*;
use crate::library::array::to_array;
use crate::picture::Raster;
use crate::testing::uniform;

const WIDTH: usize = 47;
const HEIGHT: usize = 40;
/// The truth's own bound, on its scale of 0..255.
const TIGHT: f64 = 0.004;

const SETTINGS: &str = "lambda=0 lambda=auto epsilon=0 epsilon=auto-sized model=isotropic model=anisotropic \
    color=coupled color=per-channel color-strength=5 solver=auto solver=aamm-inexact solver=aadm solver=rows-columns \
    solver=dual-fista solver=primal-fista solver=pdhg solver=admm solver=admm-relaxed solver=sor solver=custom \
    momentum=off momentum=1.2 restart=gap inner=1 tau=3 relaxation=2.2 tol=auto-sized iterations=7 threads=3 \
    memory=0.1 missing=none missing=0 mode=restore specks=on noise-kind=shot texture=0.5 blur=auto";

/// A kind of input, and the grey levels that stand for one of an ordinary picture's.
fn input(kind: usize) -> (Picture, f64) {
    let bands = [1, 3, 4, 1, 3, 1, 1, 3][kind];
    let noise = uniform(kind as u64, WIDTH * HEIGHT * bands);
    let scene = noise.iter().enumerate().map(|(index, noise)| {
        let (x, y, band) = (index / bands % WIDTH, index / bands / WIDTH, index % bands);
        let is_hole = (9..15).contains(&x) && y > 30;
        (is_hole, band, (30 + 60 * ((x / 16 + y / 14 + band) % 3)) as f64 + 50.0 * noise)
    });
    let floats = |gain: f64, hole: Option<f64>| -> Vec<f64> {
        scene
            .clone()
            .map(|(is_hole, _, level)| hole.filter(|_| is_hole).unwrap_or(gain * level / 255.0))
            .collect()
    };
    let singles = |gain, hole| floats(gain, hole).into_iter().map(|number| number as f32).collect();
    match kind {
        0..=2 => {
            let hidden =
                scene.map(|(is_hole, band, level)| if is_hole && band == 3 { 0 } else { level as u8 });
            (picture(WIDTH, bands, hidden.collect()), 1.0)
        }
        3 => {
            let depths = scene.map(|(is_hole, _, level)| if is_hole { 0 } else { (8.0 * level) as u16 });
            (picture(WIDTH, bands, depths.collect()), 8.0 / 257.0)
        }
        4 => (picture::<f32>(WIDTH, bands, singles(1.0, Some(f64::NAN))), 1.0),
        5 => (picture::<f32>(WIDTH, bands, singles(1e-25, None)), 1e-25),
        6 => (picture::<f32>(WIDTH, bands, singles(4e3, Some(f32::MIN.into()))), 4e3),
        _ => (picture(WIDTH, bands, floats(1e30, None).iter().map(|number| number + 1e32).collect()), 1e30),
    }
}

fn plain_solution(run: &PlaneRun<Picture>, unit: f64) -> Array3<f64> {
    let (plan, report, least) = (run.driver.plan(), run.report(), run.picture.input().range.0);
    let mut seen = to_array(&*run.picture).unwrap().mapv(|level| (level - least) / unit);
    for ((y, x, channel), level) in seen.indexed_iter_mut() {
        if run.picture.missing().is_some_and(|holes| holes.contains(y, x, channel)) {
            *level = f64::NAN;
        }
    }
    let text = format!(
        "lambda={:e}&epsilon={:e}&model={}&color={}&color-strength={:e}&solver=pdhg&tol={TIGHT}&iterations=99999&threads=1",
        plan.lambda / unit,
        plan.epsilon / unit,
        report.model,
        report.color,
        plan.color_strength
    );
    let mut settings = settings(&text);
    if let Some(weights) = run.picture.input().weights {
        let map = to_array(weights.raster).unwrap().remove_axis(ndarray::Axis(2));
        settings = settings.with_strength_map(map.view()).unwrap();
    }
    let truth = denoise(seen.view(), &settings).unwrap();
    assert_eq!(truth.status, Status::Converged, "{text}");
    truth.picture * unit + least
}

#[test]
fn converged_is_never_false() {
    let all: Vec<&str> = SETTINGS.split_whitespace().collect();
    let pairs = (0..all.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
    let mut truths = HashMap::new();
    let (mut checked, mut in_tiles, mut refused, mut fell_short) = (0, 0, 0, 0);
    for ((first, second), draw) in pairs.zip(uniform(2017, all.len().pow(2))) {
        let kind = (8.0 * draw) as usize;
        let (picture, unit) = input(kind);
        let text = format!("lambda={:e}&iterations=600&threads=1&{}&{}", 8.0 * unit, all[first], all[second])
            .replace("auto-sized", &format!("{:e}", 0.02 * unit));
        let Ok(mut run) = started(picture, &text) else {
            refused += 1;
            continue;
        };
        run.advance(Pace::SILENT).unwrap();
        let (plan, report) = (run.driver.plan(), run.report());
        if report.status != Some(Status::Converged) {
            assert!(report.shortfall.is_some() || report.blur != "none", "{text} on kind {kind}");
            fell_short += 1;
            continue;
        }
        assert!(report.latest.bound <= plan.tol, "{text} on kind {kind}");
        // Tiles may keep nothing of the solve inside the stages.
        if report.is_staged && run.driver.keeps_finished() {
            continue;
        }

        // The stages may have changed the scale.
        let (least, greatest) = run.picture.input().range;
        let unit = (greatest - least) / 255.0;
        let seen: Vec<u64> = levels(&*run.picture).into_iter().map(f64::to_bits).collect();
        let strengths = (plan.lambda, plan.color_strength, plan.is_weighted);
        let objective = format!("{:?}", (strengths, plan.epsilon, report.model, report.color));
        let truth =
            truths.entry((seen, report.missing, objective)).or_insert_with(|| plain_solution(&run, unit));
        let solved = to_array(&run.driver.picture(&*run.picture)).unwrap();
        let errors: Vec<f64> =
            ((solved - &*truth) / unit).into_iter().filter(|error| !error.is_nan()).collect();
        assert_eq!(errors.len(), WIDTH * HEIGHT * run.picture.channels() - report.missing);
        let error = rms_apart(&errors, &vec![0.0; errors.len()]);
        let allowed = (report.latest.bound + run.driver.kept_error()) / unit + TIGHT;
        assert!(error <= allowed, "{text} on kind {kind}: {error} against {allowed}");
        (checked, in_tiles) = (checked + 1, in_tiles + usize::from(report.tiles.is_some()));
    }
    let counts = (checked, in_tiles, refused, fell_short);
    assert!(checked >= 450 && in_tiles >= 5 && refused >= 10 && fell_short >= 30, "{counts:?}");
}
