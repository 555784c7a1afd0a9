//! Tells a file's format from its first bytes.

use super::{Reader, bmp, gif, jpeg, png, webp};
use crate::Error;

pub(super) const CAMERA_RAW: &str = "camera raw";

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// It has one plane.
    One(Reader),
    Tiff,
    Fits,
}

/// Where a signature starts, its bytes, and the name of a format that is not read.
const UNSUPPORTED: &[(usize, &[u8], &str)] = &[
    (0, b"II*\0\x10\0\0\0CR", CAMERA_RAW),
    (0, b"IIRO", CAMERA_RAW),
    (0, b"IIRS", CAMERA_RAW),
    (0, b"MMOR", CAMERA_RAW),
    (0, b"IIU\0", CAMERA_RAW),
    (0, b"FUJIFILMCCD-RAW", CAMERA_RAW),
    (0, b"FOVb", CAMERA_RAW),
    (0, b"\0MRM", CAMERA_RAW),
    (6, b"HEAPCCDR", CAMERA_RAW),
    (0, b"%PDF", "PDF"),
    (0, b"%!PS", "PostScript"),
    (0, b"\xff\x0a", "JPEG XL"),
    (4, b"JXL \r\n", "JPEG XL"),
    (4, b"jP  \r\n", "JPEG 2000"),
    (0, b"\xff\x4f\xff\x51", "JPEG 2000"),
    (0, b"II\xbc", "JPEG XR"),
    (0, b"8BPS", "Photoshop"),
    (0, b"gimp xcf", "GIMP"),
    (0, b"\x76\x2f\x31\x01", "OpenEXR"),
    (0, b"#?RADIANCE", "Radiance HDR"),
    (0, b"\x1f\x8b", "gzip archive"),
    (128, b"DICM", "DICOM"),
    (0, b"qoif", "QOI"),
    (0, b"P5\n", "Netpbm"),
    (0, b"P6\n", "Netpbm"),
    (0, b"\0\0\x01\0", "icon"),
    (0, b"PK\x03\x04", "ZIP archive"),
    (0, b"\x1a\x45\xdf\xa3", "video"),
];

/// Where a signature starts, its bytes, and the format's name and reader.
const SUPPORTED: &[(usize, &[u8], &str, Kind)] = &[
    (0, b"\x89PNG", "PNG", Kind::One(png::read)),
    (0, b"\xff\xd8\xff", "JPEG", Kind::One(jpeg::read)),
    (0, b"II*\0", "TIFF", Kind::Tiff),
    (0, b"MM\0*", "TIFF", Kind::Tiff),
    (0, b"II+\0", "TIFF", Kind::Tiff),
    (0, b"MM\0+", "TIFF", Kind::Tiff),
    (0, b"SIMPLE  =", "FITS", Kind::Fits),
    (8, b"WEBP", "WebP", Kind::One(webp::read)),
    (0, b"GIF8", "GIF", Kind::One(gif::read)),
];

pub(super) fn recognise(start: &[u8]) -> Result<(&'static str, Kind), Error> {
    if start.is_empty() {
        return Err(Error::Picture("The file is empty.".into()));
    }
    let has = |offset: usize, bytes: &[u8]| start.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    if has(4, b"ftyp") {
        return Err(unsupported(media_format(start)));
    }
    if let Some((.., name)) = UNSUPPORTED.iter().find(|(offset, bytes, _)| has(*offset, bytes)) {
        return Err(unsupported(name));
    }
    if let Some(&(.., name, kind)) = SUPPORTED.iter().find(|(offset, bytes, ..)| has(*offset, bytes)) {
        return Ok((name, kind));
    }
    // Two letters could open any text, so the length of the header must be plausible too.
    if has(0, b"BM") && matches!(start.get(14..18), None | Some([12..=124, 0, 0, 0])) {
        return Ok(("BMP", Kind::One(bmp::read)));
    }
    if start.windows(4).any(|text| text == b"<svg") {
        return Err(unsupported("SVG"));
    }
    Err(Error::Format(
        "The file is not a picture in a supported format: PNG, JPEG, TIFF, FITS, WebP, BMP or GIF.".into(),
    ))
}

pub(super) fn unsupported(format: &str) -> Error {
    Error::Format(format!(
        "The file is in the {format} format, which is not supported. Export it as PNG, JPEG or TIFF first."
    ))
}

/// HEIC, AVIF, Canon's CR3 and MP4 share a container, whose first box lists brands.
fn media_format(start: &[u8]) -> &'static str {
    let (words, _) = start.as_chunks::<4>();
    let brands = words.iter().take(u32::from_be_bytes(words[0]) as usize / 4);
    let has = |prefixes: &[&[u8]]| brands.clone().any(|brand| prefixes.iter().any(|p| brand.starts_with(p)));
    if has(&[b"crx "]) {
        CAMERA_RAW
    } else if has(&[b"avif", b"avis"]) {
        "AVIF"
    } else if has(&[b"hei", b"hev", b"mif1", b"msf1"]) {
        "HEIC"
    } else {
        "MP4 or QuickTime video"
    }
}
