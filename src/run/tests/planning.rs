//! Reading settings, filling in defaults, and refusing what cannot work.

use super::*;
use crate::run::settings::{COLOR, LAMBDA, MODEL};

fn plans(channels: usize, runs: &[&str]) -> Result<Vec<Plan>, Refusal> {
    let picture = blocks(4, 4, channels, 1);
    let runs: Vec<_> = runs.iter().map(|text| settings(text).values).collect();
    Plan::together(&runs, prepared(&picture).input(), DefaultSolver::Favourite)
}

fn describe(plan: &Plan) -> String {
    let [model, color] = [&MODEL, &COLOR].map(|parameter| plan.values.word(parameter).unwrap());
    format!("{} {model} {color} {}", plan.solver.name, plan.epsilon)
}

#[test]
fn what_is_left_out_gives_way_to_what_is_given() {
    for (channels, text, expected) in [
        (3, "", "aamm squares luma-chroma 0.1"),
        (3, "model=isotropic", "pdhg isotropic luma-chroma 0.1"),
        (3, "model=anisotropic", "aadm anisotropic luma-chroma 0.1"),
        (1, "model=anisotropic&epsilon=0", "aamm anisotropic luma-chroma 0"),
        (3, "model=anisotropic&solver=aamm", "aamm anisotropic per-channel 0"),
        (3, "solver=rows-columns", "rows-columns anisotropic per-channel 0"),
        (3, "solver=primal-fista", "primal-fista squares luma-chroma 1"),
        (3, "inner=2", "aadm squares luma-chroma 0.1"),
        (3, "theta=0.5", "pdhg squares luma-chroma 0.1"),
        (3, "model=isotropic&momentum=off", "dual-fista isotropic luma-chroma 0.1"),
        (3, "solver=auto", "sor squares luma-chroma 0.1"),
        (3, "solver=auto&relaxation=1.5", "sor squares luma-chroma 0.1"),
        (3, "solver=auto&inner=2", "aadm squares luma-chroma 0.1"),
        (3, "solver=auto&model=isotropic", "pdhg-long isotropic luma-chroma 0.1"),
        (1, "solver=auto&model=anisotropic&epsilon=0", "sor anisotropic luma-chroma 0"),
        (3, "solver=auto&blur=box:3", "bosvs squares luma-chroma 0"),
        (3, "relaxation=1.5", "admm-relaxed squares luma-chroma 0.1"),
    ] {
        assert_eq!(describe(&plans(channels, &[text]).unwrap()[0]), expected, "{text}");
    }
}

#[test]
fn a_race_shares_one_objective() {
    let race = plans(3, &["solver=pdhg", "solver=rows-columns"]).unwrap();
    assert_eq!(describe(&race[0]), "pdhg anisotropic per-channel 0");
    let refusal = plans(3, &["solver=rows-columns", "solver=primal-fista"]).err().unwrap();
    assert_eq!((refusal.run, refusal.fix[0].0), (1, "solver"));
}

#[test]
fn a_refusal_gives_the_reason_and_the_nearest_settings() {
    let message = |text| plans(3, &[text]).err().unwrap().message();
    assert_eq!(
        message("solver=primal-fista&epsilon=0"),
        "primal-fista needs ε > 0, since exact total variation has no gradient. The nearest that works is epsilon=1."
    );
    assert!(message("lambda=1e300").ends_with("to this picture. The nearest that works is lambda=1000000."));
    assert!(message("solver=aamm&model=isotropic").contains("cannot solve the isotropic model"));
}

#[test]
fn every_cure_works() {
    let mut refused = 0;
    for solver in denoisers() {
        for (model, color, epsilon, extra) in ndarray::indices((3, 3, 2, 3)) {
            let (model, color, extra) =
                (MODEL.words[model], COLOR.words[color], ["", "momentum=constant", "steps=best"][extra]);
            let text = format!("solver={solver}&model={model}&color={color}&epsilon={epsilon}&{extra}");
            let Err(refusal) = plans(3, &[&text]) else { continue };
            let fix: String = refusal.fix.iter().map(|(name, value)| format!("&{name}={value}")).collect();
            assert!(plans(3, &[&format!("{text}{fix}")]).is_ok(), "{text}: {}", refusal.message());
            refused += 1;
        }
    }
    assert!(refused > 100);
}

#[test]
fn numbers_are_read_as_people_type_them() {
    let read =
        |text: &str| Settings::new().with("lambda", text).map(|settings| settings.values.number(&LAMBDA));
    for text in ["12.5", " 12,5 ", "\u{a0}12.50\t", "1.25e1", "+12.5", "１２．５", "\u{feff}12,5"] {
        assert_eq!(read(text), Ok(Some(12.5)), "{text:?}");
    }
    assert_eq!((read("0,125"), read(" AUTO ")), (Ok(Some(0.125)), Ok(None)));
    for text in ["", "-1", "−1", "NaN", "inf", "1e999", "12,5,1", "0x10", "12 px", "1 000"] {
        assert!(
            read(text)
                .unwrap_err()
                .to_string()
                .starts_with("lambda must be auto or a number from 0 to 1e300"),
            "{text:?}"
        );
    }
    assert!(read("1,000").unwrap_err().to_string().ends_with("Write 1000 or 1.000."));
    assert!(Settings::new().with("inner", 2.5).unwrap_err().to_string().contains("whole number"));
    assert!(Settings::new().with("lamda", 1).unwrap_err().to_string().contains("“lamda”"));
}

#[test]
fn other_keyboards_and_word_processors_give_the_same_settings() {
    for (name, typed, meant) in [
        ("lambda", "\u{661}\u{662}\u{66b}\u{665}", "12.5"),
        ("lambda", "\u{6f3}\u{6f0}", "30"),
        ("lambda", "１２。５", "12.5"),
        ("lambda", "ＡＵＴＯ", "auto"),
        ("lambda", "1.000", "1"),
        ("tol", "1E–3", "0.001"),
        ("color", "Per\u{2011}Channel", "per-channel"),
        ("blur", "Motion： 7,5 ：–30", "motion:7.5:-30"),
        ("blur", "gaussian:1,5", "gaussian:1.5"),
    ] {
        assert_eq!(Settings::new().with(name, typed).unwrap(), Settings::new().with(name, meant).unwrap());
    }
}

#[test]
fn text_with_two_readings_is_refused() {
    for (name, typed, advice) in [
        ("iterations", "10.000", "Write 10000."),
        ("iterations", "10,000", "Write 10000."),
        ("lambda", "+1,000", "Write +1000 or +1.000."),
        ("lambda", "１，５００", "Write 1500 or 1.500."),
        ("blur", "box:1,000", "Write 1000 or 1.000."),
        ("blur", "motion:15,30", "Write “motion:15:30” or “motion:15.30”."),
    ] {
        let message = Settings::new().with(name, typed).unwrap_err().to_string();
        assert!(message.ends_with(advice), "{message}");
    }
}
