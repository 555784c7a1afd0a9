//! Reading a blur from text, and checking that it fits a picture.

use super::BLUR;
use crate::Error;
use crate::forms::{Blur, BlurKind};
use crate::parameter::{Refusal, Value, parse_number, plain, quote, trim};
use crate::picture::Raster;

const SMALLEST: f64 = 0.1;

/// Each kind, what its size is called, the largest size, and an example's numbers.
///
/// A disc costs its area at every pixel, and the others only their length.
const KINDS: [(BlurKind, &str, f64, &str); 4] = [
    (BlurKind::Box, "width", 2000.0, "9"),
    (BlurKind::Gaussian, "deviation", 250.0, "1.5"),
    (BlurKind::Disc, "radius", 100.0, "4"),
    (BlurKind::Motion { angle: 0.0 }, "length", 1000.0, "15:30"),
];

pub(crate) fn read(text: &str) -> Result<Value, Error> {
    let typed = plain(text);
    let mut words = typed.split(':').map(trim);
    let name = words.next().unwrap_or_default().to_ascii_lowercase().replace("disk", "disc");
    let Some((kind, size_name, largest, example)) = KINDS.into_iter().find(|(kind, ..)| kind.name() == name)
    else {
        let allowed = BLUR.allowed();
        return Err(Error::Setting(format!(
            "blur must be {allowed}, such as gaussian:1.5, not {}.",
            quote(text)
        )));
    };
    let words: Vec<&str> = words.collect();
    if let (BlurKind::Motion { .. }, [only]) = (kind, &words[..])
        && let Some((before, after)) = only.split_once(',')
    {
        return Err(Error::Setting(format!(
            "blur cannot be {}: the comma could mark decimals or the angle. Write {} or {}.",
            quote(text),
            quote(&format!("motion:{before}:{}", trim(after))),
            quote(&format!("motion:{before}.{}", trim(after))),
        )));
    }
    let numbers: Option<Vec<f64>> =
        words.iter().map(|word| parse_number(BLUR.name, word, false)).collect::<Result<_, _>>()?;
    let blur = match (kind, numbers.as_deref()) {
        (_, Some(&[size])) => Some(Blur { kind, size }),
        (BlurKind::Motion { .. }, Some(&[size, angle])) if angle.abs() <= 360.0 => {
            Some(Blur { kind: BlurKind::Motion { angle: angle + 0.0 }, size })
        }
        _ => None,
    };
    blur.filter(|blur| (SMALLEST..=largest).contains(&blur.size)).map(Value::Blur).ok_or_else(|| {
        let angle = if matches!(kind, BlurKind::Motion { .. }) { " and an angle from −360 to 360 degrees" } else { "" };
        Error::Setting(format!(
            "blur cannot be {}: {name} takes a {size_name} from {SMALLEST} to {largest} pixels{angle}, such as \
             {name}:{example}.",
            quote(text)
        ))
    })
}

/// Refuses a blur that is wider or taller than the picture, and offers the largest of its kind that is not.
pub(crate) fn check_fit(blur: Blur, picture: &dyn Raster) -> Result<(), Refusal> {
    let (width, height) = (picture.width(), picture.height());
    let fits = |blur: Blur| matches!(blur.extent(), [across, down] if across <= width && down <= height);
    if fits(blur) {
        return Ok(());
    }
    let of_tenths = |tenths: u32| Blur { size: f64::from(tenths) / 10.0, ..blur };
    let sizes: Vec<u32> = (1..(10.0 * blur.size).ceil() as u32).collect();
    let largest = sizes[..sizes.partition_point(|&tenths| fits(of_tenths(tenths)))].last();
    let [across, down] = blur.extent();
    Err(Refusal {
        reason: format!(
            "blur={blur} spans {across} × {down} pixels, and the picture is only {width} × {height}"
        ),
        run: 0,
        fix: vec![(BLUR.name, largest.map_or(Value::Word("none"), |&tenths| Value::Blur(of_tenths(tenths))))],
    })
}
