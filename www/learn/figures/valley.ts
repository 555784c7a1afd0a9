/** Alternating minimisation in a valley: its path, its error, and its rate for every β. */
import { significant } from '../../widgets/format.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import { Graph } from '../kit/graph.ts';
import { EXTRA, GREY, INK, type Pen } from '../kit/pen.ts';
import { Player } from '../kit/player.ts';
import { against, byIndex, chunks, pairs, settles } from '../kit/rows.ts';

const ITERATIONS = 150;
const MOST_MOMENTUM = 1.2;
/** How near the best β still counts as critical. */
const CRITICAL_BAND = 0.015;
const SIZES_OF_CONTOURS = [0.15, 0.4, 0.7, 1.1, 1.6, 2.3, 3.2, 4.4, 6];

const MOMENTUM = { label: 'Momentum', symbol: 'β', least: 0, most: MOST_MOMENTUM };
const NARROWNESS = {
  label: 'Narrowness',
  symbol: 'κ',
  least: 10,
  most: 1000,
  curve: 'log',
  digits: 2,
} as const;

function regime(momentum: number, [critical = 0, breaking = 0]: Float64Array): string {
  if (momentum >= breaking) return 'Diverging';
  if (Math.abs(momentum - critical) <= CRITICAL_BAND) return 'Critical';
  return momentum < critical ? 'Crawling' : 'Ringing';
}

/** `path` holds x, y and ȳ up to the iteration on show. */
function drawPath(pen: Pen, path: number[][], colour: string): void {
  for (const [index, [x = 0, y = 0, ahead = 0]] of path.entries()) {
    const [nextX, nextY] = path[index + 1] ?? [];
    const isLast = nextX === undefined || nextY === undefined;
    if (!isLast)
      pen.line(
        [
          [x, ahead],
          [nextX, ahead],
          [nextX, nextY],
        ],
        colour,
        1.6,
      );
    if (ahead !== y)
      pen.line(
        [
          [x, y],
          [x, ahead],
        ],
        EXTRA,
        3,
      );
    pen.dot([x, y], colour, isLast ? 4 : 1.4);
    if (isLast && ahead !== y) pen.dot([x, ahead], EXTRA, 3.5, true);
  }
}

/** Without `firstMomentum` it has none, so that the reader can predict what it will do. */
export function valley(figure: Figure, firstMomentum?: number): void {
  const plane = figure.add(new Graph('The path. Drag the ring to move the start', 'tall'));
  const errors = figure.add(new Graph('The error', 'tall'));
  const player = new Player(figure, { last: ITERATIONS, perSecond: 6 });
  const momentum =
    firstMomentum === undefined ? undefined : figure.slider('momentum', firstMomentum, MOMENTUM);
  const condition = figure.slider('condition', 60, NARROWNESS);
  const colour = figure.colour('aamm');
  let start: Point = [-1.25, -0.9];
  plane.hold({
    label: () => `The start, at x = ${start[0].toFixed(2)}, y = ${start[1].toFixed(2)}`,
    at: () => start,
    move(to) {
      start = to;
      figure.changed();
    },
  });

  figure.compute(async () => {
    const beta = momentum?.value ?? 0;
    const rows = await figure.experiment('zigzag', condition.value, beta, ...start);
    const [path, contour] = [chunks(rows.path, 3), pairs(rows.contour)];
    const [chosen, plain] = [byIndex(rows.distances), byIndex(rows.plainDistances)];
    const name = regime(beta, rows.landmarks);
    momentum?.slider.mark(rows.landmarks[0], `best, ${rows.landmarks[0]?.toFixed(3)}`);
    figure.report({
      Regime: name,
      'Iterations to 0.001': settles(chosen, 0.001),
      ...(momentum && { 'Without momentum': settles(plain, 0.001) }),
    });
    player.show((iteration) => {
      const [x = 0, y = 0] = path[iteration] ?? [];
      plane.show({
        x: { label: 'x', domain: [-1.35, 0.7] },
        y: { label: 'y', domain: [-1.05, 0.55] },
        toScale: true,
        series: [
          { name: 'exact solves for x, then y', colour, points: [] },
          { name: momentum && 'momentum: the leap from y to ȳ', colour: EXTRA, points: [] },
        ],
        description: `A staircase path along a diagonal valley, with its minimum at the origin. After ${iteration} iterations it is at x = ${significant(x)}, y = ${significant(y)}.`,
        sketch(pen) {
          for (const size of SIZES_OF_CONTOURS) {
            const points = contour.map(([x, y]): Point => [size * x, size * y]);
            pen.area(points, colour, 0.03, { stroke: GREY, 'stroke-opacity': 0.45 });
          }
          drawPath(pen, path.slice(0, iteration + 1), colour);
          pen.dot([0, 0], INK, 2);
          pen.label([0, 0], 'minimum', INK, [0.7, 1.4]);
        },
      });
      errors.show({
        x: { label: 'iterations', domain: [0, ITERATIONS] },
        y: { label: 'distance to the minimum', log: true, domain: [1e-8, 100] },
        series: [
          { name: momentum && 'no momentum', colour: GREY, points: plain, dashed: true },
          { name: momentum && `β = ${beta}`, colour, points: chosen },
        ],
        rules: [{ axis: 'y', at: 0.001, label: 'target' }],
        description: `The distance on a log scale. It is ${name.toLowerCase()}, and ends at ${significant(rows.distances.at(-1) ?? 0)}.`,
        sketch: (pen) => pen.dot(chosen[iteration] ?? [0, 0], colour),
      });
    });
  });
}

export function valleyRates(figure: Figure): void {
  const graph = figure.add(
    new Graph('The share of the error that survives an iteration. Lower is faster', 'tall'),
  );
  const momentum = figure.slider('momentum', 0.3, MOMENTUM);
  const condition = figure.slider('condition', 60, NARROWNESS);
  const colour = figure.colour('aamm');
  let rate = 1;
  graph.hold({
    label: () => `The momentum, ${momentum.value}`,
    at: () => [momentum.value, rate],
    move: ([beta]) => momentum.set(Number(beta.toFixed(3))),
  });

  figure.compute(async () => {
    const run = (share: number) => figure.experiment('zigzag', share * condition.value, momentum.value, 1, 1);
    const [rows, ...wider] = await Promise.all([run(1), run(1 / 2), run(1 / 4)]);
    const [critical = 0, breaking = 0, papers = 0] = rows.landmarks;
    const [, plain = 0, best = 0] = rows.rate;
    const [low, high] = [0.4, 1.15];
    rate = rows.rate[0] ?? 1;
    momentum.slider.mark(critical, 'best');
    figure.report({
      Regime: regime(momentum.value, rows.landmarks),
      Rate: rate.toFixed(3),
      'Without momentum': plain.toFixed(3),
      'Best rate': best.toFixed(3),
      'Best β': critical.toFixed(3),
      'The paper’s β': papers.toFixed(3),
    });
    const measured = against(
      rows.momenta.filter((_, index) => index % 10 === 0),
      rows.measuredRates,
    );
    graph.show({
      x: { label: 'momentum β', domain: [0, MOST_MOMENTUM] },
      y: { label: 'rate', domain: [low, high] },
      series: [
        ...wider.map(({ momenta, rates }, index) => ({
          name: index ? undefined : 'two wider valleys',
          colour: GREY,
          points: against(momenta, rates),
          dashed: true,
        })),
        { name: 'the formula', colour, points: against(rows.momenta, rows.rates) },
        { name: 'measured on runs', colour, points: measured, marker: 1, scattered: true },
      ],
      rules: [{ axis: 'y', at: 1, label: '' }],
      description: `The rate falls from ${plain.toFixed(3)} to a sharp minimum of ${best.toFixed(3)} at β = ${critical.toFixed(2)}, then rises, and passes 1 at β = ${breaking.toFixed(2)}.`,
      sketch(pen) {
        pen.box([critical, low], [breaking, high], EXTRA, 0.07);
        pen.box([breaking, low], [2, high], 'var(--danger)', 0.16);
        pen.upright(critical);
        pen.label([critical / 2, high], 'crawling', INK, [0, 1.3]);
        pen.label([critical, low], 'critical', INK, [-0.4, -0.5]);
        pen.label([(critical + Math.min(breaking, MOST_MOMENTUM)) / 2, high], 'ringing', INK, [0, 1.3]);
        if (breaking < MOST_MOMENTUM) pen.label([MOST_MOMENTUM, low], 'diverging', INK, [-0.3, -0.5]);
      },
    });
  });
}
