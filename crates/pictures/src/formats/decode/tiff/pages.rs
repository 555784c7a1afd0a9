//! Tells a TIFF's pages from its thumbnails and masks, and lists their planes.

use std::collections::{BTreeMap, BTreeSet};

use super::{Colors, Directory, File, MetadataCollector, ReadError, number_type};
use crate::formats::decode::planes::{Place, check_plane_count};
use crate::formats::decode::signature::{CAMERA_RAW, unsupported};
use crate::formats::records::shaped::Shape;
use crate::formats::records::{imagej, ome};
use crate::formats::tags::Dialect;
use crate::formats::tiff_tags::{self as tag, photometric, subfile};
use crate::picture::samples::Samples;

/// No more of the directories below the first are looked at.
const MAX_SUBDIRECTORIES: usize = 64;
/// What any page may spend on metadata that it shares with others, such as a profile.
const SHARED_METADATA: u64 = 1 << 17;

pub(in super::super) struct Pages {
    pub(super) dialect: Dialect,
    pub(super) pages: Vec<Page>,
    /// The first description is of a kind that ImageJ, OME or a map's readers go by, and says this.
    pub(super) series: Series,
    /// Some neighbouring bands of the last compressed page that had many: its place, and their interleaved samples.
    pub(super) held: Option<(Place, usize, Samples)>,
}

#[derive(Clone, Copy)]
pub(super) struct Page {
    pub(super) offset: u64,
    /// A directory of the same size, which is zero where the page holds no data.
    pub(super) mask: Option<u64>,
    /// How many bytes of metadata may be read for it. Otherwise each page could point to the whole file.
    pub(super) room: u64,
    /// Its pictures follow each other in the file, and have no strips of their own.
    pub(super) is_contiguous: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    /// ImageJ's or OME's, whose palettes are mostly false colours for measurements.
    pub(super) is_microscopy: bool,
    /// Maps' and OME's readers ignore the orientation, so turning the pixels would make the metadata wrong.
    pub(super) leaves_orientation: bool,
    /// How many pages there are, if ImageJ's description counts others.
    pub(super) recount: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Page,
    /// A smaller copy of a page or of its mask.
    Thumbnail,
    Mask,
}

impl Pages {
    pub(in super::super) fn find(
        file: &mut File,
        collector: &mut MetadataCollector,
    ) -> Result<(Self, Vec<Place>), ReadError> {
        let first = Directory::first(file)?;
        if is_camera_raw(file, &first)? {
            return Err(unsupported(CAMERA_RAW).into());
        }
        let dialect = first.dialect;
        let (pages, is_whole) = follow_chain(file, first, collector)?;
        let mut found = Self { dialect, pages, series: Series::default(), held: None };
        let places = found.list_planes(file, is_whole, collector)?;
        Ok((found, places))
    }

    fn list_planes(
        &mut self,
        file: &mut File,
        is_whole: bool,
        collector: &mut MetadataCollector,
    ) -> Result<Vec<Place>, ReadError> {
        let first = Directory::at(file, self.dialect, self.pages[0].offset)?;
        let description = first.long_text(file, tag::DESCRIPTION);
        let (is_imagej, is_ome) = (imagej::wrote(&description), ome::wrote(&description));
        self.series.is_microscopy = is_imagej || is_ome;
        self.series.leaves_orientation = is_ome || tag::MAP.iter().any(|&tag| first.has(tag));
        let images = if is_imagej { imagej::count(&description, "images") } else { 1 };
        // ImageJ puts the other directories after all the pixels, so they are the first to be cut off.
        if !is_whole && images > self.pages.len() && first.number(file, tag::COMPRESSION)?.unwrap_or(1) == 1 {
            self.pages.truncate(1);
        }
        let of_ome = is_ome.then(|| ome::channels(&description, self.pages.len())).flatten();

        let (mut places, mut channels) = (Vec::new(), BTreeMap::new());
        // The pictures that the last description covers, and the lengths of its runs and its cycle of channels.
        let (mut pictures, mut covered) = (0, 0..usize::MAX);
        let mut cycle = if is_imagej { imagej::channels(&description) } else { (1, 1) };
        for index in 0..self.pages.len() {
            let directory = Directory::at(file, self.dialect, self.pages[index].offset)?;
            let layout = PageLayout::of(file, &directory, self.series, self.pages[index].room);
            let mut declared =
                if self.pages.len() == 1 { images.max(metamorph_planes(&directory)) } else { 1 };
            if let Some(shape) = Shape::read(&directory.text(file, tag::DESCRIPTION)?) {
                covered = pictures..shape.pages(layout.samples()).saturating_add(pictures);
                cycle = shape.channels(layout.samples());
                declared = if shape.is_truncated { covered.len() } else { declared };
            }
            self.pages[index].is_contiguous = declared > 1;
            let next = self.pages.get(index + 1).map(|page| page.offset);
            let slices = count_slices(file, &directory, &layout, declared as u64, next, collector)?;
            check_plane_count(places.len(), slices.saturating_mul(layout.planes.len() as u64))?;
            for slice in 0..slices as u32 {
                let in_cycle = if covered.contains(&pictures) {
                    (pictures - covered.start) / cycle.0 % cycle.1
                } else {
                    0
                };
                let own = of_ome.as_ref().map_or(in_cycle, |channels| channels[index]);
                for &(band, is_alpha) in &layout.planes {
                    let count = channels.len() as u32;
                    let channel = *channels.entry((layout.key, own, band)).or_insert(count);
                    places.push(Place { page: index as u32, slice, band, channel, is_alpha });
                }
                pictures += 1;
            }
        }
        let axes = ["channels", "slices", "frames"].map(|axis| imagej::count(&description, axis));
        let is_counted = [1, pictures].contains(&axes.into_iter().fold(1, usize::saturating_mul));
        if is_imagej && images > 1 && (images != pictures || !is_counted) {
            collector.note(
                "ImageJ's description does not fit the file's pages, so they are taken as a plain stack.",
            );
            self.series.recount = Some(pictures);
        }
        Ok(places)
    }
}

/// The pages, or the first directory if there are only thumbnails, and whether the chain had a proper end.
fn follow_chain(
    file: &mut File,
    first: Directory,
    collector: &mut MetadataCollector,
) -> Result<(Vec<Page>, bool), ReadError> {
    let (dialect, start) = (first.dialect, first.offset);
    let page = |offset, room| Page { offset, mask: None, room, is_contiguous: false };
    let (mut pages, mut seen, mut next) = (Vec::<Page>::new(), BTreeSet::new(), start);
    // Directories do not overlap, and nor do their values. So each kind adds up to less than the file.
    let (mut tables, mut values, mut last_sides) = (file.length, file.length, None);
    let mut is_whole = true;
    while next != 0 && seen.insert(next) {
        check_plane_count(seen.len() / 4, 0)?;
        let following = Directory::at(file, dialect, next).and_then(|directory| {
            tables = tables.checked_sub(directory.table_bytes()).ok_or(ReadError::Truncated)?;
            Ok((role(file, &directory)?, sides(file, &directory)?, directory))
        });
        let (role, sides, directory) = match following {
            // Damage further on does not spoil the pages in hand.
            Err(_) if !pages.is_empty() => {
                let place =
                    if pages.len() == 1 { "its first page".into() } else { format!("page {}", pages.len()) };
                collector
                    .note(&format!("The file is damaged after {place}. Any mask or page there is left out."));
                is_whole = false;
                break;
            }
            result => result?,
        };
        if role == Role::Thumbnail || directory.has(tag::SUBDIRECTORIES) {
            collector.lose("thumbnails and overviews of the old pixels");
        }
        match (role, pages.last_mut()) {
            (Role::Page, _) => {
                let own = directory.value_bytes(file).min(values);
                values -= own;
                pages.push(page(next, if pages.is_empty() { file.length } else { own + SHARED_METADATA }));
                last_sides = Some(sides);
            }
            (Role::Mask, Some(page)) if last_sides == Some(sides) => _ = page.mask.get_or_insert(next),
            (Role::Mask, Some(_)) => {
                collector.note("The file's mask is not of the picture's size, and is left out.");
            }
            _ => {}
        }
        next = directory.next;
    }
    if pages.is_empty() {
        if role(file, &first)? == Role::Thumbnail {
            collector.note("The file calls its picture a smaller copy of another.");
        }
        pages.push(page(start, file.length));
    }
    Ok((pages, is_whole))
}

/// What pages must share to belong to one channel, and the planes of each.
struct PageLayout {
    /// Width, height, bands, bits, number format and colour space.
    key: [u64; 6],
    /// The first band of each, and whether that is alpha.
    planes: Vec<(u16, bool)>,
}

impl PageLayout {
    /// A page that cannot be read has one plane, which gets its error when its turn comes.
    fn of(file: &mut File, page: &Directory, series: Series, room: u64) -> Self {
        let tags = [
            tag::WIDTH,
            tag::HEIGHT,
            tag::SAMPLES_PER_PIXEL,
            tag::BITS_PER_SAMPLE,
            tag::SAMPLE_FORMAT,
            tag::PHOTOMETRIC,
        ];
        let key = tags.map(|tag| page.number(file, tag).ok().flatten().unwrap_or(1));
        let mut planes = vec![(0, false)];
        if key[2] > 1
            && page.length(tag::COLOR_MAP) <= room
            && let Ok(colors) =
                number_type::read(file, page).and_then(|numbers| Colors::read(file, page, numbers, series))
        {
            planes.extend(colors.further_bands().map(|(band, extra)| (band as u16, extra != 0)));
        }
        Self { key, planes }
    }

    fn samples(&self) -> usize {
        usize::try_from(self.key[..3].iter().copied().fold(1, u64::saturating_mul)).unwrap_or(usize::MAX)
    }
}

/// MetaMorph gives one value of this tag for each plane.
fn metamorph_planes(directory: &Directory) -> usize {
    usize::try_from(directory.count(tag::METAMORPH_PLANES)).unwrap_or(usize::MAX)
}

/// How many pictures a directory stands for. `declared` follow each other from its first strip on, if the file has
/// room for them. SGI's volumes have blocks for each.
fn count_slices(
    file: &mut File,
    page: &Directory,
    layout: &PageLayout,
    declared: u64,
    next_page: Option<u64>,
    collector: &mut MetadataCollector,
) -> Result<u64, ReadError> {
    let depth = page.number(file, tag::VOLUME_DEPTH)?.unwrap_or(1);
    let (claimed, held) = if declared > 1 {
        let start = page.number(file, tag::STRIP_OFFSETS)?.unwrap_or(file.length);
        let end = [Some(page.offset), next_page].into_iter().flatten().filter(|&offset| offset > start).min();
        let is_plain = page.number(file, tag::COMPRESSION)?.unwrap_or(1) == 1;
        let room = if is_plain { end.unwrap_or(file.length).saturating_sub(start) } else { 0 };
        (declared, room / super::blocks::plain_bytes(file, page, &layout.key[..4])?.max(1))
    } else {
        let is_sliced = page.number(file, tag::TILE_DEPTH)?.unwrap_or(1) == 1;
        let blocks = page.count(tag::STRIP_OFFSETS).max(page.count(tag::TILE_OFFSETS));
        (depth, if is_sliced && blocks >= depth { depth } else { 1 })
    };
    let slices = held.min(claimed).max(1);
    if slices < claimed {
        collector.note(&format!(
            "The file says that it has several pages, but only {slices} of {claimed} can be read."
        ));
    }
    Ok(slices)
}

/// The width and the height.
pub(super) fn sides(file: &mut File, directory: &Directory) -> Result<(u64, u64), ReadError> {
    let mut side =
        |tag| directory.number(file, tag)?.ok_or_else(|| ReadError::damaged("it does not give its size"));
    Ok((side(tag::WIDTH)?, side(tag::HEIGHT)?))
}

fn role(file: &mut File, directory: &Directory) -> Result<Role, ReadError> {
    let flags = directory.number(file, tag::SUBFILE_TYPE)?.unwrap_or(0);
    let is_old_thumbnail = directory.number(file, tag::OLD_SUBFILE_TYPE)? == Some(subfile::OLD_REDUCED);
    Ok(if flags & subfile::REDUCED != 0 || is_old_thumbnail {
        Role::Thumbnail
    } else if flags & subfile::MASK != 0 {
        Role::Mask
    } else {
        Role::Page
    })
}

/// Most raw formats are TIFF files whose first directory is a thumbnail, with the sensor's data below it.
fn is_camera_raw(file: &mut File, first: &Directory) -> Result<bool, ReadError> {
    let is_sensor = |file: &mut File, directory: &Directory| {
        let kind = directory.number(file, tag::PHOTOMETRIC);
        matches!(kind, Ok(Some(photometric::SENSOR_MOSAIC | photometric::SENSOR_LINEAR)))
    };
    let below = first.first_numbers(file, tag::SUBDIRECTORIES, MAX_SUBDIRECTORIES).unwrap_or_default();
    let is_camera_thumbnail =
        first.has(tag::MAKE) && first.has(tag::SUBDIRECTORIES) && role(file, first)? == Role::Thumbnail;
    Ok(first.has(tag::DNG_VERSION)
        || is_camera_thumbnail
        || is_sensor(file, first)
        || below.iter().any(|&offset| {
            Directory::at(file, first.dialect, offset).is_ok_and(|directory| is_sensor(file, &directory))
        }))
}
