//! A photo keeps its date and its credits, and gives away no place or serial number unless it is told to.

use super::*;
use crate::formats::decode::parse_tags;
use crate::formats::tags::{Dialect, Field, Tags};
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::{Record, RecordKind};

const BASIC: [&str; 7] = [
    "Lumen",
    "Field Mk2",
    "Plain 35mm",
    "2021:03:04 05:06:07",
    "Ada Author",
    "Ada's copyright",
    "Ada in XMP",
];
const PRIVATE: [&str; 5] = ["SECRET-body", "SECRET-lens", "SECRET-area", "SECRET-xmp-area", "SECRET-caption"];

/// From every format to every format.
fn for_each_copy(keep: Keep, check: impl Fn(&[u8], &[String], &str)) {
    for name in ["photo.jpg", "photo.png", "photo.tif", "photo.webp"] {
        for format in [Format::Jpeg, Format::Png, Format::Tiff] {
            let (output, notes) = copy(&whole(name), Options { keep, ..options(format) });
            let label = format!("{name} as {format}");
            // It is turned once, and not again by whoever opens it.
            assert_eq!(decode(&output).unwrap().size(), Size { width: 6, height: 7, bands: 3 }, "{label}");
            assert!(!holds(&output, "STALE") && !holds(&output, "tiff:Orientation"), "{label}");
            check(&output, &notes, &label);
        }
    }
}

fn exif_of(bytes: &[u8]) -> Tags {
    parse_tags(decode(bytes).unwrap().metadata.record(RecordKind::Tags).unwrap()).unwrap().0
}

fn with_record(kind: RecordKind, bytes: Vec<u8>) -> Picture {
    let mut picture = open("rgb.bmp");
    picture.metadata.records.push(Record { kind, bytes });
    picture
}

#[test]
fn basic_keeps_the_date_and_credits_and_says_what_it_withholds() {
    for_each_copy(Keep::Basic, |output, notes, label| {
        assert_eq!(BASIC.map(|text| holds(output, text)), [true; 7], "{label}");
        assert!(!holds(output, "SECRET") && !holds(output, "534543524554"), "{label}");
        let tags = exif_of(output);
        assert!(tags.below[&tag::EXIF].fields[&33434].numbers().eq([1, 250]), "{label}");
        assert!(!tags.below.contains_key(&tag::GPS), "{label}");
        assert_noted(notes, "the GPS position, serial numbers");
    });
    let by_way_of = |bytes: Vec<u8>, format| copy(&bytes, options(format)).0;
    let travelled = [Format::Tiff, Format::Png, Format::Jpeg].into_iter().fold(whole("photo.png"), by_way_of);
    assert!(holds(&travelled, "Ada in IPTC"));
}

#[test]
fn all_keeps_the_place_and_the_serial_numbers() {
    for_each_copy(Keep::All, |output, notes, label| {
        assert!(BASIC.iter().chain(&PRIVATE).all(|text| holds(output, text)), "{label}");
        assert!(exif_of(output).below[&tag::GPS].fields[&2].numbers().take(4).eq([48, 1, 51, 1]), "{label}");
        assert_eq!(notes, [""; 0], "{label}");
    });
}

#[test]
fn none_keeps_only_what_the_pixels_need() {
    for_each_copy(Keep::None, |output, notes, label| {
        assert!(!BASIC.iter().chain(&["SECRET", "Ada"]).any(|text| holds(output, text)), "{label}");
        assert_eq!(notes, [""; 0], "{label}");
    });
    let output = copy(&fixture("tagged.jpg"), Options { keep: Keep::None, ..options(Format::Png) }).0;
    assert_eq!(decode(&output).unwrap().profile(), open("tagged.jpg").profile());
}

#[test]
fn maker_note_is_withheld_or_else_stays_at_its_offset() {
    let mut exif = Tags { maker_note_offset: Some(700), ..Tags::default() };
    exif.set(tag::MAKER_NOTE, Field::bytes(b"a note with offsets of its own"));
    let mut tags = Tags { below: [(tag::EXIF, exif)].into(), ..Tags::default() };
    let picture = with_record(RecordKind::Tags, tags.as_file(Dialect::classic(true)));
    assert_noted(&write(&picture, Format::Jpeg, None).1, "maker's notes");
    for format in [Format::Jpeg, Format::Png, Format::Tiff] {
        assert!(!holds(&write(&picture, format, None).0, "a note"));
        let output = write_as(&picture, Options { keep: Keep::All, ..options(format) }).0;
        let start = output.windows(4).position(|bytes| bytes == b"MM\0*").unwrap();
        assert!(output[start + 700..].starts_with(b"a note"), "{format}");
    }
}

#[test]
fn hostile_metadata_is_left_out_with_a_note() {
    let mut bomb = flate2::write::ZlibEncoder::new(b"zTXtAuthor\0\0".to_vec(), flate2::Compression::fast());
    bomb.write_all(&vec![b'a'; 17 << 20]).unwrap();
    for (kind, bytes) in [
        (RecordKind::Xmp, "<a>".repeat(100_000).into()),
        (RecordKind::Xmp, br#"<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><a>&b;</a>"#.to_vec()),
        // An EXIF directory that is its own parent, with a value of 4 GB.
        (RecordKind::Tags, b"II*\0\x08\0\0\0\x02\0\x0f\x01\x02\0\xff\xff\xff\xff\x08\0\0\0\x69\x87\x04\0\x01\0\0\0\x08\0\0\0\x08\0\0\0".to_vec()),
        (RecordKind::Iptc, b"\x1c\x02\x50\x7f\xffshort".to_vec()),
        (RecordKind::PngText, bomb.finish().unwrap()),
    ] {
        let picture = with_record(kind, bytes);
        let (output, notes) = write_as(&picture, Options { keep: Keep::All, ..options(Format::Png) });
        assert!(output.len() < 2000 && levels(&decode(&output).unwrap()) == levels(&picture), "{kind:?}");
        assert_noted(&notes, "damaged or too large");
    }
}

#[test]
fn quality_sets_the_size_or_follows_the_input() {
    let photo = decode(&fs::read(in_crate("www/samples/chelsea.png")).unwrap()).unwrap();
    let jpeg = |picture: &Picture, quality| write_as(picture, Options { quality, ..options(Format::Jpeg) }).0;
    let sizes = [1, 40, 80, 95, 100].map(|quality| jpeg(&photo, Quality::Fixed(quality)).len());
    assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
    assert_eq!(jpeg(&photo, Quality::FitsInput).len(), sizes[3]);

    // The larger one is sized from some of its stripes.
    let tall = picture(
        photo.width(),
        3,
        Vec::from_iter(file_levels(&photo).into_iter().map(|level| level as u8)).repeat(9),
    );
    for (original, quality) in [(&photo, 30), (&photo, 85), (&tall, 70)] {
        let input = jpeg(original, Quality::Fixed(quality));
        let share = jpeg(&decode(&input).unwrap(), Quality::FitsInput).len() as f64 / input.len() as f64;
        assert!((0.9..1.08).contains(&share), "{share} at {quality}");
    }
}
