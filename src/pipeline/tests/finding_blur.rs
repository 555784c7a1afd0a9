//! `blur=auto`, and the deblur's automatic λ on a JPEG.

use std::f64::consts::TAU;

use ndarray::{Array3, s};

use super::*;
use crate::Denoised;
use crate::library::array::to_array;
use crate::testing::uniform;
use crate::threads::Team;

type Pixels = Array3<f64>;
/// Offsets to the right and downwards, each with the same weight.
type Points = Vec<(f64, f64)>;

const MARGIN: usize = 24;

fn photo(name: &str) -> Pixels {
    let file = std::fs::read(format!("{}/www/samples/{name}.png", env!("CARGO_MANIFEST_DIR"))).unwrap();
    to_array(&decode(&file).unwrap()).unwrap().slice_move(s![30..290, 130..390, ..])
}

fn line(length: f64, degrees: f64) -> Points {
    let (rise, run) = degrees.to_radians().sin_cos();
    let distances = (0..200).map(|step| length * ((f64::from(step) + 0.5) / 200.0 - 0.5));
    distances.map(|distance| (distance * run, -distance * rise)).collect()
}

/// A sunflower's spiral, with the radius at each share of the weight given by `radius`.
fn spiral(radius: impl Fn(f64) -> f64) -> Points {
    let point = |step: f64| {
        let (radius, (sin, cos)) = (radius((step + 0.5) / 8000.0), (TAU * 0.381_966_011 * step).sin_cos());
        (radius * cos, radius * sin)
    };
    (0..8000).map(f64::from).map(point).collect()
}

fn disc(radius: f64) -> Points {
    spiral(|share| radius * share.sqrt())
}

/// The middle of a picture as a camera would give it, without the crate's own stencils or borders.
fn shot(sharp: &Pixels, blur: &Points, sigma: f64) -> Pixels {
    let (height, width, channels) = sharp.dim();
    let (height, width) = (height - 2 * MARGIN, width - 2 * MARGIN);
    let mut weights = ndarray::Array2::<f64>::zeros((2 * MARGIN + 1, 2 * MARGIN + 1));
    for (right, down) in blur {
        weights[[down, right].map(|offset| (MARGIN as f64 + offset).round() as usize)] +=
            1.0 / blur.len() as f64;
    }
    let mut random = Random(7);
    let mut pixels = Pixels::from_shape_simple_fn((height, width, channels), || {
        sigma * f64::from(random.normal_pair()[0])
    });
    for ((y, x), &weight) in weights.indexed_iter().filter(|(_, weight)| **weight > 0.0) {
        pixels.scaled_add(weight, &sharp.slice(s![y..y + height, x..x + width, ..]));
    }
    pixels.mapv(|level| level.round().clamp(0.0, 255.0))
}

fn still(sharp: &Pixels, sigma: f64) -> Pixels {
    shot(sharp, &vec![(0.0, 0.0)], sigma)
}

fn through_jpeg(pixels: &Pixels, quality: u8) -> Pixels {
    let (height, width, _) = pixels.dim();
    let (bytes, mut file): (Vec<u8>, _) = (pixels.iter().map(|&level| level as u8).collect(), Vec::new());
    let encoder = jpeg_encoder::Encoder::new(&mut file, quality);
    encoder.encode(&bytes, width as u16, height as u16, jpeg_encoder::ColorType::Luma).unwrap();
    to_array(&decode(&file).unwrap()).unwrap()
}

fn run(pixels: &Pixels, text: &str) -> Denoised {
    denoise(pixels.view(), &settings(&format!("threads=1&{text}"))).unwrap()
}

fn found(pixels: &Pixels) -> String {
    run(pixels, "blur=auto&iterations=0").blur
}

#[track_caller]
fn assert_found(pixels: &Pixels, kind: &str, numbers: &[(f64, f64)]) {
    let blur = found(pixels);
    let words: Vec<&str> = blur.split(':').collect();
    assert_eq!((words[0], words.len() - 1), (kind, numbers.len()), "{blur}");
    for (word, (truth, slack)) in words[1..].iter().zip(numbers) {
        assert!((word.parse::<f64>().unwrap() - truth).abs() <= *slack, "{blur}");
    }
}

fn psnr(result: &Pixels, truth: &Pixels) -> f64 {
    10.0 * (255.0 * 255.0 / (result - truth).mapv(|error| error * error).mean().unwrap()).log10()
}

#[test]
fn each_kind_is_found_with_its_size_and_angle() {
    for sharp in [photo("camera"), photo("coffee")] {
        assert_found(&shot(&sharp, &line(12.5, 32.0), 1.5), "motion", &[(12.5, 0.5), (32.0, 2.0)]);
        assert_found(&shot(&sharp, &line(21.0, 115.0), 1.5), "motion", &[(21.0, 0.7), (115.0, 2.0)]);
        assert_found(&shot(&sharp, &disc(4.1), 1.5), "disc", &[(4.1, 0.2)]);
        let bell = spiral(|share| 2.0 * (-2.0 * (1.0 - share).ln()).sqrt());
        assert_found(&shot(&sharp, &bell, 1.0), "gaussian", &[(2.0, 0.25)]);
    }
}

#[test]
fn a_blur_wider_than_a_block_is_found_in_a_large_picture() {
    // Overlapping squares of all sizes have a photo's spectrum.
    let (side, length) = (640, 75);
    let mut scene = Pixels::zeros((side, side + length, 1));
    for draw in uniform(3, 4 * 6000).chunks(4) {
        let (size, y, x) = (
            (3.0 / (draw[0] + 5e-4).sqrt()) as usize,
            (draw[1] * 640.0) as usize,
            (draw[2] * 715.0) as usize,
        );
        scene
            .slice_mut(s![y..side.min(y + size), x..(side + length).min(x + size), ..])
            .fill(255.0 * draw[3]);
    }
    let shaken = Pixels::from_shape_fn((side, side, 1), |(y, x, _)| {
        scene.slice(s![y, x..x + length, 0]).mean().unwrap().round()
    });
    assert_found(&shaken, "motion", &[(75.0, 1.5), (0.0, 0.5)]);
}

#[test]
fn scale_holes_and_jpeg_do_not_hide_a_blur() {
    let shaken = shot(&photo("camera"), &line(12.5, 32.0), 1.5);
    for scale in [1e-200, 257.0, 1e200] {
        assert_eq!(found(&(&shaken * scale)), found(&shaken), "{scale}");
    }
    let mut holed = shaken.clone();
    holed.slice_mut(s![150..190, 20..70, ..]).fill(f64::NAN);
    holed.iter_mut().step_by(97).for_each(|level| *level = f64::NAN);
    for pixels in [holed, through_jpeg(&shaken, 75)] {
        assert_found(&pixels, "motion", &[(12.5, 0.7), (32.0, 3.0)]);
    }
}

#[test]
fn typing_the_blur_that_was_found_gives_the_same_picture() {
    let soft = shot(&photo("camera"), &disc(4.1), 1.5);
    let automatic = run(&soft, "blur=auto&iterations=5");
    assert_eq!(automatic.picture, run(&soft, &format!("blur={}&iterations=5", automatic.blur)).picture);
}

#[test]
fn sharp_flat_and_random_pictures_have_no_blur() {
    let flat = Pixels::from_elem((200, 200, 1), 128.0);
    for (name, pixels) in [("flat", still(&flat, 0.0)), ("noise", still(&flat, 10.0))] {
        assert_eq!(found(&pixels), "none", "{name}");
    }
    for name in ["astronaut", "camera", "chelsea", "coffee"] {
        assert_eq!([0.0, 20.0].map(|sigma| found(&still(&photo(name), sigma))), ["none"; 2], "{name}");
    }
}

#[test]
fn a_chequerboard_and_long_straight_edges_are_not_blurs() {
    let drawn = |level: &dyn Fn(usize, usize) -> usize| {
        let scene = Pixels::from_shape_fn((260, 260, 1), |(y, x, _)| level(y, x) as f64);
        found(&shot(&scene, &disc(1.0), 2.0))
    };
    assert_eq!(drawn(&|y, x| 255 * ((y / 25 + x / 25) % 2)), "none");
    for (slope, width) in [(15, 61), (30, 23), (30, 37)] {
        assert_eq!(
            drawn(&|y, x| 60 + 25 * ((100 * y + slope * x) / (100 * width) * 7 % 5)),
            "none",
            "{width}"
        );
    }
}

#[test]
fn where_there_is_no_blur_the_run_is_a_plain_one_whatever_the_deblurring_solver() {
    let sharp = still(&photo("camera"), 10.0);
    let (plain, automatic) =
        (run(&sharp, ""), run(&sharp, "blur=auto&solver=bosvs&rho=0.01&border=periodic"));
    assert_eq!(automatic.picture, plain.picture);
    assert_eq!(automatic.warnings, ["border has no effect without a blur."]);
}

#[test]
fn restoring_a_sharp_picture_is_the_same_with_a_search_for_a_blur() {
    let mut random = Random(5);
    let counts = still(&photo("camera"), 0.0)
        .mapv(|level| 0.6 * level + 20.0 + level.sqrt() * f64::from(random.normal_pair()[0]));
    let (plain, automatic) = (run(&counts, "mode=restore"), run(&counts, "mode=restore&blur=auto"));
    assert_noted(&automatic.notes, "shot noise");
    assert_noted(&automatic.notes, "No blur was found");
    assert_eq!(automatic.picture, plain.picture);
}

#[test]
fn restoring_fills_specks_before_it_finds_and_undoes_a_blur() {
    let sharp = photo("camera");
    let (truth, mut shaken) = (still(&sharp, 0.0), shot(&sharp, &line(12.5, 32.0), 1.5));
    let without_specks = psnr(&run(&shaken, "blur=motion:12.5:32&iterations=30").picture, &truth);
    for (level, draw) in shaken.iter_mut().zip(uniform(9, truth.len())).filter(|(_, draw)| *draw < 0.02) {
        *level = if draw < 0.01 { 0.0 } else { 255.0 };
    }
    for blur in ["auto", "motion:12.5:32"] {
        let restored = run(&shaken, &format!("mode=restore&blur={blur}&iterations=30"));
        assert!(psnr(&restored.picture, &truth) > without_specks - 1.0, "{}", restored.blur);
    }
}

#[test]
fn restoring_allows_for_coarse_noise_in_a_deblur() {
    let (sharp, mut random) = (photo("camera"), Random(11));
    let white = sharp.mapv(|_| 128.0 + 11.0 * f64::from(random.normal_pair()[0]));
    let shaken = shot(&sharp, &line(12.5, 32.0), 0.0) + shot(&white, &disc(1.2), 0.0) - 128.0;
    let score = |lambda| {
        let text = format!("mode=restore&blur=motion:12.5:32&iterations=40&lambda={lambda}");
        psnr(&run(&shaken, &text).picture, &still(&sharp, 0.0))
    };
    let best = ["0.3", "1"].map(score).into_iter().fold(0.0, f64::max);
    assert!(score("auto") > best - 1.0);
}

#[test]
fn a_restored_deblur_claims_only_the_reblurred_error_and_says_that_it_has_no_texture() {
    let report = solved(open("grey.jpg"), "mode=restore&blur=box:2&texture=0.5&iterations=3").report();
    assert!(report.claim.contains("re-blurred error at most"), "{}", report.claim);
    assert_noted(&texts(&report.warnings), "texture has no effect with a blur");
}

#[test]
fn planes_share_no_lambda_when_each_finds_its_own_blur() {
    let is_shared = |text| {
        let mut channels = crate::pipeline::channel::Channels::new();
        channels.supply(0, Some(prepared(open("grey.jpg"), "")));
        channels.update(0, &[settings(text).values], &Team::new(1));
        channels.get(0).unwrap().statistics.is_some()
    };
    assert_eq!(["blur=box:2", "blur=auto"].map(is_shared), [true, false]);
}

#[test]
fn a_stack_with_one_deblurred_plane_claims_only_the_reblurred_error() {
    let mut summary = Summary::new(Numbering::PLANES);
    for text in ["lambda=5", "blur=box:2&iterations=20", "lambda=50&iterations=0"] {
        summary.add(solved(open("grey.jpg"), text).report(), 0, Rounding { bound: 0.0, caveat: None }, &[]);
    }
    let report = summary.finish().unwrap().report;
    assert!(report.claim.starts_with("re-blurred error at most"), "{}", report.claim);
    assert_eq!(report.blur, "varies");
}

#[test]
fn the_report_says_why_no_blur_is_undone() {
    let report = solved(open("grey.jpg"), "blur=auto&solver=bos").report();
    assert_eq!((report.problem.name, report.blur.as_str()), ("denoising", "none"));
    assert_noted(&texts(&report.notes), "too small to find a blur in");
    assert_noted(&texts(&report.notes), "bos is not used");
}

#[test]
fn automatic_lambda_comes_within_a_decibel_on_a_jpeg() {
    let sharp = photo("camera");
    let inner = s![3..140, 5..150, ..];
    // Cropped, so that the blocks do not start at the corner.
    let shaken = through_jpeg(&shot(&sharp, &line(15.0, 0.0), 4.0), 75).slice_move(inner);
    let truth = still(&sharp, 0.0).slice_move(inner);
    let score = |lambda| psnr(&run(&shaken, &format!("blur=motion:15:0&lambda={lambda}")).picture, &truth);
    let best = ["0.25", "0.5", "1"].map(score).into_iter().fold(0.0, f64::max);
    assert!(score("auto") > best - 1.0);
}

#[test]
fn pictures_that_were_not_compressed_keep_their_noise_level() {
    let tiles = |side: usize, levels: usize| {
        let level = move |(y, x, _)| (16 * ((y / side + 5 * (x / side)) % levels)) as f64;
        Pixels::from_shape_fn((304, 304, 1), level)
    };
    for sharp in [photo("camera"), photo("coffee"), tiles(8, 2), tiles(16, 2), tiles(8, 13), tiles(64, 13)] {
        for (blur, sigma) in [(disc(2.0), 0.0), (disc(2.0), 0.7), (line(8.0, 0.0), 3.0)] {
            let pixels = shot(&sharp, &blur, sigma);
            let source = crate::library::array::Array::new(pixels.view()).unwrap();
            let picture = Prepared::open(Arc::new(source), &Settings::new().values).unwrap();
            assert_eq!(picture.input().noise_with_compression(), picture.input().noise_level());
        }
    }
}
