//! Stacks, bands, maps and scans are read plane by plane, and written back in the same shape.

use super::*;
use crate::formats::decode::parse_tags;
use crate::formats::tags::Tags;
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::Compression;

/// Each file, with the channel of each of its planes.
const STACKS: [(&str, &[u32]); 9] = [
    ("hyperstack.tif", &[0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1]),
    ("one-directory.tif", &[0; 4]),
    ("channels.ome.tif", &[0, 0, 0, 1, 1, 1]),
    ("shaped.tif", &[0, 1, 0, 1]),
    ("bands-interleaved.tif", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
    ("bands-planar.tif", &[0, 1, 2]),
    ("map.tif", &[0, 1]),
    ("cube.fits", &[0; 3]),
    ("types.fits", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
];

#[track_caller]
pub(super) fn assert_has_its_planes(bytes: &[u8], count: usize, name: &str) {
    let planes = planes_of(bytes).unwrap();
    assert_eq!(planes.len(), count, "{name}");
    for (index, plane) in planes.iter().enumerate() {
        let numbers = levels(plane).into_iter().map(|level| plane.metadata.number_of(level));
        let expected = (0..42).map(|pixel| ((37 * index + 11 * (pixel / 7) + 3 * (pixel % 7)) % 120) as f64);
        assert!(plane.width() == 7 && numbers.eq(expected), "plane {index} of {name}");
    }
}

fn first_tags(bytes: &[u8]) -> Tags {
    parse_tags(bytes).unwrap().0
}

fn description(bytes: &[u8]) -> String {
    String::from_utf8(first_tags(bytes).fields[&tag::DESCRIPTION].string().to_vec()).unwrap()
}

fn as_tiff(name: &str) -> (Vec<u8>, Vec<String>) {
    copy(&whole(name), options(Format::Tiff))
}

#[test]
fn every_plane_is_read_in_its_channel_and_written_with_its_type() {
    for (name, channels) in STACKS {
        let layout = |bytes: &[u8]| {
            let channels: Vec<u32> = Planes::open(Cursor::new(bytes), LIMIT)
                .unwrap()
                .places()
                .iter()
                .map(|place| place.channel)
                .collect();
            (channels, Vec::from_iter(planes_of(bytes).unwrap().iter().map(Picture::number_type)))
        };
        let input = whole(name);
        assert_has_its_planes(&input, channels.len(), name);
        assert_eq!(layout(&input).0, channels, "{name}");
        for format in [Format::Tiff, Format::Fits] {
            let output = copy(&input, options(format)).0;
            assert_has_its_planes(&output, channels.len(), name);
            assert_eq!(layout(&output).1, layout(&input).1, "{name} as {format}");
            assert!(
                Some(format) != decode(&input).unwrap().format() || layout(&output).0 == channels,
                "{name}"
            );
        }
    }
}

#[test]
fn bands_stay_interleaved_or_planar_and_compressed_or_not() {
    for (name, bands, planar, compression) in
        [("bands-interleaved.tif", 11, 1, 8), ("bands-planar.tif", 3, 2, 8), ("map.tif", 2, 1, 1)]
    {
        let tags = first_tags(&as_tiff(name).0);
        let found = [tag::SAMPLES_PER_PIXEL, tag::PLANAR, tag::COMPRESSION, tag::PHOTOMETRIC];
        assert_eq!(
            found.map(|tag| tags.fields[&tag].numbers().next().unwrap()),
            [bands, planar, compression, 1],
            "{name}"
        );
    }
}

#[test]
fn imagej_keeps_its_axes_calibration_and_labels_and_has_its_pixels_in_one_piece() {
    let (input, (output, notes)) = (whole("hyperstack.tif"), as_tiff("hyperstack.tif"));
    assert_eq!(description(&output), description(&input));
    assert!(
        ["slices=3", "spacing=0.7", "finterval=2.5", "c1=2"]
            .iter()
            .all(|line| description(&output).contains(line))
    );
    assert_eq!(decode(&output).unwrap().metadata.density, Some(([4.0, 5.0], 1)));
    let utf_16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    assert_eq!(
        ["DAPI", "Objective = 40x", "SECRET"].map(|text| holds(&output, utf_16(text))),
        [true, true, false]
    );
    assert_noted(&notes, "serial numbers");

    let pixels = |bytes: &[u8]| {
        let start = first_tags(bytes).fields[&tag::STRIP_OFFSETS].numbers().next().unwrap() as usize;
        bytes[start..][..12 * 42 * 2].to_vec()
    };
    assert_eq!(pixels(&output), pixels(&input));
}

#[test]
fn ome_keeps_its_channels_and_sizes_and_follows_a_change_of_type() {
    let kept = description(&as_tiff("channels.ome.tif").0);
    for part in [r#"Name="GFP""#, r#"PhysicalSizeZ="1.5""#, r#"DimensionOrder="XYZCT""#, r#"Type="uint16""#] {
        assert!(kept.contains(part), "{part} is not in {kept}");
    }
    let floats = Options { depth: Some(Depth::Float), keep: Keep::None, ..options(Format::Tiff) };
    let changed = description(&copy(&whole("channels.ome.tif"), floats).0);
    assert!(changed.contains(r#"Type="float""#) && changed.contains(r#"Name="GFP""#), "{changed}");
}

#[test]
fn map_keeps_its_place_and_scale_and_drops_what_is_stale() {
    let (before, (output, notes)) = (first_tags(&whole("map.tif")), as_tiff("map.tif"));
    for tag in [33550, 33922, 34735, tag::GDAL_NO_DATA] {
        assert_eq!(first_tags(&output).fields[&tag], before.fields[&tag]);
    }
    assert_eq!([">0.25<", "infrared", "STATISTICS"].map(|text| holds(&output, text)), [true, true, false]);
    assert_noted(&notes, "overviews");
    assert_noted(&copy(&whole("map.tif"), options(Format::Png)).1, "the map's place");

    let mut part = decode(&whole("map.tif")).unwrap().cropped(1, 1, 3, 3).unwrap();
    part.metadata.storage.bands_follow = false;
    let (output, notes) = write(&part, Format::Tiff, None);
    assert!(!first_tags(&output).fields.contains_key(&33922));
    assert_noted(&notes, "the map's place is left out");
}

#[test]
fn file_becomes_bigtiff_exactly_when_it_passes_the_limit() {
    let length = as_tiff("hyperstack.tif").0.len() as u64;
    for (limit, magic) in [(length, b"MM\0*"), (length - 1, b"MM\0+")] {
        let mut writer = writer(options(Format::Tiff), Cursor::default());
        writer.lower_classic_limit(limit);
        let output = copy_through(&whole("hyperstack.tif"), writer).unwrap().0;
        assert_eq!(&output[..4], magic);
        assert_has_its_planes(&output, 12, "the output");
    }
}

#[test]
fn scans_are_read_in_every_fax_coding_and_stay_scans() {
    let white = |pixel: usize| ((pixel % 101).pow(2) + 7 * (pixel / 101)) % 83 < 70;
    let expected = Vec::from_iter((0..9 * 101).map(|pixel| if white(pixel) { 255.0 } else { 0.0 }));
    for name in ["fax-huffman.tif", "fax-3.tif", "fax-3-2d.tif", "fax-4.tif"] {
        let (input, output) = (decode(&whole(name)).unwrap(), decode(&as_tiff(name).0).unwrap());
        assert!(levels(&input) == expected && levels(&output) == expected, "{name}");
        assert_eq!((output.number_type().bits, output.metadata.storage.compression), (1, Compression::Fax));
        assert_eq!(decode(&write(&input, Format::Tiff, Some(Depth::Eight)).0).unwrap().number_type().bits, 8);
    }
}

#[test]
fn a_channel_is_sampled_from_its_own_planes() {
    let bytes = whole("hyperstack.tif");
    let (size, samples, metadata) =
        Planes::open(Cursor::new(&bytes), LIMIT).unwrap().sample(1).unwrap().unwrap();
    let odd_planes: Vec<f64> =
        planes_of(&bytes).unwrap().iter().skip(1).step_by(2).flat_map(|plane| levels(plane)).collect();
    assert_eq!(levels(&Picture::new(size, samples, metadata).unwrap()), odd_planes);
    assert!(Planes::open(Cursor::new(whole("map.tif")), LIMIT).unwrap().sample(1).unwrap().is_none());
}
