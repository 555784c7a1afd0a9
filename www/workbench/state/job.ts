/** From what the user has chosen to what the engine is asked to do. */
import type { Catalogue, Job, Pace, Source } from '../../engine/types.ts';
import { type SampleName, sampleSource } from '../../widgets/samples.ts';
import { type Experiment, runsOf } from '../links/experiment.ts';

/** A user's own picture. It is never in the link. */
export interface OwnPicture {
  name: string;
  source: Source;
}

export interface Choices {
  experiment: Experiment;
  own?: OwnPicture;
}

/** What caused a change: it decides the start, the history and whether a suggested fix is applied unasked. */
export type Cause = 'link' | 'choice' | 'typed' | 'slider' | 'drag';

const SLOW_PER_SECOND = 5;
/** A picture changes most in its first few iterations, so this lingers there. Even a long run takes only seconds. */
export const SLOW_START: Pace = { playing: true, perSecond: 2, quickens: true };
/** Links rely on these, so they never change. */
const SAMPLE_DEFAULTS = { sample: 'astronaut', noise: '20', seed: '1' };
/** A deblur amplifies noise, so a sample gets far less. */
const BLURRED_SAMPLE_DEFAULTS = { ...SAMPLE_DEFAULTS, noise: '1' };

export function hasBlur({ blur = 'none' }: Experiment): boolean {
  return blur !== 'none';
}

/** Spells out the picture, so that the address holds all of it. */
export function completed({ experiment, own }: Choices): Choices {
  const { sample, picture: _, ...rest } = experiment;
  if (own) return { own, experiment: { picture: 'own', ...rest } };
  const defaults = hasBlur(experiment) ? BLURRED_SAMPLE_DEFAULTS : SAMPLE_DEFAULTS;
  return { experiment: { ...defaults, ...(sample && { sample }), ...rest } };
}

/** The blur that the picture is given first. The samples are sharp, so by default they get the one to be undone. */
export function addedBlur({ experiment, own }: Choices): string | undefined {
  const { blur, 'blur-first': first = own ? 'off' : 'on' } = experiment;
  const added = first === 'on' ? blur : first;
  return hasBlur(experiment) && added !== 'off' && added !== 'auto' ? added : undefined;
}

export function jobOf(catalogue: Catalogue, { experiment, own }: Choices): Job {
  const picture = own?.source ?? {
    ...sampleSource(experiment.sample as SampleName),
    shrink: Number(experiment.shrink) || undefined,
  };
  const blur = addedBlur({ experiment, own });
  const source = {
    ...picture,
    blurred: blur ? { blur, border: experiment.border ?? 'reflect' } : undefined,
    noise: Number(experiment.noise ?? 0),
    seed: Number(experiment.seed ?? SAMPLE_DEFAULTS.seed),
  };
  const isShared = (name: string): boolean =>
    name !== 'solver' && catalogue.general.some((each) => each.name === name);
  const shared = Object.fromEntries(Object.entries(experiment).filter(([name]) => isShared(name)));
  const runs = runsOf(catalogue, experiment).map((run) => ({ ...shared, ...run }));
  return { source, runs, whole: runs.length > 1 ? 'A race' : whyNoTiles(experiment) };
}

/** The feature in use that cannot work on a picture in tiles, if any. */
export function whyNoTiles({ speed, show, backend }: Experiment): string | undefined {
  if (speed === 'slow') return 'Slow motion';
  if (show === 'error') return 'The view of the error';
  return backend === 'gpu' ? 'The GPU' : undefined;
}

/** `usual` is the pace outside slow motion. */
export function paceOf({ experiment }: Choices, usual: Pace = { playing: true }): Pace {
  return experiment.speed === 'slow' ? { playing: true, perSecond: SLOW_PER_SECOND, watch: true } : usual;
}

/** Equal for jobs that would give the same run. */
export function identity({ source: { origin: _, ...source }, runs }: Job): string {
  return JSON.stringify([source, runs.map((run) => Object.entries(run).sort())]);
}
