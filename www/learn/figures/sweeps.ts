/** Jacobi, Gauss-Seidel and successive over-relaxation: in the valley, on a grid, and by their eigenvalues. */
import type { Experiments } from '../../engine/experiments.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure, NumberKnob } from '../kit/figure.ts';
import { Gallery } from '../kit/gallery.ts';
import { type Curve, Graph, type Scene } from '../kit/graph.ts';
import { colourOf, DASHED, GREY, INK } from '../kit/pen.ts';
import { ColourBar, HEAT, type Ramp, square } from '../kit/pixels.ts';
import { Player } from '../kit/player.ts';
import { byIndex, counted, pairs, part } from '../kit/rows.ts';
import { NARROWNESS, VALLEY_START, valleyScene } from './valley.ts';

type SweepHistory = ReturnType<Experiments['gridSweeps']>;

const ITERATIONS = 150;
/** The relaxation that stands for Jacobi's method. */
const JACOBI = 0;
const SOR = colourOf('sor');
const METHODS = [
  { name: 'Jacobi', colour: GREY },
  { name: 'Gauss-Seidel', colour: INK },
  { name: 'SOR', colour: SOR },
];
const SIDE = { label: 'Pixels along a side', symbol: 'n', least: 3, whole: true };
const [LEAST, MOST] = [0.5, 2.1];

function relaxationSlider(figure: Figure, value: number): NumberKnob {
  const regimes = ['crawling', 'ringing', 'fails'];
  return figure.slider('relaxation', value, {
    label: 'Relaxation',
    symbol: 'ω',
    least: LEAST,
    most: MOST,
    marked: true,
    regimes,
  });
}

function markBest(relaxation: NumberKnob, [best = 1]: Float64Array): void {
  relaxation.slider.mark(best, `best, ${best.toFixed(3)}`);
  relaxation.divide(best, 2);
}

const countOf = (run: SweepHistory): string => counted(run.needed[0], run.rate[0]);

function errorScene(runs: SweepHistory[], now: number, more: Curve[] = []): Scene {
  return {
    x: { label: 'iterations', domain: [0, ITERATIONS] },
    y: { label: 'share of the first error', log: true, domain: [1e-8, 10] },
    series: [
      ...METHODS.map((method, index) => ({ ...method, points: byIndex(runs[index]?.errors ?? []) })),
      ...more,
    ],
    rules: [{ axis: 'y', at: 0.001, label: 'target' }],
    description: `Iterations to the target. ${runs.map((run, index) => `${METHODS[index]?.name}: ${countOf(run)}`).join('. ')}.`,
    now,
  };
}

export function valleySweeps(figure: Figure): void {
  const plane = figure.add(new Graph('Each move overshoots the best point on its line', 'tall'));
  const errors = figure.add(new Graph('The error', 'tall'));
  const player = new Player(figure, { last: ITERATIONS, perSecond: 3 });
  const report = figure.findings(
    ...METHODS.map(({ name }) => `Iterations, ${name}`),
    'Rate of SOR',
    'Best rate with momentum',
  );
  const relaxation = relaxationSlider(figure, 1.5);
  const condition = figure.slider('condition', 60, NARROWNESS);

  figure.compute(async () => {
    const sweeps = (omega: number) => figure.recall('valleySweeps', condition.value, omega, ...VALLEY_START);
    const [zigzag, ...runs] = await Promise.all([
      figure.recall('zigzag', condition.value, 0, ...VALLEY_START),
      sweeps(JACOBI),
      sweeps(1),
      sweeps(relaxation.value),
    ]);
    const [, plain, chosen] = runs;
    markBest(relaxation, chosen.best);
    report(...runs.map(countOf), chosen.rate[0]?.toFixed(3), zigzag.rate[2]?.toFixed(3));
    player.show((now) => {
      const stairs = ({ history }: SweepHistory): Point[] =>
        pairs(history)
          .slice(0, now + 1)
          .flatMap(([x, y], k, all): Point[] => [
            [x, all[k - 1]?.[1] ?? y],
            [x, y],
          ]);
      const key = METHODS.slice(1).map((method) => ({ ...method, points: [] }));
      plane.show(
        valleyScene(
          zigzag.contour,
          key,
          `Two staircases after ${now} iterations. That of SOR has far longer stairs.`,
          (pen) => {
            pen.line(stairs(plain), INK, 1);
            pen.line(stairs(chosen), SOR, 2);
            pen.dot(stairs(plain).at(-1) ?? VALLEY_START, INK, 3);
            pen.dot(stairs(chosen).at(-1) ?? VALLEY_START, SOR);
          },
        ),
      );
      errors.show(errorScene(runs, now));
    });
  });
}

export function gridSweeps(figure: Figure): void {
  // An overshoot is an error too, so it is drawn by its size.
  const ramp: Ramp = (share) => HEAT(Math.abs(share));
  const bar = new ColourBar(ramp).name('no error', 'wrong by 1');
  const gallery = figure.add(
    new Gallery('The error drains out through the rim', 'The error on a square', 3).scaled(bar),
  );
  const errors = figure.add(new Graph('Its size'));
  const player = new Player(figure, { last: ITERATIONS, start: 20, perSecond: 8 });
  const report = figure.findings(...METHODS.map(({ name }) => `Iterations, ${name}`));
  const relaxation = relaxationSlider(figure, 1.822);
  const side = figure.slider('side', 31, { ...SIDE, most: 31 });
  gallery.element.classList.add('broad');

  figure.compute(async () => {
    const size = side.value ** 2;
    const runs = await Promise.all(
      [JACOBI, 1, relaxation.value].map((omega) => figure.recall('gridSweeps', side.value, omega)),
    );
    if (runs[0]) markBest(relaxation, runs[0].best);
    report(...runs.map(countOf));
    player.show((now) => {
      for (const [index, { history }] of runs.entries())
        gallery.show(index, square(part(history, size, now), 0, 1, ramp), METHODS[index]?.name ?? '');
      errors.show(errorScene(runs, now));
    });
  });
}

export function youngsCircle(figure: Figure): void {
  const plane = figure.add(new Graph('The eigenvalues of one sweep. The outermost sets the rate', 'tall'));
  const rates = figure.add(new Graph('The rate for every ω. Lower is faster', 'tall'));
  const report = figure.findings(
    'Eigenvalues larger than |ω − 1|',
    'Rate, by Young’s formula',
    'Rate, measured',
  );
  const relaxation = relaxationSlider(figure, 1.3);
  const side = figure.slider('side', 11, { ...SIDE, most: 15 });
  let rate = 1;
  rates.hold({
    label: () => `The relaxation, ${relaxation.value}`,
    at: () => [relaxation.value, rate],
    move: ([omega]) => relaxation.set(Number(omega.toFixed(2))),
  });

  figure.compute(async () => {
    const [rows, curves] = await Promise.all([
      figure.experiment('sweepEigenvalues', side.value, relaxation.value),
      figure.recall('sweepRates', side.value),
    ]);
    const [[radius = 0], [best = 1], eigenvalues] = [rows.radius, rows.best, pairs(rows.eigenvalues)];
    rate = rows.rate[0] ?? 1;
    markBest(relaxation, rows.best);
    report(`${rows.outside[0]} of ${eigenvalues.length}`, rate.toFixed(3), rows.rate[1]?.toFixed(3));
    plane.show({
      x: { label: 'real part', domain: [-1.15, 1.15] },
      y: { label: 'imaginary part', domain: [-1.15, 1.15] },
      toScale: true,
      series: [],
      description: `Eigenvalues in the complex plane. ${rows.outside[0]} lie outside the circle of radius ${radius.toFixed(2)}, on the real axis.`,
      sketch(pen) {
        pen.circle(1, INK);
        pen.circle(radius, GREY, DASHED);
        pen.dots(eigenvalues, SOR, 2.6);
        pen.label([0, 1], 'no progress', INK, [0, 1.8]);
        pen.label([0, -radius], 'radius |ω − 1|', GREY, [0, 1.4]);
        if (relaxation.value >= best) return;
        pen.dot([rate, 0], SOR, 4.5);
        pen.label([rate, 0], 'slowest', SOR, [0.1, -0.8]);
      },
    });
    rates.show({
      x: { label: 'relaxation ω', domain: [LEAST, MOST] },
      y: { label: 'rate', domain: [0.1, 1.15] },
      series: [
        { name: 'whole sweep stretched', colour: GREY, points: pairs(curves.whole), dashed: true },
        { name: 'SOR', colour: SOR, points: pairs(curves.formula) },
        { colour: SOR, points: pairs(curves.measured), marker: 1, scattered: true },
        { name: 'runs of the solver', colour: SOR, points: [], marker: 1, scattered: true },
      ],
      description: `The rate of SOR falls to a sharp minimum at ω = ${best.toFixed(3)}, and then rises to 1 at ω = 2. Stretching the whole sweep gains little.`,
      sketch(pen) {
        pen.box([LEAST, 1], [MOST, 2], 'var(--danger)', 0.12);
        pen.upright(best);
        pen.label([best, 0.1], 'Young’s ω', INK, [0.4, -0.5]);
        pen.upright(1);
        pen.label([1, 0.1], 'Gauss-Seidel', INK, [0, -0.5]);
      },
    });
  });
}
