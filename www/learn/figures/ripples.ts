/** The ripples that momentum makes on a thumbnail, and what a restart does to them. */
import type { Job, Settings } from '../../engine/types.ts';
import type { Figure } from '../kit/figure.ts';
import { Graph } from '../kit/graph.ts';
import { colourOf, EXTRA } from '../kit/pen.ts';
import { Recorder } from '../kit/recorder.ts';
import { curveOf, marginsOf, outcome } from '../kit/runs.ts';
import { ERROR_AXIS, onPortrait, STRENGTH } from './examples.ts';

const ITERATIONS = 600;
const RESTARTS = { objective: 'The energy gets worse', gap: 'The gap has fallen 100-fold' };

export function onThumbnail(lambda: number, runs: Settings[]): Job {
  const portrait = onPortrait({ lambda, epsilon: 0, tol: 0.01 }, runs, 1e-4);
  return { ...portrait, source: { ...portrait.source, shrink: 8 } };
}

export function ripples(figure: Figure): void {
  const graph = figure.add(new Graph('Each curve ends where it certifies 0.01', 'tall'));
  const recorder = new Recorder(figure, { iterations: ITERATIONS, preview: 40 });
  const report = figure.findings(
    'Iterations',
    'Rises of the error',
    'Iterations with restarts',
    'Rises with restarts',
  );
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 40 });
  const restart = figure.choice('restart', 'Restart when', RESTARTS);

  figure.compute(() => {
    // Both rules run, so that the choice between them costs nothing.
    const rules = Object.keys(RESTARTS);
    const runs = [{ solver: 'aamm' }, ...rules.map((restart) => ({ solver: 'aamm', restart }))];
    const job = onThumbnail(lambda.value, runs);
    return recorder.record([{ job, show: 'nothing', roughTol: 0.04 }], async ([recording], unfinished) => {
      const [free, restarted] = [0, 1 + rules.indexOf(restart.value)].map((run) => recording?.runs[run]);
      const [rises, fewer] = await Promise.all(
        [free, restarted].map(async (run) => (await marginsOf(figure, run, 'bound')).rises[0]),
      );
      report(outcome(free), rises, outcome(restarted), fewer);
      return (now) =>
        graph.show({
          x: { label: 'iterations', domain: [0, ITERATIONS] },
          y: { ...ERROR_AXIS, domain: [1e-5, 30] },
          series: [
            { name: 'momentum', colour: colourOf('aamm'), points: curveOf(free, 'error') },
            { name: 'with restarts', colour: EXTRA, points: curveOf(restarted, 'error'), marker: 1 },
          ],
          description: `The error rises ${rises} times with momentum alone, and ${fewer} times with restarts.`,
          now,
          unfinished,
        });
    });
  });
}
