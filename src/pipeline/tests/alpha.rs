//! Alpha is kept, and what it hides stays hidden.

use super::*;

/// 30 × 30 pixels, of which a disc is visible.
fn disc(visible: impl Fn(u8) -> [u8; 4], hidden: [u8; 3]) -> Prepared<Picture> {
    let pixel = |index: i32| match (index % 30 - 12).pow(2) + (index / 30 - 17).pow(2) {
        ..40 => visible(index as u8),
        _ => [hidden[0], hidden[1], hidden[2], 0],
    };
    prepared(Picture::from_rgba8(30, 30, (0..900).flat_map(pixel).collect()).unwrap(), "")
}

#[test]
fn solver_never_sees_a_hidden_colour() {
    let visible = |index| [index, 50, 90, index | 1];
    assert_eq!(levels(&disc(visible, [255, 0, 255])), levels(&disc(visible, [0, 255, 0])));
}

#[test]
fn fill_makes_no_edge_around_a_flat_shape() {
    assert_eq!(disc(|_| [80, 80, 80, 255], [255, 0, 255]).input().range, (80.0, 80.0));
}

#[test]
fn fill_takes_the_nearest_visible_colour() {
    let mut samples = vec![0_u8; 2 * 12];
    samples[..2].copy_from_slice(&[10, 255]);
    samples[22..].copy_from_slice(&[200, 255]);
    for width in [1, 12] {
        assert_eq!(
            levels(&prepared(picture(width, 2, samples.clone()), "")),
            [[10.0; 6], [200.0; 6]].concat()
        );
    }
}

#[test]
fn new_pixels_are_written_with_the_old_alpha_and_hidden_colours() {
    let run = solved(picture(3, 2, vec![10_u16, 0, 400, 1, 600, 65_535]), "lambda=9&epsilon=0&tol=1e-4");
    let expected = picture(3, 2, vec![10_u16, 0, 500, 1, 500, 65_535]);
    assert_eq!(file_levels(&saved(&run, Format::Png, None).0), file_levels(&expected));
}

#[test]
fn wholly_transparent_picture_comes_back() {
    let picture = Picture::from_rgba8(2, 1, vec![1, 2, 3, 0, 4, 5, 6, 0]).unwrap();
    assert_eq!(
        file_levels(&saved(&solved(picture, "lambda=9"), Format::Png, None).0),
        [1.0, 2.0, 3.0, 0.0, 4.0, 5.0, 6.0, 0.0]
    );
}

#[test]
fn jpeg_is_flattened_onto_white() {
    for (alpha, expected) in [(0, 255.0), (51, 204.0), (255, 0.0)] {
        let (file, notes) = write(&picture(8, 4, [0_u8, 0, 0, alpha].repeat(64)), Format::Jpeg, None);
        assert!(largest_difference(&levels(&decode(&file).unwrap()), &[expected; 192]) <= 1.0);
        assert_noted(&notes, "flattened onto white");
    }
}

#[test]
fn alpha_is_read_in_grey_levels_where_there_is_any() {
    let mut alpha = [0.0; 2];
    assert!(picture(3, 2, vec![0_u16, 0, 0, 2570, 0, 65_535]).read_alpha(0, 1..3, &mut alpha));
    assert_eq!(alpha, [10.0, 255.0]);
    assert!(!Picture::from_rgba8(2, 1, vec![255; 8]).unwrap().read_alpha(0, 0..2, &mut alpha));
}
