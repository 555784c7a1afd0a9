/** A run's measurements, as points for a chart and as words. */
import type { Lane } from '../../engine/session.ts';
import type { Sample } from '../../engine/types.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from './figure.ts';

/** One measure of a lane, by iteration. */
export function curveOf(lane: Lane | undefined, measure: keyof Sample): Point[] {
  return (lane?.samples ?? []).flatMap((sample): Point[] => {
    const value = sample[measure];
    return value === undefined ? [] : [[sample.iteration, value]];
  });
}

/** How many iterations a lane took to meet its tolerance, in words, once it has ended. */
export function outcome(lane: Lane | undefined): string | undefined {
  const iterations = lane?.samples.at(-1)?.iteration;
  const words = { converged: String(iterations), stopped: `over ${iterations}`, diverged: 'diverges' };
  return lane?.status && words[lane.status];
}

/** A lane's last measurement up to an iteration. */
export function sampleAt(lane: Lane | undefined, iteration: number): Sample | undefined {
  return lane?.samples.findLast((sample) => sample.iteration <= iteration);
}

/** Has the engine set a lane's true error against one of its bounds. */
export function marginsOf(figure: Figure, lane: Lane | undefined, bound: 'bound' | 'promise') {
  const row = (measure: keyof Sample): number[] =>
    (lane?.samples ?? []).map((sample) => sample[measure] ?? Number.NaN);
  return figure.experiment('margins', ...row('error'), ...row(bound));
}
