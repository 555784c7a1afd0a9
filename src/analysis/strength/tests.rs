//! The automatic λ follows noise and leaves detail alone.

use std::fs;
use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Color, Input};
use crate::formats::tests::*;
use crate::picture::noise::Random;
use crate::picture::samples::Sample;
use crate::picture::{Format, Picture, Raster};

const PHOTOS: [&str; 4] = ["astronaut", "camera", "chelsea", "coffee"];

fn photo(name: &str) -> Picture {
    decode(&fs::read(in_crate(&format!("www/samples/{name}.png"))).unwrap()).unwrap()
}

fn input(pixels: &dyn Raster, contrast: f64) -> Input<'_> {
    Input {
        pixels,
        missing: None,
        range: (0.0, 255.0),
        contrast,
        cache: None,
        spectrum: None,
        axes: &[],
        weights: None,
    }
}

fn automatic_lambda(picture: &dyn Raster, color: Color, contrast: f64) -> f64 {
    input(picture, contrast).automatic_lambda(color)
}

fn noise_level(picture: &dyn Raster) -> f64 {
    input(picture, 1.0).noise_level()
}

fn lambda(picture: &dyn Raster) -> f64 {
    automatic_lambda(picture, Color::LumaChroma, 1.0)
}

/// A float picture from the grey level at each column, row and band.
fn drawn(side: usize, bands: usize, level: impl Fn(usize, usize, usize) -> f64) -> Picture {
    let sample =
        |index: usize| f32::from_level(level(index / bands % side, index / bands / side, index % bands));
    picture(side, bands, (0..side * side * bands).map(sample).collect())
}

/// The grey level of a picture at a column, row and band.
fn lookup(picture: &Picture) -> impl Fn(usize, usize, usize) -> f64 + use<> {
    let (levels, size) = (file_levels(picture), picture.size());
    move |x, y, band| levels[(y * size.width + x) * size.bands + band]
}

fn white_noise(bands: usize, sigma: f64) -> Picture {
    drawn(300, bands, |_, _, _| 0.0).noisy(sigma, 1)
}

#[track_caller]
fn assert_within(value: f64, range: RangeInclusive<f64>) {
    assert!(range.contains(&value), "{value} is outside {range:?}");
}

#[test]
fn white_noise_gets_about_half_its_sigma() {
    for name in PHOTOS {
        for sigma in [10.0, 25.0] {
            assert_within(lambda(&photo(name).noisy(sigma, 1)) / sigma, 0.35..=0.8);
        }
    }
}

#[test]
fn noise_is_found_after_jpeg() {
    for name in PHOTOS {
        assert_within(lambda(&rewritten(&photo(name).noisy(15.0, 1), Format::Jpeg)), 5.0..=12.0);
    }
}

#[test]
fn noise_without_a_finest_scale_is_found() {
    let (scene, noise) = (lookup(&photo("coffee")), lookup(&white_noise(3, 16.0)));
    let blurred = |x, y, band| {
        let taps = (0..9).map(|tap| {
            [1.0, 2.0, 1.0][tap % 3] * [1.0, 2.0, 1.0][tap / 3] * noise(x + tap % 3, y + tap / 3, band)
        });
        taps.sum::<f64>() / 16.0
    };
    let noisy = drawn(290, 3, |x, y, band| scene(x, y, band) + blurred(x, y, band));
    assert!(noise_level(&noisy) < 3.0);
    assert_within(lambda(&noisy), 4.0..=12.0);
}

#[test]
fn noise_that_compression_made_blocky_is_found() {
    let scene = drawn(300, 1, |x, _, _| 40.0 + x as f64 / 2.0).noisy(5.0, 1);
    let (samples, mut file) =
        (levels(&scene).into_iter().map(u8::from_level).collect::<Vec<_>>(), Vec::new());
    jpeg_encoder::Encoder::new(&mut file, 60)
        .encode(&samples, 300, 300, jpeg_encoder::ColorType::Luma)
        .unwrap();
    let compressed = decode(&file).unwrap();
    assert!(noise_level(&compressed) < 1.0);
    assert_within(lambda(&compressed), 3.0..=10.0);
}

#[test]
fn noise_that_grows_with_brightness_is_not_judged_by_the_shadows() {
    let noise = lookup(&white_noise(1, 1.0));
    let noisy = drawn(300, 1, |x, y, _| x as f64 / 2.0 + (2.0 * x as f64).sqrt() * noise(x, y, 0));
    assert_within(lambda(&noisy), 10.0..=20.0);
}

#[test]
fn clean_photos_get_next_to_nothing() {
    for name in PHOTOS {
        assert_within(lambda(&photo(name)), 0.0..=1.0);
    }
}

#[test]
fn dense_texture_is_not_taken_for_noise() {
    // Overlapping pebbles, with nothing flat between them.
    let (mut random, mut pebbles) = (Random(1), vec![0.0; 256 * 256]);
    for _ in 0..20_000 {
        let [x, y, size, level, ..] = random.bits().to_le_bytes().map(usize::from);
        let radius = 2 + size % 4;
        for (across, down) in
            (0..=2 * radius).flat_map(|across| (0..=2 * radius).map(move |down| (across, down)))
        {
            if across.abs_diff(radius).pow(2) + down.abs_diff(radius).pow(2) <= radius * radius {
                pebbles[(y + down) % 256 * 256 + (x + across) % 256] =
                    (level + 3 * across * down) as f64 / 2.0;
            }
        }
    }
    for bands in [1, 3] {
        assert_within(
            lambda(&drawn(256, bands, |x, y, band| pebbles[y * 256 + x] * [0.7, 1.0, 0.4][band])),
            0.0..=1.0,
        );
    }
}

#[test]
fn regular_patterns_are_not_taken_for_noise() {
    for cell in [1, 3, 5] {
        assert_within(lambda(&drawn(200, 1, |x, y, _| ((x / cell + y / cell) % 2 * 200) as f64)), 0.0..=1.0);
    }
}

#[test]
fn flat_or_transparent_surroundings_do_not_hide_the_noise() {
    let noise = lookup(&white_noise(1, 10.0));
    let inside = |x: usize, y: usize| x.abs_diff(150).pow(2) + y.abs_diff(150).pow(2) < 80 * 80;
    for bands in [1, 2] {
        let disc =
            drawn(300, bands, |x, y, band| if inside(x, y) { [noise(x, y, 0), 255.0][band] } else { 0.0 });
        assert_within(lambda(&disc), 6.0..=9.0);
    }
}

#[test]
fn lambda_scales_with_the_data() {
    let level = lookup(&photo("chelsea").noisy(10.0, 1));
    let at = |scale: f64| {
        automatic_lambda(&drawn(300, 3, |x, y, band| level(x, y, band) * scale), Color::LumaChroma, scale)
            / scale
    };
    for scale in [1e-6, 1e-2, 1e6] {
        assert_within(at(scale) / at(1.0), 0.999..=1.001);
    }
}

#[test]
fn coupled_channels_get_more_and_grey_ignores_the_mode() {
    let ratio = |picture: &Picture, color| automatic_lambda(picture, color, 1.0) / lambda(picture);
    assert_within(ratio(&white_noise(3, 10.0), Color::Coupled), 1.7..=1.9);
    assert_within(ratio(&white_noise(3, 10.0), Color::PerChannel), 0.9..=1.1);
    assert_eq!(ratio(&white_noise(1, 10.0), Color::Coupled), 1.0);
}

#[test]
fn noise_level_is_within_a_tenth_of_sigma() {
    for name in PHOTOS {
        assert_within(noise_level(&photo(name).noisy(10.0, 1)), 9.0..=11.0);
    }
}

#[test]
fn any_size_works_and_less_than_a_window_gets_zero() {
    for (width, height) in [(1, 1), (1, 300), (300, 15), (16, 16), (17, 300), (25, 24)] {
        let noise = white_noise(3, 10.0).cropped(0, 0, width, height).unwrap();
        assert_within(lambda(&noise), if width.min(height) < 16 { 0.0..=0.0 } else { 3.0..=15.0 });
    }
    assert_eq!(lambda(&drawn(50, 3, |_, _, _| 77.0)), 0.0);
}

#[test]
fn huge_picture_is_only_sampled() {
    struct Huge(AtomicUsize);
    impl Raster for Huge {
        fn width(&self) -> usize {
            20_000
        }
        fn height(&self) -> usize {
            10_000
        }
        fn channels(&self) -> usize {
            1
        }
        fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
            self.0.fetch_add(out.len(), Ordering::Relaxed);
            for (level, x) in out.iter_mut().zip(columns) {
                *level = (Random((y * 20_000 + x) as u64).bits() % 32) as f64;
            }
        }
    }
    let huge = Huge(AtomicUsize::new(0));
    assert!(lambda(&huge) > 5.0);
    assert!(huge.0.into_inner() < 1_000_000);
}
