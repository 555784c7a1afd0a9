/** Which settings carry over when another picture is opened. */
import type { Catalogue } from '../../engine/types.ts';
import { belongsToRun, type Experiment, patched, splitKey } from '../links/experiment.ts';
import { type Choices, hasBlur } from './job.ts';

/** The experiment of Zhang 2016. The noise is 40 dB below the blurred picture. Its weights have no stated scale, so
 * λ is what suits that noise, and only β/λ is Zhang's. */
export const CAMERA_EXAMPLE = {
  sample: 'camera',
  shrink: '2',
  noise: '0.69',
  blur: 'box:9',
  model: 'isotropic',
  lambda: '0.05',
  wavelet: '0.01',
};

const OBJECTIVE = ['lambda', 'epsilon', 'model', 'color', 'color-strength', 'blur', 'border', 'wavelet'];
const VIEW = { zoom: undefined, x: undefined, y: undefined, stretch: undefined, shrink: undefined };
const DEGRADATION = { noise: undefined, seed: undefined, 'blur-first': undefined };
/** These suit the device or the window, whatever the picture. */
const OF_THE_PAGE = ['threads', 'backend', 'memory', 'embed', 'wipe', 'axis'];
const OF_THE_PICTURE = ['picture', 'sample', 'missing', 'show', ...Object.keys({ ...VIEW, ...DEGRADATION })];
/** What the Photo tab has a control for. */
const OF_A_PHOTO = ['lambda', 'texture', 'color-strength', 'specks', 'blur'];

export function isCameraExample(experiment: Experiment): boolean {
  return (['sample', 'shrink', 'noise', 'blur'] as const).every(
    (name) => experiment[name] === CAMERA_EXAMPLE[name],
  );
}

/** Whether the Photo tab's controls could have made this. */
export function isPhotoRecipe({ mode, ...rest }: Experiment): boolean {
  const known = [...OF_A_PHOTO, ...OF_THE_PAGE, ...OF_THE_PICTURE];
  const isPlain = Object.keys(rest).every((key) => known.includes(key));
  return mode === 'restore' && isPlain && (rest.blur ?? 'auto') === 'auto';
}

/** The same picture and view, with everything else left to the engine. */
export function automatic({ experiment, own }: Choices): Experiment {
  const kept = Object.entries(experiment).filter(([key]) =>
    [...OF_THE_PAGE, ...OF_THE_PICTURE].includes(key),
  );
  return patched({ mode: 'restore', ...Object.fromEntries(kept) }, own ? DEGRADATION : {});
}

/** Whether the settings in force were meant for the next picture too. `linked` is what the link asked for. */
export function settingsCarryOver(
  catalogue: Catalogue,
  { experiment, own }: Choices,
  linked: Experiment,
): boolean {
  // A rule is the user's own work, and was written to be run.
  if (Object.keys(experiment).some((key) => splitKey(key)[1] === 'rule')) return true;
  // A sample was given this blur, so that it could be undone. No other picture has it.
  if (!own && hasBlur(experiment) && !hasBlur(linked)) return false;
  const statesSolve = (key: string): boolean =>
    OBJECTIVE.includes(key) || belongsToRun(catalogue, splitKey(key)[1]);
  return linked.mode === 'exact' || Object.keys(linked).some(statesSolve);
}

/** A marker of missing samples belongs to one file. A link's is meant for the file that comes next. */
function withoutFileSettings({ experiment, own }: Choices): Experiment {
  return patched(experiment, { ...VIEW, ...(own && { missing: undefined }) });
}

/** The settings with which to open a sample. */
export function carriedToSample(choices: Choices): Experiment {
  return patched(withoutFileSettings(choices), choices.own ? { mode: undefined } : {});
}

/** The settings with which to open one of the user's pictures. */
export function carriedOver(catalogue: Catalogue, choices: Choices, linked: Experiment): Experiment {
  const kept = withoutFileSettings(choices);
  if (settingsCarryOver(catalogue, choices, linked)) return patched(kept, DEGRADATION);
  // What was tried on one picture says nothing of the next.
  const stays = ([key]: [string, string]): boolean =>
    key in linked || key === 'missing' || OF_THE_PAGE.includes(key);
  return patched(Object.fromEntries(Object.entries(kept).filter(stays)), { ...DEGRADATION, mode: 'restore' });
}
