//! One file, from its planes to its result.

use std::io::{self, Seek, Write};
use std::path::Path;

use serde_json::json;

use super::arguments::Arguments;
use super::atomic_file::AtomicFile;
use super::inputs::{Input, is_dash};
use super::outputs::Target;
use super::progress::Progress;
use crate::Settings;
use crate::formats::{Options, Quality};
use crate::parameter::Value;
use crate::picture::{Format, Picture};
use crate::pipeline::file::{Solving, folder_of, solve_file};
use crate::pipeline::{Outcome, Saved, Shell, Step};
use crate::problems::asked_for;
use crate::run::IterationRecord;
use crate::run::settings::MEMORY;

pub(super) fn trace_header(settings: &Settings) -> String {
    let problem = asked_for(&settings.values).description();
    let more = if problem.measures_energy { ",energy,gradients" } else { "" };
    format!("input,iteration,ms,{}{more}\n", problem.bound.column)
}

pub(super) struct Printout {
    pub(super) summary: String,
    pub(super) json: serde_json::Value,
    pub(super) trace: String,
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
}

pub(super) fn denoise(
    arguments: &Arguments,
    input: &Input,
    target: &Target,
    progress: &mut Progress,
) -> Result<Printout, String> {
    let planes = input.open().map_err(|error| error.to_string())?;
    let Target { path, format } = target;
    let atomic = (!is_dash(path)).then(|| AtomicFile::create(path)).transpose()?;
    // Writers seek, and a pipe is to get all of a file or none. So standard output comes by way of a file too.
    let (file, folder) = match &atomic {
        Some(atomic) => (atomic.file()?, folder_of(path).to_owned()),
        None => (tempfile::tempfile().map_err(cannot_pipe)?, std::env::temp_dir()),
    };
    let quality = arguments.quality.map_or_else(Quality::default, Quality::Fixed);
    let options = Options { format: *format, depth: arguments.depth, quality, keep: arguments.metadata };

    let (traces, mut settings) = (arguments.trace.is_some(), arguments.settings.clone());
    // Only a picture that is solved whole has a gap at every iteration.
    if traces && settings.values.get(&MEMORY).is_none() {
        settings.values.set(MEMORY.name, Value::Number(f64::INFINITY));
    }
    let mut trace = String::new();
    let watcher = &mut |step: &Step<Picture>, index, count| match step {
        Step::Working(run) => {
            let iteration = run
                .driver
                .tiles()
                .map_or(format!("iteration {}, ", run.driver.iterations()), |_| String::new());
            progress.show(
                run.progress(),
                if run.is_post_processing() { "finishing".to_owned() } else { iteration + &run.claim() },
            );
        }
        Step::Solved(run) => {
            progress.show(1.0, "writing".to_owned());
            if traces {
                let plane = if count > 1 { format!("#{}", index + 1) } else { String::new() };
                let name = format!("{}{plane}", input.path.display());
                trace.extend(
                    run.driver.trace().iter().map(|record| trace_row(&arguments.settings, &name, record)),
                );
            }
        }
        _ => progress.begin_plane(index, count),
    };
    let solving = Solving { settings: &settings, shell: Shell::NATIVE, traces, watcher };
    let (mut file, saved) =
        solve_file(planes, (file, &folder), options, solving).map_err(|error| error.to_string())?;
    match atomic {
        Some(atomic) => atomic.finish_with(&[])?,
        None => {
            let mut out = io::stdout().lock();
            file.rewind()
                .and_then(|()| io::copy(&mut file, &mut out))
                .and_then(|_| out.flush())
                .map_err(cannot_pipe)?;
        }
    }

    let mut outcome = Outcome::from(&saved.report);
    if arguments.quality.is_some() && *format != Format::Jpeg {
        outcome.warnings.push(format!("quality has no effect on {format}."));
    }
    let name = if is_dash(path) { format!("standard output ({format})") } else { path.display().to_string() };
    Ok(Printout {
        summary: format!("{name}: {}", summary(&saved)),
        json: json(&input.path, path, &outcome, &saved),
        trace,
        warnings: outcome.warnings,
        notes: saved.notes(),
    })
}

fn cannot_pipe(error: io::Error) -> String {
    format!("Standard output cannot be written: {}.", error.kind())
}

fn summary(Saved { report, caveat, planes, lambdas, .. }: &Saved) -> String {
    let [least, most] =
        [f64::min, f64::max].map(|pick| Value::Number(lambdas.iter().copied().fold(report.lambda, pick)));
    let lambda = if least == most { format!("λ = {least}") } else { format!("λ = {least} to {most}") };
    let (count, in_all, up_to) = if *planes > 1 {
        (Some(format!("{planes} planes")), " in every plane", "up to ")
    } else {
        (None, "", "")
    };
    let phrases = [
        count,
        report.found.clone(),
        Some(lambda),
        report.adjusted.clone(),
        Some(format!("{}{in_all}", report.claim)),
        caveat.clone(),
    ];
    let IterationRecord { iteration, ms, .. } = report.latest;
    format!(
        "{}: {up_to}{iteration} iterations, {ms:.0} ms",
        Vec::from_iter(phrases.into_iter().flatten()).join(", ")
    )
}

/// In their order. One that does not apply is left out.
const JSON_FIELDS: &str = "input output status iterations ms bound energy lambda gradients solver model color epsilon blur \
                           mode missing tiles warnings findings work planes lambdas";

fn json(
    input: &Path,
    output: &Path,
    outcome: &Outcome,
    Saved { report, planes, lambdas, .. }: &Saved,
) -> serde_json::Value {
    let mut all = json!(Outcome { ms: (outcome.ms * 1e3).round() / 1e3, ..outcome.clone() });
    all["input"] = input.to_string_lossy().into();
    all["output"] = output.to_string_lossy().into();
    let optional = [
        ("gradients", report.latest.gradients.map(|count| json!(count))),
        ("tiles", report.tiles.map(|tiles| json!(tiles.all))),
        ("findings", outcome.findings.as_ref().map(|findings| json!(findings))),
        ("work", report.is_rule.then(|| json!(report.latest.work))),
        ("planes", (*planes > 1).then(|| json!(planes))),
        ("lambdas", (*planes > 1).then(|| json!(lambdas))),
    ];
    let value = |name| match optional.iter().find(|(known, _)| *known == name) {
        Some((_, value)) => value.clone(),
        None => Some(all[name].clone()),
    };
    JSON_FIELDS.split(' ').filter_map(|name| Some((name, value(name)?))).collect()
}

fn trace_row(settings: &Settings, name: &str, record: &IterationRecord) -> String {
    let quoted_name = name.replace('"', "\"\"");
    // The header follows the problem that was asked for, which a picture may turn out not to have.
    let columns = if asked_for(&settings.values).description().measures_energy { 2 } else { 0 };
    let cell = |number: &Option<f64>| number.map_or(",".to_owned(), |number| format!(",{number}"));
    let more: String = [record.energy, record.gradients][..columns].iter().map(cell).collect();
    format!("\"{quoted_name}\",{},{:.3},{:e}{more}\n", record.iteration, record.ms, record.bound)
}
