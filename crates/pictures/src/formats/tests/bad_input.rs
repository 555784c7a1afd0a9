//! Bad files get an error that names the cause, and never a panic.

use super::*;
use crate::picture::noise::Random;

#[test]
fn empty_file_is_called_empty() {
    assert_refused(b"", Error::Picture, "empty");
}

#[test]
fn unsupported_formats_are_named() {
    let files: [(&[u8], &str); 12] = [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "AVIF"),
        (b"\0\0\0\x10ftypcrx \0\0\0\0", "camera raw"),
        (b"\0\0\0\x10ftypisom\0\0\0\0", "video"),
        (b"II*\0\x10\0\0\0CR\x02\0", "camera raw"),
        (b"FUJIFILMCCD-RAW 0201", "camera raw"),
        (&fixture("refused-raw.tif"), "camera raw"),
        (&fixture("refused-dng.tif"), "camera raw"),
        (&fixture("refused-lzma.tif"), "LZMA"),
        (b"%PDF-1.7", "PDF"),
        (b"<?xml version='1.0'?><svg/>", "SVG"),
        (b"\xff\x0a\0\0", "JPEG XL"),
    ];
    for (bytes, name) in files {
        assert_refused(bytes, Error::Format, name);
    }
}

#[test]
fn other_files_are_told_the_supported_formats() {
    assert_refused(b"Dear diary", Error::Format, "PNG, JPEG, TIFF");
    assert_refused(b"BMW service record, kept since the first year", Error::Format, "PNG, JPEG, TIFF");
}

#[test]
fn limit_is_exact_in_every_format() {
    for (name, bytes) in fixtures() {
        assert!(crate::formats::decode(Cursor::new(&bytes), 19 * 21).is_ok(), "{name}");
        assert!(
            matches!(crate::formats::decode(Cursor::new(&bytes), 19 * 21 - 1), Err(Error::TooLarge(_))),
            "{name}"
        );
    }
}

#[test]
fn header_alone_is_enough_to_refuse_a_huge_picture() {
    let png = write(&picture(1, 1, vec![0_u8]), Format::Png, None).0;
    let header = [b"IHDR", &60_000_u32.to_be_bytes()[..], &50_000_u32.to_be_bytes(), &png[24..29]].concat();
    let mut checksum = flate2::Crc::new();
    checksum.update(&header);
    let png = [&png[..12], &header, &checksum.sum().to_be_bytes()].concat();
    let jpeg = b"\xff\xd8\xff\xc0\0\x0b\x08\xc3\x50\xea\x60\x01\x01\x11\0";
    let tiff = b"II*\0\x08\0\0\0\x02\0\0\x01\x03\0\x01\0\0\0\x60\xea\0\0\x01\x01\x03\0\x01\0\0\0\x50\xc3\0\0";
    let gif = b"GIF89a\x60\xea\x50\xc3\0\0\0";
    for bytes in [&png[..], jpeg, tiff, gif] {
        assert_refused(
            bytes,
            Error::TooLarge,
            "60000 × 50000 pixels (3000 megapixels), and the limit is 10 mega",
        );
    }
}

#[test]
fn truncated_file_is_called_truncated_unless_all_its_pixels_are_there() {
    for (name, bytes) in [fixtures(), tiff_cases()].concat() {
        let whole = file_levels(&decode(&bytes).unwrap());
        for length in 12..bytes.len() {
            match decode(&bytes[..length]) {
                Ok(picture) => assert!(file_levels(&picture) == whole, "{name} cut at {length} is accepted"),
                Err(error) => {
                    assert!(error.to_string().contains("truncated"), "{name} cut at {length}: {error}");
                }
            }
        }
    }
}

#[test]
fn short_jpeg_scan_is_refused_even_with_an_end_marker() {
    let whole = fixture("grey.jpg");
    assert_refused(&[&whole[..whole.len() - 40], b"\xff\xd9"].concat(), Error::Picture, "truncated");
}

#[test]
fn png_with_a_wrong_checksum_is_called_damaged() {
    let mut bytes = fixture("tagged.png");
    let in_pixels = bytes.len() - 100;
    bytes[in_pixels] ^= 1;
    assert_refused(&bytes, Error::Picture, "damaged");
}

#[test]
fn corrupt_file_gives_a_sentence_or_a_usable_picture() {
    let mut random = Random(1);
    for (name, original) in [fixtures(), tiff_cases()].concat() {
        for round in 0..corruptions() {
            let mut bytes = original.clone();
            // Half the rounds aim at the header.
            let reach = if round % 2 == 0 { bytes.len() } else { bytes.len().min(250) };
            for _ in 0..=round % 5 {
                corrupt(&mut bytes[(random.bits() % reach as u64) as usize], &mut random);
            }
            let outcome = std::panic::catch_unwind(|| crate::formats::decode(Cursor::new(&bytes), 100_000));
            match outcome.unwrap_or_else(|_| panic!("{name} panics in round {round}")) {
                // Floats may be NaN or infinite, which the pipeline takes for missing data.
                Ok(picture) => {
                    let is_finite = file_levels(&picture).iter().all(|level| level.is_finite());
                    assert!(is_finite || picture.depth() >= Depth::Float, "{name}");
                }
                Err(error) => assert!(error.to_string().ends_with('.'), "{name}: {error}"),
            }
        }
    }
}

/// Metadata is parsed only as it is written, so these go all the way.
#[test]
fn corrupt_stack_or_metadata_gives_a_sentence_or_a_file_that_reads_back() {
    let mut random = Random(2);
    for (name, original) in files_in("tests/pictures/whole", |_| true) {
        // Most of a FITS file is padding.
        let places: Vec<usize> = (1..original.len()).filter(|&at| original[at] != original[at - 1]).collect();
        for round in 0..corruptions() {
            let mut bytes = original.clone();
            for _ in 0..=round % 4 {
                corrupt(&mut bytes[places[(random.bits() % places.len() as u64) as usize]], &mut random);
            }
            bytes.truncate(if round % 10 == 9 {
                (random.bits() % bytes.len() as u64) as usize
            } else {
                usize::MAX
            });
            let own = if name.ends_with("fits") { Format::Fits } else { Format::Tiff };
            let format = [own, Format::Png, own, Format::Jpeg, Format::Fits][round % 5];
            let options =
                Options { keep: [Keep::Basic, Keep::All, Keep::None][round % 3], ..options(format) };
            let outcome =
                std::panic::catch_unwind(|| copy_through(&bytes, writer(options, Cursor::default())));
            match (outcome.unwrap_or_else(|_| panic!("{name} panics in round {round}")), planes_of(&bytes)) {
                (Ok((output, _)), _) => assert_eq!(planes_of(&output).err(), None, "{name} in round {round}"),
                (Err(error), Ok(_)) => panic!("{name} is read but not written in round {round}: {error}"),
                (Err(error), Err(_)) => assert!(error.to_string().ends_with('.'), "{name}: {error}"),
            }
        }
    }
}

fn corruptions() -> usize {
    std::env::var("OVERRELAX_CORRUPTIONS").map_or(300, |rounds| rounds.parse().unwrap())
}

fn corrupt(place: &mut u8, random: &mut Random) {
    let [kind, byte, ..] = random.bits().to_le_bytes();
    *place = [byte, 0, 0xff, byte % 16, *place ^ 1 << (byte % 8)][usize::from(kind % 5)];
}
