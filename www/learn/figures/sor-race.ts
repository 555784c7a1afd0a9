/** Over-relaxed squares against squares with momentum, on the portrait or on the reader's own picture. */
import { GAINS, type Settings, type Source } from '../../engine/types.ts';
import { h } from '../../widgets/dom.ts';
import type { Figure } from '../kit/figure.ts';
import { FigureSession } from '../kit/figure-session.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { colourOf, GREY } from '../kit/pen.ts';
import { errorBar } from '../kit/pixels.ts';
import { Recorder } from '../kit/recorder.ts';
import { curveOf, outcome } from '../kit/runs.ts';
import { onPortrait, PORTRAIT, SOFTNESS, STRENGTH } from './examples.ts';

const ITERATIONS = 400;
/** The reader's picture is shrunk to this many pixels along its longer side, so that a race takes a moment. */
const LONGEST = 128;
const RACERS: { name: string; colour: string; settings: Settings }[] = [
  { name: 'plain', colour: GREY, settings: { solver: 'aamm', momentum: 'off' } },
  { name: 'aamm', colour: colourOf('aamm'), settings: { solver: 'aamm' } },
  { name: 'sor', colour: colourOf('sor'), settings: { solver: 'sor' } },
];

/** Adds a file chooser, and gives the way to the picture that it holds. */
function pictureChooser(figure: Figure): () => Promise<Source> {
  const chooser = h('input', { type: 'file', id: `${figure.element.id}-picture` });
  const session = new FigureSession(figure);
  let [source, opened] = [Promise.resolve(PORTRAIT), 0];
  async function open(file: File): Promise<Source> {
    const whole = { id: `own-${++opened}`, origin: { file } };
    const { width, height } = (await session.start({ source: whole, runs: [{ lambda: '0' }] }, 'nothing'))
      .picture;
    return { ...whole, shrink: Math.ceil(Math.max(width, height) / LONGEST), noise: PORTRAIT.noise, seed: 1 };
  }
  let pending: (() => Promise<Source>) | undefined;
  chooser.addEventListener('change', () => {
    const file = chooser.files?.[0];
    pending = async () => (file ? open(file) : PORTRAIT);
    figure.changed();
  });
  figure.addControl(h('label', { for: chooser.id }, 'Your own picture'), chooser);
  return () => {
    if (pending) [source, pending] = [pending(), undefined];
    return source;
  };
}

export function sorRace(figure: Figure): void {
  const gallery = figure.add(
    new Gallery('The input, and what is still wrong', 'The picture', 4, 'wide').scaled(errorBar(GAINS.error)),
  );
  gallery.element.classList.add('middling-pictures');
  const graph = figure.add(new Graph('Each curve ends where it certifies 0.1'));
  const recorder = new Recorder(figure, { iterations: ITERATIONS, opensAt: 15, preview: 15 });
  const report = figure.findings(...RACERS.map(({ name }) => `Iterations, ${name}`));
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 60 });
  const epsilon = figure.slider('epsilon', 0.1, { ...SOFTNESS, least: 0.03, most: 3, curve: 'log' });
  const picture = pictureChooser(figure);

  figure.compute(async () => {
    const runs = RACERS.map(({ settings }) => settings);
    const job = {
      ...onPortrait({ lambda: lambda.value, epsilon: epsilon.value, tol: 0.1 }, runs, 0.01),
      source: await picture(),
    };
    await recorder.record([{ job, show: 'error', roughTol: 0.3 }], ([recording], unfinished) => {
      const outcomes = RACERS.map((_, index) => outcome(recording?.runs[index]));
      report(...outcomes);
      return (now) => {
        gallery.show(0, recording?.at(now)?.input, 'the input');
        for (const [index, { name }] of RACERS.entries())
          gallery.show(index + 1, recording?.at(now)?.frames[index], name);
        graph.show({
          x: { label: 'iterations', domain: [0, ITERATIONS] },
          y: { label: 'certified error (grey levels)', log: true, domain: [0.05, 100] },
          series: RACERS.map(({ name, colour }, index) => ({
            name,
            colour,
            points: curveOf(recording?.runs[index], 'bound'),
          })),
          rules: [{ axis: 'y', at: 0.1, label: '' }],
          description: `Iterations to certify 0.1. ${RACERS.map(({ name }, index) => `${name}: ${outcomes[index] ?? 'running'}`).join('. ')}.`,
          now,
          unfinished,
        });
      };
    });
  });
}
