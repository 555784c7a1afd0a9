/** The line between before and after, which can be dragged or moved by keyboard. */
import { h, setAttributes } from './dom.ts';
import { clamp } from './format.ts';
import { icon } from './icons.ts';

const KEYS: Record<string, number> = {
  ArrowLeft: -0.05,
  ArrowDown: -0.05,
  ArrowRight: 0.05,
  ArrowUp: 0.05,
  Home: -1,
  End: 1,
};

export class Wipe {
  readonly element: HTMLElement;
  /** The share of the visible picture that shows the input. */
  share = 0.5;
  private span = { left: 0, width: 1 };
  private readonly tags = [
    h('span', { class: 'tag before' }, 'Before'),
    h('span', { class: 'tag after' }, 'After'),
  ] as const;
  private readonly handle: HTMLElement;

  constructor(private readonly onMove: () => void) {
    const range = { 'aria-valuemin': 0, 'aria-valuemax': 100, 'aria-valuenow': 50 };
    this.handle = h(
      'div',
      { class: 'wipe-handle', role: 'slider', tabindex: 0, 'aria-label': 'Before and after', ...range },
      icon('wipe'),
    );
    this.element = h('div', { class: 'wipe' }, ...this.tags, this.handle);
    this.element.addEventListener('pointerdown', (event) => {
      event.stopPropagation();
      this.element.setPointerCapture(event.pointerId);
    });
    this.element.addEventListener('pointermove', (event) => {
      const pane = this.element.parentElement?.getBoundingClientRect();
      if (pane && this.element.hasPointerCapture(event.pointerId)) this.dragTo(event.clientX - pane.left);
    });
    this.handle.addEventListener('keydown', (event) => {
      const change = KEYS[event.key];
      if (change === undefined) return;
      event.preventDefault();
      this.moveTo(this.share + change);
    });
  }

  dragTo(x: number): void {
    this.moveTo((x - this.span.left) / this.span.width);
  }

  private moveTo(share: number): void {
    this.share = Math.round(clamp(share, 0, 1) * 1000) / 1000;
    this.onMove();
  }

  /** Lays it over the visible picture, and gives its distance from the pane's left edge. */
  place(left: number, top: number, width: number, height: number): number {
    const TAG_WIDTH = 72;
    this.span = { left, width };
    const x = Math.round(left + this.share * width);
    Object.assign(this.element.style, { left: `${x}px`, top: `${top}px`, height: `${height}px` });
    this.tags[0].hidden = x - left < TAG_WIDTH;
    this.tags[1].hidden = left + width - x < TAG_WIDTH;
    const percent = Math.round(100 * this.share);
    setAttributes(this.handle, { 'aria-valuenow': percent, 'aria-valuetext': `${percent}% before` });
    return x;
  }
}
