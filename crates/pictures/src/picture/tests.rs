//! Rows, noise and smaller copies.

use super::*;
use crate::formats::tests::*;

#[test]
fn part_of_a_row_comes_one_channel_after_another() {
    let mut row = [0.0; 6];
    picture(3, 3, (0..18_u8).collect()).read_row(1, 1..3, &mut row);
    assert_eq!(row, [12.0, 15.0, 13.0, 16.0, 14.0, 17.0]);
}

#[test]
fn browser_pixels_of_the_wrong_size_are_refused() {
    for (width, height, bytes) in [(2, 2, 15), (0, 3, 0), (usize::MAX, 2, 8)] {
        assert!(Picture::from_rgba8(width, height, vec![0; bytes]).is_err());
    }
}

#[test]
fn float_copy_keeps_the_levels() {
    let original = open("big-endian-lzw.tif");
    let copy = Picture::from_raster(&original, Depth::Float).unwrap();
    assert_eq!(copy.depth(), Depth::Float);
    assert!(largest_difference(&levels(&copy), &levels(&original)) < 1e-5);
}

#[test]
fn noise_is_white_gaussian_and_unclipped() {
    let noise = levels(&picture(500, 1, vec![0_u8; 250_000]).noisy(10.0, 3));
    let mean = |term: &dyn Fn(usize) -> f64| (500..noise.len()).map(term).sum::<f64>() / noise.len() as f64;
    let moment = |power| mean(&|index| (noise[index] / 10.0).powi(power));
    assert!(moment(1).abs() < 0.01 && (moment(2) - 1.0).abs() < 0.01 && (moment(4) - 3.0).abs() < 0.06);
    for lag in [1, 2, 500] {
        assert!(mean(&|index| noise[index] * noise[index - lag] / 100.0).abs() < 0.01);
    }
}

#[test]
fn seed_gives_the_same_noise_for_ever() {
    let black = picture(101, 3, vec![0_u8; 30_300]);
    let checksum = |seed| {
        let mut checksum = flate2::Crc::new();
        checksum.update(black.noisy(25.0, seed).color.bytes_mut());
        checksum.sum()
    };
    assert_eq!([checksum(1), checksum(u64::MAX)], [3_416_086_300, 4_050_628_894]);
}

#[test]
fn derived_pictures_keep_depth_alpha_and_profile() {
    let original = open("tagged.png");
    for derived in [original.cropped(1, 2, 3, 4).unwrap(), original.shrunk(2).unwrap()] {
        assert_eq!((derived.depth(), derived.has_alpha()), (Depth::Eight, true));
        assert_eq!(derived.profile(), original.profile());
    }
}

#[test]
fn crop_keeps_its_pixels_hidden_ones_included() {
    let picture = picture(3, 2, vec![1_u8, 9, 2, 0, 3, 9, 4, 0, 5, 0, 6, 9]);
    assert_eq!(file_levels(&picture.cropped(1, 1, 2, 1).unwrap()), [5.0, 0.0, 6.0, 9.0]);
    for (x, width) in [(2, 2), (0, 0), (usize::MAX, 1)] {
        assert!(picture.cropped(x, 0, width, 1).is_err());
    }
}

#[test]
fn shrinking_averages_whole_and_cut_boxes() {
    let picture = picture(3, 1, vec![0_u8, 4, 10, 8, 12, 20, 1, 3, 7]);
    assert_eq!(levels(&picture.shrunk(2).unwrap()), [6.0, 15.0, 2.0, 7.0]);
    assert_eq!(levels(&picture.shrunk(usize::MAX).unwrap()), [7.0]);
    assert!(picture.shrunk(0).is_err());
}

#[test]
fn shrinking_weighs_colour_by_alpha() {
    let picture = picture(2, 2, vec![100_u8, 200, 255, 0, 40, 100, 255, 0]);
    assert_eq!(file_levels(&picture.shrunk(2).unwrap()), [80.0, 75.0]);
}
