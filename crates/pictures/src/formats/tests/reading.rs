//! Files give the pixels that libpng, libjpeg, libwebp, Pillow and tifffile read in them.

use serde_json::{Map, Value, json};

use super::*;
use crate::picture::samples::Samples;

/// JPEG leaves the rounding of its transform, upsampling and colour conversion to the decoder.
const JPEG_TOLERANCE: f64 = 3.0;

fn expected(section: &str) -> Map<String, Value> {
    let all: Value =
        serde_json::from_slice(&fs::read(in_crate("tests/pictures/expected.json")).unwrap()).unwrap();
    all[section].as_object().unwrap().clone()
}

fn check(name: &str, bytes: &[u8], expected: &Value) {
    let mut picture = decode(bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
    picture.metadata.storage.bands_follow = false;
    let (size, levels) = (picture.size(), file_levels(&picture));
    assert_eq!(json!([size.height, size.width, size.bands]), expected["shape"], "{name}");
    assert_eq!(picture.depth().bytes(), expected["bytes"], "{name}");

    if let Some(hex) = expected["samples"].as_str() {
        let sample = |index| f64::from(u8::from_str_radix(&hex[index..index + 2], 16).unwrap());
        let theirs: Vec<_> = (0..hex.len()).step_by(2).map(sample).collect();
        let ours: Vec<_> =
            levels.iter().copied().step_by(expected["step"].as_u64().unwrap() as usize).collect();
        let difference = largest_difference(&ours, &theirs);
        assert!(difference <= JPEG_TOLERANCE, "{name} is off by {difference}");
    } else {
        let mut samples = Samples::zeroed(picture.depth(), size).unwrap();
        samples.interleave(0, 1, &levels);
        if picture.depth() == Depth::Double {
            // Grey levels do not hold the last bit.
            samples = picture.color.clone();
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(samples.bytes_mut());
        assert_eq!(checksum.sum(), expected["crc"], "{name}");
    }

    for format in [Format::Png, Format::Tiff].into_iter().filter(|format| picture.depth() <= format.deepest())
    {
        let copy = rewritten(&picture, format);
        assert_eq!((copy.size(), copy.depth()), (size, picture.depth()), "{name} as {format}");
        let mut kept = file_levels(&copy);
        if copy.white_is_zero() != picture.white_is_zero() {
            kept.iter_mut().for_each(|level| *level = (!u16::from_level(*level)).level());
        }
        assert!(kept == levels, "{name} changes as {format}");
    }
}

#[test]
fn fixtures_match_independent_decoders_and_survive_rewriting() {
    let expected = expected("own");
    assert_eq!(fixtures().len(), expected.len());
    for (name, bytes) in fixtures() {
        check(&name, &bytes, &expected[&name]);
    }
}

#[test]
fn public_files_match_independent_decoders_and_survive_rewriting() {
    let folder = in_crate("../shared/files");
    if !folder.is_dir() {
        // Straight to the stream, as the harness hides what a passing test prints.
        let message = b"skipped: the public test files are not in ../shared/files\n";
        return std::io::Write::write_all(&mut std::io::stderr(), message).unwrap();
    }
    for (name, expected) in expected("public") {
        check(&name, &fs::read(folder.join(&name)).unwrap(), &expected);
    }
}

#[test]
fn jpeg_may_lack_its_end_marker_or_have_data_after_it() {
    let (whole, expected) = (fixture("baseline.jpg"), levels(&open("baseline.jpg")));
    assert_eq!(levels(&decode(&whole[..whole.len() - 2]).unwrap()), expected);
    assert_eq!(levels(&decode(&[whole, fixture("grey.jpg")].concat()).unwrap()), expected);
}

#[test]
fn only_formats_that_can_be_written_are_reported() {
    let formats = ["tagged.png", "grey.jpg", "planar.tif", "rgb.bmp"].map(|name| open(name).format());
    assert_eq!(formats, [Some(Format::Png), Some(Format::Jpeg), Some(Format::Tiff), None]);
}
