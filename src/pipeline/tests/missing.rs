//! Holes are found, pull on nothing, and come back as they were. `run::tests` checks the minimiser itself.

use super::*;
use crate::Error;
use crate::picture::samples::{Sample, Samples};
use crate::picture::{Mask, Raster, Region};

/// A triangle of 105 pixels at the top left.
fn in_corner(index: usize) -> bool {
    index / SIDE + index % SIDE < 14
}

/// The terraces as samples, with a marker at the holes.
fn holed<T: Sample>(is_hole: impl Fn(usize) -> bool, marker: T, sample: impl Fn(f64) -> T) -> Picture {
    let samples = terraces()
        .into_iter()
        .enumerate()
        .map(|(index, height)| if is_hole(index) { marker } else { sample(height) });
    picture(SIDE, 1, samples.collect())
}

fn floats(marker: f32) -> Picture {
    holed(in_corner, marker, |height| height as f32)
}

fn depths(marker: u16) -> Picture {
    holed(in_corner, marker, |height| (3.0 * height) as u16)
}

fn tagged(mut picture: Picture, number: f64) -> Picture {
    picture.metadata.no_data = Some(number);
    picture
}

fn valid(levels: &[f64], is_hole: impl Fn(usize) -> bool) -> Vec<f64> {
    levels.iter().enumerate().filter(|(index, _)| !is_hole(*index)).map(|(_, level)| *level).collect()
}

fn hole_bytes(picture: &Picture) -> Vec<u8> {
    let mut samples: Samples = picture.color.clone();
    let size = samples.depth().bytes();
    samples
        .bytes_mut()
        .chunks(size)
        .enumerate()
        .filter(|(index, _)| in_corner(*index))
        .flat_map(|(_, bytes)| bytes)
        .copied()
        .collect()
}

#[test]
fn every_marker_gives_the_same_valid_pixels_and_comes_back_bit_for_bit() {
    for problem in ["", "solver=admm", "blur=box:3&iterations=20"] {
        let mut masked = floats(7.0);
        masked.metadata.mask = Some(Mask::from_fn(SIDE, SIDE, |x, y| in_corner(y * SIDE + x)).unwrap());
        let signalling = f32::from_bits(0xff80_1234);
        let found = [
            signalling,
            f32::INFINITY,
            f32::NEG_INFINITY,
            f32::MIN,
            f32::MAX,
            -3.4e38,
            9.969_21e36,
            1.701_41e38,
            1e20,
        ];
        let doubles = [f64::MIN, f64::NAN, f32::MIN.into()]
            .map(|marker| holed(in_corner, marker, |height| (height as f32).into()));
        let cases =
            found.map(floats).into_iter().chain(doubles).chain([tagged(floats(-9999.0), -9999.0), masked]);
        let expected = valid(&levels(&solved(floats(f32::NAN), problem).result()), in_corner);
        for (index, (input, text)) in
            cases.map(|input| (input, "")).chain([(floats(-0.1), "missing=-0.1")]).enumerate()
        {
            let run = solved(input, &format!("{problem}&{text}"));
            assert_eq!(valid(&levels(&run.result()), in_corner), expected, "case {index} of {problem}");
            assert_noted(&texts(&run.report().notes), "105 of 4,096 samples are missing");
            let (input, output) = (run.picture.source(), saved(&run, Format::Tiff, None).0);
            assert_eq!(hole_bytes(&output), hole_bytes(input), "case {index} of {problem}");
            assert_eq!(
                (output.metadata.no_data, &output.metadata.mask),
                (input.metadata.no_data, &input.metadata.mask)
            );
        }
    }
}

#[test]
fn a_map_with_holes_is_denoised_as_well_as_a_whole_one() {
    let whole = solved(holed(|_| false, 0.0, |height| height as f32), "");
    let scattered = |share: usize| move |index: usize| Random(index as u64).bits() as usize % 100 < share;
    let shapes: [&dyn Fn(usize) -> bool; 5] = [
        &in_corner,
        &|index| index % SIDE % 9 == 4,
        &|index| index / SIDE > 39,
        &scattered(5),
        &scattered(30),
    ];
    for (index, is_hole) in shapes.into_iter().enumerate() {
        let run = solved(holed(is_hole, f32::MIN, |height| height as f32), "");
        let heights: Vec<f64> = levels(&run.result()).iter().map(|level| level / 255.0).collect();
        let error = rms_apart(&valid(&heights, is_hole), &valid(&truth(), is_hole));
        let (strength, contrast) = (
            run.report().lambda / whole.report().lambda,
            run.picture.input().contrast / whole.picture.input().contrast,
        );
        assert!(
            error < 2.2 && (strength - 1.0).abs() < 0.25 && (contrast - 1.0).abs() < 0.1,
            "{index}: {error}, {strength}, {contrast}"
        );
        assert!(run.driver.is_single() && run.driver.status() == Some(Status::Converged), "{index}");
    }
}

#[test]
fn maps_that_another_program_wrote_are_denoised_round_their_holes() {
    for (name, text, scale, missing) in [
        ("lowest-float", "", 1.0, 105),
        ("nan", "", 1.0, 105),
        ("tagged", "", 1.0, 105),
        ("zero-depth", "missing=0", 3.0, 105),
        ("tiny", "", 1e-25, 0),
    ] {
        let input = decode(&std::fs::read(in_crate(&format!("tests/pictures/measured/{name}.tif"))).unwrap())
            .unwrap();
        let run = solved(input, text);
        let output = saved(&run, Format::Tiff, None).0;
        let heights: Vec<f64> =
            levels(&output).iter().map(|&level| output.number_of(level) / scale).collect();
        let beside_hole = |index: usize| !(14..16).contains(&(index / SIDE + index % SIDE));
        for (skipped, most) in [(&in_corner as &dyn Fn(usize) -> bool, 1.2), (&beside_hole, 2.5)] {
            let error = rms_apart(&valid(&heights, skipped), &valid(&truth(), skipped));
            assert!(error < most, "{name}: {error}");
        }
        assert_eq!((run.driver.status(), run.report().missing), (Some(Status::Converged), missing), "{name}");
        assert!(missing == 0 || hole_bytes(&output) == hole_bytes(run.picture.source()), "{name}");
    }
}

#[test]
fn a_hole_along_one_side_gives_the_result_of_the_picture_without_that_side() {
    for text in
        ["lambda=900&tol=0.01", "lambda=900&tol=0.01&model=isotropic"].map(|text| format!("{text}&epsilon=1"))
    {
        let input = holed(|index| index / SIDE > 20, f32::NAN, |height| height as f32);
        let cropped = levels(&solved(input.cropped(0, 0, SIDE, 21).unwrap(), &text).result());
        assert!(rms_apart(&levels(&solved(input, &text).result())[..21 * SIDE], &cropped) < 0.02, "{text}");
    }
}

#[test]
fn nothing_crosses_a_hole() {
    let array = Array3::from_shape_fn((6, 7, 3), |(_, x, _)| {
        [10.0, f64::NAN, 200.0][(x.cmp(&3) as isize + 1) as usize]
    });
    let result = denoise(array.view(), &settings("lambda=100&tol=0&iterations=20")).unwrap();
    assert_eq!(result.missing, 18);
    assert!(
        result
            .picture
            .iter()
            .zip(&array)
            .all(|(new, old)| (new - old).abs() < 1e-9 || (new.is_nan() && old.is_nan()))
    );
}

#[test]
fn a_pixel_that_lacks_one_channel_has_its_others_denoised() {
    let noisy = terraces();
    let sample = |(y, x, channel): (usize, usize, usize)| noisy[(y + 7 * channel) % SIDE * SIDE + x] - 400.0;
    for lacks in [in_corner, |_| true] {
        let array = Array3::from_shape_fn((SIDE, SIDE, 3), |at @ (y, x, channel)| {
            if channel == 1 && lacks(y * SIDE + x) { f64::NAN } else { sample(at) }
        });
        for color in ["luma-chroma", "per-channel"] {
            let result = denoise(array.view(), &settings(&format!("color={color}"))).unwrap();
            let red = result.picture.slice(ndarray::s![..6, ..6, 0]);
            assert!(
                result.picture[[0, 0, 1]].is_nan() && (&red - 80.0).pow2().mean().unwrap().sqrt() < 2.5,
                "{color}"
            );
        }
    }
}

#[test]
fn a_valid_sample_is_never_written_as_a_hole() {
    // The valid samples straddle the marker, and their mean is exactly it.
    let samples = || (0..64).map(|index| if index < 8 { 100 } else { 99 + index % 2 * 2 });
    let inputs =
        [picture(8, 1, samples().collect::<Vec<u8>>()), picture(8, 1, samples().map(f32::from).collect())];
    for input in inputs {
        let marker = input.metadata.level_of(100.0).unwrap();
        let run = solved(input, "missing=100&lambda=3000&epsilon=0&tol=1e-6&iterations=3000");
        let written = levels(&saved(&run, Format::Tiff, None).0);
        assert!(
            written[..8] == [marker; 8]
                && written[8..].iter().all(|level| *level != marker && (level - marker).abs() <= 1.0)
        );
    }
}

#[test]
fn nor_is_it_rounded_or_clamped_to_one_at_another_depth() {
    let eight_bit = |input| {
        let output = saved(&solved(input, "lambda=0"), Format::Tiff, Some(Depth::Eight)).0;
        (output.color, output.metadata.no_data.unwrap())
    };
    let around = tagged(picture(4, 1, vec![2500_u16, 2570, 2600, 3000]), 2570.0);
    assert_eq!(eight_bit(around), (Samples::Eight(vec![9, 10, 11, 12]), 10.0));
    let below = tagged(picture(4, 1, vec![-9999.0_f32, -1.0, 0.0, 1.0]), -9999.0);
    assert_eq!(eight_bit(below), (Samples::Eight(vec![0, 1, 1, 255]), 0.0));
}

#[test]
fn unmarked_holes_are_suggested_and_not_guessed() {
    for (input, number) in [(depths(0), "0"), (depths(65_535), "65535"), (floats(-9999.0), "-9999")] {
        let report = solved(input, "").report();
        assert_eq!((report.missing, &report.suggestions[0].setting), (0, &("missing", number.to_owned())));
    }
    let report = solved(depths(0), "missing=0").report();
    assert_eq!((report.missing, texts(report.advice())), (105, vec![]));
    assert_eq!(texts(solved(depths(0), "missing=none").report().advice()), [""; 0]);
    assert_eq!(texts(solved(depths(0), "missing=-1").report().advice()), ["missing=-1 matches no sample."]);
}

#[test]
fn shadows_drawings_and_transparent_areas_are_not_taken_for_holes() {
    let photo =
        |name: &str| decode(&std::fs::read(in_crate(&format!("www/samples/{name}.png"))).unwrap()).unwrap();
    let clipped = |name| Picture::from_raster(&photo(name).noisy(8.0, 1), Depth::Eight).unwrap();
    let drawing = holed(in_corner, 0_u8, |_| 200);
    let cut_out = picture(
        SIDE,
        2,
        terraces()
            .iter()
            .enumerate()
            .flat_map(|(index, &height)| if in_corner(index) { [0, 0] } else { [height as u16, 9] })
            .collect(),
    );
    for (index, input) in
        [photo("astronaut"), photo("camera"), photo("coffee"), clipped("astronaut"), drawing, cut_out]
            .into_iter()
            .enumerate()
    {
        assert_eq!(texts(solved(input, "iterations=0").report().advice()), [""; 0], "{index}");
    }
}

#[test]
fn a_picture_that_cannot_be_solved_says_why() {
    for (input, text, cause) in [
        (holed(|_| true, f32::NAN, |_| 0.0), "", "no valid sample: every one is missing, marked by NaN"),
        (holed(|_| true, f32::MIN, |_| 0.0), "", "no valid sample"),
        (holed(|_| true, 0_u8, |_| 0), "missing=0", "marked by missing=0"),
        (floats(f32::NAN), "missing=none", "(0, 0, 0) is NaN"),
        (holed(in_corner, 0.0, |height| height * 1e300), "", "at most 1e300"),
    ] {
        let error = started(input, text).err().unwrap();
        assert!(matches!(&error, Error::Picture(message) if message.contains(cause)), "{error}");
    }
}

#[test]
fn a_format_that_cannot_keep_the_holes_says_so() {
    let run = solved(floats(f32::NAN), "");
    for format in [Format::Png, Format::Jpeg] {
        assert_noted(&saved(&run, format, None).1.writing_notes, "Missing samples do not keep their values");
    }
    assert_eq!(saved(&run, Format::Tiff, None).1.writing_notes, [""; 0]);
}

#[test]
fn a_smaller_copy_averages_only_what_is_valid() {
    let input = prepared(picture(4, 1, vec![0_u8, 0, 0, 30, 0, 0, 10, 0]), "missing=0");
    let region = Region { x: 0, y: 0, width: input.width(), height: 2, step: 2 };
    assert_eq!(levels(&input.source().resized(input.missing(), region).unwrap()), [0.0, 20.0]);
    let team = crate::threads::Team::new(1);
    let preview = input.shrunk(region, &team).unwrap();
    assert!(preview.missing().unwrap().has_pixel(0, 0) && (levels(&preview)[1] - 20.0).abs() < 1e-5);
    assert!(input.shrunk(Region { width: 2, ..region }, &team).unwrap().missing().is_none());
}

#[test]
fn added_noise_and_blur_leave_the_holes_alone() {
    let blur = settings("blur=box:3&iterations=2").values;
    let degradation = Degradation { blur: Some(blur.clone()), noise: Some((9.0, 1)) };
    let request = Request { degradation, ..Request::new(&blur) };
    let planned = Session::of(floats(f32::MIN), Shell::NATIVE).plan_in_hand(&request).unwrap();
    let run = planned.start(0, Start::Cold, None).unwrap();
    assert!(run.picture.input().range.0 > 0.0);
    assert_eq!(hole_bytes(&saved(&run, Format::Tiff, None).0), hole_bytes(&floats(f32::MIN)));
}
