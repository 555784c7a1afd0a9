//! TIFF files keep their numbers and their meaning, or are refused by name.

use super::*;
use crate::formats::tiff_tags::{self as tag, field_type, photometric, sample_format};
use crate::picture::mask::Mask;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::{Samples, at_any_depth};

#[derive(Clone, Copy)]
enum Value<'a> {
    Number(u64),
    Numbers(&'a [u32]),
    Text(&'a str),
}
use Value::{Number, Numbers, Text};

/// A little-endian file of one row of grey bytes, except where `tags` say otherwise. Its data starts at 8.
fn file(width: u64, data: &[u8], tags: &[(u16, Value)]) -> Vec<u8> {
    let usual = [
        (tag::WIDTH, width),
        (tag::HEIGHT, 1),
        (tag::BITS_PER_SAMPLE, 8),
        (tag::STRIP_OFFSETS, 8),
        (tag::STRIP_BYTES, data.len() as u64),
    ];
    let usual = usual.map(|(tag, number)| (tag, Number(number)));
    let tags: std::collections::BTreeMap<_, _> = usual.iter().chain(tags).copied().collect();
    let mut bytes = [b"II*\0", &(8 + data.len() as u32).to_le_bytes(), data].concat();
    bytes.extend((tags.len() as u16).to_le_bytes());
    let (values_offset, mut values) = (bytes.len() + 12 * tags.len() + 4, Vec::new());
    for (tag, value) in tags {
        let (kind, count, mut content) = match value {
            Number(number) => (field_type::LONG, 1, (number as u32).to_le_bytes().to_vec()),
            Numbers(all) => {
                (field_type::LONG, all.len(), all.iter().flat_map(|one| one.to_le_bytes()).collect())
            }
            Text(text) => (field_type::TEXT, text.len() + 1, [text.as_bytes(), &[0]].concat()),
        };
        if content.len() > 4 {
            let offset = (values_offset + values.len()) as u32;
            values.append(&mut content);
            content.extend(offset.to_le_bytes());
        }
        content.resize(4, 0);
        bytes.extend(
            [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &content].concat(),
        );
    }
    [bytes, vec![0; 4], values].concat()
}

fn row_of<T: bytemuck::Pod>(numbers: &[T], format: u64, tags: &[(u16, Value)]) -> Vec<u8> {
    let own =
        [(tag::BITS_PER_SAMPLE, Number(8 * size_of::<T>() as u64)), (tag::SAMPLE_FORMAT, Number(format))];
    file(numbers.len() as u64, bytemuck::cast_slice(numbers), &[&own, tags].concat())
}

/// What the reader gives, before missing samples are set aside.
fn read(bytes: &[u8]) -> (Samples, Metadata) {
    let (_, samples, metadata) = Planes::open(Cursor::new(bytes), LIMIT).unwrap().read(0).unwrap();
    (samples, metadata)
}

fn case(name: &str) -> Vec<u8> {
    fs::read(in_crate("tests/pictures/tiff").join(name)).unwrap()
}

/// The true samples of a case, which follow NumPy's header.
fn truth(name: &str) -> Vec<u8> {
    case(&format!("{name}.npy")).split_off(128)
}

/// The pixels of the TIFF that is written for a file come straight after its header, once it is plain and little-endian.
#[track_caller]
fn assert_written_as(bytes: &[u8], numbers: &[u8]) {
    let mut picture = decode(bytes).unwrap();
    (picture.metadata.storage, picture.metadata.records) = Default::default();
    assert!(write(&picture, Format::Tiff, None).0[16..][..numbers.len()] == *numbers);
}

#[test]
fn odd_files_give_their_true_numbers_and_are_written_with_them() {
    let cases = tiff_cases();
    assert_eq!(cases.len(), 8);
    for (name, bytes) in cases {
        let (truth, mut samples) = (truth(name.trim_end_matches(".tif")), read(&bytes).0);
        // The truth is from before compression. libjpeg is 3 from it, and decoders round differently.
        let tolerance = if name.contains("jpeg") { 4 } else { 0 };
        let numbers = samples.bytes_mut();
        assert_eq!(numbers.len(), truth.len(), "{name}");
        assert!(numbers.iter().zip(truth).all(|(ours, theirs)| ours.abs_diff(theirs) <= tolerance), "{name}");
        assert_written_as(&bytes, numbers);
    }
}

#[test]
fn white_is_zero_stays_so_in_tiff_and_keeps_its_look_elsewhere() {
    let grey_and_alpha = [(tag::SAMPLES_PER_PIXEL, Number(2)), (tag::EXTRA_SAMPLES, Number(2))];
    let white = (tag::PHOTOMETRIC, Number(photometric::WHITE_IS_ZERO));
    for (bytes, look) in [
        (file(3, &[0b0100_0000], &[white, (tag::BITS_PER_SAMPLE, Number(1))]), &[255.0, 0.0, 255.0][..]),
        (
            file(2, &[5, 255, 9, 100], &[white, grey_and_alpha[0], grey_and_alpha[1]]),
            &[250.0, 255.0, 246.0, 100.0],
        ),
        (row_of(&[0_u16, 5 * 257], sample_format::UNSIGNED, &[white]), &[255.0, 250.0]),
        (row_of(&[1.0_f32, 0.2], sample_format::FLOAT, &[white]), &[0.0, 204.0]),
    ] {
        let picture = decode(&bytes).unwrap();
        assert!(rewritten(&picture, Format::Tiff).white_is_zero());
        assert_eq!(file_levels(&rewritten(&picture, Format::Png)), look);
    }
    let picture = decode(&file(8, &[55; 8], &[white])).unwrap();
    assert_eq!(levels(&rewritten(&picture, Format::Jpeg)), [200.0; 8]);
    assert_noted(&write(&picture, Format::Png, None).1, "inverted");
}

#[test]
fn doubles_and_wide_integers_come_back_bit_for_bit() {
    // One in 256 of these shares its grey level with its neighbour.
    let mut doubles: Vec<f64> = (0..2000).map(|step| f64::from_bits(1.7_f64.to_bits() + step)).collect();
    doubles.extend([1e-60, -1e250, 5e-324]);
    assert_written_as(&row_of(&doubles, sample_format::FLOAT, &[]), bytemuck::cast_slice(&doubles));

    fn check<T: bytemuck::Pod>(numbers: &[T], format: u64) {
        let bytes = row_of(numbers, format, &[]);
        assert_written_as(&bytes, bytemuck::cast_slice(numbers));
        let picture = decode(&bytes).unwrap();
        assert_eq!(rewritten(&picture, Format::Tiff).number_type(), picture.number_type());
        assert_eq!(picture.notes(), [""; 0]);
    }
    check(&[0, 1, 16_777_217, u32::MAX - 1, u32::MAX], sample_format::UNSIGNED);
    check(&[i32::MIN, -9999, -1, 0, i32::MAX], sample_format::SIGNED);
    check(&[0, 1, (1 << 53) - 1, u64::MAX], sample_format::UNSIGNED);
    check(&[i64::MIN, -9999, 1 - (1 << 53), i64::MAX], sample_format::SIGNED);
    assert_noted(&read(&row_of(&[(1_u64 << 53) + 1], sample_format::UNSIGNED, &[])).1.notes, "rounded");
}

#[test]
fn doubles_that_do_not_fit_in_floats_are_owned_up_to() {
    let notes = |number: f64| {
        let picture = decode(&row_of(&[0.0, number], sample_format::FLOAT, &[])).unwrap();
        write(&picture, Format::Tiff, Some(Depth::Float)).1
    };
    assert_noted(&notes(-1e100), "too large");
    assert_noted(&notes(1e-60), "too small");
    assert_eq!(notes(0.1), [""; 0]);
}

#[test]
fn half_floats_keep_their_infinities() {
    let samples = read(&row_of(&[0x7c00_u16, 0xfc00, 0x7bff, 1], sample_format::FLOAT, &[])).0;
    assert_eq!(samples, Samples::Float(vec![f32::INFINITY, f32::NEG_INFINITY, 65504.0, 0.5_f32.powi(24)]));
}

#[test]
fn level_of_a_number_is_that_of_its_sample() {
    let packed = |format| {
        file(1, &[0xab, 0xc0], &[(tag::BITS_PER_SAMPLE, Number(12)), (tag::SAMPLE_FORMAT, Number(format))])
    };
    for (bytes, number, impossible) in [
        (file(1, &[200], &[]), 200.0, 256.0),
        (row_of(&[-128_i8], sample_format::SIGNED, &[]), -128.0, 128.0),
        (packed(sample_format::UNSIGNED), 2748.0, 4096.0),
        (packed(sample_format::SIGNED), -1348.0, 0.5),
        (row_of(&[5807_u16], sample_format::UNSIGNED, &[]), 5807.0, -1.0),
        (row_of(&[-9999_i16], sample_format::SIGNED, &[]), -9999.0, f64::NAN),
        (row_of(&[i32::MIN + 1], sample_format::SIGNED, &[]), -2_147_483_647.0, 3e9),
        (row_of(&[u64::MAX], sample_format::UNSIGNED, &[]), u64::MAX as f64, f64::INFINITY),
        (row_of(&[0xf0e2_u16], sample_format::FLOAT, &[]), -10_000.0, 1e5),
        (row_of(&[f32::MIN], sample_format::FLOAT, &[]), f32::MIN.into(), 1e39),
    ] {
        let (samples, metadata) = read(&bytes);
        let level = at_any_depth!(&samples, samples => samples[0].level());
        assert_eq!((metadata.level_of(number), metadata.number_of(level)), (Some(level), number));
        assert_eq!(metadata.level_of(impossible), None, "{impossible}");
    }
    let float = |bits| NumberType { kind: Kind::Float, bits };
    assert_eq!(float(16).level_of(-9999.0), Some(-2_550_000.0));
    assert_eq!(float(32).level_of(0.1), Some(0.1_f32.level()));
    assert_eq!(float(64).level_of(f64::MIN), Some(f64::NEG_INFINITY));
    assert!([16, 32, 64].iter().all(|&bits| float(bits).level_of(f64::NAN).unwrap().is_nan()));
}

#[test]
fn no_data_tag_follows_its_samples_to_another_depth() {
    let picture =
        decode(&row_of(&[7_u16, 65535], sample_format::UNSIGNED, &[(tag::GDAL_NO_DATA, Text("65535"))]))
            .unwrap();
    for (depth, number) in [(None, 65535.0), (Some(Depth::Eight), 255.0), (Some(Depth::Float), 1.0)] {
        let (bytes, notes) = write(&picture, Format::Tiff, depth);
        assert_eq!(read(&bytes).1.no_data, Some(number));
        assert_eq!(notes.iter().any(|note| note.contains("no-data value 65535 is")), depth.is_some());
    }
    assert_noted(&write(&picture, Format::Png, None).1, "no-data tag");
    assert_noted(&read(&file(1, &[0], &[(tag::GDAL_NO_DATA, Text("none"))])).1.notes, "not a number");
}

#[test]
fn twenty_four_bit_samples_have_their_highest_byte_first() {
    let (samples, metadata) = read(&file(1, &[1, 2, 3], &[(tag::BITS_PER_SAMPLE, Number(24))]));
    assert_eq!(
        metadata.number_of(at_any_depth!(samples, samples => samples[0].level())),
        f64::from(0x01_02_03)
    );
}

#[test]
fn no_data_index_of_a_palette_becomes_a_mask() {
    let tags = [
        (tag::BITS_PER_SAMPLE, Number(1)),
        (tag::PHOTOMETRIC, Number(photometric::PALETTE)),
        (tag::COLOR_MAP, Numbers(&[0, 65535, 0, 0, 0, 0])),
        (tag::GDAL_NO_DATA, Text("1")),
    ];
    let metadata = read(&file(3, &[0b0100_0000], &tags)).1;
    assert_eq!((metadata.no_data, metadata.mask), (None, Mask::from_fn(3, 1, |x, _| x == 1).ok()));
}

#[test]
fn absent_blocks_hold_the_no_data_value_or_zero() {
    let sparse = |no_data| {
        let tags = [
            (tag::HEIGHT, Number(2)),
            (tag::ROWS_PER_STRIP, Number(1)),
            (tag::STRIP_OFFSETS, Numbers(&[0, 8])),
            (tag::STRIP_BYTES, Numbers(&[0, 2])),
            (tag::GDAL_NO_DATA, Text(no_data)),
        ];
        read(&row_of(&[5_i16], sample_format::SIGNED, &tags))
    };
    assert_eq!(sparse("-9999").0, Samples::Sixteen(vec![32768 - 9999, 32768 + 5]));
    assert_eq!(sparse("").0, Samples::Sixteen(vec![32768, 32768 + 5]));
    assert_noted(&sparse("").1.notes, "read as 0");
}

#[test]
fn mask_turns_with_the_picture_and_is_kept_in_tiff() {
    // The file's top left corner of 7 × 5 pixels is masked, and it is turned clockwise.
    let (picture, upright) = (open("masked.tif"), Mask::from_fn(19, 21, |x, y| x >= 14 && y < 7).ok());
    assert_eq!(read(&fixture("masked.tif")).1.mask, upright);
    assert_eq!(read(&write(&picture, Format::Tiff, None).0).1.mask, upright);
    assert!(!picture.notes().iter().any(|note| note.contains("pages")));
    assert_noted(&write(&picture, Format::Png, None).1, "the mask");

    let mask_of = |copy: Picture| read(&write(&copy, Format::Tiff, None).0).1.mask;
    assert_eq!(
        mask_of(picture.cropped(12, 5, 4, 3).unwrap()),
        Mask::from_fn(4, 3, |x, y| x >= 2 && y < 2).ok()
    );
    assert_eq!(mask_of(picture.shrunk(7).unwrap()), Mask::from_fn(3, 3, |x, y| (x, y) == (2, 0)).ok());
}

#[test]
fn mask_is_never_lost_in_silence() {
    let bytes = case("gdal-mask.tif");
    let accepted: Vec<_> = (12..bytes.len()).filter_map(|length| decode(&bytes[..length]).ok()).collect();
    assert!(!accepted.is_empty());
    accepted.iter().for_each(|picture| assert_noted(picture.notes(), "damaged after its first page"));

    let (mut odd, uncompressed) = (bytes, b"\x03\x01\x03\0\x01\0\0\0\x01\0");
    let field = odd.windows(uncompressed.len()).rposition(|field| field == uncompressed).unwrap();
    odd[field + 8] = 6;
    assert_noted(&read(&odd).1.notes, "mask uses old-style JPEG compression");
}

#[test]
fn imagej_calibration_is_kept_while_it_is_true() {
    let picture = decode(&case("imagej-calibrated.tif")).unwrap();
    let kept = write(&picture, Format::Tiff, None).0;
    assert_eq!(read(&kept).1.density, Some(([250.0 / 27.0; 2], 1)));
    assert!(holds(&kept, "ImageJ=1.11a\n") && holds(&kept, "\nunit=um\n"));
    assert_eq!(picture.notes(), [""; 0]);

    let picture = open("imagej.tif");
    assert!(holds(
        &write(&picture, Format::Tiff, None).0,
        "unit=nm\ncf=0\nc0=-32768.0\nc1=1.0\nvunit=HU\n\0"
    ));
    assert!(holds(&write(&picture, Format::Tiff, Some(Depth::Eight)).0, "unit=nm\n\0"));
    assert_noted(&write(&picture, Format::Tiff, Some(Depth::Eight)).1, "calibration of values");
    assert_noted(&write(&picture, Format::Png, None).1, "ImageJ's calibration");
    let halved = rewritten(&picture.shrunk(2).unwrap(), Format::Tiff).metadata.density;
    assert_eq!(halved, Some(([1.0 / 60_000.0; 2], 1)));
}

#[test]
fn predictor_beside_pack_bits_is_applied_only_for_tifffile() {
    for (software, numbers) in [("tifffile.py", [5, 6]), ("GDAL", [5, 1])] {
        let tags =
            [(tag::COMPRESSION, Number(32773)), (tag::PREDICTOR, Number(2)), (tag::SOFTWARE, Text(software))];
        let (samples, metadata) = read(&file(2, &[1, 5, 1], &tags));
        assert_eq!(samples, Samples::Eight(numbers.to_vec()));
        assert_noted(&metadata.notes, "predictor");
    }
}

#[test]
fn signed_alpha_is_clear_at_zero() {
    let numbers = [-7_i16, 0, 100, 32767, 3, 12345];
    let tags =
        [(tag::WIDTH, Number(3)), (tag::SAMPLES_PER_PIXEL, Number(2)), (tag::EXTRA_SAMPLES, Number(2))];
    let (bytes, mut alpha) = (row_of(&numbers, sample_format::SIGNED, &tags), [9.0; 3]);
    decode(&bytes).unwrap().read_alpha(0, 0..3, &mut alpha);
    assert_eq!(alpha.map(f64::round), [0.0, 255.0, 96.0]);
    assert_written_as(&bytes, bytemuck::cast_slice(&numbers));
}

#[test]
fn what_a_file_says_besides_is_noted() {
    for (tag, words) in [
        ((tag::DESCRIPTION, Text("ImageJ=1.54\nimages=5\n")), "several pages"),
        ((tag::VOLUME_DEPTH, Number(2)), "several pages"),
        ((tag::DESCRIPTION, Text("<?xml?><OME>")), "OME's metadata (such as pixel size"),
        ((tag::GDAL_METADATA, Text("<GDALMetadata/>")), "scale, offset"),
        ((tag::MAP[3], Number(0)), "the map's place"),
        ((tag::SUBFILE_TYPE, Number(1)), "smaller copy"),
    ] {
        assert_noted(&copy(&file(1, &[0], &[tag]), options(Format::Png)).1, words);
    }
    assert_noted(&write(&open("packed-12.tif"), Format::Fits, None).1, "12-bit samples were scaled");
}

#[test]
fn packed_integers_keep_their_width() {
    for (bits, format) in
        (1..16).flat_map(|bits| [(bits, sample_format::UNSIGNED), (bits, sample_format::SIGNED)])
    {
        let data = Vec::from_iter((0..bits).map(|index| (index * 97 + 41) as u8));
        let bytes =
            file(8, &data, &[(tag::BITS_PER_SAMPLE, Number(bits)), (tag::SAMPLE_FORMAT, Number(format))]);
        assert_written_as(&bytes, &data);
    }
}

#[test]
fn what_cannot_be_read_rightly_is_refused_by_name() {
    let (four, inks) = ((tag::SAMPLES_PER_PIXEL, Number(4)), (tag::PHOTOMETRIC, Number(photometric::CMYK)));
    let cases: [(&[_], _); 9] = [
        (&[four, inks, (tag::INK_SET, Number(2))], "inks other than CMYK"),
        (&[four, inks, (tag::DOT_RANGE, Numbers(&[10, 240]))], "dot range"),
        (&[four, inks, (tag::SAMPLE_FORMAT, Number(sample_format::SIGNED))], "signed CMYK"),
        (&[four, (tag::PHOTOMETRIC, Number(photometric::YCBCR))], "YCbCr colour with further channels"),
        (&[four, (tag::PLANAR, Number(2)), (tag::VOLUME_DEPTH, Number(2))], "a volume"),
        (&[(tag::PHOTOMETRIC, Number(photometric::LOG_LUV))], "LogLuv"),
        (&[(tag::COMPRESSION, Number(34887))], "LERC"),
        (&[(tag::COMPRESSION, Number(12345))], "compression number 12345"),
        (
            &[(tag::SAMPLE_FORMAT, Number(sample_format::FLOAT)), (tag::BITS_PER_SAMPLE, Number(24))],
            "24-bit floats",
        ),
    ];
    for (tags, words) in cases {
        assert_refused(&file(1, &[0; 4], tags), Error::Format, words);
    }
}

#[test]
fn damage_that_would_give_wrong_pixels_is_refused() {
    // The directory would be read as pixels.
    assert_refused(&file(9, &[1, 2], &[]), Error::Picture, "too short");

    let stored = |last| [0x78, 1, 1, 2, 0, 0xfd, 0xff, 5, last, 0, 0x12, 0, 0x0c];
    let deflate = [(tag::COMPRESSION, Number(8))];
    assert_eq!(read(&file(2, &stored(6), &deflate)).0, Samples::Eight(vec![5, 6]));
    assert_refused(&file(2, &stored(7), &deflate), Error::Picture, "corrupt");

    let jpeg = fixture("grey.jpg");
    let tags = [(tag::HEIGHT, Number(19)), (tag::COMPRESSION, Number(7))];
    assert_eq!(read(&file(21, &jpeg, &tags)).0, read(&jpeg).0);
    let short = [&jpeg[..jpeg.len() - 40], b"\xff\xd9"].concat();
    assert_refused(&file(21, &short, &tags), Error::Picture, "damaged");
}

#[test]
fn jfif_segment_outranks_the_tag_for_rgb() {
    let jpeg = fixture("baseline.jpg");
    let tags =
        [(tag::HEIGHT, Number(19)), (tag::COMPRESSION, Number(7)), (tag::SAMPLES_PER_PIXEL, Number(3))];
    assert_eq!(read(&file(21, &jpeg, &tags)).0, read(&jpeg).0);
}
