/** Turns a file, a sample's address or raw pixels into a picture. */
import { type Failure, isFailure, type Place, type Source } from '../../types.ts';
import type { Core, Picture } from '../core.ts';
import { release } from './buffers.ts';
import { bytesOf } from './file-bytes.ts';
import { closeFile, limit, readPlane } from './open-file.ts';

const PNG_SIGNATURE = [0x89, 0x50, 0x4e, 0x47];
const ALONE: Place = { index: 0, count: 1, channel: 0, isAlpha: false };

async function read(origin: { url: string } | { file: Blob }): Promise<Blob> {
  if ('file' in origin) return origin.file;
  const response = await fetch(origin.url).catch(() => undefined);
  if (response?.ok) return response.blob();
  throw {
    kind: 'picture',
    message: 'The sample could not be downloaded. Check the connection.',
  } satisfies Failure;
}

export async function decode(core: Core, { id, origin, plane = 0 }: Source): Promise<[Picture, Place]> {
  if ('rgba' in origin)
    return [core.wasm.Picture.fromRgba(origin.width, origin.height, origin.rgba, []), ALONE];
  const file = await read(origin);
  const start = await bytesOf(file.slice(0, PNG_SIGNATURE.length));
  try {
    if (PNG_SIGNATURE.every((byte, index) => start[index] === byte)) {
      await closeFile();
      return [core.wasm.Picture.decodePng(await bytesOf(file), limit.mostPixels), ALONE];
    }
    const [packed, place] = await readPlane(id, file, plane);
    const picture = core.wasm.Picture.unpack(...packed);
    release(packed[1].buffer);
    return [picture, place];
  } catch (error) {
    if (!isFailure(error) || error.kind !== 'format' || plane > 0) throw error;
    const { decodeInBrowser } = await import('./browser-decode.ts').catch(() => Promise.reject(error));
    return [await decodeInBrowser(core, file, limit.mostPixels, error), ALONE];
  }
}
