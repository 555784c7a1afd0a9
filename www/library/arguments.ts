/** Checks what a caller gives, and puts results into the same form. */
import type { RawPicture } from './messages.ts';
import type { Picture } from './overrelax.d.ts';

const ARRAYS = { Uint8ClampedArray, Uint8Array, Uint16Array, Float32Array, Float64Array };

/** By its tag, which holds for Node's `Buffer` and for an array from another realm. */
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

function checkWhole(name: string, value: unknown): void {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${kindOf(value)}.`);
  if (!Number.isInteger(value) || value < 1)
    throw new RangeError(`${name} must be a whole number from 1 up, not ${value}.`);
}

export interface Taken<Form> extends RawPicture {
  /** A picture like the one that was given, of these bytes. */
  like(bytes: ArrayBuffer): Form;
}

/** Copies the samples, so that the caller may go on to change them. */
export function takePicture<Form extends Picture>(picture: Form, name = 'picture'): Taken<Form> {
  if (typeof picture !== 'object' || picture === null)
    throw new TypeError(`The ${name} must be { data, width, height, channels }, not ${kindOf(picture)}.`);
  const { data, width, height } = picture;
  const kind = kindOf(data);
  if (!Object.hasOwn(ARRAYS, kind))
    throw new TypeError(`${name}.data must be one of ${Object.keys(ARRAYS).join(', ')}, not ${kind}.`);
  checkWhole(`${name}.width`, width);
  checkWhole(`${name}.height`, height);
  if (picture.channels !== undefined) checkWhole(`${name}.channels`, picture.channels);
  const channels = picture.channels ?? data.length / (width * height);
  if (![1, 2, 3, 4].includes(channels) || data.length !== width * height * channels) {
    const given = picture.channels === undefined ? '' : ` × ${channels}`;
    throw new RangeError(
      `${name}.data has ${data.length} samples for ${width} × ${height}${given}. It needs 1 to 4 for each pixel.`,
    );
  }
  const isImageData = typeof ImageData !== 'undefined' && kindOf(picture) === 'ImageData';
  const { colorSpace } = picture as { colorSpace?: PredefinedColorSpace };
  const like = (bytes: ArrayBuffer): Picture =>
    isImageData
      ? new ImageData(new Uint8ClampedArray(bytes), width, height, { colorSpace })
      : { data: new ARRAYS[kind as keyof typeof ARRAYS](bytes), width, height, channels };
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice().buffer;
  return { bytes, width, height, channels, like: like as (bytes: ArrayBuffer) => Form };
}

/** Bare samples have the picture's size. Rust checks the values. */
export function takeStrengthMap(given: unknown, { width, height }: RawPicture): RawPicture | undefined {
  if (given === undefined) return undefined;
  const map = ArrayBuffer.isView(given) || Array.isArray(given) ? { data: given, width, height } : given;
  const { like: _, ...raw } = takePicture(map as Picture, 'strengthMap');
  return raw;
}

/** As a link spells them. Rust checks their names and values. */
export function spelled(settings: Record<string, unknown>): [string, string][] {
  return Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => {
      if (!['number', 'string', 'boolean'].includes(typeof value))
        throw new TypeError(
          `The setting ${name} must be a number, a string or a boolean, not ${kindOf(value)}.`,
        );
      const text = typeof value === 'boolean' ? (value ? 'on' : 'off') : String(value);
      return [name.replace(/([a-z])([A-Z])/g, '$1-$2'), text];
    });
}

export function checkSettings(settings: unknown): void {
  if (kindOf(settings) !== 'Object')
    throw new TypeError(`The settings must be an object, not ${kindOf(settings)}.`);
  const { signal, onProgress } = settings as Record<string, unknown>;
  if (signal !== undefined && kindOf(signal) !== 'AbortSignal')
    throw new TypeError(`signal must be an AbortSignal, not ${kindOf(signal)}.`);
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw new TypeError(`onProgress must be a function, not ${kindOf(onProgress)}.`);
}
