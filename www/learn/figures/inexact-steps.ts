/** Exact subproblems against inexact ones, on a deblur: by iteration, and by gradient evaluation. */
import type { Frame, IterationRecord, Job, Settings } from '../../engine/types.ts';
import { type Effort, energyPlot, lowestEnergy } from '../../widgets/energy-plot.ts';
import { count } from '../../widgets/format.ts';
import type { Axis } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import { type Checkpoint, FigureSession } from '../kit/figure-session.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph, type Scene } from '../kit/graph.ts';
import { colourOf, INK, type Pen } from '../kit/pen.ts';
import { difference, errorBar } from '../kit/pixels.ts';
import { Recorder } from '../kit/recorder.ts';
import { iterationOf, type RecordingOptions } from '../kit/recording.ts';
import { sampleAt } from '../kit/runs.ts';
import { PORTRAIT, SMALL } from './examples.ts';

const BLUR = 'box:5';
const GAIN = 6;
const TARGET = 0.001;
const ITERATIONS = 120;
const MOST_GRADIENTS = 10_000;

function deblur(iterations: number, settings: Settings): Job {
  // The tolerance is the least that single precision is used for, and is never met.
  const problem = { blur: BLUR, lambda: '0.3', wavelet: '0.06', tol: '0.04', iterations: String(iterations) };
  const source = { ...PORTRAIT, noise: 1, blurred: { blur: BLUR, border: 'reflect' } };
  return { source, runs: [{ ...SMALL, ...problem, ...settings }] };
}

/** Where a run first came within the target of the least energy, read off its curve. */
function arrival(checkpoint: Checkpoint | undefined, least: number): IterationRecord | undefined {
  const samples = checkpoint?.runs[0]?.samples ?? [];
  const [curve] = energyPlot([{ name: '', colour: '', samples }], 'iterations', least).series;
  const [iteration] = curve?.points.find(([, error]) => error <= TARGET) ?? [];
  return samples.find((sample) => sample.iteration === iteration);
}

const spentIn = (checkpoint: Checkpoint | undefined): number =>
  checkpoint?.runs[0]?.samples.at(-1)?.gradients ?? 0;

export function inexactSteps(figure: Figure): void {
  const byIterations = figure.add(new Graph('Counted in iterations'));
  const byWork = figure.add(new Graph('Counted in work'));
  const gallery = figure.add(
    new Gallery(
      'What is still wrong, for the work that the adaptive run has done',
      'A man with a camera',
      4,
      'wide',
    ).scaled(errorBar(GAIN)),
  );
  gallery.element.classList.add('middling-pictures');
  const recorder = new Recorder(figure, { iterations: ITERATIONS, opensAt: 25, preview: 1 });
  const report = figure.findings(
    ...['Fixed', 'Adaptive', 'One step'].flatMap((name) => [`${name}: iterations`, `${name}: gradients`]),
  );
  const range = { least: 0.0003, most: 0.3, curve: 'log', digits: 1 } as const;
  const accuracy = figure.slider('accuracy', 0.001, { label: 'Fixed inner accuracy', symbol: 'ψ', ...range });
  const reference = new FigureSession(figure);
  let known: { least: number; answer: Frame | undefined } | undefined;

  figure.compute(async () => {
    const long = deblur(1000, { solver: 'bosvs' });
    if (!known) {
      const { runs, frames } = await figure.unlessStale(() => reference.start(long, 'result'));
      known = { least: lowestEnergy(runs), answer: frames[0] };
    }
    const { least, answer } = known;
    const variants: { name: string; colour: string; settings: Settings }[] = [
      { name: 'fixed', colour: INK, settings: { solver: 'i-admm-g', accuracy: String(accuracy.value) } },
      { name: 'adaptive', colour: colourOf('i-admm-g'), settings: { solver: 'i-admm-g' } },
      { name: 'one step', colour: colourOf('l-admm-g'), settings: { solver: 'l-admm-g' } },
    ];
    // Nearly exact solves are dear, so each run stops at the target.
    const isEnough = (checkpoint: Checkpoint): boolean => arrival(checkpoint, least) !== undefined;
    const plans = variants.map(
      ({ settings }): RecordingOptions => ({ job: deblur(ITERATIONS, settings), show: 'result', isEnough }),
    );

    await recorder.record(plans, (recordings, unfinished) => {
      const curves = variants.map(({ name, colour }, index) => ({
        name,
        colour,
        samples: recordings[index]?.runs[0]?.samples ?? [],
      }));
      const scene = (effort: Effort, x: Partial<Axis>): Scene => {
        const plot = energyPlot(curves, effort, least);
        const y: Axis = { ...plot.y, domain: [TARGET / 5, 10] };
        return {
          ...plot,
          x: { ...plot.x, ...x },
          y,
          rules: [{ axis: 'y', at: TARGET, label: 'target' }],
          unfinished,
        };
      };
      const iterations = scene('iterations', { domain: [0, ITERATIONS] });
      const work = scene('gradients', { domain: [1, MOST_GRADIENTS], log: true });
      report(
        ...recordings.flatMap((recording) => {
          const missed = recording.done ? 'not there' : undefined;
          const { iteration = missed, gradients = missed } = arrival(recording.at(ITERATIONS), least) ?? {};
          return [iteration, gradients];
        }),
      );
      return (now) => {
        gallery.show(0, recordings[0]?.at(now)?.input, 'the blurred input');
        const budget = spentIn(recordings[1]?.at(now));
        for (const [index, { name }] of variants.entries()) {
          const checkpoint = recordings[index]?.within((checkpoint) => spentIn(checkpoint) <= budget);
          gallery.show(
            index + 1,
            difference(checkpoint?.frames[0], answer, GAIN),
            `${name}, ${count(iterationOf(checkpoint), 'iteration')}`,
          );
        }
        byIterations.show({ ...iterations, now });
        // An iteration costs each run a different amount, so each has its own place here.
        const sketch = (pen: Pen): void => {
          for (const [index, { points, colour }] of work.series.entries()) {
            const spent = sampleAt(recordings[index]?.runs[0], now)?.gradients;
            const point = points.find(([gradients]) => gradients === spent);
            if (point) pen.dot(point, colour, 5);
          }
        };
        byWork.show({ ...work, sketch });
      };
    });
  });
}
