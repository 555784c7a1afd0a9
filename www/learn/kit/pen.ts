/** Draws on a chart in the chart's own units. */
import { svg } from '../../widgets/dom.ts';
import type { Drawing, Point } from '../../widgets/plot.ts';

type Style = Record<string, string | number>;

export const INK = 'var(--text)';
export const GREY = 'var(--edge)';
/** What momentum or relaxation adds to a plain step. */
export const EXTRA = 'var(--series-5)';
export const DASHED = { 'stroke-dasharray': '4 3' };

export const colourOf = (solver: string): string => `var(--solver-${solver})`;

export class Pen {
  private readonly clipped: SVGSVGElement;

  /** It draws under the curves, or over them. */
  constructor(
    private readonly drawing: Drawing,
    layer: 'under' | 'over',
  ) {
    const [[left = 0, right = 0], [bottom = 0, top = 0]] = [drawing.x.range(), drawing.y.range()];
    const box = { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
    this.clipped = svg('svg', { ...box, viewBox: Object.values(box).join(' '), 'stroke-linejoin': 'round' });
    if (layer === 'over') drawing.element.append(svg('g', {}, this.clipped));
    else drawing.element.querySelector('svg')?.before(this.clipped);
  }

  line(points: Point[], stroke: string, width = 1.5, style: Style = {}): void {
    this.clipped.append(svg('path', { d: this.path(points), stroke, 'stroke-width': width, ...style }));
  }

  /** Many separate strokes, as one element. */
  lines(strokes: Point[][], stroke: string, width: number): void {
    this.line([], stroke, width, { d: strokes.map((points) => this.path(points)).join('') });
  }

  area(points: Point[], fill: string, opacity: number, style: Style = {}): void {
    this.clipped.append(svg('path', { d: `${this.path(points)}z`, fill, 'fill-opacity': opacity, ...style }));
  }

  box([left, bottom]: Point, [right, top]: Point, fill: string, opacity: number): void {
    const corners: Point[] = [
      [left, bottom],
      [right, bottom],
      [right, top],
      [left, top],
    ];
    this.area(corners, fill, opacity, { 'shape-rendering': 'crispEdges' });
  }

  /** A line from the bottom of the chart to the top. */
  upright(x: number, stroke = GREY): void {
    this.line(
      this.drawing.y.domain().map((y) => [x, y]),
      stroke,
      1,
    );
  }

  /** A line from one side of the chart to the other. */
  level(y: number, stroke: string): void {
    this.line(
      this.drawing.x.domain().map((x) => [x, y]),
      stroke,
      1,
      DASHED,
    );
  }

  /** Fades all that is to the right. */
  veil(x: number): void {
    const [[, right = 0], [bottom = 0, top = 0]] = [this.drawing.x.domain(), this.drawing.y.domain()];
    this.box([x, bottom], [right, top], 'var(--surface)', 0.5);
  }

  dot(at: Point, colour: string, radius = 4, hollow = false): void {
    const [cx, cy] = this.pixel(at);
    const fill = hollow ? 'var(--surface)' : colour;
    this.clipped.append(svg('circle', { cx, cy, r: radius, fill, stroke: colour, 'stroke-width': 1.5 }));
  }

  /** Many small dots, as one element. */
  dots(points: Point[], stroke: string, radius: number): void {
    const d = points.map((point) => `M${this.pixel(point).join(' ')}h0`).join('');
    this.clipped.append(svg('path', { d, stroke, 'stroke-width': 2 * radius, 'stroke-linecap': 'round' }));
  }

  arrow(from: Point, to: Point, colour: string, width = 2): void {
    const [[x0, y0], [x, y]] = [this.pixel(from), this.pixel(to)];
    this.line([from, to], colour, width);
    if (Math.hypot(x - x0, y - y0) < 9) return;
    const transform = `translate(${x} ${y}) rotate(${(Math.atan2(y - y0, x - x0) * 180) / Math.PI})`;
    this.clipped.append(svg('path', { d: 'M1 0l-9 4.5v-9z', fill: colour, transform }));
  }

  /** Text beside a point, `right` and `down` by so many ems, with a halo that keeps it clear of lines. */
  label(at: Point, text: string, colour = INK, [right, down]: Point = [0.6, -0.6]): void {
    const [x, y] = this.pixel(at);
    const anchor = right > 0 ? 'start' : right < 0 ? 'end' : 'middle';
    const place = { x, y, dx: `${right}em`, dy: `${down}em`, 'text-anchor': anchor };
    const halo = { stroke: 'var(--surface)', 'stroke-width': 3, 'paint-order': 'stroke' };
    this.clipped.append(svg('text', { ...place, ...halo, fill: colour, 'font-weight': 600 }, text));
  }

  /** A run that diverges goes further than SVG can draw. */
  private pixel([x, y]: Point): Point {
    const tame = (value: number): number => Math.round(10 * Math.max(-1e6, Math.min(value || 0, 1e6))) / 10;
    return [tame(this.drawing.x(x)), tame(this.drawing.y(y))];
  }

  private path(points: Point[]): string {
    return points.map((point, index) => `${index ? 'L' : 'M'}${this.pixel(point).join(' ')}`).join('');
  }
}
