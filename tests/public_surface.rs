//! What the crate promises to every later release. Add to these lists, and never take from them.

use ndarray::{Array3, s};
use overrelax::{Denoised, Error, Settings, Status, denoise};

#[test]
fn every_promised_setting_is_accepted() {
    let promised = [
        ("lambda", "auto 0 30"),
        ("epsilon", "0 0.1"),
        ("model", "squares isotropic anisotropic"),
        ("color", "coupled per-channel luma-chroma"),
        ("solver", "aamm aamm-inexact aadm aadm-averaged rows-columns dual-fista primal-fista pdhg"),
        ("solver", "admm admm-accelerated admm-relaxed admm-proximal bos bosvs l-admm-g i-admm-g"),
        ("inner", "1 100"),
        ("momentum", "on off constant 0.9"),
        ("restart", "off objective gap"),
        ("tol", "0 0.1"),
        ("iterations", "0 10000"),
        ("threads", "auto 1 256"),
        ("backend", "auto cpu gpu"),
        ("blur", "none auto box:9 gaussian:1.5 disc:3 motion:9:30"),
        ("border", "reflect periodic"),
        ("wavelet", "0 0.25"),
        ("missing", "auto none 0 -9999 -3.4e38"),
        ("tau", "0.5"),
        ("tau-prime", "0.5"),
        ("sigma", "0.5"),
        ("theta", "0 1"),
        ("steps", "decreasing best theta-one"),
        ("extrapolate", "primal dual"),
        ("relaxation", "1 2"),
        ("rho", "0.1"),
        ("delta", "1.01"),
        ("alpha", "0.9"),
        ("lipschitz", "known search"),
        ("accuracy", "adaptive 0.001"),
        ("solver", "sor pdhg-long custom auto"),
        ("mode", "exact restore"),
        ("specks", "auto on off"),
        ("noise-kind", "auto even shot speckle"),
        ("texture", "0 0.5 1"),
        ("color-strength", "auto 0.01 100"),
        ("memory", "0.1 360"),
    ];
    for (name, values) in promised {
        for value in values.split(' ') {
            assert!(Settings::new().with(name, value).is_ok(), "{name}={value}");
        }
    }
}

#[test]
fn two_pixels_move_towards_each_other_by_lambda() {
    let settings =
        [("lambda", "10"), ("epsilon", "0"), ("model", "anisotropic"), ("inner", "2"), ("solver", "aamm")];
    let settings =
        settings.into_iter().try_fold(Settings::new(), |all, (name, value)| all.with(name, value)).unwrap();
    let Denoised { picture, status, bound, iterations, ms, energy, lambda, warnings, .. } =
        denoise(ndarray::array![[[0_u8], [100]]].view(), &settings).unwrap();
    assert_eq!(
        (picture, status, iterations, lambda),
        (ndarray::array![[[10.0], [90.0]]], Status::Converged, 1, 10.0)
    );
    assert!(bound <= 0.1 && ms >= 0.0 && (energy - 90.0).abs() < 1e-4);
    assert_eq!(warnings, ["inner has no effect on aamm."]);
}

#[test]
fn a_strength_map_multiplies_lambda_by_its_mean_over_an_edge() {
    fn is_plain_data(_: &(impl Clone + PartialEq + Send + Sync + std::panic::UnwindSafe)) {}
    let settings = [("lambda", "10"), ("epsilon", "0"), ("model", "anisotropic"), ("tol", "0.001")];
    let plain =
        settings.into_iter().try_fold(Settings::new(), |all, (name, value)| all.with(name, value)).unwrap();
    let settings = plain.clone().with_strength_map(ndarray::array![[1.0, 3.0]].view()).unwrap();
    is_plain_data(&settings);
    let result = denoise(ndarray::array![[[0_u8], [100]]].view(), &settings).unwrap();
    assert!((result.picture[[0, 0, 0]] - 20.0).abs() <= 0.001 && (result.energy - 160.0).abs() < 0.01);

    let misfit = denoise(Array3::<u8>::zeros((2, 1, 1)).view(), &settings).unwrap_err();
    assert!(misfit.to_string().contains("2 pixels wide and 1 high. It must be 1 by 2"), "{misfit}");
    for (factor, words) in [(-0.5, "-0.5"), (f64::NAN, "NaN"), (f64::INFINITY, "inf"), (2e6, "a million")] {
        let error = plain.clone().with_strength_map(ndarray::array![[1.0, factor]].view()).unwrap_err();
        assert!(
            matches!(&error, Error::Picture(text) if text.contains(words) && text.contains("column 1")),
            "{error}"
        );
    }
    assert!(plain.with_strength_map(ndarray::Array2::zeros((0, 3)).view()).is_err());
}

#[test]
fn a_result_says_what_was_solved() {
    let settings = Settings::new().with("solver", "rows-columns").unwrap();
    let Denoised { mode, solver, model, color, epsilon, blur, claim, findings, notes, curve, .. } =
        denoise(Array3::<u8>::zeros((2, 2, 3)).view(), &settings).unwrap();
    assert_eq!(
        (mode, solver, model, color, epsilon, &blur[..]),
        ("exact", "rows-columns", "anisotropic", "per-channel", 0.0, "none")
    );
    assert!(claim.contains("grey levels") && findings.is_none() && notes.is_empty());
    assert_eq!(curve[0].iteration, 0);
}

/// Each is projected gradient with a step of 1/8λ, so two iterations move two pixels by a known amount.
#[test]
fn every_promised_word_of_a_rule_keeps_its_meaning() {
    for rule in [
        "each: xi = project(xi + D(f - lambda * Dt(xi)) / (8 * lambda))",
        "start: ξ = zeros; τ = 1/(8λ)\neach: ξ ← Π((ξ + τ∇(f − λDᵀξ)) / (1 + τε)) # pasted",
        "start: c = 8 in [1, 9]\neach: g = D(f - lambda * Dt(xi)); xi = project(xi + (even(g) + odd(g)) / c / lambda)",
        "start: c = max(min(sqrt(64), 3^2), abs(-1)) * dot(f, f) / norm(f)^2
         each: xi = if k >= 1 then project(xi + D(f - lambda * Dt(xi)) / (c * lambda)) else zeros",
    ] {
        let settings = [("lambda", "100"), ("epsilon", "0"), ("iterations", "2"), ("rule", rule)];
        let settings =
            settings.into_iter().try_fold(Settings::new(), |all, (name, value)| all.with(name, value));
        let result = denoise(ndarray::array![[[0_u8], [64]]].view(), &settings.unwrap()).unwrap();
        // A step takes an eighth of the difference from each: 8, and then 6.
        assert!((result.picture[[0, 0, 0]] - 14.0).abs() < 1e-3, "{rule}: {}", result.picture);
    }
}

#[test]
fn any_memory_order_gives_the_same_result() {
    let planar = Array3::from_shape_fn((3, 9, 14), |(channel, y, x)| {
        ((channel * 31 + y * y * 17 + x * x * 7) % 90) as f32
    });
    let strided = planar.slice(s![.., ..;-1, ..;2]).permuted_axes([1, 2, 0]);
    let settings = Settings::new().with("lambda", 15).unwrap();
    assert_eq!(
        denoise(strided, &settings).unwrap().picture,
        denoise(strided.as_standard_layout().view(), &settings).unwrap().picture
    );
}

#[test]
fn a_bad_array_is_an_error_that_names_the_cause() {
    let message = |picture: Array3<f64>| match denoise(picture.view(), &Settings::new()) {
        Err(Error::Picture(message)) => message,
        other => panic!("{other:?}"),
    };
    assert!(message(Array3::zeros((0, 4, 1))).contains("0 × 4 × 1"));
    assert!(message(Array3::zeros((4, 4, 2))).contains("1 or 3 channels"));
    assert!(message(ndarray::array![[[f64::INFINITY], [f64::NAN]]]).contains("no valid sample"));
}

#[test]
fn missing_samples_are_counted_left_out_and_given_back() {
    let settings = [("lambda", "10"), ("epsilon", "0"), ("model", "anisotropic"), ("missing", "-0.1")];
    let settings =
        settings.into_iter().try_fold(Settings::new(), |all, (name, value)| all.with(name, value)).unwrap();
    let result =
        denoise(ndarray::array![[[0.0], [100.0], [-0.1], [7.0], [f32::MIN]]].view(), &settings).unwrap();
    let expected = ndarray::array![[[10.0], [90.0], [-0.1], [7.0], [f32::MIN]]].mapv(f64::from);
    assert_eq!((result.picture, result.missing), (expected, 2));
}
