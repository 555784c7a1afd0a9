/** Between a place on the chart and an iteration, whichever the horizontal axis is. */
import type { RunState } from '../../engine/session.ts';
import { svg } from '../../widgets/dom.ts';
import { clamp } from '../../widgets/format.ts';
import type { Drawing, Point, Series } from '../../widgets/plot.ts';
import type { Store } from '../state/store.ts';
import { axisOf, currentPlot } from './plots.ts';

const KEYS = { iterations: 'iteration', time: 'ms', work: 'work', gradients: 'gradients' } as const;

/** The height of a line whose x never falls. Past its ends it stays level. */
function heightAt(line: Point[], x: number): number {
  const after = line.findIndex(([each]) => each >= x);
  const [[fromX, fromY] = [], [toX, toY] = []] = [line[after - 1], line.at(after)];
  if (fromX === undefined || toX === undefined || fromY === undefined || toY === undefined)
    return toY ?? Number.NaN;
  return fromY + ((toY - fromY) * (x - fromX)) / (toX - fromX);
}

interface Curve {
  colour: string;
  /** The drawn line, in pixels. */
  line: Point[];
  /** Each measured iteration, with its pixel on the horizontal axis. */
  places: Point[];
}

function curvesOf(store: Store, { x, y }: Drawing): Curve[] {
  const key = KEYS[axisOf(store)];
  const [bottom = 0, top = 0] = y.range();
  // Zero and infinity are drawn on the chart's edges.
  const level = (value: number): number =>
    value > 0 ? clamp(y(Math.min(value, 1e300)), top, bottom) : bottom;
  const curve = ({ colour, points }: Series, { samples }: RunState): Curve => ({
    colour,
    line: points.map(([across, up]) => [x(across), level(up)]),
    places: samples.map((sample) => [sample.iteration, x(sample[key] ?? 0)]),
  });
  return (currentPlot(store)?.series ?? []).flatMap((series) => {
    const run = series.marker === undefined ? undefined : store.snapshot?.runs[series.marker];
    return run && series.points.length > 0 ? [curve(series, run)] : [];
  });
}

/** The iteration of the curve that is nearest to a pixel. */
export function iterationAt(store: Store, drawing: Drawing, [x, y]: Point): number | undefined {
  const candidates = curvesOf(store, drawing).map(({ line, places }) => {
    const beyond = Math.max(0, x - (places.at(-1)?.[1] ?? 0));
    const iteration = heightAt(
      places.map(([iteration, place]) => [place, iteration]),
      x,
    );
    // On an axis of iterations, a curve that has ended has nothing to say of where the pointer is.
    const weight = axisOf(store) === 'iterations' ? 1e6 : 1;
    return { iteration: Math.round(iteration), distance: Math.hypot(weight * beyond, heightAt(line, x) - y) };
  });
  return candidates.sort((a, b) => a.distance - b.distance)[0]?.iteration;
}

/** Puts a dot on each curve at an iteration, with a line down to the axis. */
export function drawCursor(store: Store, drawing: Drawing, iteration: number): void {
  const [bottom] = drawing.y.range();
  const marks = curvesOf(store, drawing).flatMap(({ colour, line, places }) => {
    const x = heightAt(places, iteration);
    const y = heightAt(line, x);
    return [
      svg('path', { d: `M${x} ${y}V${bottom}`, stroke: 'var(--edge)' }),
      svg('circle', { cx: x, cy: y, r: '0.5em', fill: colour, stroke: 'var(--text)', 'stroke-width': 2 }),
    ];
  });
  drawing.element.append(svg('g', { class: 'cursor' }, ...marks));
}
