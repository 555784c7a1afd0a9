/** Makes the frames that the page has asked to see. */
import {
  type Frame,
  type Frames,
  GAINS,
  LARGE_PIXELS,
  type Look,
  type PictureInfo,
  type Region,
  type Size,
} from '../../types.ts';
import type { Prepared, Tone } from '../core.ts';
import type { Race } from './race.ts';

type Render = (region: Region) => Uint8ClampedArray<ArrayBuffer>;

function whole({ width, height }: Size, step: number): Region {
  return { x: 0, y: 0, width, height, step };
}

/** The part of a region that is inside the picture, if any. */
export function clip(region: Region | undefined, picture: Size): Region | undefined {
  if (!region) return undefined;
  const width = Math.min(region.width, picture.width - region.x);
  const height = Math.min(region.height, picture.height - region.y);
  return width > 0 && height > 0 ? { ...region, width, height } : undefined;
}

export class Painter {
  private readonly overview: Region;
  private readonly detail?: Region;
  private readonly tone: Tone;

  constructor(
    private readonly picture: Prepared,
    private readonly info: PictureInfo,
    private readonly look: Look,
  ) {
    const { width, height, stretch } = info;
    // Browsers also limit the sides of a canvas.
    const step = Math.ceil(
      Math.max(Math.sqrt((width * height) / LARGE_PIXELS), Math.max(width, height) / 8192),
    );
    this.overview = whole(info, step);
    this.detail = look.detail && look.detail.step < step ? clip(look.detail, info) : undefined;
    const [low, high] = (look.stretch !== false && stretch) || [0, 255];
    this.tone = { gain: 255 / (high - low), offset: (-255 * low) / (high - low) };
  }

  input(withOverview: boolean): Frames {
    return this.frames((region) => this.picture.render(region, this.tone), withOverview, true);
  }

  /** `preview` is the part of the picture that the race's small picture stands for. */
  results(race: Race, withOverview: boolean, preview?: Region): Frames[] {
    const { show } = this.look;
    const { exact } = race;
    const amplified = (gain: number): Tone => ({ gain: gain / this.info.contrast, offset: 128 });
    return race.runs.map((run) => {
      const isDifference = show === 'removed' || (show === 'error' && exact !== undefined);
      const render: Render = (region) => {
        if (!isDifference) return run.render(region, this.tone);
        if (show === 'error' && exact) return run.renderError(exact, region, amplified(GAINS.error));
        return run.renderRemoved(region, amplified(GAINS.removed));
      };
      if (!preview) return this.frames(render, withOverview || !this.detail, !isDifference);
      return {
        detail: { ...this.frame(render, whole(race.shared, 1), !isDifference), region: preview },
      };
    });
  }

  private frames(render: Render, withOverview: boolean, profiled: boolean): Frames {
    return {
      overview: withOverview ? this.frame(render, this.overview, profiled) : undefined,
      detail: this.detail && this.frame(render, this.detail, profiled),
    };
  }

  private frame(render: Render, region: Region, profiled: boolean): Frame {
    const [width, height] = [Math.ceil(region.width / region.step), Math.ceil(region.height / region.step)];
    const rgba = render(region);
    const png =
      profiled &&
      this.picture.hasProfile() &&
      this.picture.withProfile(width, height, new Uint8Array(rgba.buffer));
    return { region, width, height, pixels: png ? { png } : { rgba } };
  }
}

/** The buffers to hand over, rather than copy. */
export function buffersOf(all: (Frames | undefined)[]): ArrayBuffer[] {
  const frames = all.flatMap((each) => [each?.overview, each?.detail]).filter((frame) => frame !== undefined);
  return frames.map(({ pixels }) => ('png' in pixels ? pixels.png : pixels.rgba).buffer);
}
