//! Metadata is kept, applied, or owned up to.

use super::*;
use crate::formats::orientation::Orientation;
use crate::formats::{needs_preview, preview_png};

const FORMATS: [Format; 3] = [Format::Png, Format::Jpeg, Format::Tiff];

#[test]
fn profile_passes_from_every_format_to_every_format() {
    for name in ["tagged.png", "tagged.jpg", "profile.tif", "lossless.webp"] {
        let picture = open(name);
        assert_eq!(&picture.profile().unwrap()[36..40], b"acsp", "{name}");
        for format in FORMATS {
            assert_eq!(rewritten(&picture, format).profile(), picture.profile(), "{name} as {format}");
        }
    }
}

#[test]
fn profile_longer_than_a_jpeg_segment_is_kept() {
    let mut picture = open("rgb.bmp");
    picture.metadata.profile = Some((0..150_001_u32).map(|index| (index % 251) as u8).collect());
    for format in FORMATS {
        assert!(rewritten(&picture, format).profile() == picture.profile(), "{format}");
    }
}

#[test]
fn cmyk_profile_does_not_outlive_the_conversion() {
    let picture = open("cmyk.jpg");
    assert_eq!(picture.profile(), None);
    assert_noted(picture.notes(), "CMYK was converted to RGB without its colour profile");
}

#[test]
fn png_colour_tags_are_kept_in_png_and_noted_elsewhere() {
    let mut picture = open("rgb.bmp");
    picture.metadata.png_color = vec![(*b"gAMA", vec![0, 1, 0x86, 0xa0]), (*b"cICP", vec![9, 16, 0, 1])];
    assert_eq!(rewritten(&picture, Format::Png).metadata.png_color, picture.metadata.png_color);
    assert_noted(&write(&picture, Format::Tiff, None).1, "gamma");
    // cICP outranks a profile, so the profile does not make up for it.
    picture.metadata.profile = open("tagged.png").metadata.profile;
    assert_noted(&write(&picture, Format::Tiff, None).1, "gamma");
}

#[test]
fn resolution_turns_with_the_picture_and_is_kept() {
    for format in FORMATS {
        let resolution = rewritten(&open("turned.tif"), format).metadata.resolution.unwrap();
        assert!(largest_difference(&resolution, &[150.0, 300.0]) < 0.02, "{format}: {resolution:?}");
    }
}

#[test]
fn all_eight_orientations_turn_upright() {
    let upright = ["abcdef", "cbafed", "fedcba", "defabc", "adbecf", "daebfc", "fcebda", "cfbead"];
    for (value, expected) in (1..).zip(upright) {
        let (mut size, mut samples) = (Size { width: 3, height: 2, bands: 1 }, b"abcdef".to_vec());
        Orientation(value).apply(&mut size, &mut samples).unwrap();
        assert_eq!((size.width, &samples[..]), (if value < 5 { 3 } else { 2 }, expected.as_bytes()));
    }
}

#[test]
fn notes_say_what_was_left_out() {
    for (name, words) in [
        ("animated.gif", "first frame"),
        ("animated.png", "first frame"),
        ("animated.webp", "first frame"),
        ("cmyk.tif", "CMYK was converted to RGB."),
        ("premultiplied.tif", "Premultiplied"),
    ] {
        assert_noted(open(name).notes(), words);
    }
    for (name, words) in [("pages.tif", "first page"), ("extra-channel.tif", "further channels")] {
        let note = Planes::open(Cursor::new(fixture(name)), LIMIT).unwrap().note_on_first_alone();
        assert_noted(note.as_slice(), words);
    }
    for name in ["tagged.jpg", "tagged.png", "profile.tif"] {
        assert_noted(&write(&open(name), Format::Png, None).1, "such as captions");
    }
}

#[test]
fn plain_files_get_no_notes() {
    for name in [
        "baseline.jpg",
        "float-32.tif",
        "float-64.tif",
        "thumbnail-first.tif",
        "transparent.gif",
        "lossy.webp",
        "rgb.bmp",
    ] {
        assert_eq!(open(name).notes(), [""; 0], "{name}");
    }
}

#[test]
fn preview_carries_the_profile_in_a_png_of_its_kind() {
    let rgba = [7, 7, 7, 255, 9, 9, 9, 100];
    for (space, expected) in [(b"RGB ", &rgba[..]), (b"GRAY", &[7, 255, 9, 100])] {
        let profile = [&[0; 16][..], space, &[0; 112]].concat();
        let mut like = open("rgb.bmp");
        like.metadata.profile = Some(profile.clone());
        let preview = decode(&preview_png(2, 1, &rgba, &like)).unwrap();
        assert_eq!(preview.profile(), Some(&profile[..]));
        assert_eq!(file_levels(&preview), expected.iter().map(|&byte| f64::from(byte)).collect::<Vec<_>>());
    }
}

#[test]
fn preview_carries_the_colour_tags_unless_they_mean_srgb() {
    let (linear, srgb) = ((*b"gAMA", vec![0, 1, 0x86, 0xa0]), (*b"sRGB", vec![0]));
    let code_points = |primaries| (*b"cICP", vec![primaries, 13, 0, 1]);
    let mut picture = open("rgb.bmp");
    for (tags, needed) in [
        (vec![], false),
        (vec![linear.clone()], true),
        (vec![linear, srgb.clone()], false),
        (vec![code_points(1)], false),
        (vec![code_points(12), srgb], true),
    ] {
        picture.metadata.png_color = tags.clone();
        assert_eq!(needs_preview(&picture), needed, "{tags:?}");
        assert_eq!(decode(&preview_png(1, 1, &[1, 2, 3, 255], &picture)).unwrap().metadata.png_color, tags);
    }
}
