//! Where results go, and writing them so that nothing is lost.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::arguments::Arguments;
use crate::picture::{Depth, Format};

pub(super) struct Target {
    pub(super) path: PathBuf,
    pub(super) format: Format,
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(&path.extension()?.to_string_lossy().to_lowercase())
}

/// One target for each input, or the reason why that input cannot have one.
pub(super) fn plan(arguments: &Arguments) -> Result<Vec<Result<Target, String>>, String> {
    let Arguments { inputs, output, depth, trace, .. } = arguments;
    // Links and different spellings of a path all lead to the same handle.
    let is_input = |path: &Path| {
        path.exists() && inputs.iter().any(|input| same_file::is_same_file(input, path).unwrap_or(false))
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

    let named_as_folder = output.to_string_lossy().ends_with(std::path::is_separator);
    let targets = if output.is_dir() || named_as_folder || (inputs.len() > 1 && format_of(output).is_none()) {
        std::fs::create_dir_all(output)
            .map_err(|error| format!("The folder {} cannot be made: {error}.", output.display()))?;
        inputs.iter().map(|input| inside(output, input, *depth)).collect()
    } else if inputs.len() > 1 {
        return Err(format!(
            "{} inputs need a folder as the output, but {} is a file name.",
            inputs.len(),
            output.display()
        ));
    } else {
        let format = format_of(output).ok_or_else(|| {
            format!("{} must end in .png, .jpg or .tiff, or in / for a folder.", output.display())
        })?;
        depth.map_or(Ok(()), |depth| format.check_depth(depth)).map_err(|error| error.to_string())?;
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
    Ok(inputs.iter().map(PathBuf::as_path).zip(targets).map(claim).collect())
}

/// The input's own name where its format can be written at this depth, and otherwise the nearest that can.
fn inside(folder: &Path, input: &Path, depth: Option<Depth>) -> Target {
    let path = folder.join(input.file_name().unwrap_or_default());
    match format_of(input).filter(|format| depth.is_none_or(|depth| format.check_depth(depth).is_ok())) {
        Some(format) => Target { path, format },
        None if depth == Some(Depth::Float) => {
            Target { path: path.with_extension("tiff"), format: Format::Tiff }
        }
        None => Target { path: path.with_extension("png"), format: Format::Png },
    }
}

/// A file that appears under its name only when it is complete.
pub(super) struct AtomicFile<'a> {
    temporary: NamedTempFile,
    path: &'a Path,
}

impl<'a> AtomicFile<'a> {
    pub(super) fn create(path: &'a Path) -> Result<Self, String> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Unlike tempfile's own, this file gets the permissions that the user's umask asks for.
        let temporary =
            tempfile::Builder::new().prefix(".overrelax-").make_in(folder, |name| File::create_new(name));
        Ok(Self { temporary: temporary.map_err(|error| cannot_write(path, &error))?, path })
    }

    pub(super) fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Appends these bytes, and gives the file its name.
    pub(super) fn finish_with(mut self, bytes: &[u8]) -> Result<(), String> {
        let written = self.file().write_all(bytes).and_then(|()| self.file().sync_all());
        let renamed =
            written.and_then(|()| self.temporary.persist(self.path).map_err(|failure| failure.error));
        renamed.map(drop).map_err(|error| cannot_write(self.path, &error))
    }
}

pub(super) fn cannot_write(path: &Path, error: &std::io::Error) -> String {
    let cause = if error.kind() == std::io::ErrorKind::NotFound {
        "its folder does not exist".to_owned()
    } else {
        error.kind().to_string()
    };
    format!("{} cannot be written: {cause}.", path.display())
}
