//! Copies `src/threads` with one fault put into each copy, to show that the model checker finds it.

use std::path::Path;
use std::{env, fs};

const SOURCE: &str = "../../src/threads";
const FILES: [&str; 3] = ["work_queue", "team", "wavefront"];

/// The name of a copy, and what is replaced in it.
const FAULTS: [(&str, &[(&str, &str)]); 2] = [
    // A helper checks its epoch, and then claims whatever has been posted.
    ("claims_ignore_the_epoch", &[("has_task_for(epoch, unclaimed).then(", "(unclaimed as u32 > 0).then(")]),
    // Bands and wedges still cover every strip once, but a band comes one strip too near the next.
    (
        "margins_too_small",
        &[
            ("{ 0 } else { pass }", "{ 0 } else { pass.saturating_sub(1) }"),
            ("|pass| middle - pass..middle + pass", "|pass: usize| middle + 1 - pass..middle + pass - 1"),
        ],
    ),
];

fn main() {
    println!("cargo::rerun-if-changed={SOURCE}");
    let read = |file| fs::read_to_string(format!("{SOURCE}/{file}.rs")).expect("the source is there");
    let source = FILES.map(|file| format!("pub(crate) mod {file} {{\n{}}}\n", read(file))).concat();
    let out = env::var("OUT_DIR").expect("Cargo sets it");
    for (name, replacements) in FAULTS {
        let faulty = replacements.iter().fold(source.clone(), |text, (right, wrong)| {
            assert_eq!(text.matches(right).count(), 1, "`{right}` has changed, so update the fault {name}");
            text.replace(right, wrong)
        });
        fs::write(Path::new(&out).join(format!("{name}.rs")), faulty).expect("the folder is writable");
    }
}
