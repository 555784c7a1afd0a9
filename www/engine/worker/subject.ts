/** Turns a source into pictures, and keeps them while the source stays the same. */
import { type Failure, isFailure, type Source } from '../types.ts';
import type { Core, Crew, Photo } from './core.ts';

/** The limit that the docs state. WebAssembly has 4 GiB, and a pixel takes up to 64 bytes. */
const MOST_PIXELS = 64_000_000;

function failure(kind: Failure['kind'], message: string): Failure {
  return { kind, message };
}

/** The way in for formats that only the browser reads. It costs the profile, and any depth past 8 bits. */
async function decodeInBrowser({ wasm }: Core, file: Blob, refusal: Failure): Promise<Photo> {
  const bitmap = await createImageBitmap(file).catch(() => Promise.reject(refusal));
  const { width, height } = bitmap;
  if (width * height > MOST_PIXELS) {
    bitmap.close();
    throw failure(
      'too-large',
      `The picture is ${width} × ${height}, and the limit is ${MOST_PIXELS / 1e6} megapixels.`,
    );
  }
  // In strips, since iOS caps a canvas at 16.7 megapixels.
  const rows = Math.min(height, Math.ceil(4e6 / width));
  const context = new OffscreenCanvas(width, rows).getContext('2d', { willReadFrequently: true });
  if (!context) throw refusal;
  const rgba = new Uint8Array(4 * width * height);
  for (let top = 0; top < height; top += rows) {
    context.clearRect(0, 0, width, rows);
    context.drawImage(bitmap, 0, -top);
    rgba.set(context.getImageData(0, 0, width, Math.min(rows, height - top)).data, 4 * width * top);
  }
  bitmap.close();
  return wasm.Photo.fromRgba(width, height, rgba);
}

async function read(origin: { url: string } | { file: Blob }): Promise<Blob> {
  if ('file' in origin) return origin.file;
  const response = await fetch(origin.url).catch(() => undefined);
  if (!response?.ok) throw failure('picture', 'The sample could not be downloaded. Check the connection.');
  return response.blob();
}

async function decode(core: Core, origin: Source['origin'], notes: string[]): Promise<Photo> {
  if ('rgba' in origin) return core.wasm.Photo.fromRgba(origin.width, origin.height, origin.rgba);
  const file = await read(origin);
  const bytes = await file.arrayBuffer().catch(() => {
    throw failure('picture', 'It could not be read. It may be a folder, or have been moved or changed.');
  });
  try {
    return core.wasm.Photo.decode(new Uint8Array(bytes), MOST_PIXELS);
  } catch (error) {
    if (!isFailure(error) || error.kind !== 'format') throw error;
    notes.push('The browser decoded this format, so it arrives as 8-bit sRGB without its metadata.');
    return decodeInBrowser(core, file, error);
  }
}

/** Makes a new photo from an old one, and frees the old one whatever happens. */
export function derive(photo: Photo, change: (photo: Photo) => Photo): Photo {
  try {
    return change(photo);
  } finally {
    photo.free();
  }
}

export class Subject {
  private constructor(
    private readonly cleanKey: string,
    private readonly inputKey: string,
    /** The picture as it was opened. */
    readonly clean: Photo,
    /** What is solved: the same, with any added blur and noise. */
    readonly input: Photo,
    readonly degraded: boolean,
    readonly notes: string[],
  ) {}

  /** Reuses what it can of `earlier`, which stays usable and must still be freed. */
  static async open(core: Core, crew: Crew, source: Source, earlier?: Subject): Promise<Subject> {
    const { id, origin, crop, shrink, blurred, noise = 0, seed = 0 } = source;
    const cleanKey = JSON.stringify([id, crop, shrink]);
    const inputKey = JSON.stringify([cleanKey, blurred, noise, noise > 0 && seed]);
    const notes = earlier?.cleanKey === cleanKey ? earlier.notes : [];
    let clean = earlier?.cleanKey === cleanKey ? earlier.clean.share() : undefined;
    if (!clean) {
      clean = await decode(core, origin, notes);
      if (crop) clean = derive(clean, (photo) => photo.cropped(crop.x, crop.y, crop.width, crop.height));
      if (shrink) clean = derive(clean, (photo) => photo.shrunk(shrink));
    }
    try {
      let input = earlier?.inputKey === inputKey ? earlier.input.share() : undefined;
      if (!input) {
        input = blurred ? clean.blurred(crew, blurred.blur, blurred.border) : clean.share();
        if (noise > 0) input = derive(input, (photo) => photo.withNoise(noise, seed));
      }
      return new Subject(cleanKey, inputKey, clean, input, noise > 0 || blurred !== undefined, notes);
    } catch (error) {
      clean.free();
      throw error;
    }
  }

  hasSameInput(other?: Subject): boolean {
    return this.inputKey === other?.inputKey;
  }

  free(): void {
    this.clean.free();
    this.input.free();
  }
}
