//! Pictures taken through the whole pipeline.

mod alpha;
mod claims;
mod finding_blur;
mod memory;
mod missing;
mod no_harm;
mod noise_map;
mod pairs;
mod post_processing;
mod preview;
mod restoring;
mod scale;
mod session;
mod stacks;
mod strength_map;
mod tiles;
mod volumes;

use std::io::{Cursor, empty};
use std::sync::Arc;

use ndarray::Array3;

use super::stages::STAGES;
use super::*;
use crate::formats::tests::*;
use crate::formats::{Options, Writer};
use crate::note::{Note, texts};
use crate::picture::noise::Random;
use crate::picture::{Depth, Format, Picture};
use crate::run::Pace;
use crate::testing::{settings, squared_distance};
use crate::{Error, Status, denoise};

const SIDE: usize = 64;

fn prepared(picture: Picture, text: &str) -> Prepared<Picture> {
    Prepared::open(Arc::new(picture), &settings(text).values).unwrap()
}

fn started(picture: Picture, text: &str) -> Result<PlaneRun<Picture>, Error> {
    Session::of(picture, Shell::NATIVE).run(&settings(text).values, Start::Cold, None)
}

fn solved(picture: Picture, text: &str) -> PlaneRun<Picture> {
    let mut run = started(picture, &format!("threads=1&{text}")).unwrap();
    run.advance(Pace::SILENT).unwrap();
    run
}

/// The result, written and read again.
fn saved(run: &PlaneRun<Picture>, format: Format, depth: Option<Depth>) -> (Picture, Saved) {
    let file = || Cursor::new(Vec::new());
    let mut writer = Writer::new(Options { depth, ..options(format) }, file(), Box::new(file()));
    let mut summary = Summary::new(Numbering::PLANES);
    summary.add(
        run.report(),
        0,
        FileSink { writer: &mut writer, input: &mut empty() }.write(run).unwrap(),
        &[],
    );
    let (file, writing_notes) = writer.finish(&mut empty()).unwrap();
    (decode(file.get_ref()).unwrap(), Saved { writing_notes, ..summary.finish().unwrap() })
}

/// Each word of each stage's settings, and the greatest number. A new stage is thus tested as soon as it is listed.
fn stage_settings() -> impl Iterator<Item = String> {
    STAGES.iter().flat_map(|entry| entry.parameters).flat_map(|setting| {
        let most = setting.numbers.map(|numbers| numbers.most).filter(|most| most.is_finite());
        let values = setting.words.iter().map(ToString::to_string).chain(most.map(|most| most.to_string()));
        values.map(|value| format!("{}={value}", setting.name))
    })
}

/// Heights of 480 on the left and 520 on the right.
fn truth() -> Vec<f64> {
    (0..SIDE * SIDE).map(|index| if index % SIDE < SIDE / 2 { 480.0 } else { 520.0 }).collect()
}

/// The same under noise of σ = 5.
fn terraces() -> Vec<f64> {
    let mut random = Random(1);
    truth().into_iter().map(|height| height + 5.0 * f64::from(random.normal_pair()[0])).collect()
}

fn rms_apart(first: &[f64], second: &[f64]) -> f64 {
    (squared_distance(first, second) / first.len() as f64).sqrt()
}
