//! Reads TIFF. The `tiff` crate refuses palettes and packed 12-bit samples, and cannot be kept from
//! allocating or asserting on what a damaged header says, so only the decompressors are borrowed.

mod blocks;
mod colors;
mod compression;
mod numbers;

use super::directory::Directory;
use super::findings::{Dropped, Findings};
use super::signature::{CAMERA_RAW, unsupported};
use super::{Failure, File};
use crate::picture::Format;
use crate::picture::metadata::CENTIMETRES_PER_INCH;
use crate::picture::orientation::Orientation;
use crate::picture::samples::{Samples, Size, at_any_depth};
use crate::picture::tiff_tags::{self as tag, photometric, unit};
use blocks::Blocks;
use colors::Colors;
use numbers::Numbers;

/// No more directories than this are followed, as they can form a loop.
const MOST_DIRECTORIES: usize = 16;

pub(super) fn read(file: &mut File, findings: &mut Findings) -> Result<(Size, Samples), Failure> {
    let first = Directory::first(file)?;
    if is_camera_raw(file, &first)? {
        return Err(unsupported(CAMERA_RAW).into());
    }
    let page = first_page(file, first, findings)?;
    let mut side = |tag| page.number(file, tag)?.ok_or_else(|| Failure::damaged("it does not give its size"));
    let (width, height) = (side(tag::WIDTH)?, side(tag::HEIGHT)?);
    let mut size = file.admit(width, height, 1)?;

    let numbers = Numbers::read(file, &page)?;
    let colors = Colors::read(file, &page, numbers)?;
    size.bands = colors.bands();
    let blocks = Blocks::read(file, &page, size, numbers, &colors)?;
    let mut samples = Samples::zeroed(numbers.depth(), size)?;
    let mut rounded = false;
    blocks.for_each_run(file, |start, step, values| {
        rounded |= numbers.store(values, &mut samples, start, step);
    })?;

    read_metadata(file, &page, findings)?;
    findings.metadata.signed = numbers.is_offset();
    if rounded {
        findings.note(&format!("The {}-bit samples were rounded to 32-bit floats.", numbers.bits));
    }
    samples = colors.look_up(&mut size, samples)?;
    at_any_depth!(&mut samples, samples => colors.convert(&mut size, samples, findings));
    Ok((size, samples))
}

/// Most raw formats are TIFF files whose first directory is a thumbnail, with the sensor's data below it.
fn is_camera_raw(file: &mut File, first: &Directory) -> Result<bool, Failure> {
    let is_sensor = |file: &mut File, directory: &Directory| {
        let kind = directory.number(file, tag::PHOTOMETRIC);
        matches!(kind, Ok(Some(photometric::SENSOR_MOSAIC | photometric::SENSOR_LINEAR)))
    };
    let below = first.numbers(file, tag::SUBDIRECTORIES)?;
    let is_camera_thumbnail = first.has(tag::MAKE) && !below.is_empty() && is_thumbnail(file, first)?;
    Ok(first.has(tag::DNG_VERSION)
        || is_camera_thumbnail
        || is_sensor(file, first)
        || below.iter().take(MOST_DIRECTORIES).any(|&offset| {
            Directory::at(file, first.dialect, offset).is_ok_and(|directory| is_sensor(file, &directory))
        }))
}

fn is_thumbnail(file: &mut File, directory: &Directory) -> Result<bool, Failure> {
    Ok(directory.number(file, tag::SUBFILE_TYPE)?.is_some_and(|flags| flags & 1 == 1))
}

/// The first directory that is not a thumbnail, if there is one.
fn first_page(file: &mut File, first: Directory, findings: &mut Findings) -> Result<Directory, Failure> {
    let (dialect, mut next) = (first.dialect, first.next);
    let mut page = first;
    for _ in 0..MOST_DIRECTORIES {
        if next == 0 {
            break;
        }
        let directory = match Directory::at(file, dialect, next) {
            // Damage further on does not spoil the page in hand.
            Err(_) if !is_thumbnail(file, &page)? => break,
            result => result?,
        };
        next = directory.next;
        if is_thumbnail(file, &directory)? {
            continue;
        }
        if !is_thumbnail(file, &page)? {
            findings.note("The file has several pages. Only the first page is used.");
            break;
        }
        page = directory;
    }
    Ok(page)
}

fn read_metadata(file: &mut File, page: &Directory, findings: &mut Findings) -> Result<(), Failure> {
    findings.metadata.format = Some(Format::Tiff);
    findings.metadata.profile = Some(page.bytes(file, tag::ICC_PROFILE)?);
    findings.orientation = Orientation(page.number(file, tag::ORIENTATION)?.unwrap_or(1));

    let mut fraction = |tag| -> Result<f64, Failure> {
        Ok(if let [above, below] = page.numbers(file, tag)?[..] { above as f64 / below as f64 } else { 0.0 })
    };
    let density = [fraction(tag::X_RESOLUTION)?, fraction(tag::Y_RESOLUTION)?];
    match page.number(file, tag::RESOLUTION_UNIT)?.unwrap_or(unit::INCH) {
        unit::INCH => findings.metadata.set_resolution(density, 1.0),
        unit::CENTIMETRE => findings.metadata.set_resolution(density, CENTIMETRES_PER_INCH),
        _ => {}
    }

    let kinds: [(Dropped, &[u16]); 5] = [
        (Dropped::Exif, &[tag::EXIF, tag::GPS, tag::MAKE, tag::DATE]),
        (Dropped::Xmp, &[tag::XMP]),
        (Dropped::Iptc, &[tag::IPTC]),
        (Dropped::Text, &[tag::DESCRIPTION, tag::ARTIST, tag::COPYRIGHT]),
        (Dropped::Map, &[tag::GEO_KEYS]),
    ];
    let present = kinds.iter().filter(|(_, tags)| tags.iter().any(|&tag| page.has(tag)));
    findings.dropped.extend(present.map(|(kind, _)| kind));
    Ok(())
}
