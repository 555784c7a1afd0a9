//! FITS files keep their headers, their other units and their physical values.

use super::stacks::assert_has_its_planes;
use super::*;
use crate::formats::fits::Header;

const BLOCK: usize = 2880;

fn first_header(bytes: &[u8]) -> Header {
    Header::of(&bytes[..BLOCK])
}

#[test]
fn every_bitpix_comes_back_byte_for_byte() {
    let input = whole("types.fits");
    assert_eq!(copy(&input, options(Format::Fits)), (input, vec![]));
}

#[test]
fn cube_keeps_all_but_its_stale_cards() {
    let input = whole("cube.fits");
    let (output, notes) = copy(&input, options(Format::Fits));
    let cards = first_header(&input).0.into_iter().filter(|card| !card.starts_with(b"DATAMAX"));
    assert!(cards.eq(first_header(&output).0.into_iter().take(35)));
    assert!(output[BLOCK..] == input[BLOCK..]);
    assert_noted(&notes, "not denoised");
    assert_eq!(decode(&input).unwrap().metadata.no_data, Some(3.0));

    let bare = copy(&input, Options { keep: Keep::None, ..options(Format::Fits) }).0;
    assert_eq!(
        ["BSCALE", "CRVAL1", "OBJECT"].map(|key| first_header(&bare).text(key).is_some()),
        [true, true, false]
    );
    assert_has_its_planes(&bare, 3, "the bare cube");
    assert_noted(&copy(&input, options(Format::Tiff)).1, "cannot hold the FITS header");
}

#[test]
fn another_depth_keeps_the_physical_values_and_marks_blanks_as_nan() {
    let output = copy(&whole("cube.fits"), Options { depth: Some(Depth::Float), ..options(Format::Fits) }).0;
    let header = first_header(&output);
    assert_eq!((header.integer("BITPIX"), header.text("BLANK")), (Some(-32), None));
    let physical = |x: usize| {
        let stored = f32::from_be_bytes(output[BLOCK..].as_chunks().0[x]);
        header.real("BZERO").unwrap() + header.real("BSCALE").unwrap() * f64::from(stored)
    };
    assert!(physical(1).is_nan());
    assert!(largest_difference(&[0, 2, 6].map(physical), &[100.0, 103.0, 109.0]) < 0.002);
}

#[test]
fn colours_become_a_cube_and_alpha_is_owned_up_to() {
    let (output, notes) = write(&picture(2, 4, vec![1_u8, 2, 3, 255, 4, 5, 6, 9]), Format::Fits, None);
    assert_eq!(
        (first_header(&output).axes(), &output[BLOCK..][..7]),
        (Some(vec![2, 1, 3]), &[1, 4, 2, 5, 3, 6, 0][..])
    );
    assert_eq!(output.len(), 2 * BLOCK);
    assert_noted(&notes, "alpha is left out");
}

#[test]
fn files_without_a_whole_picture_are_refused_with_the_cause() {
    let (cube, empty) = (whole("cube.fits"), &whole("types.fits")[..BLOCK]);
    for length in [80, BLOCK, BLOCK + 251] {
        assert_refused(&cube[..length], Error::Picture, "truncated");
    }
    assert_refused(&[empty, &cube[2 * BLOCK..4 * BLOCK]].concat(), Error::Format, "holds no picture");
    let mut huge = first_header(&cube);
    huge.set("NAXIS3", "9999999999999999999");
    assert_refused(&[&huge.bytes(), &cube[BLOCK..]].concat(), Error::Picture, "truncated");
}
