/** Draws a plot as SVG. The same drawing serves the screen and the exported figure. */
import type { Size } from '../../engine/types.ts';
import { svg } from '../dom.ts';
import { clamp } from '../format.ts';
import { marker } from '../palette.ts';
import type { Area, Drawing, Plot, Point, Scale } from '../plot.ts';
import { placeLabels } from './labels.ts';
import { scalesOf, ticksOf, tickText } from './scales.ts';

interface Layout extends Area {
  x: Scale;
  y: Scale;
  fontSize: number;
}

const INK = { text: 'var(--muted)', grid: 'var(--grid)', rule: 'var(--text)' };

function text(
  x: number,
  y: number,
  anchor: string,
  content: (string | Node)[],
  fill = INK.text,
): SVGTextElement {
  return svg('text', { x: x.toFixed(1), y: y.toFixed(1), 'text-anchor': anchor, fill }, ...content);
}

function line(d: string, stroke: string, dashes?: string): SVGPathElement {
  return svg('path', { d, stroke, 'stroke-dasharray': dashes });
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

/** The axes, the grid and the rules. */
function drawFrame(plot: Plot, { x, y, left, right, top, bottom, fontSize }: Layout): SVGElement[] {
  const frame: SVGElement[] = [
    text(0, fontSize, 'start', [plot.y.label]),
    text(right, bottom + 2.7 * fontSize, 'end', [plot.x.label]),
  ];
  for (const tick of ticksOf(plot.y, y, Math.max(2, (bottom - top) / (2.4 * fontSize)))) {
    frame.push(
      line(`M${left} ${y(tick)}H${right}`, INK.grid),
      text(left - 6, y(tick) + 0.35 * fontSize, 'end', tickText(plot.y, tick)),
    );
  }
  for (const tick of ticksOf(plot.x, x, clamp((right - left) / (5 * fontSize), 2, 12))) {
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
        text(left + 4, y(at) + (bottom - y(at) > 1.1 * fontSize ? 1.1 : -0.4) * fontSize, 'start', [label]),
      );
  }
  return frame;
}

/** The curves, which are to be clipped, and the marks and words on them, which are not. */
function drawSeries(plot: Plot, layout: Layout): { curves: SVGElement[]; marks: SVGElement[] } {
  const { x, y, left, right, top, bottom, fontSize } = layout;
  // A log axis has no place for zero or infinity. They sit on its edges, and are named there.
  const isZero = (value: number): boolean => plot.y.log === true && value <= 0;
  const level = (value: number): number => (isZero(value) ? bottom : Number.isFinite(value) ? y(value) : top);
  const isInside = ([atX, atY]: Point): boolean =>
    atX >= left - 1 && atX <= right + 1 && atY >= top - 1 && atY <= bottom + 1;
  const curves: SVGElement[] = [];
  const marks: SVGElement[] = [];
  const labels: { end: Point; text: string; colour: string }[] = [];
  const lines = (plot.rules ?? [])
    .filter(({ axis }) => axis === 'y')
    .map(({ at }): Point[] => [
      [left, y(at)],
      [right, y(at)],
    ]);
  for (const series of plot.series) {
    const points = series.points.filter(([value]) => !plot.x.log || value > 0);
    const pixels = points.map(([atX, atY]): Point => [x(atX), level(atY)]);
    const thinned = spaced(pixels, 0.7);
    const drawn = thinned.map(([atX, atY]) => `${atX.toFixed(1)} ${clamp(atY, -1e4, 1e4).toFixed(1)}`);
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
    if (!series.scattered) lines.push(thinned);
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
    if (series.label && end) labels.push({ end, text: series.label, colour: series.colour });
  }
  labels.sort((a, b) => a.end[1] - b.end[1]);
  const places = placeLabels(labels, lines, layout, fontSize);
  for (const [index, { end, text: words, colour }] of labels.entries())
    marks.push(svg('g', { 'font-weight': 600 }, text(...(places[index] ?? end), 'start', [words], colour)));
  return { curves, marks };
}

/** `fontSize` scales the margins too. */
export function drawPlot(plot: Plot, { width, height }: Size, fontSize = 12): Drawing {
  const labelRoom = Math.max(0, ...plot.series.map(({ label }) => label?.length ?? 0));
  const [left, top] = [3.6 * fontSize, 2.1 * fontSize];
  const [right, bottom] = [width - fontSize * (1.2 + 0.55 * labelRoom), height - 3 * fontSize];
  const area = { left, right, top, bottom };
  const { x, y } = scalesOf(plot, area);
  const layout = { ...area, x, y, fontSize };
  const frame = drawFrame(plot, layout);
  const { curves, marks } = drawSeries(plot, layout);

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
