/** The gap on a picture: how it closes, what it certifies, and where it sits. */
import { significant } from '../../widgets/format.ts';
import type { Figure } from '../kit/figure.ts';
import { curveOf, Film, sampleAt } from '../kit/film.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { EXTRA, INK } from '../kit/pen.ts';
import { onPortrait } from './subjects.ts';

const ITERATIONS = 300;
const EXACT_TOL = 0.005;

export function closing(figure: Figure): void {
  const energies = figure.add(new Graph('The energies close in'));
  const errors = figure.add(new Graph('What that proves, and the truth'));
  const film = new Film(figure, ITERATIONS, 4);
  const solver = figure.choice('solver', 'Solver', {
    aamm: 'AAMM',

    pdhg: 'PDHG',
    admm: 'ADMM',
  });
  const epsilon = figure.choice('epsilon', 'Softness ε', { '0': '0', '1': '1' });

  figure.compute(async () => {
    const colour = figure.colour(solver.value);
    const x = { label: 'iterations', log: true, domain: [1, ITERATIONS] as [number, number] };
    const job = onPortrait(
      { epsilon: epsilon.value, tol: 0.1 },
      [{ solver: solver.value }],
      EXACT_TOL / (epsilon.value === '0' ? 1 : 50),
    );
    const [lane] = await film.record(job, 'nothing', {
      draw([lane], _, iteration) {
        const {
          primal = 0,
          dual = 0,
          bound = 0,
          error = 0,
          iteration: at = 0,
        } = sampleAt(lane, iteration) ?? {};
        energies.show({
          x,
          y: { label: 'energy (thousands)', domain: [110, 200] },
          series: [
            { name: 'primal', colour, points: curveOf(lane, ({ primal = 0 }) => primal / 1000), marker: 0 },
            { name: 'dual', colour: EXTRA, points: curveOf(lane, ({ dual = 0 }) => dual / 1000), marker: 1 },
          ],
          description: `At iteration ${at} the minimum lies between ${significant(dual, 6)} and ${significant(primal, 6)}.`,
          sketch: (pen) => pen.upright(at),
        });
        errors.show({
          x,
          y: { label: 'RMS error (grey levels)', log: true, domain: [0.001, 100] },
          series: [
            { name: 'certified', colour, points: curveOf(lane, ({ bound }) => bound), marker: 0 },
            { name: 'true', colour: INK, points: curveOf(lane, ({ error }) => error), marker: 3 },
          ],
          rules: [{ axis: 'y', at: 0.1, label: 'tolerance' }],
          description: `At iteration ${at} the certified error is ${significant(bound)}, and the true one ${significant(error)}.`,
          sketch: (pen) => pen.upright(at),
        });
      },
    });
    const { iteration = 0, bound = 0, error = 0 } = lane?.samples.at(-1) ?? {};
    const margins = curveOf(lane, ({ bound, error = 0 }) => bound / error).map(([, margin]) => margin);
    figure.report({
      'Stops at iteration': String(iteration),
      'Certified error then': significant(bound, 2),
      'True error then': significant(error, 2),
      'Least ratio of the two': significant(Math.min(...margins), 2),
    });
  });
}

/** Black to orange to white, up to the largest share. The root lets small shares show. */
function glowing(shares: Float32Array): Uint8ClampedArray<ArrayBuffer> {
  const most = shares.reduce((a, b) => Math.max(a, b));
  const rgba = new Uint8ClampedArray(4 * shares.length);
  for (const [index, share] of shares.entries()) {
    const heat = Math.sqrt(share / most);
    rgba.set([640 * heat, 400 * heat - 50, 640 * heat - 385, 255], 4 * index);
  }
  return rgba;
}

/** The percentage of the pixels that hold half of the total. */
function concentration(shares: Float32Array): number {
  let rest = shares.reduce((a, b) => a + b) / 2;
  const count = shares
    .toSorted()
    .reverse()
    .findIndex((share) => {
      rest -= share;
      return rest <= 0;
    });
  return (100 * (count + 1)) / shares.length;
}

export function gapMap(figure: Figure): void {
  const gallery = figure.add(new Gallery('Bright places are not yet proven', 'A man with a camera', 2));
  const film = new Film(figure, ITERATIONS, 40);

  figure.compute(async () => {
    const maps = new Map<number, Float32Array>();
    await film.record(onPortrait({ epsilon: 0, tol: 0.01 }, [{ solver: 'aamm' }]), 'result', {
      atStop: async (iteration) => void maps.set(iteration, await film.solving.gapMap()),
      draw([lane], shot, iteration) {
        const shares = maps.get(iteration);
        if (!shot || !shares) return;
        gallery.show(0, shot.frames[0], `the picture at iteration ${iteration}`);
        gallery.show(
          1,
          { ...shot.picture, pixels: { rgba: glowing(shares) } },
          'each pixel’s share of the gap',
        );
        figure.report({
          'Certified error': significant(sampleAt(lane, iteration)?.bound ?? 0, 2),
          'Pixels that hold half the gap': `${significant(concentration(shares), 2)}%`,
        });
      },
    });
  });
}
