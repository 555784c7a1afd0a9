/** Relaxation and momentum on a picture, each against its own plain method. */
import { GAINS, type Settings } from '../../engine/types.ts';
import type { Figure } from '../kit/figure.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { colourOf, GREY } from '../kit/pen.ts';
import { errorBar } from '../kit/pixels.ts';
import { Recorder } from '../kit/recorder.ts';
import type { RecordingOptions } from '../kit/recording.ts';
import { curveOf, outcome } from '../kit/runs.ts';
import { MOMENTUM, onPortrait, RELAXATION, SOFTNESS } from './examples.ts';

const ITERATIONS = 250;

export function relaxedPicture(figure: Figure): void {
  const gallery = figure.add(
    new Gallery('What is still wrong', 'The error on a man’s head', 4, 'wide').scaled(errorBar(GAINS.error)),
  );
  gallery.element.classList.add('middling-pictures');
  const graphs = ['Relaxation', 'Momentum'].map((title) => figure.add(new Graph(title)));
  const recorder = new Recorder(figure, { iterations: ITERATIONS, opensAt: 10, preview: 10 });
  const report = figure.findings(
    'Iterations of ADMM',
    'With relaxation',
    'Iterations of alternation',
    'With momentum',
  );
  const relaxation = figure.slider('relaxation', 1.8, RELAXATION);
  const momentum = figure.slider('momentum', 0.75, { ...MOMENTUM, most: 1.6 });
  const epsilon = figure.slider('epsilon', 1, { ...SOFTNESS, least: 0.1, most: 3, curve: 'log' });

  figure.compute(() => {
    const [rho, beta] = [String(relaxation.value), String(momentum.value)];
    const variants: { name: string; settings: Settings }[] = [
      { name: 'ADMM', settings: { solver: 'admm-relaxed', relaxation: '1' } },
      { name: `with ρ = ${rho}`, settings: { solver: 'admm-relaxed', relaxation: rho } },
      { name: 'alternation', settings: { solver: 'aamm', momentum: 'off' } },
      { name: `with β = ${beta}`, settings: { solver: 'aamm', momentum: beta } },
    ];
    // A recording for each pair: its runs share one exact answer, and ρ or β has only its own pair solved again.
    const pairs = [variants.slice(0, 2), variants.slice(2)];
    const plans = pairs.map((pair): RecordingOptions => {
      const runs = pair.map(({ settings }) => settings);
      return {
        job: onPortrait({ epsilon: epsilon.value, tol: 0.01 }, runs, 0.02),
        show: 'error',
        roughTol: 0.3,
      };
    });
    return recorder.record(plans, (recordings, unfinished) => {
      const outcomes = recordings.flatMap(({ runs }) => [outcome(runs[0]), outcome(runs[1])]);
      report(...outcomes);
      return (now) => {
        for (const [pair, graph] of graphs.entries()) {
          const [recording, members = []] = [recordings[pair], pairs[pair]];
          for (const [index, { name }] of members.entries())
            gallery.show(2 * pair + index, recording?.at(now)?.frames[index], name);
          const series = members.map(({ name, settings }, index) => ({
            name,
            colour: index ? colourOf(settings.solver ?? '') : GREY,
            points: curveOf(recording?.runs[index], 'bound'),
          }));
          graph.show({
            x: { label: 'iterations', domain: [0, ITERATIONS] },
            y: { label: 'certified error (grey levels)', log: true, domain: [0.007, 1000] },
            series,
            description: `Iterations to certify 0.01. ${series.map(({ name }, index) => `${name}: ${outcomes[2 * pair + index] ?? 'running'}`).join('. ')}.`,
            now,
            unfinished,
          });
        }
      };
    });
  });
}
