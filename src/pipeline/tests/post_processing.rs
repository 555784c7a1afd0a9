//! The work after the solve.

use super::tiles::{eight_bit, noisy};
use super::*;

const SLICE: Pace = Pace { budget_ms: 0.0, ..Pace::SILENT };

fn input() -> Picture {
    eight_bit(&noisy("coffee", (251, 203)))
}

#[test]
fn slices_give_the_bits_of_one_go_and_a_progress_that_only_rises() {
    for text in ["mode=restore", "mode=restore&threads=3", "mode=restore&memory=2", "mode=restore&memory=1.1"]
    {
        let mut run = started(input(), &format!("threads=1&{text}")).unwrap();
        let (mut slices, mut shares) = (0, vec![]);
        while run.status().is_none() {
            shares.extend(run.is_post_processing().then(|| run.progress()));
            run.advance(SLICE).unwrap();
            slices += 1;
        }
        assert_eq!(levels(&run.result()), levels(&solved(input(), text).result()), "{text}");
        assert!(shares.is_sorted() && shares.iter().all(|&share| share < 1.0) && run.progress() == 1.0);
        // It can pause after a few rows, in a tile too.
        assert!(
            if run.driver.keeps_finished() { slices > 400 } else { shares.len() > 30 },
            "{text}: {slices}"
        );
    }
}

#[test]
fn reading_the_picture_does_none_of_it() {
    let mut run = started(input(), "mode=restore&threads=1").unwrap();
    run.solve(Pace::SILENT).unwrap();
    run.post_process(0.0).unwrap();
    assert_eq!((run.driver.status(), run.report().status), (Some(Status::Converged), None));
    assert_eq!(levels(&run.result()), levels(&solved(input(), "mode=restore&texture=0").result()));
    assert!(run.is_post_processing());
}

/// Whichever stages there are, and whichever of them is asked for alone.
#[test]
fn no_stage_s_pixels_are_called_certified() {
    let mut samples = levels(&noisy("camera", (96, 96)));
    samples.iter_mut().step_by(37).for_each(|level| *level = 255.0);
    let input = || picture(96, 1, samples.iter().map(|&level| level as u8).collect());
    let plain = levels(&solved(input(), "lambda=10").result());
    let mut altered = 0;
    for text in stage_settings() {
        let run = solved(input(), &format!("lambda=10&{text}"));
        if run.picture.missing().is_none() && rms_apart(&levels(&run.result()), &plain) > 0.2 {
            assert!(run.report().is_staged && run.claim().starts_with("in the inner solve"), "{text}");
            altered += 1;
        }
    }
    assert!(altered >= STAGES.iter().filter(|entry| entry.alters_pixels).count(), "{altered}");
}

/// A halo that is declared too narrow shows here.
#[test]
fn no_stage_leaves_a_seam_in_tiles() {
    let input = || Picture::from_raster(&noisy("camera", (251, 203)), Depth::Float).unwrap();
    for text in stage_settings().filter(|text| !text.starts_with("missing")) {
        // So few iterations cannot cross an overlap.
        let text = format!("lambda=20&iterations=4&{text}");
        let (whole, split) = (solved(input(), &text), solved(input(), &format!("{text}&memory=0.35")));
        assert!(split.driver.keeps_finished(), "{text}");
        let difference =
            crate::testing::largest_difference(&levels(&whole.result()), &levels(&split.result()));
        assert!(difference < 1e-2, "{text}: {difference}");
    }
}
