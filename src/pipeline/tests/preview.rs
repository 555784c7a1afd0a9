//! A preview looks like the result, shrunk.

use super::restoring::{camera, peppered, photons, with_noise};
use super::*;
use crate::picture::{Raster, Region};

/// The preview's result, and the means of the full one.
fn previewed(input: Picture, text: &str, step: usize) -> (Vec<f64>, Vec<f64>) {
    let region = Region { x: 0, y: 0, width: input.width(), height: input.height(), step };
    let mut session = Session::of(input, Shell::NATIVE);
    let planned = session.plan_in_hand(&Request::new(&settings(text).values)).unwrap();
    let [small, whole] = [&session.preview(&planned, region).unwrap(), &planned].map(|planned| {
        let mut run = planned.start(0, Start::Cold, None).unwrap();
        run.advance(Pace::SILENT).unwrap();
        run
    });
    let means = whole.picture.source().preview(&whole.finished(), None, region, Depth::Double).unwrap();
    (levels(&small.finished()), levels(&means))
}

#[test]
fn specks_that_were_filled_in_stay_away() {
    for text in ["mode=restore", "specks=on&lambda=2"] {
        let (preview, means) = previewed(peppered(&with_noise(&camera(), 3.0), 0.1), text, 2);
        assert!(rms_apart(&preview, &means) < 1.5, "{text}: {}", rms_apart(&preview, &means));
    }
}

#[test]
fn stabilised_levels_come_back() {
    let (preview, means) = previewed(photons().0, "mode=restore", 2);
    let mean = |levels: &[f64]| levels.iter().sum::<f64>() / levels.len() as f64;
    assert!((mean(&preview) / mean(&means) - 1.0).abs() < 0.01);
    assert!(rms_apart(&preview, &means) < 0.05 * mean(&means), "{}", rms_apart(&preview, &means));
}

#[test]
fn a_blur_that_is_larger_than_the_preview_is_refused() {
    let mut session = Session::of(picture(SIDE, 1, vec![9_u8; SIDE * SIDE]), Shell::NATIVE);
    let planned = session.plan_in_hand(&Request::new(&settings("blur=box:21").values)).unwrap();
    assert!(session.preview(&planned, Region { x: 0, y: 0, width: SIDE, height: SIDE, step: 8 }).is_err());
}
