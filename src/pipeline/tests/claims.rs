//! What is said of a result is true of what the user gets.

use super::*;
use crate::parameter::{Value, at_most};

#[test]
fn a_bound_is_rounded_up() {
    for (bound, shown) in [(0.0, 0.0), (0.1, 0.1), (0.098_71, 0.0988), (0.099_91, 0.1), (1.234e-30, 1.24e-30)]
    {
        assert_eq!(at_most(bound), Value::Number(shown));
    }
}

#[test]
fn the_bound_of_a_saved_file_covers_its_rounding_and_clamping() {
    let floats =
        |gain: f64| picture(SIDE, 1, terraces().iter().map(|height| (height * gain) as f32).collect());
    let cases =
        [(floats(1e-3), Depth::Eight), (floats(2e-3), Depth::Sixteen), (floats(1e-3), Depth::Sixteen)];
    for ((input, depth), least) in cases.into_iter().zip([0.25, 5.0, 0.0]) {
        let exact = levels(&solved(input.cropped(0, 0, SIDE, SIDE).unwrap(), "lambda=2&tol=1e-5").result());
        let (file, Saved { caveat, .. }) =
            saved(&solved(input, "lambda=2&tol=0.01"), Format::Png, Some(depth));
        let stated: f64 = caveat.unwrap().split(' ').nth(2).unwrap().parse().unwrap();
        let error = rms_apart(&levels(&file), &exact);
        assert!(
            least <= error && error <= stated && stated < 1.01 * error + 0.02,
            "{error} against {stated}"
        );
    }
}

#[test]
fn a_jpeg_claims_nothing_of_its_own_pixels() {
    let run = solved(open("rgb.bmp"), "lambda=5");
    assert!(saved(&run, Format::Jpeg, None).1.caveat.unwrap().starts_with("before JPEG compression"));
}

#[test]
fn defaults_that_give_way_to_the_solver_are_named() {
    for (text, adjusted) in [
        ("", None),
        ("model=isotropic", None),
        ("blur=box:3&iterations=0", None),
        (
            "solver=rows-columns",
            Some("model=anisotropic, color=per-channel and epsilon=0 to suit rows-columns"),
        ),
        ("solver=rows-columns&model=anisotropic&epsilon=0", Some("color=per-channel to suit rows-columns")),
        ("solver=primal-fista", Some("epsilon=1 to suit primal-fista")),
    ] {
        assert_eq!(
            solved(open("rgb.bmp"), &format!("lambda=5&{text}")).report().adjusted.as_deref(),
            adjusted,
            "{text}"
        );
    }
}
