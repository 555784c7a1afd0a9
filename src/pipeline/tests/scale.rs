//! Pictures far from 0 to 255: how they are stretched, and that scaling one scales its result.

use super::*;

#[test]
fn narrow_data_is_stretched_past_its_hot_pixels() {
    let mut samples: Vec<u16> = (0..10_000).map(|index| 257 + index % 2571).collect();
    samples[5000] = u16::MAX;
    let picture = prepared(picture(100, 1, samples), "");
    let (low, high) = picture.stretch().unwrap();
    assert!(largest_difference(&[low, high], &[1.0, 11.0]) < 0.05);
    assert_eq!(picture.input().range, (1.0, 255.0));
}

#[test]
fn floats_far_past_one_are_stretched() {
    assert_eq!(prepared(picture(2, 1, vec![0.0_f32, 1000.0]), "").stretch(), Some((0.0, 255_000.0)));
}

#[test]
fn ordinary_flat_and_eight_bit_pictures_are_not_stretched() {
    let (flat, dark) = (picture(2, 1, vec![9_u16, 9]), picture(2, 1, vec![0_u8, 3]));
    for picture in [open("big-endian-lzw.tif"), open("float-32.tif"), flat, dark] {
        assert_eq!(prepared(picture, "").stretch(), None);
    }
}

/// The result over the scale, its λ likewise, and how it ended.
fn unscaled(run: &PlaneRun<impl Source>, scale: f64) -> (Vec<f64>, f64, Option<Status>) {
    (
        levels(&run.result()).iter().map(|level| level / scale).collect(),
        run.report().lambda / scale,
        run.driver.status(),
    )
}

#[test]
fn scaling_a_file_scales_its_result_over_the_whole_range_of_floats() {
    for text in [
        "",
        "solver=pdhg",
        "solver=admm",
        "blur=box:3&iterations=40",
        "blur=box:3&solver=i-admm-g&iterations=10",
    ] {
        let plain = solved(picture(SIDE, 1, terraces()), text);
        let (expected, lambda, status) = unscaled(&plain, 1.0);
        let tol = plain.driver.plan().tol;
        assert!(lambda > 0.0 && rms_apart(&expected, &levels(plain.picture.source())) > 5.0 * tol, "{text}");
        let singles = [1e-37, 1e-25, 1e-9, 1e12, 5e35].map(|scale| {
            (scale, picture(SIDE, 1, terraces().iter().map(|height| (height * scale) as f32).collect()))
        });
        let doubles = [1e-307, 1e-160, 1e80, 1e294]
            .map(|scale| (scale, picture(SIDE, 1, terraces().iter().map(|height| height * scale).collect())));
        for (scale, picture) in singles.into_iter().chain(doubles) {
            let run = solved(picture, text);
            let (result, scaled_lambda, scaled_status) = unscaled(&run, scale);
            assert_eq!((scaled_status, run.report().missing), (status, 0), "{text} at {scale:e}");
            assert!((scaled_lambda / lambda - 1.0).abs() < 0.01, "{text} at {scale:e}: λ = {scaled_lambda}");
            assert!(rms_apart(&result, &expected) < 2.0 * tol, "{text} at {scale:e}");
        }
    }
}

#[test]
fn scaling_an_array_with_its_settings_scales_its_result_bound_and_energy() {
    let array = Array3::from_shape_vec((SIDE, SIDE, 1), terraces()).unwrap();
    for (problem, power) in [("", 1), ("blur=box:3&iterations=30", 2)] {
        let at = |scale: f64| {
            let [lambda, epsilon, tol] = [4.0, 0.1, 0.01].map(|level| level * scale);
            let text = format!("{problem}&lambda={lambda:e}&epsilon={epsilon:e}&tol={tol:e}");
            denoise((&array * scale).view(), &settings(&text)).unwrap()
        };
        let plain = at(2_f64.powi(40));
        for exponent in [-400, -100, 100, 400] {
            let (scaled, scale) = (at(2_f64.powi(40 + exponent)), 2_f64.powi(exponent));
            assert!(
                (&scaled.picture / scale - &plain.picture).abs().mean().unwrap() < 1e-6 * plain.lambda,
                "{exponent}"
            );
            assert!((scaled.bound / scale / plain.bound - 1.0).abs() < 1e-3, "{problem} {exponent}");
            assert!(
                (scaled.energy / scale.powi(power) / plain.energy - 1.0).abs() < 1e-6,
                "{problem} {exponent}"
            );
        }
    }
}

#[test]
fn an_array_of_tiny_floats_is_denoised_and_one_on_a_scale_of_one_gets_a_warning() {
    let array = Array3::from_shape_vec((SIDE, SIDE, 1), terraces()).unwrap();
    let tiny = denoise((&array * 1e-25).view(), &Settings::new()).unwrap();
    let result: Vec<f64> = tiny.picture.iter().map(|height| height * 1e25).collect();
    assert!(
        tiny.status == Status::Converged && tiny.warnings.is_empty() && rms_apart(&result, &truth()) < 1.5
    );
    assert_noted(&denoise((&array / 500.0).view(), &Settings::new()).unwrap().warnings, "span only");
}

#[test]
fn the_bound_covers_the_rounding_of_a_large_offset() {
    // Doubles are 2 apart here, and the minimiser is a whole number from each sample.
    let array = ndarray::array![[[1e16], [1e16 + 100.0]]];
    let result =
        denoise(array.view(), &settings("lambda=1&epsilon=0&model=anisotropic&iterations=5")).unwrap();
    assert!(result.status == Status::Stopped && result.bound >= 1.0);
}
