//! `mode=restore` against scenes whose truth is known, under noise that the tests draw themselves.

use super::*;
use crate::analysis::noise::Kind;
use crate::testing::uniform;

pub(super) const WIDE: usize = 192;

/// The middle of a sample: its channels, and its rows as a solver sees them.
pub(super) fn photo(name: &str) -> (usize, Vec<f64>) {
    let file = std::fs::read(format!("{}/www/samples/{name}.png", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let photo = decode(&file).unwrap().cropped(150, 60, WIDE, WIDE).unwrap();
    (levels(&photo).len() / (WIDE * WIDE), levels(&photo))
}

pub(super) fn camera() -> Vec<f64> {
    photo("camera").1
}

pub(super) fn bytes(channels: usize, levels: impl Iterator<Item = f64>) -> Picture {
    let levels: Vec<f64> = levels.collect();
    let pixels = ndarray::indices((WIDE, WIDE, channels)).into_iter();
    picture(
        WIDE,
        channels,
        pixels.map(|(y, x, band)| levels[(y * channels + band) * WIDE + x].round() as u8).collect(),
    )
}

fn normal(random: &mut Random) -> f64 {
    random.normal_pair()[0].into()
}

pub(super) fn with_noise(clean: &[f64], sigma: f64) -> Vec<f64> {
    let mut random = Random(7);
    clean.iter().map(|level| level + sigma * normal(&mut random)).collect()
}

/// By inversion, from one uniform number.
pub(super) fn poisson(mean: f64, draw: f64) -> f64 {
    let (mut count, mut chance, mut left) = (0.0, (-mean).exp(), draw);
    while left > chance && chance > 0.0 {
        (left, count) = (left - chance, count + 1.0);
        chance *= mean / count;
    }
    count
}

/// 8 photons at white, 40 counts a photon, on an offset of 500. Also gives the true levels.
pub(super) fn photons() -> (Picture, Vec<f64>) {
    let means: Vec<f64> = camera().iter().map(|level| 8.0 * level / 255.0).collect();
    let counts = means.iter().zip(uniform(3, means.len())).map(|(&mean, draw)| poisson(mean, draw));
    let frame = picture(WIDE, 1, counts.map(|count| (40.0 * count + 500.0) as u16).collect());
    (frame, means.iter().map(|mean| (40.0 * mean + 500.0) / 257.0).collect())
}

pub(super) fn peppered(levels: &[f64], share: f64) -> Picture {
    let spoilt = levels.iter().zip(uniform(5, levels.len())).map(|(&level, draw)| match draw {
        _ if draw < share / 2.0 => 0.0,
        _ if draw > 1.0 - share / 2.0 => 255.0,
        _ => level,
    });
    bytes(1, spoilt)
}

pub(super) fn result(run: &PlaneRun<Picture>) -> Vec<f64> {
    levels(&run.result())
}

/// How much nearer to the truth `after` is.
pub(super) fn decibels(before: &[f64], after: &[f64], truth: &[f64]) -> f64 {
    20.0 * (rms_apart(before, truth) / rms_apart(after, truth)).log10()
}

fn median_filtered(levels: &[f64]) -> Vec<f64> {
    let near = |place: usize| [place.saturating_sub(1), place, (place + 1).min(WIDE - 1)];
    let median = |index: usize| {
        let mut nine = near(index / WIDE).map(|y| near(index % WIDE).map(|x| levels[y * WIDE + x]));
        nine.as_flattened_mut().sort_by(f64::total_cmp);
        nine[1][1]
    };
    (0..levels.len()).map(median).collect()
}

fn kind(run: &PlaneRun<Picture>) -> Kind {
    run.picture.findings.noise.as_ref().unwrap().level_function.kind
}

#[test]
fn white_noise_is_measured_and_restored_better_than_by_the_solve_alone() {
    let leads = [("astronaut", 10.0), ("chelsea", 25.0), ("camera", 15.0)].map(|(name, sigma)| {
        let (channels, clean) = photo(name);
        let noisy = || bytes(channels, with_noise(&clean, sigma).into_iter());
        let (exact, restored) = (solved(noisy(), ""), solved(noisy(), "mode=restore"));
        let found = restored.picture.findings.noise.as_ref().unwrap().sigma();
        assert!((found / sigma - 1.0).abs() < 0.12, "{name}: σ = {found}");
        assert_eq!((kind(&restored), restored.picture.findings.specks), (Kind::Even, 0));
        decibels(&result(&exact), &result(&restored), &clean)
    });
    assert!(leads.iter().all(|&lead| lead > 0.2) && leads.iter().sum::<f64>() / 3.0 > 0.6, "{leads:?} dB");
}

#[test]
fn salt_and_pepper_is_restored_better_than_by_a_median() {
    for (share, sigma, least) in [(0.08, 0.0, 6.0), (0.03, 12.0, 2.0)] {
        let noisy = peppered(&with_noise(&camera(), sigma), share);
        let median = median_filtered(&levels(&noisy));
        let lead = decibels(&median, &result(&solved(noisy, "mode=restore")), &camera());
        assert!(lead > least, "{share}: {lead} dB");
    }
}

#[test]
fn shot_noise_is_fitted_with_its_offset_and_comes_back_without_bias() {
    let (frame, truth) = photons();
    let (before, run) = (levels(&frame), solved(frame, "mode=restore"));
    let (photon, dark) = run.picture.findings.noise.as_ref().unwrap().level_function.photon.unwrap();
    assert!(
        (257.0 * photon / 40.0 - 1.0).abs() < 0.1 && (257.0 * dark - 500.0).abs() < 10.0,
        "{photon}, {dark}"
    );
    let after = result(&run);
    assert!(decibels(&before, &after, &truth) > 11.0);
    // The curve's own inverse would be a quarter of a photon too dark.
    let bias = after.iter().zip(&truth).map(|(after, truth)| after - truth).sum::<f64>() / truth.len() as f64;
    assert!((257.0 * bias / 40.0).abs() < 0.06, "{bias}");
}

#[test]
fn speckle_is_told_from_shot_noise_and_keeps_its_mean() {
    let truth: Vec<f64> = camera().iter().map(|level| ((level + 10.0) / 255.0).powi(2)).collect();
    let draws = uniform(9, 2 * truth.len());
    // Two looks: the mean of two exponential numbers.
    let speckled = truth.iter().zip(draws.chunks(2)).map(|(mean, two)| -mean * (two[0] * two[1]).ln() / 2.0);
    let input = picture(WIDE, 1, speckled.map(|intensity| intensity as f32).collect());
    let amplitudes = |levels: &[f64]| levels.iter().map(|level| (level / 255.0).sqrt()).collect::<Vec<_>>();
    let (before, run) = (amplitudes(&levels(&input)), solved(input, "mode=restore"));
    let looks = run.picture.findings.noise.as_ref().unwrap().level_function.looks.unwrap();
    assert!((looks - 2.0).abs() < 0.3, "{looks}");
    let (after, true_amplitudes) = (result(&run), truth.iter().map(|mean| mean.sqrt()).collect::<Vec<_>>());
    assert!(decibels(&before, &amplitudes(&after), &true_amplitudes) > 9.0);
    let ratio = after.iter().sum::<f64>() / 255.0 / truth.iter().sum::<f64>();
    assert!((ratio - 1.0).abs() < 0.04, "{ratio}");
}

#[test]
fn hot_pixels_go_and_faint_stars_stay() {
    let from_star = |place: usize| (place % 24) as f64 - 12.0;
    let sky = (0..WIDE * WIDE).map(|index| {
        let squared = from_star(index / WIDE).powi(2) + from_star(index % WIDE).powi(2);
        20.0 + 40.0 * (-squared / (2.0 * 1.2 * 1.2)).exp()
    });
    let mut frame = with_noise(&sky.collect::<Vec<_>>(), 4.0);
    let at =
        |offset: usize| (0..64).map(move |cell| (24 * (cell / 8) + offset) * WIDE + 24 * (cell % 8) + offset);
    at(4).zip(0..).for_each(|(index, step)| frame[index] += 45.0 + 2.5 * f64::from(step));
    let after = result(&solved(bytes(1, frame.into_iter()), "mode=restore"));
    assert!(at(4).all(|index| after[index] < 26.0));
    let peak = at(12).map(|index| after[index] - 20.0).sum::<f64>() / 64.0;
    assert!(peak > 0.7 * 40.0, "{peak}");
}

#[test]
fn clean_pictures_are_left_nearly_alone() {
    // Strokes one pixel wide, each with the dot of an i.
    let is_ink = |y: usize, x: usize| x % 5 == 1 && (y % 13 == 2 || (4..10).contains(&(y % 13)));
    let print = (0..WIDE * WIDE).map(|index| if is_ink(index / WIDE, index % WIDE) { 0.0 } else { 255.0 });
    for (channels, clean) in [photo("astronaut"), photo("chelsea"), photo("camera"), (1, print.collect())] {
        let run = solved(bytes(channels, clean.iter().copied()), "mode=restore");
        assert_eq!(run.picture.findings.specks, 0);
        assert!(rms_apart(&result(&run), &clean) < 3.0);
    }
}

#[test]
fn each_finding_can_be_overruled() {
    let specked = || peppered(&camera(), 0.02);
    assert_eq!(solved(specked(), "mode=restore&specks=off").picture.findings.specks, 0);
    assert!(solved(specked(), "specks=on").picture.findings.specks > 500);
    for (word, wanted) in [("even", Kind::Even), ("shot", Kind::Shot), ("speckle", Kind::Speckle)] {
        let run = solved(photons().0, &format!("mode=restore&noise-kind={word}"));
        assert!(kind(&run) == wanted && result(&run).iter().all(|level| level.is_finite()));
    }
}

#[test]
fn restore_with_every_stage_off_is_the_exact_solve() {
    let (channels, clean) = photo("coffee");
    // Far from the ends of the range, since `restore` also undoes clipping.
    let noisy = || bytes(channels, with_noise(&clean, 15.0).iter().map(|level| 64.0 + level / 2.0));
    let given = "lambda=9&color-strength=2&solver=aamm";
    let bare = solved(noisy(), &format!("{given}&mode=restore&specks=off&noise-kind=even&texture=0"));
    assert_eq!(result(&bare), result(&solved(noisy(), given)));
    assert!(!bare.report().is_staged);
}

#[test]
fn exact_warns_of_the_noise_that_it_leaves_and_of_no_other() {
    let advice = |input: Picture| texts(solved(input, "iterations=0").report().advice()).join(" ");
    assert!(advice(peppered(&camera(), 0.05)).contains("has specks, which mode=restore removes"));
    assert!(advice(photons().0).contains("has shot noise, which mode=restore removes"));
    assert_eq!(advice(bytes(1, with_noise(&camera(), 15.0).into_iter())), "");
    assert_eq!(advice(bytes(1, camera().into_iter())), "");
}

#[test]
fn the_bound_is_said_to_be_on_the_inner_solve() {
    let run = solved(photons().0, "mode=restore");
    assert!(run.report().claim.starts_with("in the inner solve, within"));
    assert_eq!(saved(&run, Format::Png, None).1.caveat, None);
}

#[test]
fn texture_blends_without_another_solve() {
    // Far from the ends of the range, where undoing the clipping would bend the blend.
    let noisy = bytes(1, with_noise(&camera(), 15.0).iter().map(|level| 64.0 + level / 2.0));
    let mut session = Session::of(noisy, Shell::NATIVE);
    let mut first = session.run(&settings("threads=1&mode=restore").values, Start::Cold, None).unwrap();
    first.advance(Pace::SILENT).unwrap();
    let (iterations, mut results) = (first.driver.iterations(), vec![result(&first)]);
    let mut run = first;
    for share in ["0", "0.25"] {
        let values = settings(&format!("threads=1&mode=restore&texture={share}")).values;
        run = session.run(&values, Start::Warm, Some(run)).unwrap();
        assert!(run.driver.iterations() == iterations && !run.driver.is_warm());
        results.push(result(&run));
    }
    assert!(rms_apart(&results[0], &results[1]) > 0.5);
    assert!(rms_apart(&crate::testing::mix(&[(0.25, &results[0]), (0.75, &results[1])]), &results[2]) < 1e-9);
}

#[test]
fn restoring_does_not_depend_on_the_threads() {
    let (channels, clean) = photo("astronaut");
    let inputs: [&dyn Fn() -> Picture; 3] = [
        &|| bytes(channels, with_noise(&clean, 20.0).into_iter()),
        &|| peppered(&with_noise(&camera(), 10.0), 0.03),
        &|| photons().0,
    ];
    for input in inputs {
        assert_eq!(
            result(&solved(input(), "mode=restore")),
            result(&solved(input(), "mode=restore&threads=3"))
        );
    }
}

#[test]
fn restoring_scales_with_the_picture_and_leaves_its_holes() {
    let noisy = with_noise(&camera(), 15.0);
    let is_hole = |index: usize| (40..70).contains(&(index / WIDE)) && (90..140).contains(&(index % WIDE));
    let restored = |gain: f64| {
        let samples =
            (0..noisy.len()).map(|index| if is_hole(index) { f64::NAN } else { gain * noisy[index] });
        let after = result(&solved(picture(WIDE, 1, samples.collect()), "mode=restore"));
        assert!((0..after.len()).all(|index| after[index].is_nan() == is_hole(index)));
        let level = |index: usize| if is_hole(index) { 0.0 } else { after[index] / gain / 255.0 };
        (0..after.len()).map(level).collect::<Vec<_>>()
    };
    let truth: Vec<f64> =
        camera().iter().zip(0..).map(|(&v, index)| if is_hole(index) { 0.0 } else { v }).collect();
    let usual = restored(1.0);
    assert!(rms_apart(&usual, &truth) < 8.0);
    for gain in [1e-25, 1e25] {
        assert!(rms_apart(&restored(gain), &usual) < 0.2, "{gain}");
    }
}

#[test]
fn pictures_of_any_shape_are_restored() {
    for (width, height) in [(1, 1), (1, 40), (40, 1), (2, 3), (7, 9), (17, 33)] {
        for text in ["mode=restore", "mode=restore&lambda=9&specks=on&noise-kind=shot", "noise-kind=speckle"]
        {
            let samples = uniform(1, 3 * width * height).iter().map(|draw| (255.0 * draw) as u8).collect();
            let after = result(&solved(picture(width, 3, samples), text));
            assert!(after.iter().all(|level| (-128.0..384.0).contains(level)), "{width} × {height}, {text}");
        }
    }
}
