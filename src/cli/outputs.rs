//! Where results go, and in which format.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::arguments::Arguments;
use super::inputs::{Input, is_dash};
use crate::picture::{Depth, Format};

pub(super) struct Target {
    /// `-` is standard output.
    pub(super) path: PathBuf,
    pub(super) format: Format,
}

/// Each picture with its target, or the reason why it cannot have one.
pub(super) type Batch = Vec<(Input, Result<Target, String>)>;

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(&path.extension()?.to_string_lossy().to_lowercase())
}

/// Links and different spellings of a path all lead to the same handle. Opening a pipe would wait for its other end.
fn handle_of(path: &Path) -> Option<Handle> {
    if is_dash(path) { Handle::stdin().ok() } else { path.is_file().then(|| Handle::from_path(path).ok())? }
}

pub(super) fn plan(arguments: &Arguments) -> Result<Batch, String> {
    let Arguments { inputs: named, further, output, depth, trace, .. } = arguments;
    let is_batch = named.len() > 1 || named.iter().any(|path| path.is_dir() && !is_dash(path));
    let named_as_folder = output.to_string_lossy().ends_with(std::path::is_separator);
    let is_folder =
        !is_dash(output) && (output.is_dir() || named_as_folder || (is_batch && format_of(output).is_none()));
    check_shape(arguments, is_batch, is_folder)?;

    let inputs: Vec<Input> = named.iter().flat_map(|path| Input::list(path)).collect();
    // A folder may hold more files than can be open at once.
    let hasher = RandomState::new();
    let key_of = |path: &Path| handle_of(path).map(|handle| hasher.hash_one(handle));
    let read = inputs.iter().map(|input| &input.path).chain(further);
    let known: HashMap<u64, &Path> = read.filter_map(|path| Some((key_of(path)?, &**path))).collect();
    let is_input = |path: &Path| {
        let input = key_of(path).and_then(|key| known.get(&key)).filter(|_| !is_dash(path));
        input.is_some_and(|input| handle_of(input) == handle_of(path))
    };
    let overwrite = |path: &Path| {
        format!("{} is an input, and inputs are never overwritten. Choose another name.", path.display())
    };
    if let Some(trace) = trace {
        if is_input(trace) {
            return Err(overwrite(trace));
        }
        if format_of(trace).is_some() {
            return Err(format!(
                "The trace is CSV, but {} is named like a picture. End it in .csv.",
                trace.display()
            ));
        }
    }

    let targets = if is_folder {
        std::fs::create_dir_all(output)
            .map_err(|error| format!("The folder {} cannot be made: {error}.", output.display()))?;
        inputs.iter().map(|input| inside(output, input, *depth)).collect()
    } else {
        let format = format_of(output).unwrap_or_else(|| nearest(inputs[0].format(), *depth));
        vec![Target { path: output.clone(), format }]
    };

    // Some file systems ignore case, so names that differ only in case count as the same.
    let mut owners: HashMap<String, &Path> = HashMap::new();
    let claim = |(input, target): (_, Target)| {
        if is_input(&target.path) {
            return Err(overwrite(&target.path));
        }
        match owners.insert(target.path.to_string_lossy().to_lowercase(), input) {
            Some(owner) => {
                Err(format!("{} is already the output of {}.", target.path.display(), owner.display()))
            }
            None => Ok(target),
        }
    };
    let targets: Vec<_> = inputs.iter().map(|input| &*input.path).zip(targets).map(claim).collect();
    Ok(inputs.into_iter().zip(targets).collect())
}

/// Refuses an output that cannot take these inputs, before any pipe is read.
fn check_shape(
    Arguments { inputs, output, depth, .. }: &Arguments,
    is_batch: bool,
    is_folder: bool,
) -> Result<(), String> {
    let shown = output.display();
    match format_of(output) {
        _ if is_folder => Ok(()),
        _ if is_batch => {
            let many = if inputs.len() > 1 {
                format!("{} inputs", inputs.len())
            } else {
                "A folder's pictures".to_owned()
            };
            let one = if is_dash(output) { "standard output" } else { "a file name" };
            Err(format!("{many} need a folder as the output, but {shown} is {one}."))
        }
        Some(format) => {
            depth.map_or(Ok(()), |depth| format.check_depth(depth)).map_err(|error| error.to_string())
        }
        None if !is_dash(output) => {
            Err(format!("{shown} must end in .png, .jpg or .tiff, in .fits, or in / for a folder."))
        }
        None if io::stdout().is_terminal() => {
            Err("Standard output is a terminal. Send it to a file or a pipe.".to_owned())
        }
        None => Ok(()),
    }
}

/// The input's own format where that can be written at this depth, and otherwise the nearest that can.
fn nearest(own: Option<Format>, depth: Option<Depth>) -> Format {
    let fallback = if depth == Some(Depth::Float) { Format::Tiff } else { Format::Png };
    own.filter(|format| depth.is_none_or(|depth| format.check_depth(depth).is_ok())).unwrap_or(fallback)
}

/// Under the input's own name, where that names the format.
fn inside(folder: &Path, input: &Input, depth: Option<Depth>) -> Target {
    let name =
        if is_dash(&input.path) { "stdin".as_ref() } else { input.path.file_name().unwrap_or_default() };
    let (path, named) = (folder.join(name), format_of(&input.path));
    let format = nearest(named.or_else(|| input.format()), depth);
    Target {
        path: if named == Some(format) { path } else { path.with_extension(format.extension()) },
        format,
    }
}
