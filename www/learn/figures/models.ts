/** Ways to group a picture's edges: by direction, and across colours. */
import type { Frame, Job, Source } from '../../engine/types.ts';
import { sampleSource } from '../../widgets/samples.ts';
import type { Figure } from '../kit/figure.ts';
import { type Checkpoint, FigureSession } from '../kit/figure-session.ts';
import { Gallery } from '../kit/gallery.ts';
import { difference, errorBar, levelsOf, type Picture, square } from '../kit/pixels.ts';
import { decibels, disc, SMALL, STRENGTH } from './examples.ts';

const MODELS = ['anisotropic', 'isotropic', 'squares'];
const SIDE = 36;
/** The flaw in a disc, in grey levels, that is drawn white. */
const FLAW = 40;
/** How much false colour is amplified. */
const GAIN = 4;
const LEVELS = disc(SIDE, SIDE / 2, 12).map(Math.trunc);
const rgba = Uint8Array.from(LEVELS.flatMap((level) => [level, level, level, 255]));
const DISC: Source = { id: 'disc', origin: { width: SIDE, height: SIDE, rgba } };

/** The disc arrives as three equal channels. Solved apart, each is the grey problem. */
export function onDisc(model: string, lambda: number): Job {
  const settings = {
    ...SMALL,
    lambda: String(lambda),
    color: 'per-channel',
    epsilon: '0',
    tol: '0.7',
    model,
  };
  return { source: DISC, runs: [settings] };
}

export const centreOf = (frame: Frame | undefined): number | undefined =>
  levelsOf(frame)[(SIDE * (SIDE + 1)) / 2];

/** What a result has beyond the input, once that is dimmed to match it at the centre and in a corner. */
function flaws(frame: Frame): Picture {
  const [levels, top = 0] = [levelsOf(frame), centreOf(frame)];
  const [ground = 0, inputGround = 0] = [levels[0], LEVELS[0]];
  const scale = (top - ground) / (Math.max(...LEVELS) - inputGround);
  return square(
    levels.map((level, index) => level - ground - scale * ((LEVELS[index] ?? 0) - inputGround)),
    -FLAW,
    FLAW,
  );
}

/** Gives the way to solve jobs side by side. From their last answers, a few iterations already show the way. */
function solverOf(
  figure: Figure,
  preview: number,
  show: (checkpoints: Checkpoint[]) => void,
): (jobs: Job[]) => Promise<void> {
  const sessions: FigureSession[] = [];
  return async (jobs) => {
    while (sessions.length < jobs.length) sessions.push(new FigureSession(figure));
    const begun = jobs.flatMap(
      (job, index) => sessions[index]?.start({ ...job, start: 'warm' }, 'result', preview) ?? [],
    );
    show(await Promise.all(begun));
    show(await figure.unlessStale(() => Promise.all(sessions.map((session) => session.advance()))));
  };
}

export function models(figure: Figure): void {
  const gallery = figure.add(new Gallery('One disc under three models', 'A bright disc', 4, 'wide'));
  const bar = errorBar(128 / FLAW);
  const closer = figure.add(
    new Gallery('Where each differs from a disc that is only dimmed', 'A bright disc', 4, 'wide').scaled(bar),
  );
  for (const { element } of [gallery, closer]) element.classList.add('middling-pictures');
  const report = figure.findings(...MODELS.map((model) => `Level at the centre, ${model}`));
  const lambda = figure.slider('lambda', 240, { ...STRENGTH, least: 0, most: 400, curve: 1.5 });
  const solve = solverOf(figure, 30, (checkpoints) => {
    gallery.show(0, checkpoints[0]?.input, 'the input');
    for (const [index, model] of MODELS.entries())
      gallery.show(index + 1, checkpoints[index]?.frames[0], model);
    const frames = [checkpoints[0]?.input, ...checkpoints.map(({ frames }) => frames[0])];
    const centres = frames.map(centreOf);
    for (const [index, name] of ['the input', ...MODELS].entries()) {
      const frame = frames[index];
      closer.show(index, frame && flaws(frame), name);
    }
    report(...centres.slice(1));
  });

  figure.compute(() => solve(MODELS.map((model) => onDisc(model, lambda.value))));
}

export function colours(figure: Figure): void {
  const crop = { x: 176, y: 72, width: 96, height: 96 };
  const source = { ...sampleSource('astronaut'), crop, noise: 25, seed: 1 };
  const gallery = figure.add(
    new Gallery('A face, with noise in each channel', 'An astronaut’s face', 4, 'wide'),
  );
  const faults = figure.add(
    new Gallery(
      `Their false colour, amplified ${GAIN} times. Plain grey is perfect`,
      'False colour',
      4,
      'wide',
    ),
  );
  for (const { element } of [gallery, faults]) element.classList.add('middling-pictures');
  const original = new FigureSession(figure);
  let clean: Frame | undefined;
  const ways = Object.entries({ 'per-channel': 17, coupled: 28, 'luma-chroma': 16 }).map(
    ([color, lambda]) => ({
      color,
      lambda: figure.slider(color, lambda, { ...STRENGTH, label: color, least: 0, most: 80 }),
    }),
  );
  const report = figure.findings('PSNR, noisy', ...ways.map(({ color }) => `PSNR, ${color}`));
  const solve = solverOf(figure, 8, (checkpoints) => {
    gallery.show(0, checkpoints[0]?.input, 'noisy');
    for (const [index, { color }] of ways.entries())
      gallery.show(index + 1, checkpoints[index]?.frames[0], color);
    for (const [index, frame] of [
      checkpoints[0]?.input,
      ...checkpoints.map(({ frames }) => frames[0]),
    ].entries())
      faults.show(index, difference(frame, clean, GAIN, true), ways[index - 1]?.color ?? 'noisy');
    report(...[checkpoints[0]?.inputPsnr, ...checkpoints.map(({ runs }) => runs[0]?.psnr)].map(decibels));
  });

  figure.compute(async () => {
    clean ??= (await original.start({ source: { ...source, noise: 0 }, runs: [{ lambda: '0' }] }, 'result'))
      .input;
    await solve(
      ways.map(({ color, lambda }) => ({
        source,
        runs: [{ ...SMALL, color, lambda: String(lambda.value) }],
      })),
    );
  });
}
