/** Momentum on a picture: the race, the theorems, the condition number, and ripples. */
import type { Lane } from '../../engine/session.ts';
import type { Settings } from '../../engine/types.ts';
import { significant } from '../../widgets/format.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import { curveOf, Film, outcome, sampleAt } from '../kit/film.ts';
import { Gallery } from '../kit/gallery.ts';
import { type Curve, Graph } from '../kit/graph.ts';
import { EXTRA, GREY, INK } from '../kit/pen.ts';
import { settles } from '../kit/rows.ts';
import { Solving } from '../kit/solving.ts';
import { onPortrait, STRENGTH } from './subjects.ts';

const ITERATIONS = 300;
const WITHOUT_AND_WITH: Settings[] = [{ solver: 'aamm', momentum: 'off' }, { solver: 'aamm' }];

const ERROR_AXIS = { label: 'true RMS error (grey levels)', log: true };

const errorOf = (lane: Lane | undefined): Point[] => curveOf(lane, ({ error }) => error);

function rises(lane: Lane | undefined): number {
  return errorOf(lane).filter(([, error], index, all) => error > (all[index - 1]?.[1] ?? error)).length;
}

function pair(figure: Figure, plain: Point[], fast: Point[]): Curve[] {
  return [
    { name: 'no momentum', colour: GREY, points: plain, marker: 1 },
    { name: 'momentum', colour: figure.colour('aamm'), points: fast, marker: 0 },
  ];
}

export function race(figure: Figure): void {
  const gallery = figure.add(new Gallery('Without momentum, and with it', 'A man with a camera', 2));
  const graph = figure.add(new Graph('How far each is from the answer'));
  const film = new Film(figure, ITERATIONS, 30);
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 60 });
  const show = figure.choice('show', 'Show', { error: 'What is still wrong', result: 'The pictures' });

  figure.compute(async () => {
    const job = onPortrait({ lambda: lambda.value, epsilon: 0, tol: 0.2 }, WITHOUT_AND_WITH, 0.01);
    const [plain, fast] = await film.record(job, show.value, {
      draw([plain, fast], shot, iteration) {
        const [slow, quick] = [plain, fast].map((lane) =>
          significant(sampleAt(lane, iteration)?.error ?? 0, 2),
        );
        gallery.show(0, shot?.frames[0], `no momentum: ${slow}`);
        gallery.show(1, shot?.frames[1], `momentum: ${quick}`);
        graph.show({
          x: { label: 'iterations', domain: [0, ITERATIONS] },
          y: { ...ERROR_AXIS, domain: [0.005, 30] },
          series: pair(figure, errorOf(plain), errorOf(fast)),
          description: `At iteration ${iteration} the error is ${slow} without momentum, and ${quick} with it.`,
          sketch: (pen) => pen.upright(iteration),
        });
      },
    });
    figure.report({
      'Iterations to an error of 0.1, without': settles(errorOf(plain), 0.1),
      'With momentum': settles(errorOf(fast), 0.1),
    });
  });
}

export function theorems(figure: Figure): void {
  const graphs = ['A power of k is straight here', 'A linear rate is straight here'].map((title) =>
    figure.add(new Graph(title, 'tall')),
  );
  const epsilon = figure.choice('epsilon', 'Softness ε', { '0': '0', '1': '1', '10': '10' });
  const solving = new Solving(figure);

  figure.compute(async () => {
    // At ε = 0 a tighter answer to compare with would take seconds.
    const [tol, exactTol] = epsilon.value === '0' ? [0.03, 0.005] : [0, 1e-6];
    const job = onPortrait(
      { epsilon: epsilon.value, tol, iterations: ITERATIONS },
      WITHOUT_AND_WITH,
      exactTol,
    );
    const { lanes } = await solving.start(job, 'nothing');
    const squared = (measure: 'error' | 'promise'): Curve[] => {
      const [plain = [], fast = []] = lanes.map((lane) =>
        curveOf(lane, (sample) => sample[measure] && sample[measure] ** 2),
      );
      return pair(figure, plain, fast);
    };
    const promised = squared('promise').map(({ colour, points }) => ({ colour, points, dashed: true }));
    const key = { name: 'the theorem’s bound for each', colour: INK, points: [], dashed: true };
    const margins = lanes.flatMap((lane) =>
      // Smaller errors are those of the answer that it is compared with.
      curveOf(lane, ({ promise, error = 0 }) =>
        promise && error > 1e-5 ? (promise / error) ** 2 : undefined,
      ),
    );
    const fall = (lane: Lane | undefined, measure: 'error' | 'promise'): string => {
      const [early = 0, late = 0] = [2, 20].map((iteration) => sampleAt(lane, iteration)?.[measure]);
      return `÷ ${significant((early / late) ** 2, 2)}`;
    };
    figure.report({
      'Bound without': fall(lanes[0], 'promise'),
      'Measured without': fall(lanes[0], 'error'),
      'Bound with momentum': fall(lanes[1], 'promise'),
      'Measured with momentum': fall(lanes[1], 'error'),
      'Least ratio of bound to error': significant(Math.min(...margins.map(([, margin]) => margin)), 2),
    });
    for (const [index, graph] of graphs.entries()) {
      graph.show({
        x: {
          label: index ? 'iterations k' : 'iterations k, on a log scale',
          log: !index,
          domain: [1 - index, ITERATIONS],
        },
        y: { label: 'mean squared error', log: true, domain: [1e-7, 1e5] },
        series: [...promised, ...squared('error'), key],
        description: `Measured errors and the theorems’ bounds at ε = ${epsilon.value}. The findings below give their falls.`,
      });
    }
  });
}

export function conditioning(figure: Figure): void {
  const graph = figure.add(new Graph('Each marker is a run on the picture, labelled with its ε', 'tall'));
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 60 });
  const solving = new Solving(figure);

  figure.compute(async () => {
    const strength = lambda.value;
    const runs: { epsilon: number; condition: number; counts: number[] }[] = [];
    const curve = (lane: number): Point[] =>
      runs.map(({ condition, counts }) => [condition, counts[lane] ?? 0]);
    for (const epsilon of [10, 3, 1, 0.3, 0.1]) {
      const [condition = 0] = (await figure.experiment('condition', strength, epsilon)).condition;
      const { lanes } = await solving.start(
        onPortrait({ lambda: strength, epsilon, tol: 0.01 }, WITHOUT_AND_WITH),
        'nothing',
      );
      runs.push({ epsilon, condition, counts: lanes.map((lane) => Number(outcome(lane))) });
      const guide = (lane: number, power: number): Point[] => {
        const [[x, y] = [1, 1]] = curve(lane);
        return [
          [x, y],
          [1000 * x, y * 1000 ** power],
        ];
      };
      graph.show({
        x: { label: 'condition number κ', log: true, domain: [6, 10_000] },
        y: { label: 'iterations to certify 0.01', log: true, domain: [3, 5000] },
        series: [
          { name: 'growth like κ', colour: GREY, points: guide(0, 1), dashed: true },
          { name: 'growth like √κ', colour: figure.colour('aamm'), points: guide(1, 0.5), dashed: true },
          ...pair(figure, curve(0), curve(1)).map((each) => ({ ...each, scattered: true })),
        ],
        description: runs
          .map(
            ({ epsilon, condition, counts }) =>
              `At ε = ${epsilon}, κ is ${significant(condition)}: ${counts.join(' iterations without momentum and ')} with it.`,
          )
          .join(' '),
        sketch(pen) {
          for (const { epsilon, condition, counts } of runs)
            pen.label([condition, counts[1] ?? 0], String(epsilon), INK, [0, 1.6]);
        },
      });
      await figure.checkpoint();
    }
    const growth = (lane: number): string => `${curve(lane)[0]?.[1]} → ${curve(lane).at(-1)?.[1]}`;
    figure.report({
      'κ, from ε = 10 to 0.1': `${significant(runs[0]?.condition ?? 0)} → ${significant(runs.at(-1)?.condition ?? 0)}`,
      'Iterations without': growth(0),
      'Iterations with momentum': growth(1),
    });
  });
}

export function ripples(figure: Figure): void {
  const graph = figure.add(new Graph('Each curve ends where it certifies 0.01', 'tall'));
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 40 });
  const restart = figure.choice('restart', 'Restart when', {
    objective: 'The energy gets worse',
    gap: 'The gap has fallen 100-fold',
  });
  const solving = new Solving(figure);

  figure.compute(async () => {
    const lanes: Settings[] = [{ solver: 'aamm' }, { solver: 'aamm', restart: restart.value }];
    const job = onPortrait({ lambda: lambda.value, epsilon: 0, tol: 0.01, iterations: 600 }, lanes, 1e-4);
    const thumbnail = { ...job.source, shrink: 8 };
    const [free, restarted] = (await solving.start({ ...job, source: thumbnail }, 'nothing')).lanes;
    graph.show({
      x: { label: 'iterations', domain: [0, 600] },
      y: { ...ERROR_AXIS, domain: [1e-5, 30] },
      series: [
        { name: 'momentum', colour: figure.colour('aamm'), points: errorOf(free) },
        { name: 'with restarts', colour: EXTRA, points: errorOf(restarted), marker: 1 },
      ],
      description: `The error rises ${rises(free)} times with momentum alone, and ${rises(restarted)} times with restarts.`,
    });
    figure.report({
      Iterations: outcome(free),
      'Rises of the error': String(rises(free)),
      'Iterations with restarts': outcome(restarted),
      'Rises with restarts': String(rises(restarted)),
    });
  });
}
