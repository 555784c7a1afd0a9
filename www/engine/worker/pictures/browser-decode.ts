/** The way in for formats that only the browser reads. It costs the profile, and any depth past 8 bits. */
import { readBackFidelity, SCRAMBLED } from '../../read-back.ts';
import type { Failure } from '../../types.ts';
import type { Core, Picture } from '../core.ts';

/** It is read in strips of this size, since iOS caps a canvas at 16.7 megapixels. */
const STRIP_PIXELS = 4_000_000;

/** Throws `refusal` if the browser cannot read the file either. */
export async function decodeInBrowser(
  { wasm }: Core,
  file: Blob,
  mostPixels: number,
  refusal: Failure,
): Promise<Picture> {
  const bitmap = await createImageBitmap(file).catch(() => Promise.reject(refusal));
  const { width, height } = bitmap;
  const notes = ['The browser decoded this format, so it arrives as 8-bit sRGB without its metadata.'];
  let rgba: Uint8Array;
  try {
    if (width * height > mostPixels) {
      const message = `The picture is ${width} × ${height}, and the limit is ${mostPixels / 1e6} megapixels.`;
      throw { kind: 'too-large', message } satisfies Failure;
    }
    const rows = Math.min(height, Math.ceil(STRIP_PIXELS / width));
    const context = new OffscreenCanvas(width, rows).getContext('2d', { willReadFrequently: true });
    if (!context) throw refusal;
    const fidelity = readBackFidelity(context);
    if (fidelity === 'scrambled') {
      const message = `${SCRAMBLED} This format needs one: convert the file to PNG, JPEG or TIFF.`;
      throw { kind: 'picture', message } satisfies Failure;
    }
    if (fidelity === 'faint-noise')
      notes.push('The browser also added faint noise to it, as a protection against fingerprinting.');
    rgba = new Uint8Array(4 * width * height);
    for (let top = 0; top < height; top += rows) {
      context.clearRect(0, 0, width, rows);
      context.drawImage(bitmap, 0, -top);
      rgba.set(context.getImageData(0, 0, width, Math.min(rows, height - top)).data, 4 * width * top);
    }
  } finally {
    bitmap.close();
  }
  return wasm.Picture.fromRgba(width, height, rgba, notes);
}
