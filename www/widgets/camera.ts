/** Which part of a picture a pane shows. */
import type { Rectangle, Size } from '../engine/types.ts';
import { clamp } from './format.ts';

/** Screen pixels per picture pixel, and the picture's point at the centre. */
interface Viewpoint {
  zoom: number;
  x: number;
  y: number;
}

/** Where the picture's corner falls in the pane, and at what scale. */
export interface Placement {
  left: number;
  top: number;
  scale: number;
}

const MOST_ZOOM = 64;

export class Camera {
  picture: Size = { width: 1, height: 1 };
  pane: Size = { width: 1, height: 1 };
  /** Undefined fits the whole picture. */
  viewpoint?: Viewpoint;

  private get fitted(): number {
    return Math.min(this.pane.width / this.picture.width, this.pane.height / this.picture.height, MOST_ZOOM);
  }

  get placement(): Placement {
    const scale = this.viewpoint?.zoom ?? this.fitted;
    // A picture smaller than the pane is centred, and a larger one leaves no gap.
    const edge = (pane: number, picture: number, centre = picture / 2): number => {
      const spare = pane - picture * scale;
      return Math.round(spare >= 0 ? spare / 2 : clamp(pane / 2 - centre * scale, spare, 0));
    };
    const { pane, picture, viewpoint } = this;
    return {
      left: edge(pane.width, picture.width, viewpoint?.x),
      top: edge(pane.height, picture.height, viewpoint?.y),
      scale,
    };
  }

  /** The pixels that are on screen. */
  get visible(): Rectangle {
    const { left, top, scale } = this.placement;
    const [x, y] = [Math.max(0, Math.floor(-left / scale)), Math.max(0, Math.floor(-top / scale))];
    const width = Math.min(this.picture.width, Math.ceil((this.pane.width - left) / scale)) - x;
    const height = Math.min(this.picture.height, Math.ceil((this.pane.height - top) / scale)) - y;
    return { x, y, width, height };
  }

  /** Zooms about a point of the pane, by default its middle. */
  zoomTo(zoom: number, atX = this.pane.width / 2, atY = this.pane.height / 2): void {
    const { left, top, scale } = this.placement;
    const next = clamp(zoom, Math.min(this.fitted, 1), MOST_ZOOM);
    const x = (atX - left) / scale + (this.pane.width / 2 - atX) / next;
    const y = (atY - top) / scale + (this.pane.height / 2 - atY) / next;
    this.viewpoint = next === this.fitted ? undefined : { zoom: next, x, y };
    this.pan(0, 0);
  }

  /** Moves the picture by screen pixels. */
  pan(right: number, down: number): void {
    if (!this.viewpoint) return;
    const { zoom, x, y } = this.viewpoint;
    const inside = (centre: number, pane: number, picture: number): number => {
      const half = Math.min(pane / zoom, picture) / 2;
      return clamp(centre, half, picture - half);
    };
    this.viewpoint = {
      zoom,
      x: inside(x - right / zoom, this.pane.width, this.picture.width),
      y: inside(y - down / zoom, this.pane.height, this.picture.height),
    };
  }
}
