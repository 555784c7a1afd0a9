//! The `overrelax` command, run as a user runs it. Its flags and JSON fields are promised for ever.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

impl Outcome {
    fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A folder with `a.png`: 24 × 16, grey, a step under a rough pattern.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let pixels: Vec<u8> =
        (0..24 * 16_usize).map(|i| (100 * (i % 24 / 12) + i * i * 7919 % 53) as u8).collect();
    let encoder = png::Encoder::new(fs::File::create(folder.path().join("a.png")).unwrap(), 24, 16);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    folder
}

fn run(folder: &TempDir, arguments: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_overrelax"));
    let output = command.current_dir(folder).args(arguments.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

fn grey_png(path: &Path) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

#[test]
fn it_writes_what_the_crate_computes_and_reports_it_as_json() {
    let folder = folder();
    let outcome = run(&folder, "a.png -o b.png --lambda 12,5 --model isotropic --json");
    assert_eq!((outcome.code, outcome.err.as_str()), (0, ""));
    let line = &outcome.lines()[0];
    let fields: Vec<&String> = line.as_object().unwrap().keys().collect();
    assert_eq!(fields[..8], ["input", "output", "status", "iterations", "ms", "bound", "energy", "lambda"]);
    assert_eq!(fields[8..], ["solver", "model", "color", "epsilon", "blur", "mode", "missing", "warnings"]);

    let input = ndarray::Array3::from_shape_vec((16, 24, 1), grey_png(&folder.path().join("a.png"))).unwrap();
    let settings =
        overrelax::Settings::new().with("lambda", 12.5).unwrap().with("model", "isotropic").unwrap();
    let expected = overrelax::denoise(input.view(), &settings).unwrap();
    assert_eq!((&line["status"], &line["iterations"]), (&"converged".into(), &expected.iterations.into()));
    assert!((line["energy"].as_f64().unwrap() - expected.energy).abs() < 1e-9 * expected.energy);
    assert!(
        expected.picture.iter().map(|value| value.round() as u8).eq(grey_png(&folder.path().join("b.png")))
    );
}

#[test]
fn it_says_what_was_solved_and_what_that_proves_of_the_file() {
    let folder = folder();
    let line =
        run(&folder, "a.png -o b.png --lambda 9 --solver rows-columns --inner 2 --json").lines().remove(0);
    let solved =
        ["solver", "model", "epsilon", "mode", "warnings"].map(|name| line[name].to_string()).join(" ");
    assert_eq!(
        solved,
        r#""rows-columns" "anisotropic" 0.0 "exact" ["inner has no effect on rows-columns."]"#
    );
    let summary = run(&folder, "a.png -o b.png --lambda 9 --solver rows-columns").out;
    assert!(summary.contains("model=anisotropic and epsilon=0 to suit rows-columns"), "{summary}");
    assert!(
        summary.contains("as 8-bit samples") && run(&folder, "a.png -o b.jpg").out.contains("before JPEG")
    );
}

#[test]
fn it_counts_missing_samples_and_leaves_them_as_they_are() {
    let folder = folder();
    let outcome = run(&folder, "a.png -o b.png --lambda 30 --missing 100 --json");
    let holes =
        |name| grey_png(&folder.path().join(name)).iter().map(|&level| level == 100).collect::<Vec<_>>();
    let count = holes("a.png").iter().filter(|&&hole| hole).count();
    assert!(
        count > 1 && outcome.err.contains(&format!("{count} of 384 samples are missing")),
        "{}",
        outcome.err
    );
    assert_eq!((holes("b.png"), &outcome.lines()[0]["missing"]), (holes("a.png"), &count.into()));
}

#[test]
fn a_run_that_stops_short_or_diverges_still_writes_its_picture() {
    let folder = folder();
    for (settings, status) in
        [("--iterations 2", "stopped"), ("--solver primal-fista --momentum 3", "diverged")]
    {
        let outcome = run(&folder, &format!("a.png -o {status}.png --lambda 30 --json {settings}"));
        assert_eq!((outcome.code, &outcome.lines()[0]["status"]), (0, &status.into()));
        assert!(outcome.err.contains("warning") && outcome.err.contains(status), "{}", outcome.err);
    }
    assert_eq!(names(folder.path()), ["a.png", "diverged.png", "stopped.png"]);
}

#[test]
fn a_batch_reports_a_bad_file_goes_on_and_fails() {
    let folder = folder();
    fs::write(folder.path().join("bad.png"), "text").unwrap();
    fs::create_dir(folder.path().join("more")).unwrap();
    fs::copy(folder.path().join("a.png"), folder.path().join("more/a.png")).unwrap();
    let outcome = run(&folder, "bad.png missing.png a.png more/a.png -o out --depth float --json");
    let statuses: Vec<Value> = outcome.lines().iter().map(|line| line["status"].clone()).collect();
    assert_eq!(
        (outcome.code, statuses),
        (1, ["error", "error", "converged", "error"].map(Value::from).to_vec())
    );
    assert!(["bad.png", "missing.png", "already the output"].iter().all(|text| outcome.err.contains(text)));
    assert_eq!(names(&folder.path().join("out")), ["a.tiff"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = folder();
    let original = fs::read(folder.path().join("a.png")).unwrap();
    fs::hard_link(folder.path().join("a.png"), folder.path().join("link.png")).unwrap();
    for arguments in ["a.png -o ./a.png", "a.png -o .", "a.png -o link.png", "a.png -o b.png --trace a.png"] {
        let outcome = run(&folder, arguments);
        assert!(
            outcome.code != 0 && outcome.err.contains("never overwritten"),
            "{arguments}: {}",
            outcome.err
        );
    }
    assert_eq!(fs::read(folder.path().join("a.png")).unwrap(), original);
}

#[test]
fn a_failure_names_its_cause_and_leaves_the_old_output_alone() {
    let folder = folder();
    fs::write(folder.path().join("old.png"), "precious").unwrap();
    fs::write(folder.path().join("cut.png"), &fs::read(folder.path().join("a.png")).unwrap()[..100]).unwrap();
    for (arguments, cause) in [
        ("cut.png -o old.png", "cut.png"),
        ("a.png -o old.png --lambda -1", "lambda must be"),
        ("a.png -o old.png --solver best", "aamm-inexact"),
        ("a.png -o old.png --solver aamm --model isotropic", "The nearest that works"),
        ("a.png -o old.png --depth float", "TIFF"),
        ("a.png -o old.gif", ".png, .jpg or .tiff"),
        ("a.png -o nowhere/b.png", "folder does not exist"),
        ("a.png cut.png -o old.png", "need a folder"),
    ] {
        let outcome = run(&folder, arguments);
        assert!(outcome.code != 0 && outcome.err.contains(cause), "{arguments}: {}", outcome.err);
    }
    assert_eq!(names(folder.path()), ["a.png", "cut.png", "old.png"]);
    assert_eq!(fs::read(folder.path().join("old.png")).unwrap(), b"precious");
}

#[test]
fn the_trace_has_every_iteration() {
    let folder = folder();
    let line = run(&folder, "a.png -o b.png --lambda 20 --trace gap.csv --json").lines().remove(0);
    let trace = fs::read_to_string(folder.path().join("gap.csv")).unwrap();
    let rows: Vec<Vec<&str>> = trace.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(rows[0][..4], ["input", "iteration", "ms", "bound"]);
    assert!(
        rows[1..]
            .iter()
            .map(|row| row[1].parse::<u64>().unwrap())
            .eq(0..=line["iterations"].as_u64().unwrap())
    );
    assert!(
        (rows.last().unwrap()[3].parse::<f64>().unwrap() - line["bound"].as_f64().unwrap()).abs() < 1e-12
    );
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = folder();
    write_map(&folder, "background.png", 24, |x| (10 * x) as u8);
    let help = run(&folder, "--help").out;
    let examples: Vec<&str> = help.lines().filter_map(|line| line.strip_prefix("  overrelax ")).collect();
    assert!(examples.len() >= 4);
    for example in examples {
        let outcome = run(&folder, &format!("a.png {}", example.split_once(' ').unwrap().1));
        assert_eq!(outcome.code, 0, "{example}: {}", outcome.err);
    }
}

#[test]
fn a_deblur_ends_at_its_limit_without_a_warning_and_never_claims_a_pixel_error() {
    let folder = folder();
    let outcome = run(&folder, "a.png -o b.png --blur box:3 --lambda 0.01 --trace curve.csv");
    assert_eq!((outcome.code, outcome.err.as_str()), (0, ""));
    assert!(outcome.out.contains("re-blurred error at most") && outcome.out.contains("200 iterations"));
    assert!(!outcome.out.contains("exact answer"));
    let curve = fs::read_to_string(folder.path().join("curve.csv")).unwrap();
    assert!(curve.starts_with("input,iteration,ms,reblurred_bound,energy,gradients\n"));
    assert!(curve.lines().all(|line| line.split(',').count() == 6));

    let short = run(&folder, "a.png -o c.png --blur box:3 --solver bos --iterations 5 --tol 0.001 --json");
    assert!(short.err.contains("short of tol"));
    assert_eq!(short.lines()[0]["gradients"], 6.0);
}

#[test]
fn flags_may_have_capital_values_and_are_told_of_a_word_processors_dash() {
    let folder = folder();
    assert_eq!(run(&folder, "a.png -o b.tif --depth FLOAT --lambda 2,5").code, 0);
    for (arguments, advice) in
        [("a.png -o b.png —lambda 30", "Write --lambda."), ("a.png –o b.png", "Write -o.")]
    {
        let outcome = run(&folder, arguments);
        assert!(outcome.code == 2 && outcome.err.contains(advice), "{}", outcome.err);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_size_in_a_header_is_refused_under_a_cap_on_memory() {
    let folder = folder();
    for (side, cause) in [(40_000, "the limit is 1000 megapixels"), (30_000, "not enough memory")] {
        let file = fs::File::create(folder.path().join("huge.png")).unwrap();
        png::Encoder::new(file, side, side)
            .write_header()
            .unwrap()
            .write_chunk(png::chunk::IDAT, &[0x78, 1])
            .unwrap();
        let script = "ulimit -v 200000; exec \"$0\" huge.png -o out.png --threads 1";
        let mut shell = Command::new("sh");
        let output = shell
            .current_dir(&folder)
            .args(["-c", script, env!("CARGO_BIN_EXE_overrelax")])
            .output()
            .unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && said.contains(cause), "{said}");
    }
}

fn write_map(folder: &TempDir, name: &str, width: u32, level: impl Fn(u32) -> u8) {
    let pixels: Vec<u8> = (0..width * 16).map(|index| level(index % width)).collect();
    let encoder = png::Encoder::new(fs::File::create(folder.path().join(name)).unwrap(), width, 16);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
}

#[test]
fn a_strength_map_applies_to_every_file_as_it_does_in_the_crate() {
    let folder = folder();
    fs::copy(folder.path().join("a.png"), folder.path().join("b.png")).unwrap();
    write_map(&folder, "map.png", 24, |x| (10 * x) as u8);
    let outcome = run(&folder, "a.png b.png -o out --lambda 20 --strength-map map.png");
    assert_eq!((outcome.code, outcome.err.as_str()), (0, ""));

    let input = ndarray::Array3::from_shape_vec((16, 24, 1), grey_png(&folder.path().join("a.png"))).unwrap();
    let map = ndarray::Array2::from_shape_fn((16, 24), |(_, x)| (10 * x) as f64 / 255.0);
    let settings =
        overrelax::Settings::new().with("lambda", 20).unwrap().with_strength_map(map.view()).unwrap();
    let expected = overrelax::denoise(input.view(), &settings).unwrap().picture;
    for name in ["out/a.png", "out/b.png"] {
        assert!(expected.iter().map(|value| value.round() as u8).eq(grey_png(&folder.path().join(name))));
    }
}

#[test]
fn a_bad_strength_map_is_named_and_none_is_overwritten() {
    let folder = folder();
    write_map(&folder, "black.png", 24, |_| 0);
    write_map(&folder, "narrow.png", 23, |_| 255);
    fs::write(folder.path().join("text.png"), "no picture").unwrap();
    for (arguments, code, words) in [
        ("absent.png -o b.png", 2, "--strength-map absent.png: It cannot be opened"),
        ("text.png -o b.png", 2, "--strength-map text.png: "),
        (". -o b.png", 2, "It is a folder"),
        ("- - -o out", 2, "- is given more than once"),
        ("narrow.png -o b.png", 1, "The strength map is 23 pixels wide and 16 high"),
        ("black.png -o ./black.png", 1, "is an input"),
        ("black.png -o b.png --blur box:3", 1, "Deblurring cannot take a strength map"),
        ("black.png -o b.png --mode restore", 0, "The strength map is 0 everywhere"),
    ] {
        let outcome = run(&folder, &format!("a.png --strength-map {arguments}"));
        assert!(outcome.code == code && outcome.err.contains(words), "{arguments}: {}", outcome.err);
        assert_eq!(folder.path().join("b.png").exists(), code == 0);
    }
    assert_eq!(grey_png(&folder.path().join("b.png")), grey_png(&folder.path().join("a.png")));
    assert_eq!(grey_png(&folder.path().join("black.png")), [0; 24 * 16]);
}
