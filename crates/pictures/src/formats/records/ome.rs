//! The XML that OME-TIFF has as its first description.

use std::collections::BTreeSet;

use super::filter::{Class, Keep, MetadataFilter};
use super::xml::{self, Element};
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::Size;

pub(in crate::formats) fn wrote(description: &str) -> bool {
    description.trim_start_matches(['\u{feff}', ' ', '\n']).starts_with('<')
        && (description.contains("<OME") || description.contains(":OME "))
}

/// One image's `Pixels`.
#[derive(Default)]
struct Image {
    /// Each axis but X and Y with its length, fastest first. That of C counts pages, and not samples.
    axes: Vec<(char, usize)>,
    channels: usize,
    runs: Vec<Run>,
}

/// A `TiffData`: pages that hold planes in a row.
struct Run {
    page: Option<usize>,
    count: Option<usize>,
    /// Along each of the image's axes.
    first: Vec<usize>,
    is_elsewhere: bool,
}

/// Which files the planes are in.
#[derive(Default)]
struct Files {
    own: Option<String>,
    named: BTreeSet<String>,
    has_companion: bool,
}

impl Files {
    fn is_one_of_several(&self) -> bool {
        self.has_companion || self.named.len() > 1
    }
}

fn read(description: &str) -> Option<(Vec<Image>, Files)> {
    let (mut images, mut files) = (Vec::<Image>::new(), Files::default());
    xml::edit(description, &mut |element| {
        match (element.name, images.last_mut()) {
            ("OME", _) => files.own = element.get("UUID").map(str::to_owned),
            ("BinaryOnly", _) => files.has_companion = true,
            ("Pixels", _) => {
                let order = element.get("DimensionOrder").unwrap_or("XYCZT").chars().skip(2).take(3);
                let axes =
                    order.map(|axis| (axis, element.number(&format!("Size{axis}")).unwrap_or(1).max(1)));
                images.push(Image { axes: axes.collect(), ..Image::default() });
            }
            ("Channel", Some(image)) => {
                let samples = element.number("SamplesPerPixel").filter(|_| image.channels == 0).unwrap_or(1);
                for (_, length) in image.axes.iter_mut().filter(|(axis, _)| *axis == 'C') {
                    *length = (*length / samples.max(1)).max(1);
                }
                image.channels += 1;
            }
            ("TiffData", Some(image)) => image.runs.push(Run {
                page: element.number("IFD"),
                count: element.number("PlaneCount").or(element.number("NumPlanes")),
                first: image
                    .axes
                    .iter()
                    .map(|(axis, _)| element.number(&format!("First{axis}")).unwrap_or(0))
                    .collect(),
                is_elsewhere: false,
            }),
            ("UUID", Some(image)) => {
                files.named.insert(element.text.trim().to_owned());
                if let Some((run, own)) = image.runs.last_mut().zip(files.own.as_deref()) {
                    run.is_elsewhere = own != element.text.trim();
                }
            }
            _ => {}
        }
        true
    })?;
    Some((images, files))
}

/// For each page, a number that those of one channel of one image share.
pub(in crate::formats) fn channels(description: &str, pages: usize) -> Option<Vec<usize>> {
    let (images, files) = read(description)?;
    // Runs that overlap could otherwise take a time of their number times the pages'.
    let (mut channels, mut work) = (vec![0; pages], 2 * pages);
    for (index, image) in images.iter().enumerate() {
        let before = || image.axes.iter().take_while(|(axis, _)| *axis != 'C').map(|(_, length)| *length);
        let stride = before().fold(1, usize::saturating_mul);
        let count = image.axes.get(before().count()).map_or(1, |(_, length)| *length);
        for run in image.runs.iter().filter(|run| !(run.is_elsewhere && files.is_one_of_several())) {
            let along = run.first.iter().zip(&image.axes).rev();
            let first = along.fold(0_usize, |plane, (first, (_, length))| {
                plane.saturating_mul(*length).saturating_add(*first)
            });
            let length = run.count.unwrap_or(if run.page.is_some() { 1 } else { pages }).min(work);
            for (step, channel) in channels.iter_mut().skip(run.page.unwrap_or(0)).take(length).enumerate() {
                *channel = (first.saturating_add(step) / stride % count)
                    .wrapping_mul(images.len())
                    .wrapping_add(index);
                work -= 1;
            }
        }
    }
    Some(channels)
}

/// How the output's pixels differ from the input's.
#[derive(Clone, Copy)]
pub(super) struct Pixels {
    /// If they have changed.
    pub(super) numbers: Option<NumberType>,
    /// If they were cropped or shrunk: their size, and the factor.
    pub(super) resized: Option<(Size, usize)>,
}

/// `None` if it is malformed, or cannot be made true.
pub(super) fn describe(description: &str, pixels: Pixels, filter: &mut MetadataFilter) -> Option<String> {
    let (images, files) = read(description)?;
    if pixels.resized.is_some() && images.len() > 1 {
        return None;
    }
    if files.is_one_of_several() {
        filter.note(
            "The file is one of an OME set, whose files name each other. Denoise them all into one folder, under \
             the same names.",
        );
    }
    xml::edit(description, &mut |element| {
        let is_needed = matches!(element.name, "OME" | "Image" | "Pixels" | "BinaryOnly" | "UUID")
            || element.is_in("Pixels");
        element.attributes.retain(|(name, _)| Class::private(name).is_none_or(|class| filter.keeps(class)));
        match element.name {
            // Without it, the planes are in this file, whatever it is called.
            "UUID" => return files.is_one_of_several(),
            "OME" => element.attributes.retain(|(name, _)| name != "UUID" || files.is_one_of_several()),
            "Pixels" => update(element, pixels),
            "Thumbnail" => return false,
            "ROI" | "ROIRef" if pixels.resized.is_some() => {
                filter.lose("OME's regions");
                return false;
            }
            _ => {}
        }
        match private_class(element) {
            Some(class) if filter.keep != Keep::None => filter.keeps(class),
            _ => is_needed || filter.keeps(Class::Basic),
        }
    })
    .map(|xml| if filter.keep == Keep::Basic { without_private_values(&xml, filter) } else { xml })
}

/// A map annotation has its key as an attribute.
fn private_class(element: &Element) -> Option<Class> {
    Class::private(element.name).or(element.get("K").and_then(Class::private))
}

/// Bio-Formats copies all that the microscope said, as a `Key` and then a `Value`.
fn without_private_values(description: &str, filter: &mut MetadataFilter) -> String {
    let mut class = None;
    let edited = xml::edit(description, &mut |element| match element.name {
        "Key" => {
            class = Class::private(element.text);
            class.is_none_or(|class| filter.keeps(class))
        }
        "Value" => class.take().is_none(),
        _ => true,
    });
    edited.unwrap_or_default()
}

fn update(element: &mut Element, Pixels { numbers, resized }: Pixels) {
    if let Some(NumberType { kind, bits }) = numbers {
        let name = match (kind, bits) {
            (Kind::Float, 64) => "double".to_owned(),
            (Kind::Float, _) => "float".to_owned(),
            (Kind::Signed, _) => format!("int{bits}"),
            (Kind::Unsigned, _) => format!("uint{bits}"),
        };
        element.replace("Type", &name);
        element.replace("PixelType", &name);
        element.replace("SignificantBits", bits);
    }
    if let Some((size, step)) = resized {
        for (axis, length) in [('X', size.width), ('Y', size.height)] {
            element.replace(&format!("Size{axis}"), length);
            let name = format!("PhysicalSize{axis}");
            if let Some(pixel) = element.number::<f64>(&name) {
                element.replace(&name, pixel * step as f64);
            }
        }
    }
}
