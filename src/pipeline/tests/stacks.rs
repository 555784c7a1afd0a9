//! The loop over planes, and their one account.

use super::*;

/// Keeps each plane's report.
struct Reports(Vec<Option<Report>>);

impl Sink<Picture> for Reports {
    fn write(&mut self, run: &PlaneRun<Picture>) -> Result<Rounding, Error> {
        self.0.push(Some(run.report()));
        Ok(Rounding { bound: 0.0, caveat: None })
    }

    fn copy(&mut self, _: &Picture) -> Result<(), Error> {
        self.0.push(None);
        Ok(())
    }
}

/// Planes of 16 bits, in one channel. Each has this contrast, and a 0 has no valid sample.
fn plane(gain: f64) -> Picture {
    picture(SIDE, 1, terraces().iter().map(|height| (gain * (height - 440.0)) as u16).collect())
}

fn place(index: usize, gains: &[f64]) -> Place {
    Place { index, count: gains.len(), ..Place::ALONE }
}

fn exported(gains: &[f64], request: &Request) -> Result<(Vec<Option<Report>>, Saved), Error> {
    let mut export = Export::new(Shell::NATIVE, request.clone(), 0, gains.len(), Numbering::PLANES);
    let (mut reports, mut samples) = (Reports(Vec::new()), 0);
    loop {
        match export.advance(0.0, false, &mut reports)? {
            Step::Needs(Need::Plane(index)) => {
                export.supply_plane(Ok((plane(gains[index]), place(index, gains))))?;
            }
            Step::Needs(Need::ChannelSample(channel)) => {
                samples += 1;
                assert_eq!(samples, 1, "a channel is measured once");
                export.supply_sample(channel, Ok(Some(plane(20.0))))?;
            }
            Step::Working(_) | Step::Solved(_) => {}
            Step::Done => return Ok((reports.0, export.finish()?)),
        }
    }
}

#[test]
fn a_plane_on_show_is_planned_as_in_the_export_with_its_channel_s_contrast() {
    let gains = [10.0, 40.0];
    for text in ["", "blur=auto", "mode=restore", "mode=restore&blur=auto"] {
        let request = Request { plane: Some(1), ..Request::new(&settings(text).values) };
        let mut session = Session::new(Shell::NATIVE);
        session.supply_plane(&request, plane(gains[1]), place(1, &gains)).unwrap();
        session.supply_sample(&request, 0, Some(plane(20.0))).unwrap();
        let mut shown = session.plan_in_hand(&request).unwrap().start(0, Start::Cold, None).unwrap();
        shown.advance(Pace::SILENT).unwrap();

        let figures = |report: &Report| (report.lambda, report.epsilon, report.latest.bound);
        let reports: Vec<Report> = exported(&gains, &request).unwrap().0.into_iter().flatten().collect();
        assert_eq!(figures(&reports[1]), figures(&shown.report()), "{text}");
        assert_eq!(reports[0].epsilon, reports[1].epsilon, "{text}");
    }
}

#[test]
fn empty_planes_are_copied_and_named() {
    let mut request = Request::new(&settings("missing=0&lambda=1&tol=0&iterations=3").values);
    for shrink in [None, Some(2)] {
        request.resizing.shrink = shrink;
        let (reports, saved) = exported(&[0.0, 10.0, 0.0, 40.0], &request).unwrap();
        assert!(reports.iter().map(Option::is_some).eq([false, true, false, true]));
        assert_eq!(
            texts(&saved.report.notes),
            ["Plane 1 and 1 more: There is no valid sample, so it comes back unchanged."]
        );
        assert_eq!(saved.report.shortfall.unwrap().kind, "iteration-limit");
    }
    assert!(
        exported(&[0.0, 0.0], &request).err().unwrap().to_string().contains("no valid sample in any plane")
    );
}

#[test]
fn an_error_names_its_plane() {
    let request = Request::new(&settings("missing=0&blur=box:99").values);
    let error = exported(&[0.0, 10.0], &request).err().unwrap();
    assert!(
        matches!(&error, Error::Setting(text) if text.starts_with("Plane 2 of 2: blur=box:99")),
        "{error}"
    );
}

#[test]
fn notes_are_merged_by_their_kind_and_not_their_words() {
    let mut summary = Summary::new(Numbering::PLANES);
    for notes in [
        [("specks", "Filled in 1 speck."), ("a", "Found 1.")],
        [("specks", "Filled in 2 specks."), ("b", "Found 2.")],
    ] {
        let notes = notes.map(|(kind, text)| Note::new(kind, text)).to_vec();
        let report = Report { notes, ..solved(plane(10.0), "lambda=0").report() };
        summary.add(report, 0, Rounding { bound: 0.0, caveat: None }, &[]);
    }
    assert_eq!(
        texts(&summary.finish().unwrap().report.notes),
        [
            "Plane 1, and 1 more with figures of their own: Filled in 1 speck.",
            "Plane 1: Found 1.",
            "Plane 2: Found 2."
        ]
    );
}
