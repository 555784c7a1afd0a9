//! Where pictures come from: files, folders and pipes.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::picture::{Format, Picture};
use crate::pipeline::file::{OpenFile, open_file};

pub(super) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) struct Input {
    pub(super) path: PathBuf,
    /// Readers seek, so what comes down a pipe is first copied to a file with no name.
    copy: Option<Result<File, String>>,
}

impl Input {
    /// The pictures that an argument stands for.
    pub(super) fn list(path: &Path) -> Vec<Self> {
        let copy = match fs::metadata(path) {
            _ if is_dash(path) && io::stdin().is_terminal() => {
                Some(Err("Standard input is a terminal. Pipe a picture into it, or name a file.".to_owned()))
            }
            _ if is_dash(path) => Some(copy_of(Ok(io::stdin().lock()))),
            Ok(metadata) if metadata.is_dir() => match pictures_in(path) {
                Ok(pictures) => return pictures,
                Err(message) => Some(Err(message)),
            },
            Ok(metadata) if is_pipe(&metadata) => Some(copy_of(File::open(path))),
            _ => None,
        };
        vec![Self { path: path.to_owned(), copy }]
    }

    /// For messages.
    pub(super) fn name(&self) -> String {
        if is_dash(&self.path) { "standard input".to_owned() } else { self.path.display().to_string() }
    }

    pub(super) fn open(&self) -> Result<OpenFile, Error> {
        let file = match &self.copy {
            Some(copy) => copy.as_ref().map_err(|message| Error::Picture(message.clone()))?.try_clone(),
            None => File::open(&self.path),
        };
        open_file(file)
    }

    /// By its content, if that is in a format that can be written.
    pub(super) fn format(&self) -> Option<Format> {
        self.open().ok()?.format()
    }

    /// Why a folder's entry is not to be done. A file that is named like a picture is, so its damage counts as a failure.
    fn reason_to_pass_over(&self) -> Option<String> {
        let extension = self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_named_so =
            Format::from_extension(&extension).is_some() || ["webp", "bmp", "gif"].contains(&&*extension);
        match fs::metadata(&self.path) {
            _ if self.path.file_name()?.as_encoded_bytes().starts_with(b".") => Some("It is hidden.".into()),
            Ok(metadata) if metadata.is_dir() => Some("It is a folder.".into()),
            Ok(metadata) if !metadata.is_file() => Some("It is not a plain file.".into()),
            _ if is_named_so => None,
            _ => self.open().err().map(|error| error.to_string()),
        }
    }
}

/// The one picture of a further input, such as a strength map.
pub(super) fn read_further(path: &Path) -> Result<Picture, Error> {
    if path.is_dir() && !is_dash(path) {
        return Err(Error::Picture("It is a folder, and must be one picture.".to_owned()));
    }
    let mut file = Input::list(path)[0].open()?;
    match file.places().len() {
        1 => file.read(0).and_then(|(size, samples, metadata)| Picture::new(size, samples, metadata)),
        count => Err(Error::Picture(format!("It is a stack of {count} planes, and must be one picture."))),
    }
}

fn pictures_in(folder: &Path) -> Result<Vec<Input>, String> {
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|error| format!("The folder cannot be read: {error}."))?;
    paths.sort();
    let mut pictures = Vec::new();
    for input in paths.into_iter().map(|path| Input { path, copy: None }) {
        match input.reason_to_pass_over() {
            Some(reason) => eprintln!("note: {}: Passed over. {reason}", input.name()),
            None => pictures.push(input),
        }
    }
    if pictures.is_empty() { Err("The folder holds no pictures.".to_owned()) } else { Ok(pictures) }
}

fn copy_of(pipe: io::Result<impl Read>) -> Result<File, String> {
    let mut pipe = pipe.map_err(|error| format!("It cannot be opened: {error}."))?;
    let copy = tempfile::tempfile().and_then(|mut file| io::copy(&mut pipe, &mut file).map(|_| file));
    copy.map_err(|error| format!("It cannot be copied to a temporary file: {error}."))
}

/// As a shell gives for `<(command)`.
#[cfg(unix)]
fn is_pipe(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type())
}

#[cfg(not(unix))]
fn is_pipe(_: &fs::Metadata) -> bool {
    false
}
