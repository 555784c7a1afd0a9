//! What a session does again, and what it keeps.

use super::*;
use crate::picture::{Raster, Region};

fn request(text: &str) -> Request {
    Request::new(&settings(&format!("threads=1&{text}")).values)
}

fn grainy() -> Picture {
    picture(SIDE, 1, terraces().iter().map(|height| (height - 400.0) as u8).collect())
}

fn ended(
    session: &mut Session<Picture>,
    text: &str,
    start: Start,
    earlier: Option<PlaneRun<Picture>>,
) -> PlaneRun<Picture> {
    let mut run = session.run(&request(text).runs[0], start, earlier).unwrap();
    run.advance(Pace::SILENT).unwrap();
    run
}

#[test]
fn a_picture_is_made_again_only_when_a_stage_s_key_changes() {
    let mut session = Session::of(grainy(), Shell::NATIVE);
    let mut earlier = session.plan_in_hand(&request("mode=restore")).unwrap();
    for (text, keeps_input, keeps_picture) in [
        ("mode=restore&lambda=9&solver=pdhg&texture=0.3", true, true),
        ("mode=restore&specks=auto&noise-kind=auto&missing=auto", true, true),
        ("mode=restore&specks=off", true, false),
        ("", true, false),
        ("texture=0.5", true, false),
        ("texture=1", true, true),
        ("texture=1&missing=100", false, false),
    ] {
        let planned = session.plan_in_hand(&request(text)).unwrap();
        let kept =
            (Arc::ptr_eq(&planned.input, &earlier.input), Arc::ptr_eq(&planned.picture, &earlier.picture));
        assert_eq!(kept, (keeps_input, keeps_picture), "{text}");
        earlier = planned;
    }
}

#[test]
fn a_refused_request_leaves_the_last_picture_in_place() {
    let mut session = Session::of(grainy(), Shell::NATIVE);
    let noisy = |text, sigma| Request {
        degradation: Degradation { blur: None, noise: Some((sigma, 1)) },
        ..request(text)
    };
    let first = session.plan_in_hand(&noisy("", 5.0)).unwrap();
    assert!(session.plan_in_hand(&noisy("missing=7&solver=aamm&model=isotropic", 9.0)).is_err());
    assert!(Arc::ptr_eq(&session.plan_in_hand(&noisy("lambda=3", 5.0)).unwrap().picture, &first.picture));
}

#[test]
fn each_kind_of_start_takes_over_what_it_says() {
    const SAME: &str = "mode=restore&lambda=5";
    let changes = [
        SAME,
        "mode=restore&lambda=5&texture=0.5",
        "mode=restore&lambda=6",
        "mode=restore&lambda=5&solver=pdhg",
    ];
    for (start, expected) in [
        (Start::Cold, ["cold", "cold", "cold", "cold"]),
        (Start::ColdSolve, ["cold", "kept", "cold", "cold"]),
        (Start::Warm, ["warm", "kept", "warm", "warm"]),
        (Start::Slider, ["kept", "kept", "warm", "cold"]),
    ] {
        let taken = changes.map(|text| {
            let mut session = Session::of(grainy(), Shell::NATIVE);
            let earlier = ended(&mut session, SAME, Start::Cold, None);
            let run = session.run(&request(text).runs[0], start, Some(earlier)).unwrap();
            match (run.driver.iterations(), run.driver.is_warm()) {
                (0, false) => "cold",
                (0, true) => "warm",
                _ if run.status().is_some() => "kept",
                _ => "kept, but post-processed again",
            }
        });
        assert_eq!(taken, expected);
    }
}

/// Three planes of one channel: the first has no valid sample.
fn answer(session: &mut Session<Picture>, request: &Request) -> (Vec<Need>, Planned<Picture>) {
    let plane = |index| match index {
        0 => picture(SIDE, 1, vec![f32::NAN; SIDE * SIDE]),
        _ => picture(SIDE, 1, terraces().iter().map(|&height| height as f32).collect()),
    };
    let mut needs = Vec::new();
    loop {
        match session.plan(request).unwrap() {
            Poll::Ready(planned) => return (needs, planned),
            Poll::Needs(need) => needs.push(need),
        }
        match needs[needs.len() - 1] {
            Need::Plane(index) => {
                session.supply_plane(request, plane(index), Place { index, count: 3, ..Place::ALONE })
            }
            Need::ChannelSample(channel) => session.supply_sample(request, channel, Some(plane(1))),
        }
        .unwrap();
    }
}

#[test]
fn it_asks_for_a_plane_or_a_sample_only_when_it_lacks_one() {
    let mut session = Session::new(Shell::NATIVE);
    let (needs, planned) = answer(&mut session, &request(""));
    assert_eq!(
        (needs, planned.place.index),
        (vec![Need::Plane(0), Need::Plane(1), Need::ChannelSample(0)], 1)
    );
    assert_eq!(answer(&mut session, &request("mode=restore")).0, []);
    assert_eq!(answer(&mut session, &Request { plane: Some(2), ..request("") }).0, [Need::Plane(2)]);

    let crop = Some(Region { x: 0, y: 0, width: 40, height: 40, step: 1 });
    let smaller = Request { resizing: Resizing { crop, shrink: Some(2) }, ..request("") };
    let (needs, planned) = answer(&mut session, &smaller);
    assert_eq!((needs.len(), planned.picture.width()), (3, 20));
}

#[test]
fn a_plan_does_not_depend_on_the_requests_before_it() {
    let decided = |earlier: &[&str], text| {
        let mut session = Session::new(Shell::NATIVE);
        earlier.iter().for_each(|text| drop(answer(&mut session, &request(text))));
        let planned = answer(&mut session, &request(text)).1;
        let plan = &planned.plans[0];
        (plan.lambda, plan.epsilon, plan.tol, levels(&*planned.picture))
    };
    let texts =
        ["", "blur=auto", "specks=on", "specks=on&blur=auto", "mode=restore", "mode=restore&blur=auto"];
    for text in texts {
        assert!(decided(&texts, text) == decided(&[], text), "{text}");
    }
}

#[test]
fn only_a_shell_without_a_gpu_warns_of_that() {
    for has_gpu in [false, true] {
        let mut session = Session::of(grainy(), Shell { has_gpu, ..Shell::NATIVE });
        let warnings = ended(&mut session, "backend=gpu", Start::Cold, None).report().warnings;
        assert_eq!(warnings.iter().any(|note| note.kind == "no-gpu"), !has_gpu);
    }
}
