/** A plot's ranges and ticks. */
import { scaleLinear, scaleLog } from 'd3-scale';
import { svg } from '../dom.ts';
import { significant } from '../format.ts';
import type { Area, Axis, Plot, Scale } from '../plot.ts';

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

export function scalesOf(plot: Plot, { left, right, top, bottom }: Area): { x: Scale; y: Scale } {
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
  return { x, y };
}

export function ticksOf(axis: Axis, scale: Scale, most: number): number[] {
  if (!axis.log) return scale.ticks(most).filter((tick) => !axis.whole || Number.isInteger(tick));
  const [low = 0, high = 0] = scale.domain().map(Math.log10);
  const stride = Math.max(1, Math.ceil((high - low) / most));
  const first = Math.ceil(low / stride - 1e-9);
  return Array.from({ length: Math.floor(high / stride + 1e-9) - first + 1 }, (_, index) =>
    Number(`1e${(first + index) * stride}`),
  );
}

export function tickText(axis: Axis, tick: number): (string | Node)[] {
  const exponent = Math.round(Math.log10(tick));
  if (!axis.log || (exponent >= -3 && exponent <= 4)) return [significant(tick, 6).replace('-', '−')];
  return ['10', svg('tspan', { dy: '-0.45em', 'font-size': '75%' }, String(exponent).replace('-', '−'))];
}
