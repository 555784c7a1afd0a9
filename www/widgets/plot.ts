/** Draws a line chart as SVG. The same drawing serves the screen and the exported figure. */
import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from 'd3-scale';
import type { Size } from '../engine/types.ts';
import { svg } from './dom.ts';
import { significant } from './format.ts';
import { marker } from './palette.ts';

export type Point = [x: number, y: number];

export interface Series {
  points: Point[];
  colour: string;
  /** A lane's number, for its marker. */
  marker?: number;
  /** A bound from theory. It does not stretch the axes far. */
  dashed?: boolean;
  /** Separate measurements: a marker on each, and no line. */
  scattered?: boolean;
  /** Written at the end of the curve. */
  label?: string;
}

export interface Axis {
  label: string;
  log?: boolean;
  /** Fixes the range. Otherwise it fits the curves, and takes in `include`. */
  domain?: [number, number];
  include?: number[];
  whole?: boolean;
}

export interface Plot {
  x: Axis;
  y: Axis;
  series: Series[];
  rules?: { axis: 'x' | 'y'; at: number; label: string }[];
  /** Widens one axis so that a unit is as long on both, and angles are true. */
  toScale?: boolean;
  /** The text alternative. */
  description: string;
}

export type Scale = ScaleContinuousNumeric<number, number>;

export interface Drawing {
  element: SVGSVGElement;
  /** From data to pixels, for drawing more on top and for reading the pointer. */
  x: Scale;
  y: Scale;
}

const INK = { text: 'var(--muted)', grid: 'var(--grid)', rule: 'var(--text)' };

function fit(axis: Axis, values: number[], range: [number, number], isVertical: boolean): Scale {
  const scale = (axis.log ? scaleLog() : scaleLinear()).range(range);
  if (axis.domain) return scale.domain(axis.domain);
  const usable = values
    .concat(axis.include ?? [])
    .filter((value) => Number.isFinite(value) && (!axis.log || value > 0));
  const low = usable.reduce((a, b) => Math.min(a, b), usable[0] ?? 1);
  const high = usable.reduce((a, b) => Math.max(a, b), low);
  if (!axis.log) return scale.domain([low, high > low ? high : low + 1]).nice(isVertical ? 5 : 10);
  const margin = isVertical ? Math.max(1.6, (high / low) ** 0.04) : 1;
  return scale.domain([low / margin, Math.max(high, 10 * low) * margin]);
}

function equalise(scales: Scale[]): void {
  const unit = (scale: Scale): number => Math.abs(scale(1) - scale(0));
  const least = Math.min(...scales.map(unit));
  for (const scale of scales) {
    const [low = 0, high = 0] = scale.domain();
    const margin = ((unit(scale) / least - 1) * (high - low)) / 2;
    scale.domain([low - margin, high + margin]);
  }
}

function ticksOf(axis: Axis, scale: Scale, most: number): number[] {
  if (!axis.log) return scale.ticks(most).filter((tick) => !axis.whole || Number.isInteger(tick));
  const [low = 0, high = 0] = scale.domain().map(Math.log10);
  const stride = Math.max(1, Math.ceil((high - low) / most));
  const first = Math.ceil(low / stride - 1e-9);
  return Array.from({ length: Math.floor(high / stride + 1e-9) - first + 1 }, (_, index) =>
    Number(`1e${(first + index) * stride}`),
  );
}

function tickText(axis: Axis, tick: number): (string | Node)[] {
  const exponent = Math.round(Math.log10(tick));
  if (!axis.log || (exponent >= -3 && exponent <= 4)) return [significant(tick, 6).replace('-', '−')];
  return ['10', svg('tspan', { dy: '-0.45em', 'font-size': '75%' }, String(exponent).replace('-', '−'))];
}

/** `fontSize` scales the margins too. */
export function drawPlot(plot: Plot, { width, height }: Size, fontSize = 12): Drawing {
  const labelRoom = Math.max(0, ...plot.series.map(({ label }) => label?.length ?? 0));
  const [left, top] = [3.6 * fontSize, 2.1 * fontSize];
  const [right, bottom] = [width - fontSize * (1.2 + 0.55 * labelRoom), height - 3 * fontSize];
  const measured = plot.series.filter(({ dashed }) => !dashed).flatMap(({ points }) => points);
  const ruled = (axis: 'x' | 'y'): number[] =>
    (plot.rules ?? []).filter((rule) => rule.axis === axis).map(({ at }) => at);
  // A rule's label goes under it.
  const underRules = plot.y.log ? ruled('y').map((at) => at / 2.2) : [];
  // Theory is often far above what is measured. Leave room to show where it ends.
  const peak = measured.reduce((most, [, y]) => (Number.isFinite(y) ? Math.max(most, y) : most), 0);
  const theory = plot.series
    .filter(({ dashed }) => dashed)
    .map(({ points }) => Math.min(3 * (points.at(-1)?.[1] ?? 0), 30 * peak));
  const x = fit(plot.x, measured.map(([value]) => value).concat(ruled('x')), [left, right], false);
  const y = fit(
    plot.y,
    measured.map(([, value]) => value).concat(ruled('y'), underRules, plot.y.log ? theory : []),
    [bottom, top],
    true,
  );
  if (plot.toScale) equalise([x, y]);

  const text = (
    atX: number,
    atY: number,
    anchor: string,
    content: (string | Node)[],
    fill = INK.text,
  ): SVGTextElement =>
    svg('text', { x: atX.toFixed(1), y: atY.toFixed(1), 'text-anchor': anchor, fill }, ...content);
  const line = (d: string, stroke: string, dashes?: string): SVGPathElement =>
    svg('path', { d, stroke, 'stroke-dasharray': dashes });

  const frame: SVGElement[] = [
    text(0, fontSize, 'start', [plot.y.label]),
    text(right, height - 0.3 * fontSize, 'end', [plot.x.label]),
  ];
  for (const tick of ticksOf(plot.y, y, Math.max(2, (bottom - top) / (2.4 * fontSize)))) {
    frame.push(
      line(`M${left} ${y(tick)}H${right}`, INK.grid),
      text(left - 6, y(tick) + 0.35 * fontSize, 'end', tickText(plot.y, tick)),
    );
  }
  for (const tick of ticksOf(plot.x, x, Math.max(2, (right - left) / (5 * fontSize)))) {
    frame.push(
      line(`M${x(tick)} ${bottom}v4`, INK.text),
      text(x(tick), bottom + 1.4 * fontSize, 'middle', tickText(plot.x, tick)),
    );
  }
  frame.push(line(`M${left} ${bottom}H${right}`, INK.text));
  for (const { axis, at, label } of plot.rules ?? []) {
    if (axis === 'x')
      frame.push(
        line(`M${x(at)} ${top}V${bottom}`, INK.rule, '1 3'),
        text(x(at) + 4, top + fontSize, 'start', [label]),
      );
    else
      frame.push(
        line(`M${left} ${y(at)}H${right}`, INK.rule, '1 3'),
        text(left + 4, y(at) + 1.1 * fontSize, 'start', [label]),
      );
  }

  // A log axis has no place for zero or infinity. They sit on its edges, and are named there.
  const isZero = (value: number): boolean => plot.y.log === true && value <= 0;
  const level = (value: number): number => (isZero(value) ? bottom : Number.isFinite(value) ? y(value) : top);
  const isInside = ([atX, atY]: Point): boolean =>
    atX >= left - 1 && atX <= right + 1 && atY >= top - 1 && atY <= bottom + 1;
  const curves: SVGElement[] = [];
  const marks: SVGElement[] = [];
  const labels: { at: Point; series: Series }[] = [];
  for (const series of plot.series) {
    const points = series.points.filter(([value]) => !plot.x.log || value > 0);
    const pixels = points.map(([atX, atY]): Point => [x(atX), level(atY)]);
    const drawn = spaced(pixels, 0.7).map(
      ([atX, atY]) => `${atX.toFixed(1)} ${Math.max(-1e4, Math.min(atY, 1e4)).toFixed(1)}`,
    );
    if (drawn.length === 0) continue;
    const style = series.dashed
      ? { 'stroke-width': 1.25, 'stroke-dasharray': '5 4', opacity: 0.8 }
      : { 'stroke-width': 2 };
    if (!series.scattered)
      curves.push(
        svg('path', {
          d: `M${drawn.join('L')}`,
          stroke: series.colour,
          'stroke-linejoin': 'round',
          ...style,
        }),
      );
    const visible = pixels.filter(isInside);
    if (series.marker !== undefined) {
      for (const at of series.scattered ? visible : spaced(visible, 3.5 * fontSize))
        marks.push(marker(series.marker, series.colour, ...at));
    }
    const edge = points.findLast(([, value]) => isZero(value) || !Number.isFinite(value));
    if (edge && !series.dashed) {
      marks.push(
        text(x(edge[0]) + 7, level(edge[1]) - 7, 'start', [isZero(edge[1]) ? 'exactly 0' : '∞'], INK.rule),
      );
    }
    const end = visible.at(-1);
    if (series.label && end) labels.push({ at: [end[0] + 6, end[1] - 0.4 * fontSize], series });
  }
  const placed: Point[] = [];
  for (const { at, series } of labels.sort((a, b) => b.at[1] - a.at[1])) {
    for (const other of placed) {
      if (Math.abs(other[0] - at[0]) < 0.7 * fontSize * labelRoom && other[1] - at[1] < fontSize)
        at[1] = other[1] - fontSize;
    }
    placed.push(at);
    marks.push(svg('g', { 'font-weight': 600 }, text(...at, 'start', [series.label ?? ''], series.colour)));
  }

  const box = {
    x: left,
    y: top - 2,
    width: Math.max(0, right - left + 2),
    height: Math.max(0, bottom - top + 4),
  };
  const clipped = svg(
    'svg',
    { ...box, viewBox: Object.values(box).join(' '), overflow: 'hidden' },
    ...curves,
  );
  const attributes = {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    'aria-label': plot.description,
  };
  return {
    element: svg('svg', { ...attributes, fill: 'none', 'font-size': fontSize }, ...frame, clipped, ...marks),
    x,
    y,
  };
}

/** The ends, and between them points at least this far apart. */
function spaced(points: Point[], distance: number): Point[] {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return [];
  const apart = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const kept = [first];
  for (const point of points) {
    if (apart(point, kept.at(-1) ?? first) >= distance && apart(point, last) >= distance / 2)
      kept.push(point);
  }
  return last === first ? kept : [...kept, last];
}
