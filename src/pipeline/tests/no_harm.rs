//! Scenes that look like noise to a simple estimate, and must stay.

use super::restoring::{WIDE, bytes, camera, decibels, photo, poisson, result, with_noise};
use super::*;
use crate::testing::uniform;

fn drawn(level: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    (0..WIDE * WIDE).map(|index| level(index / WIDE, index % WIDE)).collect()
}

fn restored(channels: usize, levels: &[f64]) -> Vec<f64> {
    result(&solved(bytes(channels, levels.iter().copied()), "mode=restore"))
}

#[test]
fn crowded_stars_keep_their_peaks_and_their_flux() {
    let draws = uniform(11, 3 * 150);
    let star = |y: usize, x: usize, draws: &[f64]| {
        let distance = (y as f64 - 192.0 * draws[0]).hypot(x as f64 - 192.0 * draws[1]);
        15_000.0 * draws[2].powi(3) * (-distance * distance).exp()
    };
    let sky = drawn(|y, x| 1000.0 + draws.chunks(3).map(|draws| star(y, x, draws)).sum::<f64>());
    let noisy = with_noise(&sky, 36.0);
    let run = solved(picture(WIDE, 1, noisy.iter().map(|&count| count as u16).collect()), "mode=restore");
    let after: Vec<f64> = result(&run).iter().map(|level| 257.0 * level).collect();
    let flux = |counts: &[f64]| {
        counts.iter().zip(&sky).filter(|(_, sky)| **sky > 2000.0).map(|(count, _)| count).sum::<f64>()
    };
    assert!((flux(&after) / flux(&sky) - 1.0).abs() < 0.02);
    assert!(decibels(&noisy, &after, &sky) > 4.0);
}

#[test]
fn fringes_are_no_coarse_noise() {
    for (period, angle) in [(3.0, 0.2_f64), (4.0, 0.5), (5.0, 1.3), (6.0, 0.0)] {
        let phase = |y, x| std::f64::consts::TAU * (x as f64 * angle.cos() + y as f64 * angle.sin()) / period;
        let clean = drawn(|y, x| 128.0 + 60.0 * phase(y, x).sin());
        let noisy = with_noise(&clean, 4.0);
        let gain = decibels(&noisy, &restored(1, &noisy), &clean);
        assert!(gain > -0.5, "period {period}: {gain} dB");
    }
}

#[test]
fn dotted_lines_and_halftones_come_back_unchanged() {
    let dotted = drawn(|y, x| if y % 16 == 5 && x % 6 == 2 { 0.0 } else { 255.0 });
    // By diffusing the error along each row and down.
    let mut halftone = camera();
    for index in 0..halftone.len() {
        let dot = if halftone[index] < 128.0 { 0.0 } else { 255.0 };
        let error = std::mem::replace(&mut halftone[index], dot) - dot;
        for (step, share) in [(1, 7.0), (WIDE - 1, 3.0), (WIDE, 5.0), (WIDE + 1, 1.0)] {
            halftone.get_mut(index + step).into_iter().for_each(|level| *level += error * share / 16.0);
        }
    }
    for page in [dotted, halftone] {
        assert!(rms_apart(&restored(1, &page), &page) < 1e-6);
    }
}

#[test]
fn a_black_frame_and_an_empty_channel_stay_black_beside_shot_noise() {
    let (channels, clean) = photo("astronaut");
    let counts = clean
        .iter()
        .zip(uniform(3, clean.len()))
        .map(|(level, draw)| 40.0 + 4.0 * poisson(level / 8.0, draw));
    let counts: Vec<f64> = counts.collect();
    let blanks: [fn(usize) -> bool; 2] = [|index| index % WIDE < 40, |index| index / WIDE % 3 == 2];
    for is_blank in blanks {
        let framed = Vec::from_iter(
            counts.iter().enumerate().map(|(index, &count)| if is_blank(index) { 0.0 } else { count }),
        );
        let after = result(&solved(bytes(channels, framed.into_iter()), "mode=restore&noise-kind=shot"));
        let blank =
            Vec::from_iter((0..after.len()).filter(|&index| is_blank(index)).map(|index| after[index]));
        assert!(rms_apart(&blank, &vec![0.0; blank.len()]) < 0.5);
    }
}

#[test]
fn noise_in_brightness_alone_leaves_the_wiener_filter_stable() {
    let lines = drawn(|y, x| if (x + 2 * y) % 61 < 2 { 20.0 } else { 180.0 });
    // A few blocks are one level bluer, as in a JPEG of a grey page.
    let blue = drawn(|y, x| f64::from((y / 8 * 7 + x / 8 * 3) % 20 == 0));
    let in_color = |grey: &[f64]| {
        let rows = grey.chunks(WIDE).zip(blue.chunks(WIDE));
        let bluer = |grey: &[f64], blue: &[f64]| {
            Vec::from_iter(grey.iter().zip(blue).map(|(grey, blue)| grey + blue))
        };
        Vec::from_iter(rows.flat_map(|(grey, blue)| [grey, grey, &bluer(grey, blue)].concat()))
    };
    let (clean, noisy) = (in_color(&lines), in_color(&with_noise(&lines, 10.0)));
    let gain = decibels(&noisy, &restored(3, &noisy), &clean);
    assert!(gain > 2.0, "{gain} dB");
}

#[test]
fn a_few_long_edges_are_no_jpeg_grid() {
    let boxes = drawn(|y, x| if (24..104).contains(&y) && (40..152).contains(&x) { 30.0 } else { 220.0 });
    let run = started(bytes(1, with_noise(&boxes, 5.0).into_iter()), "mode=restore").unwrap();
    let noise = run.picture.findings.noise.as_ref().unwrap();
    assert!(!noise.spectrum.blocks && (noise.sigma() / 5.0 - 1.0).abs() < 0.12, "{}", noise.sigma());
}

#[test]
fn a_lamp_takes_nothing_from_a_given_strength() {
    let noisy = with_noise(&camera(), 10.0);
    let change = |lamp: f64| {
        let lit = noisy
            .iter()
            .enumerate()
            .map(|(index, level)| (level / 255.0 + if index < 4 * WIDE { lamp } else { 0.0 }) as f32);
        let after = result(&solved(picture(WIDE, 1, lit.collect()), "lambda=8"));
        rms_apart(&after[8 * WIDE..], &noisy[8 * WIDE..])
    };
    assert!((change(500.0) / change(0.0) - 1.0).abs() < 0.1, "{} against {}", change(500.0), change(0.0));
}

#[test]
fn signal_that_rounding_loses_is_warned_of() {
    let warns = |photons: f64, depth| {
        let counts = camera()
            .into_iter()
            .zip(uniform(3, WIDE * WIDE))
            .map(|(level, draw)| poisson(photons * level / 255.0, draw) as u16);
        let run = solved(picture(WIDE, 1, counts.collect()), "mode=restore");
        saved(&run, Format::Tiff, depth).1.writing_notes.iter().any(|note| note.contains("--depth float"))
    };
    assert_eq!([warns(0.3, None), warns(0.3, Some(Depth::Float)), warns(30.0, None)], [true, false, false]);
}

#[test]
fn a_picture_that_is_too_small_to_measure_is_not_called_clean() {
    let strip =
        picture(WIDE, 1, with_noise(&[128.0; 6 * WIDE], 20.0).iter().map(|&level| level as u8).collect());
    assert_eq!(solved(strip, "mode=restore").report().notes[0].kind, "unmeasured");
}
