//! Depths, rounding and failures in writing.

use std::ops::Range;

use super::*;

#[test]
fn integer_output_rounds_and_clamps() {
    let picture = picture(5, 1, [-9.0_f32, 0.49, 0.51, 254.4, 300.0].map(|level| level / 255.0).to_vec());
    let (file, notes) = write(&picture, Format::Png, Some(Depth::Eight));
    assert_eq!(levels(&decode(&file).unwrap()), [0.0, 0.0, 1.0, 254.0, 255.0]);
    assert_noted(&notes, "clamped");
}

#[test]
fn every_sixteen_bit_value_and_extreme_floats_come_back_exactly() {
    let floats = vec![f32::MIN, f32::MAX, f32::MIN_POSITIVE, 1e-45, 0.1, -1.0 / 3.0];
    for picture in [picture(256, 1, (0..=u16::MAX).collect()), picture(2, 3, floats)] {
        assert!(rewritten(&picture, Format::Tiff).color == picture.color);
    }
}

#[test]
fn grey_levels_mean_the_same_at_every_depth() {
    let picture = open("rgb.bmp");
    for (depth, tolerance) in [(Depth::Sixteen, 0.0), (Depth::Float, 1e-5)] {
        let deeper = decode(&write(&picture, Format::Tiff, Some(depth)).0).unwrap();
        assert_eq!(deeper.depth(), depth);
        assert!(largest_difference(&levels(&deeper), &levels(&picture)) <= tolerance);
    }
}

#[test]
fn default_depth_is_the_nearest_that_the_format_has() {
    for (format, depth) in [(Format::Png, Depth::Sixteen), (Format::Jpeg, Depth::Eight)] {
        let (file, notes) = write(&open("float-32.tif"), format, None);
        assert_eq!(decode(&file).unwrap().depth(), depth);
        assert_noted(&notes, &format!("rounded to {depth}"));
    }
}

#[test]
fn impossible_depth_is_refused_with_a_cure_before_writing() {
    let mut writer =
        writer(Options { depth: Some(Depth::Sixteen), ..options(Format::Jpeg) }, Cursor::new(Vec::new()));
    let error = writer.add(&unchanged(&open("rgb.bmp")), &mut empty()).err().unwrap();
    assert!(error.to_string().contains("Write PNG or TIFF"));
    assert!(writer.finish(&mut empty()).unwrap().0.into_inner().is_empty());
    assert!(Format::Png.check_depth(Depth::Float).unwrap_err().to_string().contains("Write TIFF"));
}

#[test]
fn signed_samples_stay_signed_in_tiff_and_are_noted_in_png() {
    for name in ["signed-8.tif", "signed-16.tif"] {
        assert!(rewritten(&open(name), Format::Tiff).number_type().is_offset());
        assert_noted(&write(&open(name), Format::Png, None).1, "Signed");
    }
}

#[test]
fn jpeg_keeps_colour_that_changes_from_pixel_to_pixel() {
    let stripes = picture(16, 3, [200_u8, 40, 40, 40, 40, 200].repeat(128));
    assert!(largest_difference(&levels(&rewritten(&stripes, Format::Jpeg)), &levels(&stripes)) < 8.0);
}

#[test]
fn jpeg_refuses_a_side_that_viewers_cannot_open() {
    let long = picture(70_000, 1, vec![0_u8; 70_000]);
    let error = encode(&unchanged(&long), options(Format::Jpeg), empty()).err().unwrap();
    assert!(error.to_string().contains("65500"));
}

#[test]
fn full_disk_is_an_error_wherever_it_strikes() {
    let picture = picture(300, 3, vec![128_u8; 270_000]).noisy(40.0, 1);
    for format in [Format::Png, Format::Jpeg, Format::Tiff, Format::Fits] {
        let length = write(&picture, format, None).0.len();
        for room in (0..length).step_by(9_973).chain([length - 1]) {
            let error =
                encode(&unchanged(&picture), options(format), Cursor::new(vec![0; room].into_boxed_slice()))
                    .err()
                    .unwrap();
            assert!(error.to_string().contains("could not be written"), "{format}: {error}");
        }
    }
}

#[test]
fn pixels_that_are_not_finite_or_do_not_fit_are_refused() {
    struct Diverged;
    impl Raster for Diverged {
        fn width(&self) -> usize {
            1
        }
        fn height(&self) -> usize {
            1
        }
        fn channels(&self) -> usize {
            1
        }
        fn read_row(&self, _: usize, _: Range<usize>, out: &mut [f64]) {
            out.fill(f64::NAN);
        }
    }
    for (like, words) in [(picture(1, 1, vec![0_u8]), "non-finite"), (open("rgb.bmp"), "differ")] {
        let error = encode(&Output { pixels: &Diverged, ..unchanged(&like) }, options(Format::Png), empty())
            .err()
            .unwrap();
        assert!(error.to_string().contains(words));
    }
}

#[test]
fn extensions_are_known_in_any_case() {
    let formats = ["PNG", "jpg", "Jpeg", "tif", "webp"].map(Format::from_extension);
    assert_eq!(
        formats,
        [Some(Format::Png), Some(Format::Jpeg), Some(Format::Jpeg), Some(Format::Tiff), None]
    );
}
