/** The gap on a picture: how it closes, what it certifies, and where it sits. */
import { significant } from '../../widgets/format.ts';
import type { Axis, Point } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import type { Checkpoint, FigureSession } from '../kit/figure-session.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { colourOf, EXTRA, INK } from '../kit/pen.ts';
import { ColourBar, HEAT, type Picture, square } from '../kit/pixels.ts';
import { Recorder } from '../kit/recorder.ts';
import { iterationOf } from '../kit/recording.ts';
import { curveOf, marginsOf, sampleAt } from '../kit/runs.ts';
import { onPortrait } from './examples.ts';

const ITERATIONS = 300;
const SOLVERS = { aamm: 'AAMM', pdhg: 'PDHG', admm: 'ADMM' };

export function closing(figure: Figure): void {
  const energies = figure.add(new Graph('The energies close in'));
  const errors = figure.add(new Graph('What that proves, and the truth'));
  const recorder = new Recorder(figure, { iterations: ITERATIONS, preview: 6 });
  const report = figure.findings(
    'Stops at iteration',
    'Certified error then',
    'True error then',
    'Ratio of the two then',
    'Least ratio on the way',
  );
  const solver = figure.choice('solver', 'Solver', SOLVERS);
  const epsilon = figure.choice('epsilon', 'Softness ε', { '0': '0', '1': '1' });
  const x: Axis = { label: 'iterations', log: true, domain: [1, ITERATIONS] };

  figure.compute(() => {
    // The solvers run together, so that they share one exact answer and the choice among them costs nothing.
    const [names, colour] = [Object.keys(SOLVERS), colourOf(solver.value)];
    const runs = names.map((solver) => ({ solver }));
    const job = onPortrait({ epsilon: epsilon.value, tol: 0.1 }, runs, epsilon.value === '0' ? 0.005 : 1e-4);
    return recorder.record([{ job, show: 'nothing', roughTol: 1 }], async ([recording], unfinished) => {
      const run = recording?.runs[names.indexOf(solver.value)];
      const end = run?.status && run.samples.at(-1);
      const [last, least] = (await marginsOf(figure, run, 'bound')).ratios;
      if (end)
        report(
          end.iteration,
          ...[end.bound, end.error, last, least].map((value = 0) => significant(value, 2)),
        );
      else report();
      const thousands = (energy: 'primal' | 'dual') =>
        curveOf(run, energy).map(([iteration, value]): Point => [iteration, value / 1000]);
      return (now) => {
        const { primal = 0, dual = 0, bound = 0, error = 0, iteration = 0 } = sampleAt(run, now) ?? {};
        energies.show({
          x,
          y: { label: 'energy (thousands)', domain: [110, 200] },
          series: [
            { name: 'primal', colour, points: thousands('primal'), marker: 0 },
            { name: 'dual', colour: EXTRA, points: thousands('dual'), marker: 1 },
          ],
          description: `At iteration ${iteration} the minimum lies between ${significant(dual, 6)} and ${significant(primal, 6)}.`,
          now,
          unfinished,
        });
        errors.show({
          x,
          y: { label: 'RMS error (grey levels)', log: true, domain: [0.001, 100] },
          series: [
            { name: 'certified', colour, points: curveOf(run, 'bound'), marker: 0 },
            { name: 'true', colour: INK, points: curveOf(run, 'error'), marker: 3 },
          ],
          rules: [{ axis: 'y', at: 0.1, label: 'tolerance' }],
          description: `At iteration ${iteration} the certified error is ${significant(bound)}, and the true one ${significant(error)}.`,
          now,
          unfinished,
        });
      };
    });
  });
}

/** Up to the largest share. The root lets small shares show. */
function glowing(shares: Float32Array): Picture {
  const roots = shares.map(Math.sqrt);
  return square(
    roots,
    0,
    roots.reduce((a, b) => Math.max(a, b)),
    HEAT,
  );
}

export function gapMap(figure: Figure): void {
  const bar = new ColourBar((share) => HEAT(Math.sqrt(share)));
  const gallery = figure.add(
    new Gallery('Bright places are not yet proven', 'A man with a camera', 2).scaled(bar),
  );
  const recorder = new Recorder(figure, { iterations: ITERATIONS, opensAt: 40, preview: 40 });
  const report = figure.findings('Certified error', 'Pixels that hold half the gap');
  const maps = new WeakMap<Checkpoint, { shares: Float32Array; percentage: number; peak: number }>();
  const job = onPortrait({ epsilon: 0, tol: 0.01 }, [{ solver: 'aamm' }]);

  async function atRest(checkpoint: Checkpoint, session: FigureSession): Promise<void> {
    const shares = await session.gapMap();
    const rows = await figure.experiment('concentration', ...shares);
    maps.set(checkpoint, { shares, percentage: rows.percentage[0] ?? 0, peak: rows.peak[0] ?? 0 });
  }

  figure.compute(() =>
    recorder.record([{ job, show: 'result', atRest }], ([recording]) => (now) => {
      const checkpoint = recording?.at(now);
      const map = checkpoint && maps.get(checkpoint);
      if (!checkpoint || !map) return;
      gallery.show(0, checkpoint.frames[0], `iteration ${iterationOf(checkpoint)}`);
      gallery.show(1, glowing(map.shares), 'share of the gap');
      bar.name('none of the gap', `${significant(map.peak, 2)} × the mean pixel’s share`);
      report(
        significant(sampleAt(checkpoint.runs[0], now)?.bound ?? 0, 2),
        `${significant(map.percentage, 2)}%`,
      );
    }),
  );
}
