//! Picture files, read and written as the command does it. This needs the feature `files`.
//!
//! The output's extension chooses its format: PNG, JPEG, TIFF or FITS. Its depth is the input's, or the nearest that
//! the format has, and it keeps the `basic` metadata. It appears under its name only once it is complete, and
//! then replaces any file of that name, even the input.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use ndarray::{Array3, ArrayView3};

use super::array::to_array;
use crate::formats::{Keep, Options, Quality, Writer};
use crate::picture::{self, Format, Raster};
use crate::pipeline::file::{
    OpenFile, Solving, folder_of, open_file, scratch_in, solve_file, temporary_beside,
};
use crate::pipeline::{Outcome, Prepared, Shell};
use crate::{Error, Settings, Status};

/// How a file was denoised. Of a stack, it tells the worst plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// How the run ended.
    pub status: Status,
    /// As [`Denoised::bound`](crate::Denoised::bound). It holds before the samples are rounded or compressed.
    pub bound: f64,
    /// The iterations that were run.
    pub iterations: u32,
    /// How many planes were written.
    pub planes: usize,
    /// Sentences about the settings, and about a run that fell short.
    pub warnings: Vec<String>,
    /// Sentences about what was found, changed or left out.
    pub notes: Vec<String>,
}

/// Denoises every plane of a file into another, as `overrelax input -o output` does.
///
/// ```no_run
/// let settings = overrelax::Settings::new().with("mode", "restore")?;
/// let summary = overrelax::files::denoise("stack.tif", "clean.tif", &settings)?;
/// println!("{} planes. {}", summary.planes, summary.notes.join(" "));
/// # Ok::<(), overrelax::Error>(())
/// ```
///
/// # Errors
///
/// If either file cannot be used, or as for [`denoise`](crate::denoise).
pub fn denoise(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    settings: &Settings,
) -> Result<Summary, Error> {
    let (input, output) = (input.as_ref(), output.as_ref());
    let planes = open(input)?;
    let saved = write_atomically(output, |file, options| {
        let out = (file, folder_of(output));
        let shell = Shell { wants_energy: false, ..Shell::NATIVE };
        let solving = Solving { settings, shell, traces: false, watcher: &mut |_, _, _| {} };
        solve_file(planes, out, options, solving).map_err(|error| error.about(input.display()))
    })?;
    let Outcome { status, bound, iterations, warnings, .. } = Outcome::from(&saved.report);
    Ok(Summary { status, bound, iterations, planes: saved.planes, warnings, notes: saved.notes() })
}

/// A file that holds one picture, for a caller who wants the pixels in between.
///
/// ```no_run
/// use overrelax::{Settings, files::Picture, restore};
///
/// let mut photo = Picture::read("noisy.jpg")?;
/// let result = restore(photo.levels()?.view(), &Settings::new())?;
/// photo.write(result.picture.view(), "clean.png")?;
/// # Ok::<(), overrelax::Error>(())
/// ```
pub struct Picture {
    file: OpenFile,
    opened: Prepared<picture::Picture>,
}

impl Picture {
    /// Reads a file, by its content, and turns the picture upright.
    ///
    /// # Errors
    ///
    /// If it cannot be read, has no valid sample, or is a stack. [`denoise`] takes stacks.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut file = open(path.as_ref())?;
        let opened = match file.places().len() {
            1 => file.read(0).and_then(|(size, samples, metadata)| {
                let picture = picture::Picture::new(size, samples, metadata)?;
                Ok(Prepared::open(Arc::new(picture), &Settings::new().values)?)
            }),
            count => Err(Error::Picture(format!("It is a stack of {count} planes. Use files::denoise."))),
        };
        Ok(Self { opened: opened.map_err(|error| error.about(path.as_ref().display()))?, file })
    }

    /// Height × width × channels, without alpha. Full scale is 255 at every depth, and missing samples are NaN.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], if memory runs out.
    pub fn levels(&self) -> Result<Array3<f64>, Error> {
        to_array(&self.opened.with_holes())
    }

    /// Writes a file like this one, with other levels. Alpha and missing samples stay as they were. Gives sentences
    /// about what was changed or left out.
    ///
    /// # Errors
    ///
    /// If the levels have another shape, or the file cannot be written.
    pub fn write(&mut self, levels: ArrayView3<f64>, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        let Self { file: input, opened } = self;
        let (given, own) = (levels.dim(), (opened.height(), opened.width(), opened.channels()));
        if given != own {
            return Err(Error::Picture(format!(
                "The levels have the shape {given:?}, and the picture {own:?}."
            )));
        }
        let notes = write_atomically(path.as_ref(), |file, options| {
            let mut writer = Writer::new(options, file, scratch_in(folder_of(path.as_ref())));
            writer.add(&opened.output(&opened.put_back_into(levels)), input.source())?;
            writer.finish(input.source())
        })?;
        Ok([opened.source().notes(), &notes].concat())
    }
}

fn open(path: &Path) -> Result<OpenFile, Error> {
    open_file(File::open(path)).map_err(|error| error.about(path.display()))
}

fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(File, Options) -> Result<(File, T), Error>,
) -> Result<T, Error> {
    let format = path.extension().and_then(|extension| Format::from_extension(&extension.to_string_lossy()));
    let format = format.ok_or_else(|| {
        Error::Setting(format!("{} must end in .png, .jpg, .tiff or .fits.", path.display()))
    })?;
    let failed = |error: std::io::Error| {
        Error::Picture(format!("{} cannot be written: {}.", path.display(), error.kind()))
    };
    let (file, temporary) = temporary_beside(path).map_err(failed)?.into_parts();
    let options = Options { format, depth: None, quality: Quality::default(), keep: Keep::default() };
    let (file, outcome) = write(file, options)?;
    file.sync_all().map_err(failed)?;
    temporary.persist(path).map_err(|failure| failed(failure.error))?;
    Ok(outcome)
}
