/** A session's result as a file. */
import type { Saved } from '../../engine/calls.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Snapshot } from '../../engine/session.ts';
import { type FileOptions, isFailure, type PictureInfo } from '../../engine/types.ts';
import { h } from '../../widgets/dom.ts';
import { readNumber } from '../../widgets/typed.ts';
import type { Choices } from '../state/job.ts';

/** Long enough for a browser to start writing a large file. */
const KEEP_URL_MS = 60_000;

/** As the controls have them. Empty text leaves one to the picture. */
export type FileChoices = Record<'format' | 'depth' | 'quality' | 'metadata', string>;

export interface PictureFile extends Saved {
  name: string;
}

/** Cancels the writing of a file. The worker reads no message meanwhile, so it is told through shared memory. */
export class CancelToken {
  static readonly isImmediate = crossOriginIsolated && typeof SharedArrayBuffer !== 'undefined';
  readonly flag = CancelToken.isImmediate ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  isCancelled = false;

  cancel(): void {
    this.isCancelled = true;
    if (this.flag) Atomics.store(this.flag, 0, 1);
  }
}

export function fileName({ own, experiment }: Choices, suffix: string): string {
  const stem = own?.name.replace(/(\.ome)?\.\w+$/i, '') ?? experiment.sample;
  // Microscopy's programs know an OME-TIFF by this ending.
  const ending = /\.ome\.\w+$/i.test(own?.name ?? '') ? suffix.replace('.tiff', '.ome.tiff') : suffix;
  return `${stem}-${ending}`;
}

export function download(name: string, file: Blob): void {
  const href = URL.createObjectURL(file);
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

export function messageOf(error: unknown): string {
  return isFailure(error) || error instanceof Error ? error.message : String(error);
}

/** The input's own format where that holds the depth, and otherwise the nearest that does. */
export function automaticFormat({ extension, depth }: PictureInfo, asked: string): string {
  if (extension === 'tiff' || extension === 'fits' || (extension === 'jpg' && (asked || depth) === '8'))
    return extension;
  return (asked || depth) === 'float' ? 'tiff' : 'png';
}

function qualityOf(text: string): number | undefined {
  if (text.trim() === '') return undefined;
  const number = readNumber(text, true);
  if (typeof number === 'number' && Number.isInteger(number) && number >= 1 && number <= 100) return number;
  throw 'The JPEG quality must be a whole number from 1 to 100.';
}

export function optionsOf(
  picture: PictureInfo,
  { format, depth, quality, metadata }: FileChoices,
): FileOptions {
  const extension = format || automaticFormat(picture, depth);
  const options = { extension, depth: depth || undefined, metadata };
  return extension === 'jpg' ? { ...options, quality: qualityOf(quality) } : options;
}

/** How many planes the file gets. A format that holds one picture gets the plane on show. */
export function planesIn({ place }: Snapshot, { extension }: FileOptions): number {
  return ['tiff', 'fits'].includes(extension) ? place.count : 1;
}

/** A run that the worker holds, and the choices that led to it. */
export interface Result {
  engine: Engine;
  session: number;
  snapshot: Snapshot;
  run: number;
  choices: Choices;
}

let stacksSaved = 0;
/** The worker saves one stack at a time. */
let lastStack: Promise<unknown> = Promise.resolve();

async function stackFile(
  { engine, snapshot: { job, place }, run }: Result,
  options: FileOptions,
  token: CancelToken,
  onPlanes?: (done: number) => void,
): Promise<Saved | undefined> {
  const saving = { id: ++stacksSaved, job, run, planes: place.count, options };
  while (!token.isCancelled) {
    const outcome = await engine.call('saveStack', saving);
    if (typeof outcome !== 'number') return outcome;
    onPlanes?.(outcome);
  }
  await engine.call('saveStack');
  return undefined;
}

/** The file, unless it is cancelled. */
export async function pictureFile(
  result: Result,
  options: FileOptions,
  token: CancelToken,
  onPlanes?: (done: number) => void,
): Promise<PictureFile | undefined> {
  const { engine, session, snapshot, run, choices } = result;
  const name = fileName(choices, `${snapshot.problem.words.done}.${options.extension}`);
  if (planesIn(snapshot, options) > 1) {
    const turn = lastStack.then(() => stackFile(result, options, token, onPlanes));
    lastStack = turn.catch(() => undefined);
    const saved = await turn;
    return saved && { ...saved, name };
  }
  try {
    const saved = await engine.call('encode', session, run, snapshot.job.source, options, token.flag);
    const { index, count } = snapshot.place;
    const alone = `This format holds one picture, so only plane ${index + 1} is in it. TIFF or FITS would keep all ${count}.`;
    return token.isCancelled
      ? undefined
      : {
          ...saved,
          name,
          notes:
            count === 1 ? saved.notes : [{ kind: 'one-plane', text: alone, plain: alone }, ...saved.notes],
        };
  } catch (error) {
    if (token.isCancelled) return undefined;
    throw error;
  }
}
