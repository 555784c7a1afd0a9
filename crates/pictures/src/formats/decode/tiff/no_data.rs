//! GDAL's no-data tag, which holds a number as text.

use super::{Directory, File, MetadataCollector, ReadError};
use crate::formats::tiff_tags::GDAL_NO_DATA;

/// Enough for the greatest 64-bit float, written out in full.
const LONGEST: usize = 400;

pub(super) fn read(
    file: &mut File,
    page: &Directory,
    is_sparse: bool,
    collector: &mut MetadataCollector,
) -> Result<Option<f64>, ReadError> {
    // The pixels that a sparse file leaves out are this number.
    if is_sparse {
        page.check_whole(file, GDAL_NO_DATA)?;
    }
    let text = page.text(file, GDAL_NO_DATA)?;
    let number = parse(&text);
    if number.is_none() && !text.trim().is_empty() {
        collector.note("The file's no-data tag is not a number, and is left out.");
    }
    Ok(number)
}

/// Like GDAL, it takes a decimal comma and Microsoft's spellings, and passes over what follows the number.
fn parse(text: &str) -> Option<f64> {
    let text = text.trim().chars().take(LONGEST).collect::<String>().to_ascii_lowercase().replace(',', ".");
    if let Some((one, name)) = text.split_once(".#") {
        return Some(
            one.parse::<f64>().ok()? * if name.starts_with("inf") { f64::INFINITY } else { f64::NAN },
        );
    }
    let number: f64 = (1..=text.len()).rev().find_map(|end| text.get(..end)?.parse().ok())?;
    // Printed to 15 digits, the greatest float is rounded up past itself.
    Some(if text.contains("inf") { number } else { number.clamp(f64::MIN, f64::MAX) })
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn spellings_that_gdal_takes_are_read() {
        for (text, number) in [
            (" -9999 ", -9999.0),
            ("-9999,5", -9999.5),
            ("0 0 0", 0.0),
            ("-3.4028234663852886e+038", f32::MIN.into()),
            ("-1.79769313486232e+308", f64::MIN),
            ("-Inf", f64::NEG_INFINITY),
            ("-1.#INF", f64::NEG_INFINITY),
        ] {
            assert_eq!(parse(text), Some(number), "{text}");
        }
        assert!(["nan", "-NaN", "1.#QNAN", "-1.#IND"].iter().all(|text| parse(text).unwrap().is_nan()));
        assert_eq!(["", "none", "é"].map(parse), [None; 3]);
    }
}
