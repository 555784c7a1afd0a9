//! PNG's text chunks, and the binary profiles that ImageMagick spells out in them.

use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::filter::Class;

pub(in crate::formats) const XMP_KEYWORD: &str = "XML:com.adobe.xmp";
pub(in crate::formats) const PROFILE_KEYWORD: &str = "Raw profile type ";
pub(in crate::formats) const COMMENT: &str = "Comment";

/// Text is UTF-8 where it can be, and otherwise Latin-1.
pub(in crate::formats) fn decoded(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| latin_1(bytes), Into::into)
}

pub(super) fn latin_1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub(in crate::formats) fn as_latin_1(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|letter| u8::try_from(letter).ok()).collect()
}

/// The keyword and the text of a chunk that has its name in front. What it inflates comes out of `room`.
pub(super) fn read_chunk(chunk: &[u8], room: &mut u64) -> Option<(String, String)> {
    fn string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
        let string = bytes.split_off(..bytes.iter().position(|&byte| byte == 0)?);
        bytes.split_off_first().and(string)
    }
    let (name, mut rest) = chunk.split_first_chunk::<4>()?;
    let keyword = string(&mut rest).filter(|keyword| (1..80).contains(&keyword.len()))?;
    let is_compressed = match name {
        b"zTXt" => rest.split_off_first().is_some(),
        b"iTXt" => {
            let flags = rest.split_off(..2)?;
            // The language, and the keyword in it.
            string(&mut rest).and(string(&mut rest))?;
            flags[0] == 1
        }
        _ => false,
    };
    let mut inflated = Vec::new();
    if is_compressed {
        let outcome = ZlibDecoder::new(rest).take(*room).read_to_end(&mut inflated);
        *room -= inflated.len() as u64;
        outcome.ok().filter(|_| *room > 0)?;
        rest = &inflated;
    }
    Some((latin_1(keyword), decoded(rest).replace('\0', "")))
}

pub(super) fn class_of(keyword: &str) -> Class {
    let keyword = keyword.to_ascii_lowercase();
    let starts = |starts: &[&str]| starts.iter().any(|start| keyword.starts_with(start));
    match keyword.as_str() {
        "author" | "artist" | "copyright" | "creation time" | "create-date" | "modify-date" | "source"
        | "make" | "model" | "software" => Class::Basic,
        // ImageMagick repeats the old file's times and structure, and all of its EXIF.
        _ if starts(&["date:", "png:", "jpeg:", "thumb::", "exif:thumbnail", "exif:orientation"]) => {
            Class::Stale
        }
        _ => Class::private(&keyword).unwrap_or(Class::Other),
    }
}

/// A profile has its name and its length on a line each, and then its bytes in hexadecimal.
pub(super) fn read_profile(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim_start().lines().skip(2).flat_map(str::split_ascii_whitespace).flat_map(str::chars);
    let digits: Vec<u8> = digits.map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Option<_>>()?;
    Some(digits.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}

pub(in crate::formats) fn as_profile(name: &str, bytes: &[u8]) -> String {
    let line = |line: &[u8]| line.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "\n";
    format!("\n{name}\n{:8}\n{}", bytes.len(), bytes.chunks(36).map(line).collect::<String>())
}

/// A date as EXIF spells it, from ISO's way or from RFC 1123's, which PNG suggests.
pub(super) fn exif_date(text: &str) -> Option<String> {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let numbers =
        text.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
    let mut numbers: Vec<usize> = numbers.take(6).collect();
    if let Some(month) = MONTHS.iter().position(|month| text.contains(month)).filter(|_| numbers.len() >= 2) {
        numbers.swap(0, 1);
        numbers.insert(1, month + 1);
    }
    numbers.resize(6, 0);
    let limits = [1000..=9999, 1..=12, 1..=31, 0..=23, 0..=59, 0..=60];
    let [year, month, day, hour, minute, second] = *numbers.first_chunk()?;
    (limits.iter().zip(&numbers).all(|(limits, number)| limits.contains(number)))
        .then(|| format!("{year}:{month:02}:{day:02} {hour:02}:{minute:02}:{second:02}"))
}
