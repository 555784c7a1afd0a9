/** Writes results as files: the run on show, or every plane of a stack. */
import type { Saved, StackSaving } from '../calls.ts';
import { type FileOptions, isFailure, type Source } from '../types.ts';
import type { Core, ResultFile, RunHandle, StackExport } from './core.ts';
import { release } from './pictures/buffers.ts';
import { bytesOf } from './pictures/file-bytes.ts';
import { hostOf, read, requestOf } from './pictures/supply.ts';

const MEDIA_TYPES: Record<string, string> = {
  png: 'image/png',
  jpg: 'image/jpeg',
  tiff: 'image/tiff',
  fits: 'image/fits',
};
/** A stack is saved in slices of about this long, between which the page can go on, or cancel. */
const SLICE_MS = 100;

async function newFile(
  { wasm }: Core,
  { origin }: Source,
  options: FileOptions,
  stop?: Int32Array,
): Promise<ResultFile> {
  // A FITS file's other units are copied from it.
  const input =
    options.extension === 'fits' && 'file' in origin ? await bytesOf(origin.file) : new Uint8Array();
  return new wasm.ResultFile(options, input, stop);
}

function asSaved({ bytes, ...told }: ReturnType<ResultFile['save']>, { extension }: FileOptions): Saved {
  const saved = { ...told, file: new Blob([bytes], { type: MEDIA_TYPES[extension] }) };
  release(bytes.buffer);
  return saved;
}

export async function saveRun(
  core: Core,
  runNow: () => RunHandle,
  source: Source,
  options: FileOptions,
  stop?: Int32Array,
): Promise<Saved> {
  const file = await newFile(core, source, options, stop);
  let run: RunHandle;
  try {
    run = runNow();
  } catch (error) {
    file.free();
    throw error;
  }
  return asSaved(file.save(run), options);
}

/** Feeds the pipeline's export with the planes that it asks for. */
export class StackSaver {
  private exporter?: StackExport;

  constructor(
    private readonly core: Core,
    readonly saving: StackSaving,
  ) {}

  /** Works for a slice of time. It gives the file, or else how many planes are in it. */
  async work(): Promise<Saved | number> {
    const { core, saving } = this;
    const { job, run, planes, options } = saving;
    this.exporter ??= new core.wasm.StackExport(
      await newFile(core, job.source, options),
      hostOf(core),
      requestOf(job),
      run,
      planes,
    );
    const { exporter } = this;
    for (const end = performance.now() + SLICE_MS; ; ) {
      const { written, need } = exporter.advance(SLICE_MS / 2);
      if (written === planes) break;
      if (need) {
        const supply = await read(core, job.source, need).catch((error) => {
          throw isFailure(error) ? { ...error, message: exporter.aboutPlane(error.message) } : error;
        });
        supply(exporter);
      }
      if (performance.now() > end) return written;
    }
    this.exporter = undefined;
    return asSaved(exporter.finish(), options);
  }

  free(): void {
    this.exporter?.free();
    this.exporter = undefined;
  }
}
