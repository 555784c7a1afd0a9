/** Puts a job in the pipeline's terms, and reads the planes that the pipeline asks for. */
import type { Job, Place, Settings, Source } from '../../types.ts';
import type { Core, Host, JobRequest, Need, Picture, Plans } from '../core.ts';
import { patiently } from '../waiting.ts';
import { decode } from './decode.ts';
import { readSample } from './open-file.ts';

/** A session of the pipeline, or the export of a stack. */
interface Consumer {
  supplyPlane(picture: Picture, place: Place): void;
  supplySample(channel: number, sample?: Picture): void;
}

/** The page shows no energy of a whole run. */
export function hostOf({ threads }: Pick<Core, 'threads'>): Host {
  return { threads, hasGpu: true, wantsEnergy: false };
}

export function requestOf({ source, runs, depth }: Job): JobRequest {
  const { id, plane, crop, shrink, blurred, noise = 0, seed = 0 } = source;
  return {
    origin: id,
    runs: runs.map((settings) => Object.entries(settings)),
    plane,
    crop: crop && { ...crop, step: 1 },
    shrink,
    blur: blurred && Object.entries(blurred),
    noise: noise > 0 ? [noise, seed] : undefined,
    depth,
  };
}

/** Reads what is needed, and gives the way to hand it over. */
export async function read(core: Core, source: Source, need: Need): Promise<(consumer: Consumer) => void> {
  if ('plane' in need) {
    const [picture, place] = await patiently(decode(core, { ...source, plane: need.plane }));
    return (consumer) => consumer.supplyPlane(picture, place);
  }
  const { id, origin } = source;
  const packed =
    'file' in origin ? await patiently(readSample(id, origin.file, need.channelSample)) : undefined;
  const sample = packed && core.wasm.Picture.unpack(...packed);
  return (consumer) => consumer.supplySample(need.channelSample, sample);
}

/** Plans runs on a square of pixels, with no session to keep. */
export function planOnPixels(
  { wasm, threads }: Core,
  rgba: Uint8Array,
  runs: Settings[],
  noise?: number,
): Plans {
  const side = Math.sqrt(rgba.length / 4);
  const source = { id: '', origin: { width: side, height: side, rgba }, noise, seed: 1 };
  return wasm.PipelineSession.planOnce(
    hostOf({ threads }),
    wasm.Picture.fromRgba(side, side, rgba, []),
    requestOf({ source, runs }),
  );
}
