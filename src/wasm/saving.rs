//! A file that is written on the JavaScript side, a plane at a time.

use std::io::{self, BufReader, Seek, SeekFrom, Write};

use js_sys::{Atomics, Int32Array, Uint8Array};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::bytes::OutsideBytes;
use super::failure::Failure;
use super::picture::Picture;
use super::prepared::depth_named;
use super::run::RunHandle;
use super::session::{Host, JobRequest};
use super::values::{from_js, to_js};
use crate::Error;
use crate::formats::{Keep, Options, Quality, Writer};
use crate::note::Note;
use crate::picture::{self, Format};
use crate::pipeline::{Export, FileSink, Need, Numbering, Place, Request, Saved, Sink, Step, Summary};

/// With the values that the command's flags take.
#[derive(Deserialize, Tsify)]
pub(super) struct FileOptions {
    extension: String,
    #[tsify(optional)]
    depth: Option<String>,
    /// The default keeps a JPEG within its input's size.
    #[tsify(optional)]
    quality: Option<u8>,
    #[tsify(optional)]
    metadata: Option<String>,
}

#[derive(Serialize, Tsify)]
pub(super) struct Encoded {
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    bytes: Uint8Array,
    notes: Vec<Note>,
    /// What the bound proves of the file, in words.
    claim: String,
}

/// A file whose writing fails once another thread has raised a flag. The worker reads no message while it writes.
struct Stoppable {
    bytes: OutsideBytes,
    stop: Option<Int32Array>,
}

impl Write for Stoppable {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stop.as_ref().is_some_and(|stop| Atomics::load(stop, 0).is_ok_and(|flag| flag != 0)) {
            return Err(io::Error::other("it was called off"));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.bytes.flush()
    }
}

impl Seek for Stoppable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

#[wasm_bindgen]
pub struct ResultFile {
    writer: Writer<Stoppable>,
    depth: Option<picture::Depth>,
    input: BufReader<OutsideBytes>,
}

#[wasm_bindgen]
impl ResultFile {
    /// `input` is the file that was opened. Only FITS needs it. Writing fails once `stop[0]` is not 0.
    #[wasm_bindgen(constructor)]
    pub fn new(
        options: Ts<FileOptions>,
        input: Uint8Array,
        stop: Option<Int32Array>,
    ) -> Result<ResultFile, Failure> {
        let FileOptions { extension, depth, quality, metadata } = from_js(options)?;
        let options = Options {
            format: Format::from_extension(&extension)
                .ok_or(Error::Format(format!("{extension} files cannot be written.")))?,
            depth: depth_named(depth),
            quality: quality.map_or(Quality::FitsInput, Quality::Fixed),
            keep: metadata.and_then(|word| Keep::from_word(&word)).unwrap_or_default(),
        };
        let empty = || OutsideBytes::new(Uint8Array::new_with_length(0));
        Ok(Self {
            depth: options.depth,
            writer: Writer::new(options, Stoppable { bytes: empty(), stop }, Box::new(empty())),
            input: OutsideBytes::new(input).buffered(),
        })
    }

    /// Writes a run as it stands, as the file's only plane.
    pub fn save(mut self, run: &RunHandle) -> Result<Ts<Encoded>, Failure> {
        let run = &run.0;
        let mut summary = Summary::new(Numbering::PLANES);
        summary.add(run.report(), 0, self.sink().write(run)?, &[]);
        self.finish(summary.finish()?)
    }
}

impl ResultFile {
    fn sink(&mut self) -> FileSink<'_, Stoppable> {
        FileSink { writer: &mut self.writer, input: &mut self.input }
    }

    fn finish(mut self, Saved { report, planes, caveat, .. }: Saved) -> Result<Ts<Encoded>, Failure> {
        let (file, writing_notes) = self.writer.finish(&mut self.input)?;
        let (mut notes, mut claim) = (Vec::new(), report.claim);
        // The page has told of the plane on show, and of no other.
        if planes > 1 {
            notes.extend(report.shortfall.into_iter().chain(report.notes));
            claim = format!("{claim} in all {planes} planes");
        }
        notes.extend(writing_notes.into_iter().map(|text| Note::new("writing", text)));
        claim.extend(caveat.map(|caveat| format!(", {caveat}")));
        Ok(to_js(&Encoded { bytes: file.bytes.into_array(), notes, claim }))
    }
}

/// Every plane of a stack, solved into a file.
#[wasm_bindgen]
pub struct StackExport {
    export: Export<picture::Picture>,
    file: ResultFile,
}

#[derive(Serialize, Tsify)]
pub(super) struct ExportStep {
    /// How many planes are in the file.
    written: usize,
    need: Option<Need>,
}

#[wasm_bindgen]
impl StackExport {
    /// `run` says which of the request's runs solves the planes.
    #[wasm_bindgen(constructor)]
    pub fn new(
        file: ResultFile,
        host: Ts<Host>,
        request: Ts<JobRequest>,
        run: usize,
        planes: usize,
    ) -> Result<StackExport, Failure> {
        let request = Request { depth: file.depth, ..from_js(request)?.translated()? };
        Ok(Self { export: Export::new(from_js(host)?.into(), request, run, planes, Numbering::PLANES), file })
    }

    pub fn advance(&mut self, budget_ms: f64) -> Result<Ts<ExportStep>, Failure> {
        let step = self.export.advance(budget_ms, false, &mut self.file.sink())?;
        let need = if let Step::Needs(need) = step { Some(need) } else { None };
        Ok(to_js(&ExportStep { written: self.export.plane(), need }))
    }

    #[wasm_bindgen(js_name = supplyPlane)]
    pub fn supply_plane(&mut self, picture: Picture, place: Ts<Place>) -> Result<(), Failure> {
        Ok(self.export.supply_plane(Ok((picture.0, from_js(place)?)))?)
    }

    #[wasm_bindgen(js_name = supplySample)]
    pub fn supply_sample(&mut self, channel: u32, sample: Option<Picture>) -> Result<(), Failure> {
        Ok(self.export.supply_sample(channel, Ok(sample.map(|sample| sample.0)))?)
    }

    /// The message of a failure to supply, with the plane that it is about.
    #[wasm_bindgen(js_name = aboutPlane)]
    pub fn about_plane(&self, message: String) -> String {
        self.export.about_plane(Error::Picture(message)).to_string()
    }

    pub fn finish(self) -> Result<Ts<Encoded>, Failure> {
        self.file.finish(self.export.finish()?)
    }
}
