/** Descent on a picture, whose eigenvectors are cosines. */
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import { FigureSession } from '../kit/figure-session.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { INK } from '../kit/pen.ts';
import { errorBar, levelsOf, square } from '../kit/pixels.ts';
import { Player } from '../kit/player.ts';
import { part } from '../kit/rows.ts';
import { DESCENTS, PORTRAIT } from './examples.ts';

const SIDE = 48;
const ITERATIONS = 60;
/** The error, in grey levels, that is drawn white. */
const REACH = 32;
const METHODS = ['plain', 'nesterov'] as const;

const percent = (share = 0): string => `${(100 * share).toFixed(1)}%`;

export function cosines(figure: Figure): void {
  const examples = figure.add(
    new Gallery('Four of the eigenvectors, and what a plain step leaves of each', 'A cosine', 4, 'wide'),
  );
  const wrong = figure.add(
    new Gallery('What is still wrong', 'The error on a man’s head', 2).scaled(errorBar(128 / REACH)),
  );
  const bands = figure.add(new Graph('The same error, cosine by cosine'));
  const player = new Player(figure, { last: ITERATIONS, start: 30, perSecond: 5 });
  const report = figure.findings('Condition number', 'Error left, gradient descent', 'Error left, Nesterov');
  const weight = figure.slider('weight', 12, {
    label: 'Smoothing',
    symbol: 's',
    least: 1,
    most: 100,
    curve: 'log',
    digits: 2,
  });
  const session = new FigureSession(figure);
  let pixels: number[] | undefined;
  examples.element.classList.add('small-pictures');

  figure.compute(async () => {
    const job = { source: { ...PORTRAIT, shrink: 4 }, runs: [{ lambda: '0' }] };
    pixels ??= levelsOf((await session.start(job, 'result')).input);
    const rows = await figure.experiment('cosines', weight.value, ...pixels);
    const spectrum = (row: Float64Array, iteration: number): Point[] =>
      Array.from(part(row, SIDE - 1, iteration), (size, band) => [band + 1, size]);
    for (const [index, kept] of rows.kept.entries())
      examples.show(index, square(part(rows.examples, SIDE * SIDE, index), -1, 1), percent(kept));
    player.show((now) => {
      report(rows.condition[0], percent(rows.plainLeft[now]), percent(rows.nesterovLeft[now]));
      for (const [index, method] of METHODS.entries())
        wrong.show(index, square(part(rows[method], SIDE * SIDE, now), -REACH, REACH), DESCENTS[method].name);
      bands.show({
        x: { label: 'half-waves across the picture: broad to fine', domain: [0, SIDE] },
        y: { label: 'size of the error', log: true, domain: [0.001, 1000] },
        series: [
          { name: 'at the start', colour: INK, points: spectrum(rows.plainBands, 0), dashed: true },
          ...METHODS.map((method) => ({
            ...DESCENTS[method],
            points: spectrum(rows[`${method}Bands`], now),
          })),
        ],
        description: `The error by frequency after ${now} iterations. The fine cosines go first.`,
      });
    });
  });
}
