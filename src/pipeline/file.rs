//! A whole file, solved and written a plane at a time. The command and the crate share this.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::export::{Export, Step};
use super::request::{Need, Place, Request, Shell};
use super::settings::Settings;
use super::summary::{Numbering, Saved};
use super::writing::FileSink;
use crate::Error;
use crate::formats::{Options, Planes, Store, Writer};
use crate::note::texts;
use crate::picture::Picture;

/// The limit that the docs state. A photo of this size and its result take 6 GB.
const MAX_PIXELS: u64 = 1_000_000_000;
/// What waits for its place in the output moves from memory to the disk at this size.
const SCRATCH_BYTES: usize = 1 << 22;
/// The watcher gets a turn this often.
const SLICE_MS: f64 = 100.0;

pub(crate) type OpenFile = Planes<BufReader<File>>;

/// Sees each step of an export, with the plane's index and how many there are.
pub(crate) type Watcher<'a> = dyn FnMut(&Step<Picture>, usize, usize) + 'a;

/// How a file is solved.
pub(crate) struct Solving<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) shell: Shell,
    /// Whether every iteration is measured.
    pub(crate) traces: bool,
    pub(crate) watcher: &'a mut Watcher<'a>,
}

pub(crate) fn open_file(file: std::io::Result<File>) -> Result<OpenFile, Error> {
    let file = file.map_err(|error| Error::Picture(format!("It cannot be opened: {error}.")))?;
    Planes::open(BufReader::new(file), MAX_PIXELS)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike tempfile's own, this file gets the permissions that the user's umask asks for.
pub(crate) fn temporary_beside(path: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    tempfile::Builder::new().prefix(".overrelax-").make_in(folder_of(path), |name| File::create_new(name))
}

pub(crate) fn scratch_in(folder: &Path) -> Box<dyn Store> {
    Box::new(tempfile::spooled_tempfile_in(SCRATCH_BYTES, folder))
}

/// Writes the result to `out`, with scratch files in `folder`.
pub(crate) fn solve_file(
    mut planes: OpenFile,
    (out, folder): (File, &Path),
    options: Options,
    Solving { settings, shell, traces, watcher }: Solving,
) -> Result<(File, Saved), Error> {
    let (holds_all, in_file) = (options.format.holds_data(), planes.places().len());
    let request = Request { depth: options.depth, ..Request::of(settings) };
    let mut export = Export::new(shell, request, 0, if holds_all { in_file } else { 1 }, Numbering::PLANES);
    let mut writer = Writer::new(options, out, scratch_in(folder));
    let picture_of = |(size, samples, metadata)| Picture::new(size, samples, metadata);
    loop {
        let (index, count) = (export.plane(), export.count());
        match export.advance(
            SLICE_MS,
            traces,
            &mut FileSink { writer: &mut writer, input: planes.source() },
        )? {
            Step::Done => break,
            step @ Step::Needs(Need::Plane(index)) => {
                watcher(&step, index, count);
                let place = planes.places()[index];
                let place = Place { index, count: in_file, channel: place.channel, is_alpha: place.is_alpha };
                export
                    .supply_plane(planes.read(index).and_then(picture_of).map(|picture| (picture, place)))?;
            }
            Step::Needs(Need::ChannelSample(channel)) => {
                let sample = planes.sample(channel).and_then(|sample| sample.map(picture_of).transpose());
                export.supply_sample(channel, sample)?;
            }
            step => watcher(&step, index, count),
        }
    }
    let mut saved = export.finish()?;
    let (file, writing_notes) = writer.finish(planes.source())?;
    saved.reading_notes.splice(0..0, planes.note_on_first_alone().filter(|_| !holds_all));
    Ok((file, Saved { writing_notes, ..saved }))
}

impl Saved {
    /// All that was found, changed or left out, from reading to writing.
    pub(crate) fn notes(&self) -> Vec<String> {
        [&self.reading_notes[..], &texts(&self.report.notes), &self.writing_notes].concat()
    }
}
