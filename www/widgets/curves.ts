/** The chart of a job's certified error. */
import type { Lane, Snapshot } from '../engine/session.ts';
import type { Catalogue, Sample } from '../engine/types.ts';
import { atMost, count, significant } from './format.ts';
import { LANE_LETTERS, solverColour } from './palette.ts';
import type { Plot, Point, Series } from './plot.ts';

/** The solver, with the settings of its own that were given. */
export function laneName(catalogue: Catalogue, { settings }: Lane): string {
  const parameters = catalogue.solvers.find(({ name }) => name === settings.solver)?.parameters ?? [];
  const given = parameters
    .filter(({ name }) => name in settings)
    .map(({ name }) => `${name} ${settings[name]}`);
  return [settings.solver, ...given].join(', ');
}

export interface CurveOptions {
  byTime?: boolean;
  /** Draw each theorem's bound, dashed. */
  theory?: boolean;
}

export function gapPlot(
  catalogue: Catalogue,
  { lanes }: Snapshot,
  { byTime, theory }: CurveOptions = {},
): Plot {
  const series = lanes.flatMap((lane, index): Series[] => {
    const colour = solverColour(catalogue, lane.settings.solver);
    const points = (value: (sample: Sample) => number | undefined): Point[] =>
      lane.samples.flatMap((sample) => {
        const y = value(sample);
        return y === undefined ? [] : [[byTime ? sample.ms : sample.iteration, y]];
      });
    const label = lanes.length > 1 ? LANE_LETTERS[index] : undefined;
    const promised = theory ? [{ points: points(({ promise }) => promise), colour, dashed: true }] : [];
    return [...promised, { points: points(({ bound }) => bound), colour, marker: index, label }];
  });
  const tol = Number(lanes[0]?.settings.tol ?? 0);
  const endings = lanes.map((lane) => {
    const { bound = 0, iteration = 0 } = lane.samples.at(-1) ?? {};
    return `${laneName(catalogue, lane)} is within ${atMost(bound)} after ${count(iteration, 'iteration')}`;
  });
  return {
    x: { label: byTime ? 'time (ms)' : 'iterations', include: [0, 10], whole: !byTime },
    y: { label: 'Gap, as a bound on the error (grey levels)', log: true },
    series,
    rules: tol > 0 ? [{ axis: 'y', at: tol, label: `tolerance ${significant(tol)}` }] : [],
    description: `The certified error on a log scale: ${endings.join('; ')}.`,
  };
}
