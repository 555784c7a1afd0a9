//! Tells the user what a format or a depth could not hold.

use super::Output;
use super::numbers::no_data;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::{Depth, Format, Picture};

/// What a PNG's cICP chunk holds for sRGB.
pub(super) const SRGB_CODE_POINTS: [u8; 4] = [1, 13, 0, 1];

pub(super) fn notes(output: &Output, format: Format, written: NumberType, asked_for: bool) -> Vec<String> {
    let (like, mut notes) = (output.like, Vec::new());
    note_numbers(output, format, written, asked_for, &mut notes);
    let keeps_markers =
        written.depth() >= like.depth() || (format.holds_data() && like.metadata.no_data.is_some());
    if output.missing.is_some() && (format == Format::Jpeg || !keeps_markers) {
        notes.push(format!(
            "Missing samples do not keep their values in {written} {format}. A TIFF at the input's depth would keep them."
        ));
    }
    note_meaning(like, format, written, &mut notes);
    note_look(like, format, &mut notes);
    notes
}

fn note_numbers(
    &Output { like, range, .. }: &Output,
    format: Format,
    written: NumberType,
    asked_for: bool,
    notes: &mut Vec<String>,
) {
    let (read, depth) = (like.number_type(), written.depth());
    if depth < like.depth() && !asked_for {
        notes.push(format!("{format} cannot hold {read} samples, so they were rounded to {depth}."));
    }
    if format.holds_data() && !asked_for && read.kind != Kind::Float && read.bits != written.bits {
        notes.push(format!("The {read} samples were scaled to the full range of {} bits.", written.bits));
    }
    if written.bits < 8 {
        notes.push(format!(
            "The result is {written}, as the input was. A depth of 8 would keep the greys between."
        ));
    }
    if like.depth() >= Depth::Float && depth < like.depth() {
        let (least, greatest) = range;
        if depth < Depth::Float && (least < 0.0 || greatest > 255.0) {
            notes.push(match read.kind {
                Kind::Float => "Samples outside 0 to 1 were clamped. A float TIFF would keep them.".into(),
                _ => "Samples below 0 were clamped. A TIFF at the input's depth would keep them.".into(),
            });
        }
        let largest = like.metadata.number_of(greatest.max(-least));
        if depth == Depth::Float && largest > 0.0 && !(largest as f32).is_normal() {
            let fate = if largest > 1.0 {
                "large for 32-bit floats, and became infinite"
            } else {
                "small for 32-bit floats, and lost their digits"
            };
            notes.push(format!("Samples were too {fate}. A TIFF at the input's depth would keep them."));
        }
    }
    // A FITS header's BSCALE and BZERO follow the numbers.
    let keeps_values = format == Format::Fits && like.metadata.format == Some(format);
    if read.is_offset() && !written.is_offset() && !keeps_values {
        notes.push("Signed samples were moved up by half their range, so zero is mid-grey.".into());
    }
    if like.white_is_zero() && format == Format::Fits {
        notes.push("FITS cannot show zero as white, so the picture looks inverted.".into());
    }
    if like.white_is_zero() && !format.holds_data() && read.bits > 1 {
        notes.push(format!(
            "{format} cannot show zero as white, so the numbers were inverted to keep the look."
        ));
    }
}

fn note_meaning(like: &Picture, format: Format, written: NumberType, notes: &mut Vec<String>) {
    let metadata = &like.metadata;
    let parts = [
        (metadata.no_data.is_some() && !format.holds_data(), "the no-data tag"),
        (metadata.mask.is_some() && format != Format::Tiff, "the mask"),
        (metadata.profile.is_some() && format == Format::Fits, "the colour profile"),
    ];
    let lost = parts.iter().filter(|(is_lost, _)| *is_lost);
    notes.extend(lost.map(|(_, name)| format!("{format} cannot hold {name}. A TIFF would keep it.")));
    let Some((before, after)) = metadata.no_data.zip(no_data(like, written)) else { return };
    let after = if format == Format::Fits && written.kind == Kind::Float { f64::NAN } else { after };
    let [before, after] =
        [(before, like.number_type()), (after, written)].map(|(number, numbers)| numbers.text(number));
    let is_changed = !like.number_type().has_scale_of(written) || format == Format::Fits;
    if format.holds_data() && is_changed && before != after {
        notes.push(format!("The no-data value {before} is {after} in {written} samples."));
    }
}

fn note_look(like: &Picture, format: Format, notes: &mut Vec<String>) {
    if like.has_alpha() && format == Format::Fits {
        notes.push("FITS has no transparency, so alpha is left out.".into());
    }
    if like.has_alpha() && format == Format::Jpeg {
        notes.push("JPEG has no transparency, so the picture was flattened onto white.".into());
    }
    // Viewers assume sRGB anyway, and a profile overrides the other chunks, except for cICP.
    let chunks = &like.metadata.png_color;
    let chunk = |wanted| chunks.iter().find(|(name, _)| name == wanted).map(|(_, content)| content);
    let implied = match chunk(b"cICP") {
        Some(code_points) => *code_points == SRGB_CODE_POINTS && like.profile().is_none(),
        None => like.profile().is_some() || chunk(b"sRGB").is_some(),
    };
    if format != Format::Png && !chunks.is_empty() && !implied {
        notes.push(format!("The PNG's gamma and colour space tags are not kept in {format}."));
    }
}
