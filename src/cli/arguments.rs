//! The flags and `--help`. Those for settings come from the catalogue.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::inputs::{is_dash, read_further};
use crate::Settings;
use crate::formats::Keep;
use crate::picture::Depth;
use crate::pipeline::StrengthMap;
use crate::pipeline::settings::{general, parameters};
use crate::run::settings::SOLVER;
use crate::solvers::catalogue::SOLVERS;

const EXAMPLES: &str = "Examples:
  overrelax noisy.jpg -o clean.png
  overrelax noisy.png -o clean.png --lambda 30 --model isotropic
  overrelax portrait.jpg -o clean.jpg --strength-map background.png
  overrelax shaken.jpg -o sharp.png --blur motion:15:30
  overrelax *.tif -o cleaned/ --depth float --json
  overrelax photos/ -o cleaned/ --quality 90 --metadata all
  overrelax noisy.png -o clean.png --solver admm-relaxed --relaxation 1.9 --trace gap.csv
  cat noisy.fits | overrelax - -o - > clean.fits

Exit codes: 0 if every picture was written, even short of --tol; 1 if a file failed; 2 for bad arguments.";

pub(super) struct Arguments {
    pub(super) inputs: Vec<PathBuf>,
    /// The files of the further inputs, which the settings hold.
    pub(super) further: Vec<PathBuf>,
    pub(super) output: PathBuf,
    pub(super) settings: Settings,
    pub(super) depth: Option<Depth>,
    pub(super) quality: Option<u8>,
    pub(super) metadata: Keep,
    pub(super) json: bool,
    pub(super) trace: Option<PathBuf>,
}

impl Arguments {
    /// `None` if they asked only for completions, which have been printed.
    pub(super) fn parse() -> Result<Option<Self>, String> {
        let command = command();
        check_dashes(&command)?;
        let matches = command.get_matches();
        if let Some(&shell) = matches.get_one("completions") {
            print_completions(shell);
            return Ok(None);
        }
        let mut settings = Settings::new();
        for parameter in parameters() {
            if let Some(value) = matches.get_one::<String>(parameter.name) {
                settings = settings.with(parameter.name, value).map_err(|error| error.to_string())?;
            }
        }
        let inputs: Vec<PathBuf> = matches.get_many("input").into_iter().flatten().cloned().collect();
        let strength_map = matches.get_one::<PathBuf>("strength-map");
        if inputs.iter().chain(strength_map).filter(|path| is_dash(path)).count() > 1 {
            return Err("Standard input holds one picture, but - is given more than once.".to_owned());
        }
        if let Some(path) = strength_map {
            let map = read_further(path).and_then(StrengthMap::new);
            let map = map.map_err(|error| format!("--strength-map {}: {error}", path.display()))?;
            settings.further.strength_map = Some(Arc::new(map));
        }
        let depth = matches.get_one::<String>("depth").map(|depth| match depth.as_str() {
            "8" => Depth::Eight,
            "16" => Depth::Sixteen,
            _ => Depth::Float,
        });
        Ok(Some(Self {
            inputs,
            further: strength_map.into_iter().cloned().collect(),
            output: matches.get_one("output").cloned().unwrap_or_default(),
            settings,
            depth,
            quality: matches.get_one("quality").copied(),
            metadata: matches
                .get_one::<String>("metadata")
                .and_then(|word| Keep::from_word(word))
                .unwrap_or_default(),
            json: matches.get_flag("json"),
            trace: matches.get_one("trace").cloned(),
        }))
    }
}

fn print_completions(shell: Shell) {
    // To parse, settings take any text, as their own checks give better errors.
    let mut command = command();
    for parameter in parameters().into_iter().filter(|parameter| !parameter.words.is_empty()) {
        command = command
            .mut_arg(parameter.name, |flag| flag.value_parser(PossibleValuesParser::new(parameter.words)));
    }
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "overrelax", &mut script);
    // The generator would panic on a closed pipe.
    let _ = std::io::stdout().write_all(&script);
}

/// Word processors turn a flag's hyphens into a dash, and it would then pass for an input.
fn check_dashes(command: &Command) -> Result<(), String> {
    const DASHES: [char; 4] = ['–', '—', '−', '-'];
    for argument in std::env::args_os().filter_map(|argument| argument.into_string().ok()) {
        let written = argument.split('=').next().unwrap_or_default();
        let name = written.trim_start_matches(DASHES);
        let is_flag = name == "o" || command.get_arguments().any(|flag| flag.get_long() == Some(name));
        if is_flag && !written.is_ascii() {
            let hyphens = if name == "o" { "-" } else { "--" };
            return Err(format!("“{written}” starts with a dash instead of hyphens. Write {hyphens}{name}."));
        }
    }
    Ok(())
}

fn command() -> Command {
    let path = |name: &'static str, shown: &'static str| {
        Arg::new(name).value_name(shown).value_parser(value_parser!(PathBuf)).value_hint(ValueHint::AnyPath)
    };
    let settings = parameters().into_iter().map(|parameter| {
        let general = general().iter().any(|general| general.name == parameter.name);
        let allowed =
            if parameter.name == SOLVER.name { "listed below".to_owned() } else { parameter.allowed() };
        Arg::new(parameter.name)
            .long(parameter.name)
            .value_name("VALUE")
            .value_hint(ValueHint::Other)
            .allow_hyphen_values(true)
            .help(format!("{} [{allowed}]", parameter.help))
            .help_heading(if general { "Settings" } else { "Settings of particular solvers" })
    });
    let solvers: String = SOLVERS
        .iter()
        .map(|solver| {
            let flags: Vec<String> =
                solver.parameters.iter().map(|parameter| format!("--{}", parameter.name)).collect();
            format!("  {:<17} {}\n  {:<17} {}\n", solver.name, solver.summary, "", flags.join(" "))
        })
        .collect();
    Command::new("overrelax")
        .version(env!("CARGO_PKG_VERSION"))
        .about(
            "Denoises and deblurs pictures by total variation, and proves how close the result is to the exact answer.",
        )
        .override_usage("overrelax INPUT... -o OUTPUT [settings]")
        .arg_required_else_help(true)
        .args_override_self(true)
        .max_term_width(120)
        .arg(
            path("input", "INPUT")
                .required(true)
                .num_args(1..)
                .help("PNG, JPEG, TIFF, FITS, WebP, BMP or GIF files, folders of them, or - for standard input"),
        )
        .arg(
            path("output", "OUTPUT")
                .short('o')
                .long("output")
                .required(true)
                .help("A .png, .jpg, .tiff or .fits file, a folder, or - for standard output in the input's format"),
        )
        .arg(path("strength-map", "FILE").long("strength-map").help(
            "A grey picture of the input's size that multiplies λ. Black is 0, white is 1, and floats may pass that",
        ))
        .arg(
            Arg::new("depth")
                .long("depth")
                .value_name("DEPTH")
                .value_parser(["8", "16", "float"])
                .ignore_case(true)
                .help("Bits per sample. The default is the input's. float needs TIFF or FITS"),
        )
        .arg(
            Arg::new("quality")
                .long("quality")
                .value_name("1..100")
                .value_parser(value_parser!(u8).range(1..=100))
                .value_hint(ValueHint::Other)
                .allow_negative_numbers(true)
                .help("The quality of a JPEG. The default is 95"),
        )
        .arg(
            Arg::new("metadata")
                .long("metadata")
                .value_name("WHICH")
                .value_parser(Keep::WORDS)
                .ignore_case(true)
                .help(
                    "basic, the default, keeps the date, camera, lens, exposure, author and copyright. all keeps the GPS \
                     position, serial numbers and captions too. none keeps only what the pixels need",
                ),
        )
        .arg(
            Arg::new("json")
                .long("json")
                .action(ArgAction::SetTrue)
                .help("Print one line of JSON per picture"),
        )
        .arg(
            path("trace", "FILE")
                .long("trace")
                .help("Measure the gap at every iteration, and write it as CSV"),
        )
        .arg(
            Arg::new("completions")
                .long("completions")
                .value_name("SHELL")
                .value_parser(value_parser!(Shell))
                .exclusive(true)
                .help("Print a script that completes this command's flags and values"),
        )
        .args(settings)
        .after_help(format!("Solvers:\n{solvers}\n{EXAMPLES}"))
}
