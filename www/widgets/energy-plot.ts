/** The chart of a deblur: its relative energy error, as Zhang's slides draw it. */
import type { IterationRecord } from '../engine/types.ts';
import { significant } from './format.ts';
import type { Plot, Point, Series } from './plot.ts';

export type Effort = 'iterations' | 'time' | 'gradients';

interface EnergyCurve extends Pick<Series, 'colour' | 'label'> {
  name: string;
  samples: (Pick<IterationRecord, 'iteration' | 'ms'> &
    Partial<Pick<IterationRecord, 'energy' | 'gradients'>>)[];
}

const EFFORTS = {
  iterations: { label: 'iterations', key: 'iteration' },
  time: { label: 'time (ms)', key: 'ms' },
  gradients: { label: 'gradient evaluations', key: 'gradients' },
} as const;

/** E*: the lowest energy that these runs, or a longer one, have reached. */
export function lowestEnergy(runs: Pick<EnergyCurve, 'samples'>[], known = Number.POSITIVE_INFINITY): number {
  const lower = (least: number, { energy = least }: Partial<IterationRecord>): number =>
    energy < least ? energy : least;
  return runs.reduce((least, { samples }) => samples.reduce(lower, least), known);
}

/** (E − E*)/E* at a run's end, in words. */
export function energyError({ samples }: Pick<EnergyCurve, 'samples'>, least: number): string {
  const { energy = least } = samples.at(-1) ?? {};
  return energy === least ? 'lowest' : significant(energy / least - 1, 2);
}

export function energyPlot(curves: EnergyCurve[], effort: Effort, known?: number): Plot {
  const least = lowestEnergy(curves, known);
  const { label, key } = EFFORTS[effort];
  const series = curves.map(({ samples, ...curve }, marker) => {
    // The point that sets E* has no error to show.
    const above = samples.filter(({ energy = least }) => energy > least);
    const points = above.map((sample): Point => [sample[key] ?? 0, (sample.energy ?? least) / least - 1]);
    return { ...curve, points, marker };
  });
  const endings = curves.map((curve) => `${curve.name}: ${energyError(curve, least)}`);
  return {
    x: { label, include: [0, 10], whole: effort !== 'time' },
    y: { label: 'Relative energy error (E − E*)/E*', log: true },
    series,
    description: `The relative energy error on a log scale, against ${label}. At the end, ${endings.join('; ')}.`,
  };
}
