/** A panel with a chart and its key, which can be drawn on and pointed at. */
import { Chart } from '../../widgets/chart.ts';
import { h, svg } from '../../widgets/dom.ts';
import { marker } from '../../widgets/palette.ts';
import type { Drawing, Plot, Point, Series } from '../../widgets/plot.ts';
import { boxOf } from './curve-labels.ts';
import { DASHED, GREY, Pen } from './pen.ts';

/** A curve's `name` is written beside it. One with no points is in the key, and stands for something sketched. */
export type Curve = Series & { name?: string };

export interface Scene extends Omit<Plot, 'series'> {
  series: Curve[];
  /** The player's place on the horizontal axis. Each solid curve has a dot there, and what is to come is faded. */
  now?: number;
  /** The curves are still growing, so the last whole ones stay faintly behind them. */
  unfinished?: boolean;
  sketch?(pen: Pen): void;
}

export interface Draggable {
  /** Says what it moves, and where that is now. */
  label(): string;
  at(): Point;
  /** `dragging` is false for a new touch or click. */
  move(to: Point, dragging: boolean): void;
  /** Takes over the arrow keys, which otherwise move it by a fortieth of the chart. */
  nudge?(right: number, up: number): void;
}

const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function keyEntry({ name, colour, dashed, scattered, marker: shape }: Curve): HTMLElement {
  const stroke = { d: 'M0 6h24', stroke: colour, 'stroke-width': 2, 'stroke-dasharray': dashed && '5 4' };
  const swatch = svg(
    'svg',
    { class: 'swatch', viewBox: '0 0 24 12', 'aria-hidden': 'true' },
    !scattered && svg('path', stroke),
    shape !== undefined && marker(shape, colour, 12, 6),
  );
  return h('li', {}, swatch, name);
}

function markNow(pen: Pen, now: number, series: Curve[]): void {
  pen.veil(now);
  pen.upright(now);
  for (const { points, colour, dashed, scattered } of series) {
    const point = points.findLast(([x]) => x <= now);
    if (point && !dashed && !scattered) pen.dot(point, colour);
  }
}

export class Graph {
  readonly element: HTMLElement;
  private readonly chart = new Chart((drawing) => this.decorate(drawing));
  private readonly frame = h('div', { class: 'frame' }, this.chart.element);
  private readonly key = h('ul', { class: 'key' });
  private listed = '';
  private scene?: Scene;
  private lastWhole: Curve[] = [];
  private held?: { draggable: Draggable; handle: HTMLElement };

  /** A `wide` panel has a row to itself, and a `half` one shares it with one other at most. A `square` one holds pixels. */
  constructor(title: string, shape: '' | 'wide' | 'half' | 'tall' | 'square' = '') {
    this.element = h(
      'div',
      { class: 'panel', 'data-shape': shape },
      h('p', { class: 'title' }, title),
      this.frame,
      this.key,
    );
  }

  show(scene: Scene): void {
    const named = scene.series.filter(({ name, points }) => name && points.length === 0);
    const listed = named.map(({ name, colour }) => `${name} ${colour}`).join();
    if (listed !== this.listed) this.key.replaceChildren(...named.map(keyEntry));
    this.listed = listed;
    this.scene = scene;
    if (!scene.unfinished) this.lastWhole = scene.series;
    this.chart.set(scene);
  }

  /** Adds a handle that follows the pointer and the arrow keys. */
  hold(draggable: Draggable): void {
    const handle = h('button', { type: 'button', class: 'handle', 'aria-label': draggable.label() });
    this.held = { draggable, handle };
    this.frame.append(handle);
    this.frame.classList.add('held');
    const follow = ({ clientX, clientY }: MouseEvent, dragging: boolean): void => {
      const { left, top } = this.frame.getBoundingClientRect();
      this.moveTo(clientX - left, clientY - top, dragging);
    };
    this.frame.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      this.frame.setPointerCapture(event.pointerId);
      // A finger that lands beside the handle may only be scrolling.
      if (event.pointerType !== 'touch' || this.element.matches('.drawable')) follow(event, false);
    });
    for (const type of ['pointermove', 'pointerup'] as const) {
      this.frame.addEventListener(type, (event) => {
        if (this.frame.hasPointerCapture(event.pointerId)) follow(event, true);
      });
    }
    handle.addEventListener('keydown', (event) => {
      const [direction, { drawing }] = [ARROWS[event.key], this.chart];
      if (!direction || !drawing) return;
      event.preventDefault();
      const [[right, up], [x, y], stride] = [direction, draggable.at(), this.frame.clientWidth / 40];
      if (draggable.nudge) draggable.nudge(right, up);
      else this.moveTo(drawing.x(x) + right * stride, drawing.y(y) - up * stride, false);
    });
  }

  private moveTo(x: number, y: number, dragging: boolean): void {
    const { drawing } = this.chart;
    if (!drawing) return;
    this.held?.draggable.move(
      [drawing.x.copy().clamp(true).invert(x), drawing.y.copy().clamp(true).invert(y)],
      dragging,
    );
  }

  private decorate(drawing: Drawing): void {
    const { sketch, unfinished, now, series = [], rules = [] } = this.scene ?? {};
    const pen = new Pen(drawing, 'under');
    sketch?.(pen);
    for (const { points, colour, dashed } of unfinished ? this.lastWhole : []) {
      pen.line(points, colour, 2, { opacity: 0.2, ...(dashed && DASHED) });
    }
    if (now !== undefined && now < (drawing.x.domain()[1] ?? 0))
      markNow(new Pen(drawing, 'over'), now, series);
    const [[left = 0, right = 0], em] = [
      drawing.x.domain(),
      Number(drawing.element.getAttribute('font-size')),
    ];
    const levels = rules.filter(({ axis }) => axis === 'y');
    const lines = levels.map(({ at }) => ({
      colour: GREY,
      points: [left, right].map((x): Point => [x, at]),
    }));
    const words = levels.map(({ at, label }) =>
      boxOf(label, [drawing.x(left), drawing.y(at) + 1.1 * em], 1, em),
    );
    new Pen(drawing, 'over').name([...series, ...lines], [...pen.taken, ...words]);
    if (!this.held) return;
    const { draggable, handle } = this.held;
    const [x, y] = draggable.at();
    const inside = { left: drawing.x.copy().clamp(true)(x), top: drawing.y.copy().clamp(true)(y) };
    Object.assign(handle.style, { left: `${inside.left}px`, top: `${inside.top}px` });
    handle.setAttribute('aria-label', `${draggable.label()}. The arrow keys move it.`);
  }
}
