//! What is claimed of successive over-relaxation.

use ndarray::s;

use super::*;
use crate::Status;
use crate::picture::noise::Random;

#[test]
fn the_dual_objective_of_sor_never_rises() {
    let mut steps = 0;
    for case in references() {
        for relaxation in ["", "&relaxation=0.4", "&relaxation=1.95"] {
            let text = format!("{}&solver=sor&tol=1e-4&iterations=60{relaxation}", case.settings);
            let Some(mut run) = start(&case.input, &text) else { continue };
            // The objective is minus the dual energy.
            let mut energy = run.energies().dual;
            while step(&mut run) {
                let earlier = std::mem::replace(&mut energy, run.energies().dual);
                assert!(energy >= earlier - 1e-11 * case.energy, "{}, {text}", case.name);
                steps += 1;
            }
        }
    }
    assert!(steps > 1000, "{steps}");
}

#[test]
fn sor_certifies_in_four_fifths_of_the_iterations_of_aamm() {
    let mut random = Random(2);
    let grey =
        camera().slice(s![100..197, 200..301, ..]).mapv(|v| v + 20.0 * f64::from(random.normal_pair()[0]));
    let color = blocks(60, 71, 3, 4);
    for (picture, text) in [
        (&grey, "lambda=30&epsilon=0"),
        (&grey, "lambda=30&epsilon=0.1"),
        (&grey, "lambda=30&epsilon=1"),
        (&grey, "lambda=12"),
        (&grey, "lambda=30&epsilon=0&model=anisotropic"),
        (&color, "lambda=30&color=coupled"),
        (&color, "lambda=30&color=luma-chroma&epsilon=0"),
        (&color, "lambda=30&color=per-channel"),
    ] {
        let [sor, aamm] = ["sor", "aamm"].map(|solver| {
            let mut run = start(picture, &format!("{text}&solver={solver}")).unwrap();
            while step(&mut run) {}
            assert_eq!(run.status(), Some(Status::Converged));
            run.iterations()
        });
        assert!(5 * sor <= 4 * aamm, "{text}: {sor} against {aamm}");
    }
}

#[test]
fn a_relaxation_outside_the_proven_range_runs_with_a_warning_and_a_true_bound() {
    let picture = blocks(12, 13, 3, 6);
    let exact = result(&solve(&picture, "lambda=20&tol=1e-5"), &picture);
    for (relaxation, warns) in [(-1.0, true), (0.0, true), (1.99, false), (2.0, true), (3.0, true)] {
        let run = solve(&picture, &format!("lambda=20&solver=sor&iterations=50&relaxation={relaxation}"));
        assert_eq!(crate::note::texts(&run.warnings()).join("").contains("outside the proven range"), warns);
        assert!(run.iterations() > 0 && rms(&result(&run, &picture), &exact) <= run.latest().bound + 1e-5);
    }
}
