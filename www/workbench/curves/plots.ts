/** What the chart shows: the certified error, or the energy for a problem that measures it, since its bound is loose. */
import type { Snapshot } from '../../engine/session.ts';
import type { Catalogue, IterationRecord } from '../../engine/types.ts';
import { type Effort, energyPlot } from '../../widgets/energy-plot.ts';
import { atMost, count, significant } from '../../widgets/format.ts';
import { RUN_LETTERS } from '../../widgets/palette.ts';
import type { Plot, Point, Series } from '../../widgets/plot.ts';
import type { Store } from '../state/store.ts';
import { runColours, runName } from './run-labels.ts';

/** The horizontal axis of a run in progress starts this long, and doubles. */
const FIRST_REACH = 20;
/** The theorems' bounds need about this many times the first measured one, in their first few iterations. */
const THEORY_ROOM = 6;

export type Axis = Effort | 'work';

const GAP_AXES = {
  iterations: { label: 'iterations', key: 'iteration' },
  time: { label: 'time (ms)', key: 'ms' },
  work: { label: 'work (D, Dᵀ and square solves)', key: 'work' },
} as const;

/** A race has each theorem's bound too, dashed. */
function gapPlot(catalogue: Catalogue, { runs }: Snapshot, axis: keyof typeof GAP_AXES): Plot {
  const isRace = runs.length > 1;
  const colours = runColours(catalogue, runs);
  const series = runs.flatMap((run, index): Series[] => {
    const colour = colours[index] ?? '';
    const points = (value: (sample: IterationRecord) => number | undefined): Point[] =>
      run.samples.flatMap((sample) => {
        const [x, y] = [sample[GAP_AXES[axis].key], value(sample)];
        return x === undefined || y === undefined ? [] : [[x, y]];
      });
    if (run.tiles) {
      const proxyTrace = run.proxyTrace.map(
        (sample): Point => [sample[GAP_AXES[axis].key] ?? 0, sample.bound],
      );
      const whole = points(({ bound }) => (Number.isFinite(bound) ? bound : undefined));
      return [
        { points: proxyTrace, colour },
        { points: whole, colour, marker: index },
      ];
    }
    const label = isRace ? RUN_LETTERS[index] : undefined;
    const guaranteed = isRace ? [{ points: points(({ rateBound }) => rateBound), colour, dashed: true }] : [];
    return [...guaranteed, { points: points(({ bound }) => bound), colour, marker: index, label }];
  });
  const tol = Number(runs[0]?.settings.tol ?? 0);
  const endings = runs.map((run) => {
    const { bound = 0, iteration = 0 } = run.samples.at(-1) ?? {};
    if (run.tiles && !run.status) return `${runName(catalogue, run)} has yet to solve every tile`;
    return `${runName(catalogue, run)} is within ${atMost(bound)} after ${count(iteration, 'iteration')}`;
  });
  return {
    x: { label: GAP_AXES[axis].label, include: [0, 10], whole: axis !== 'time' },
    y: { label: 'Gap, as a bound on the error (grey levels)', log: true },
    series,
    rules: tol > 0 ? [{ axis: 'y', at: tol, label: `tolerance ${significant(tol)}` }] : [],
    description: `The certified error on a log scale: ${endings.join('; ')}.`,
  };
}

function excessPlot(catalogue: Catalogue, { runs, reference }: Snapshot, effort: Effort): Plot {
  const colours = runColours(catalogue, runs);
  const curves = runs.map((run, index) => ({
    name: runName(catalogue, run),
    samples: run.tiles ? run.proxyTrace : run.samples,
    colour: colours[index] ?? '',
    label: runs.length > 1 ? RUN_LETTERS[index] : undefined,
  }));
  return energyPlot(curves, effort, reference?.energy);
}

/** Axes that seldom change let the curves be seen to advance. Ones that fit them twitch at each step. */
function withRoomToGrow(plot: Plot): Plot {
  const { x, y, series } = plot;
  const reach = Math.max(FIRST_REACH, ...series.map(({ points }) => points.at(-1)?.[0] ?? 0));
  const doubled = FIRST_REACH * 2 ** Math.ceil(Math.log2(reach / FIRST_REACH));
  const start = series.find(({ dashed }) => !dashed)?.points[0]?.[1] ?? 0;
  const above = series.some(({ dashed }) => dashed) ? [THEORY_ROOM * start] : [];
  return { ...plot, x: { ...x, include: [0, doubled] }, y: { ...y, include: above } };
}

/** The axis that was asked for, or the nearest that the problem has. */
export function axisOf({ snapshot, experiment }: Store): Axis {
  const axis = (experiment.axis ?? 'iterations') as Axis;
  if (snapshot?.problem.measuresEnergy) return axis === 'work' ? 'gradients' : axis;
  return axis === 'gradients' ? 'iterations' : axis;
}

export function currentPlot(store: Store): Plot | undefined {
  const { catalogue, snapshot } = store;
  if (!snapshot) return undefined;
  const plot = snapshot.problem.measuresEnergy
    ? excessPlot(catalogue, snapshot, axisOf(store) as Effort)
    : gapPlot(catalogue, snapshot, axisOf(store) as keyof typeof GAP_AXES);
  return snapshot.state === 'ended' ? plot : withRoomToGrow(plot);
}

export function hasTheory({ series }: Plot): boolean {
  return series.some(({ dashed, points }) => dashed && points.length > 0);
}
