/** Finding where two lines cross: by relaxed reflections, and by projections with momentum. */
import type { Experiments } from '../../engine/experiments.ts';
import { significant } from '../../widgets/format.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure, NumberKnob } from '../kit/figure.ts';
import { type Curve, Graph, type Scene } from '../kit/graph.ts';
import { DASHED, EXTRA, GREY, INK, type Pen } from '../kit/pen.ts';
import { Player } from '../kit/player.ts';
import { against, byIndex, chunks, pairs } from '../kit/rows.ts';
import { MOMENTUM, RELAXATION } from './subjects.ts';

type Rows = ReturnType<Experiments['crossing']>;

const ITERATIONS = 60;
const ORIGIN: Point = [0, 0];

const PULL = { label: 'Pull', symbol: 's', least: 0, most: 0.3, digits: 2 };

/** Adds the angle and the start, which every figure here has, and gives the way to run the experiment. */
function setUp(figure: Figure, planes: Graph[]) {
  const angle = figure.slider('angle', 20, { label: 'Angle in degrees', least: 5, most: 60, whole: true });
  let start: Point = [0.7, 0.75];
  for (const plane of planes) {
    plane.hold({
      label: () => `The start, at ${start.map((part) => part.toFixed(2)).join(', ')}`,
      at: () => start,
      move(to) {
        start = to;
        figure.changed();
      },
    });
  }
  return (relaxation = 1, pull = 0, momentum = 0) =>
    figure.experiment('crossing', angle.value, pull, relaxation, momentum, ...start);
}

function plane(rows: Rows, series: Curve[], now: Point, sketch: (pen: Pen) => void): Scene {
  return {
    x: { label: 'x', domain: [-1.2, 1.2] },
    y: { label: 'y', domain: [-1.1, 1.1] },
    toScale: true,
    series,
    description: `Two lines that cross at the origin, and a path that has come to ${now.map((part) => significant(part, 2)).join(', ')}.`,
    sketch(pen) {
      for (const [index, [x, y]] of pairs(rows.directions).entries()) {
        pen.line(
          [
            [-9 * x, -9 * y],
            [9 * x, 9 * y],
          ],
          INK,
          1.25,
        );
        pen.label([-1.1 * x, -1.1 * y], index ? 'B' : 'A', INK, [0, index ? 1.3 : -0.6]);
      }
      sketch(pen);
    },
  };
}

/** The path so far, and how the next step is made. */
function reflections(figure: Figure, rows: Rows, iteration: number): Scene {
  const steps = chunks(pairs(rows.reflections), 4);
  const [now = ORIGIN, once = ORIGIN, twice = ORIGIN, next = ORIGIN] = steps[iteration] ?? [];
  const path = steps.slice(0, iteration + 1).map(([point = ORIGIN]) => point);
  const colour = figure.colour('admm-relaxed');
  const key = [
    { name: 'mirror in B, then in A', colour: GREY, points: [], dashed: true },
    { name: 'the steps', colour, points: [] },
  ];
  return plane(rows, key, now, (pen) => {
    pen.line([now, once, twice], GREY, 1.5, DASHED);
    pen.line([now, twice], colour, 1, { opacity: 0.4 });
    pen.line(path, colour);
    for (const point of path) pen.dot(point, colour, 1.6);
    for (const point of [once, twice]) pen.dot(point, GREY, 3, true);
    pen.arrow(now, next, colour, 2.5);
    if (Math.hypot(...now) < 0.4) return;
    pen.label(now, 'w', INK, [1.1, -0.9]);
    pen.label(twice, 'Tw');
  });
}

function projections(figure: Figure, rows: Rows, iteration: number): Scene {
  const steps = chunks(pairs(rows.projections), 3).slice(0, iteration);
  const [foot = ORIGIN] = pairs(rows.foot);
  const colour = figure.colour('aamm');
  const key = [
    { name: 'onto A, then onto B', colour, points: [] },
    { name: 'the leap', colour: EXTRA, points: [] },
  ];
  return plane(rows, key, steps.at(-1)?.[1] ?? foot, (pen) => {
    pen.line([pairs(rows.reflections)[0] ?? foot, foot, ...steps.flat()], colour);
    for (const [, y = ORIGIN, ahead = ORIGIN] of steps) pen.line([y, ahead], EXTRA, 3);
    pen.dot(steps.at(-1)?.[1] ?? foot, colour, 3);
  });
}

/** Charts the rate for every value of a knob, marks the best on it, and gives that. */
function showRates(
  graph: Graph,
  knob: NumberKnob,
  label: string,
  colour: string,
  rates: Point[],
  rate: number,
): string {
  const [best, bestRate] = rates.reduce((a, b) => (b[1] < a[1] ? b : a));
  const breaks = rates.find(([, rate]) => rate >= 1 - 1e-9)?.[0];
  knob.slider.mark(best, 'best');
  graph.show({
    x: { label, domain: [0, rates.at(-1)?.[0] ?? 1] },
    y: { label: 'measured rate', domain: [0.5, 1.15] },
    series: [{ colour, points: rates }],
    rules: [{ axis: 'y', at: 1, label: '' }],
    description: `The rate is best, ${bestRate.toFixed(3)}, at ${significant(best)}. ${breaks ? `It reaches 1 at ${significant(breaks)}.` : 'It stays below 1.'}`,
    sketch(pen) {
      pen.dot([knob.value, rate], colour, 5);
      if (!breaks) return;
      pen.box([breaks, 0], [9, 9], 'var(--danger)', 0.12);
      pen.label([breaks, 0.5], 'fails', INK, [0.4, -0.5]);
    },
  });
  return significant(best);
}

function relaxedRates(figure: Figure, graph: Graph, knob: NumberKnob, rows: Rows): string {
  const rates = against(rows.relaxations, rows.relaxedRates);
  return showRates(graph, knob, 'relaxation ρ', figure.colour('admm-relaxed'), rates, rows.rate[0] ?? 1);
}

export function mirrors(figure: Figure): void {
  const graph = figure.add(new Graph('Drag the ring to move the start', 'tall'));
  const distances = figure.add(new Graph('The error', 'tall'));
  const player = new Player(figure, { last: ITERATIONS, start: 0, perSecond: 3 });
  const run = setUp(figure, [graph]);
  const colour = figure.colour('admm-relaxed');

  figure.compute(async () => {
    const rows = await run();
    const points = byIndex(chunks(rows.reflections, 8).map(([x = 0, y = 0]) => Math.hypot(x, y)));
    const rate = rows.rate[0]?.toFixed(3) ?? '';
    figure.report({ Rate: rate });
    player.show((iteration) => {
      graph.show(reflections(figure, rows, iteration));
      distances.show({
        x: { label: 'iterations', domain: [0, ITERATIONS] },
        y: { label: 'distance to the crossing', log: true, domain: [1e-4, 2] },
        series: [{ colour, points }],
        description: `Each iteration multiplies the distance by ${rate}.`,
        sketch: (pen) => pen.dot(points[iteration] ?? ORIGIN, colour),
      });
    });
  });
}

export function stretching(figure: Figure): void {
  const graph = figure.add(new Graph('The path', 'tall'));
  const rates = figure.add(new Graph('The share of the error that survives a step', 'tall'));
  const player = new Player(figure, { last: ITERATIONS, perSecond: 4 });
  const relaxation = figure.slider('relaxation', 2, RELAXATION);
  const pull = figure.slider('pull', 0, PULL);
  const run = setUp(figure, [graph]);

  figure.compute(async () => {
    const rows = await run(relaxation.value, pull.value);
    figure.report({
      Rate: rows.rate[0]?.toFixed(3) ?? '',
      'Best ρ': relaxedRates(figure, rates, relaxation, rows),
    });
    player.show((iteration) => graph.show(reflections(figure, rows, iteration)));
  });
}

export function sideBySide(figure: Figure): void {
  const panel = (title: string): Graph => figure.add(new Graph(title, 'half'));
  const [left, right] = [panel('Relaxation stretches this step'), panel('Momentum repeats the last step')];
  const [leftRates, rightRates] = [panel('Every ρ'), panel('Every β')];
  const player = new Player(figure, { last: ITERATIONS, perSecond: 4 });
  const relaxation = figure.slider('relaxation', 1.5, RELAXATION);
  const momentum = figure.slider('momentum', 0.5, { ...MOMENTUM, most: 1.6 });
  const pull = figure.slider('pull', 0, PULL);
  const run = setUp(figure, [left, right]);

  figure.compute(async () => {
    const rows = await run(relaxation.value, pull.value, momentum.value);
    const [relaxed = 1, extrapolated = 1] = rows.rate;
    const rates = against(rows.momenta, rows.momentumRates);
    figure.report({
      'Rate with ρ': relaxed.toFixed(3),
      'Best ρ': relaxedRates(figure, leftRates, relaxation, rows),
      'Rate with β': extrapolated.toFixed(3),
      'Best β': showRates(rightRates, momentum, 'momentum β', figure.colour('aamm'), rates, extrapolated),
    });
    player.show((iteration) => {
      left.show(reflections(figure, rows, iteration));
      right.show(projections(figure, rows, iteration));
    });
  });
}
