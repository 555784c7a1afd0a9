/** Draws on a chart in the chart's own units. */
import { svg } from '../../widgets/dom.ts';
import type { Area, Drawing, Point } from '../../widgets/plot.ts';
import { boxOf, placeName, trace } from './curve-labels.ts';

type Style = Record<string, string | number>;

export const INK = 'var(--text)';
export const GREY = 'var(--edge)';
/** What momentum or relaxation adds to a plain step. */
export const EXTRA = 'var(--series-5)';
export const DASHED = { 'stroke-dasharray': '4 3' };

export const colourOf = (solver: string): string => `var(--solver-${solver})`;

export class Pen {
  /** The room that its words take. */
  readonly taken: Area[] = [];
  private readonly clipped: SVGSVGElement;
  private readonly bounds: Area;
  private readonly em: number;

  /** It draws under the curves, or over them. */
  constructor(
    private readonly drawing: Drawing,
    layer: 'under' | 'over',
  ) {
    const [[left = 0, right = 0], [bottom = 0, top = 0]] = [drawing.x.range(), drawing.y.range()];
    const box = { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
    this.bounds = { left, right, top, bottom };
    this.em = Number(drawing.element.getAttribute('font-size'));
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

  /** Many boxes of one colour, as one element. */
  boxes(corners: [Point, Point][], fill: string): void {
    const d = corners.map(([from, to]) => {
      const [[x0, y0], [x, y]] = [this.pixel(from), this.pixel(to)];
      return `M${x0} ${y0}H${x}V${y}H${x0}z`;
    });
    this.clipped.append(svg('path', { d: d.join(''), fill, 'shape-rendering': 'crispEdges' }));
  }

  /** A coil between two points, which is `width` pixels to each side. */
  spring(from: Point, to: Point, stroke: string, width: number): void {
    const [[x0, y0], [x, y]] = [this.pixel(from), this.pixel(to)];
    const length = Math.hypot(x - x0, y - y0) || 1;
    const [acrossX, acrossY] = [(width * (y0 - y)) / length, (width * (x - x0)) / length];
    const corners = [0, 0, 1, -1, 1, -1, 1, -1, 0, 0].map((side, index, { length: count }) => {
      const share = index / (count - 1);
      return `${x0 + share * (x - x0) + side * acrossX} ${y0 + share * (y - y0) + side * acrossY}`;
    });
    this.line([], stroke, 1.2, { d: `M${corners.join('L')}` });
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

  /** About the origin, on a chart that is to scale. */
  circle(radius: number, stroke: string, style: Style = {}): void {
    const [[cx, cy], [right]] = [this.pixel([0, 0]), this.pixel([radius, 0])];
    this.clipped.append(svg('circle', { cx, cy, r: right - cx, stroke, ...style }));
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
    this.write([x + right * this.em, y + down * this.em], Math.sign(right), text, colour);
  }

  /** Writes each curve's name beside it, clear of the other curves and of what is `taken`. */
  name(curves: { name?: string; colour: string; points: Point[] }[], taken: Area[]): void {
    const { bounds: area, em } = this;
    const traces = curves.map(({ points }) =>
      trace(
        points.map((point) => this.pixel(point)),
        area,
      ),
    );
    this.taken.push(...taken);
    for (const [index, { name, colour }] of curves.entries()) {
      if (!name) continue;
      const others = traces.filter((_, other) => other !== index).flat();
      const at = placeName(name, traces[index] ?? [], { others, taken: this.taken, area, em });
      if (at) this.write(at, 0, name, colour);
    }
  }

  private write([x, y]: Point, side: number, text: string, colour: string): void {
    const place = { x, y, 'text-anchor': ['end', 'middle', 'start'][side + 1] };
    const halo = { stroke: 'var(--surface)', 'stroke-width': 3, 'paint-order': 'stroke' };
    // The grey of a line is too faint for words.
    const fill = colour === GREY ? 'var(--muted)' : colour;
    this.taken.push(boxOf(text, [x, y], side, this.em));
    this.clipped.append(svg('text', { ...place, ...halo, fill, 'font-weight': 600 }, text));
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
