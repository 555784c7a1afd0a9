//! Files that libjpeg, libwebp and browsers read, and that our codecs would refuse or misread if left to
//! themselves. Each is a fixture with a few bytes changed.

use super::*;

fn find(bytes: &[u8], part: &[u8]) -> Option<usize> {
    bytes.windows(part.len()).position(|window| window == part)
}

#[track_caller]
fn assert_same_after(name: &str, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fixture(name);
    change(&mut bytes);
    assert!(bytes != fixture(name), "{name} was not changed");
    assert!(file_levels(&decode(&bytes).unwrap()) == file_levels(&open(name)), "{name}");
}

#[test]
fn jfif_and_adobe_segments_outrank_the_names_of_jpeg_components() {
    for (name, components) in [("rgb.jpg", [1, 2, 3]), ("baseline.jpg", *b"RGB")] {
        assert_same_after(name, |bytes| {
            let [frame, scan] = [b"\xff\xc0", b"\xff\xda"].map(|marker| find(bytes, marker).unwrap());
            for (index, component) in components.into_iter().enumerate() {
                bytes[frame + 10 + 3 * index] = component;
                bytes[scan + 5 + 2 * index] = component;
            }
        });
    }
}

#[test]
fn jpeg_without_huffman_tables_gets_the_standard_ones() {
    assert_same_after("baseline.jpg", |bytes| {
        while let Some(start) = find(bytes, b"\xff\xc4") {
            let length = usize::from(u16::from_be_bytes([bytes[start + 2], bytes[start + 3]]));
            bytes.drain(start..start + 2 + length);
        }
    });
}

#[test]
fn webp_may_flag_chunks_that_it_lacks() {
    assert_same_after("lossy-alpha.webp", |bytes| bytes[20] |= 0x0c);
    let mut bytes = fixture("lossy-alpha.webp");
    let alpha = find(&bytes, b"ALPH").unwrap();
    bytes[alpha..alpha + 4].copy_from_slice(b"JUNK");
    assert!(!decode(&bytes).unwrap().has_alpha());
}

#[test]
fn first_webp_frame_is_not_blended() {
    assert_same_after("animated-alpha.webp", |bytes| {
        let frame = find(bytes, b"ANMF").unwrap();
        bytes[frame + 23] &= !2;
    });
}

#[test]
fn unknown_gif_extension_is_passed_over() {
    assert_same_after("transparent.gif", |bytes| {
        let control = find(bytes, b"\x21\xf9").unwrap();
        bytes.splice(control..control, *b"\x21\x99\x02ab\0");
    });
}

#[test]
fn bmp_whose_alpha_is_all_zero_is_opaque() {
    let read = |pixels: [u32; 2]| {
        let mut words = [0; 34];
        // The file's header, then the sizes, 32 bits a pixel, and a mask for each band.
        words[..9].copy_from_slice(&[146, 0, 138, 124, 2, 1, 32 << 16 | 1, 3, 8]);
        words[13..17].copy_from_slice(&[0xff << 16, 0xff << 8, 0xff, 0xff << 24]);
        let body = words.into_iter().chain(pixels).flat_map(u32::to_le_bytes);
        file_levels(&decode(&b"BM".iter().copied().chain(body).collect::<Vec<_>>()).unwrap())
    };
    assert_eq!(read([0x0001_0203, 0x0004_0506]), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(read([0x0001_0203, 0x0904_0506]), [1.0, 2.0, 3.0, 0.0, 4.0, 5.0, 6.0, 9.0]);
}
