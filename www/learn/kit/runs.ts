/** A run's measurements, as points for a chart and as words. */
import type { RunState } from '../../engine/session.ts';
import type { IterationRecord } from '../../engine/types.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from './figure.ts';

/** One measure of a run, by iteration. */
export function curveOf(run: RunState | undefined, measure: keyof IterationRecord): Point[] {
  return (run?.samples ?? []).flatMap((sample): Point[] => {
    const value = sample[measure];
    return value === undefined ? [] : [[sample.iteration, value]];
  });
}

/** How many iterations a run took to meet its tolerance, in words, once it has ended. */
export function outcome(run: RunState | undefined): string | undefined {
  const iterations = run?.samples.at(-1)?.iteration;
  const words = { converged: String(iterations), stopped: `over ${iterations}`, diverged: 'diverges' };
  return run?.status && words[run.status];
}

/** A run's last measurement up to an iteration. */
export function sampleAt(run: RunState | undefined, iteration: number): IterationRecord | undefined {
  return run?.samples.findLast((sample) => sample.iteration <= iteration);
}

/** Has the engine set a run's true error against one of its bounds. */
export function marginsOf(figure: Figure, run: RunState | undefined, bound: 'bound' | 'rateBound') {
  const row = (measure: keyof IterationRecord): number[] =>
    (run?.samples ?? []).map((sample) => sample[measure] ?? Number.NaN);
  return figure.experiment('margins', ...row('error'), ...row(bound));
}
