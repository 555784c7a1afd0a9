/** Momentum on a picture: a run with it against one without, beside the theorems and the condition number. */
import { GAINS, type Settings } from '../../engine/types.ts';
import { significant } from '../../widgets/format.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import { FigureSession } from '../kit/figure-session.ts';
import { Gallery } from '../kit/gallery.ts';
import { type Curve, Graph, type Scene } from '../kit/graph.ts';
import { colourOf, GREY, INK } from '../kit/pen.ts';
import { errorBar } from '../kit/pixels.ts';
import { Recorder } from '../kit/recorder.ts';
import type { Recording, RecordingOptions } from '../kit/recording.ts';
import { against, pairs, settles } from '../kit/rows.ts';
import { curveOf, marginsOf, outcome, sampleAt } from '../kit/runs.ts';
import { ERROR_AXIS, onPortrait, STRENGTH } from './examples.ts';

const ITERATIONS = 300;
const WITHOUT_AND_WITH: Settings[] = [{ solver: 'aamm', momentum: 'off' }, { solver: 'aamm' }];

function pair([plain = [], fast = []]: Point[][]): Curve[] {
  return [
    { name: 'no momentum', colour: GREY, points: plain, marker: 1 },
    { name: 'momentum', colour: colourOf('aamm'), points: fast, marker: 0 },
  ];
}

export function race(figure: Figure): void {
  const bar = errorBar(GAINS.error);
  const gallery = figure.add(
    new Gallery('Without momentum, and with it', 'A man with a camera', 2).scaled(bar),
  );
  const graph = figure.add(new Graph('How far each is from the answer'));
  const recorder = new Recorder(figure, { iterations: ITERATIONS, opensAt: 30, preview: 30 });
  const report = figure.findings('Iterations to 0.1, plain', 'With momentum');
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 60 });
  const show = figure.choice('show', 'Show', { error: 'What is still wrong', result: 'The pictures' });

  figure.compute(() => {
    const job = onPortrait({ lambda: lambda.value, epsilon: 0, tol: 0.2 }, WITHOUT_AND_WITH);
    const plans: RecordingOptions[] = [{ job: { ...job, exactTol: 0.01 }, show: 'error', roughTol: 0.3 }];
    if (show.value === 'result') plans.push({ job, show: 'result' });
    bar.element.style.visibility = show.value === 'error' ? '' : 'hidden';
    return recorder.record(plans, (recordings) => {
      const { runs = [], done = false } = recordings[0] ?? {};
      const errors = runs.map((run) => curveOf(run, 'error'));
      report(...(done ? errors.map((curve) => settles(curve, 0.1)) : []));
      return (now) => {
        const [slow, quick] = runs.map((run) => significant(sampleAt(run, now)?.error ?? 0, 2));
        const frames = recordings.at(-1)?.at(now)?.frames;
        gallery.show(0, frames?.[0], `no momentum: RMS ${slow}`);
        gallery.show(1, frames?.[1], `momentum: RMS ${quick}`);
        graph.show({
          x: { label: 'iterations', domain: [0, ITERATIONS] },
          y: { ...ERROR_AXIS, domain: [0.005, 30] },
          series: pair(errors),
          description: `At iteration ${now} the error is ${slow} without momentum, and ${quick} with it.`,
          now,
          unfinished: !done,
        });
      };
    });
  });
}

/** For each ε. At 0, a tighter answer to compare with would take seconds. */
const TOLERANCES = {
  '0': { tol: 0.03, exactTol: 0.005, roughTol: 0.5 },
  '1': { tol: 0, exactTol: 1e-6, roughTol: 0.1 },
  '10': { tol: 0, exactTol: 1e-6, roughTol: 1e-3 },
};

/** A recording's squared errors under their bounds, with how far each falls from iteration 2 to 20. */
async function againstBounds(figure: Figure, recording: Recording | undefined, boundNames: string[]) {
  const runs = recording?.runs ?? [];
  const margins = await Promise.all(runs.map((run) => marginsOf(figure, run, 'rateBound')));
  const curves = (row: 'squaredErrors' | 'squaredBounds'): Curve[] => {
    const points = margins.map((rows, index) =>
      against(runs[index]?.samples.map(({ iteration }) => iteration) ?? [], rows[row]),
    );
    return pair(points.map((curve) => curve.filter(([, value]) => value > 0)));
  };
  const bounds = curves('squaredBounds').map(({ colour, points }, index) => ({
    name: boundNames[index],
    colour,
    points,
    dashed: true,
  }));
  return {
    series: [...bounds, ...curves('squaredErrors')],
    falls: margins.map(
      ({ falls: [measured = 0, guaranteed = 0] }) =>
        `${significant(measured, 2)}-fold (bound: ${significant(guaranteed, 2)})`,
    ),
    least: Math.min(...margins.map(({ ratios }) => ratios[2] ?? 0)),
  };
}

export function theorems(figure: Figure): void {
  const powers = figure.add(new Graph('At ε = 0: a power of k is straight on these axes', 'tall'));
  const linear = figure.add(new Graph('At the chosen ε: a linear rate is straight on these', 'tall'));
  const recorder = new Recorder(figure, { iterations: ITERATIONS, preview: 10 });
  const report = figure.findings(
    'Left, iterations 2 to 20: the plain error falls',
    'With momentum it falls',
    'Least ratio of bound to error, on both',
  );
  const epsilon = figure.choice('epsilon', 'Softness ε, on the right', { '0': '0', '1': '1', '10': '10' });
  epsilon.set('10');

  figure.compute(() => {
    const softness = epsilon.value;
    const plans = [...new Set(['0', softness] as const)].map((epsilon): RecordingOptions => {
      const { tol, exactTol, roughTol } = TOLERANCES[epsilon];
      return { job: onPortrait({ epsilon, tol }, WITHOUT_AND_WITH, exactTol), show: 'nothing', roughTol };
    });
    return recorder.record(plans, async (recordings, unfinished) => {
      const [sharp, soft] = await Promise.all([
        againstBounds(figure, recordings[0], ['bound ∝ 1/k', '∝ 1/k²']),
        againstBounds(figure, recordings.at(-1), ['its bound', 'its bound']),
      ]);
      report(...(unfinished ? [] : [...sharp.falls, significant(Math.min(sharp.least, soft.least), 2)]));
      return (now) => {
        const scene = (epsilon: string): Omit<Scene, 'x' | 'series'> => ({
          y: { label: 'mean squared error', log: true, domain: [1e-7, 1e5] },
          description: `Measured errors under the theorems’ bounds at ε = ${epsilon}, without momentum and with it.`,
          now,
          unfinished,
        });
        powers.show({
          ...scene('0'),
          series: sharp.series,
          x: { label: 'iterations k, on a log scale', log: true, domain: [1, ITERATIONS] },
        });
        linear.show({
          ...scene(softness),
          series: soft.series,
          x: { label: 'iterations k', domain: [0, ITERATIONS] },
        });
      };
    });
  });
}

const EPSILONS = [10, 3, 1, 0.3, 0.1];

export function conditioning(figure: Figure): void {
  const graph = figure.add(new Graph('Each marker is a run', 'tall'));
  const report = figure.findings('κ, from ε = 10 to 0.1', 'Iterations without', 'Iterations with momentum');
  const lambda = figure.slider('lambda', 30, { ...STRENGTH, least: 10, most: 60 });
  const session = new FigureSession(figure);

  /** κ, and the iterations without momentum and with it. */
  async function count(lambda: number, epsilon: number): Promise<[number, number, number]> {
    const [{ runs }, { condition }] = await Promise.all([
      session.start(onPortrait({ lambda, epsilon, tol: 0.01 }, WITHOUT_AND_WITH), 'nothing'),
      figure.experiment('condition', lambda, epsilon),
    ]);
    return [condition[0] ?? 0, Number(outcome(runs[0])), Number(outcome(runs[1]))];
  }

  figure.compute(async () => {
    const [strength, [softest = 0, ...others]] = [lambda.value, EPSILONS];
    const first = await count(strength, softest);
    const [runs, { linear, root }] = [[first], await figure.experiment('growth', ...first)];
    const show = (): void => {
      const unfinished = runs.length < EPSILONS.length;
      const counts = [1, 2].map((column) => runs.map((run): Point => [run[0], run[column] ?? 0]));
      const last = runs.at(-1) ?? first;
      report(
        ...first.map(
          (from, column) =>
            `${significant(from, 4)} → ${unfinished ? '…' : significant(last[column] ?? 0, 4)}`,
        ),
      );
      graph.show({
        x: { label: 'condition number κ', log: true, domain: [6, 10_000] },
        y: { label: 'iterations to certify 0.01', log: true, domain: [3, 5000] },
        series: [
          { name: 'no momentum: like κ', colour: GREY, points: pairs(linear), dashed: true },
          { name: 'momentum: like √κ', colour: colourOf('aamm'), points: pairs(root), dashed: true },
          ...pair(counts).map((each) => ({ ...each, name: undefined, scattered: true })),
        ],
        description: runs
          .map(
            ([condition, plain, fast], run) =>
              `At ε = ${EPSILONS[run]}, κ is ${significant(condition)}: ${plain} iterations without momentum and ${fast} with it.`,
          )
          .join(' '),
        sketch(pen) {
          for (const [run, [condition, , fast]] of runs.entries())
            pen.label([condition, fast], `ε = ${EPSILONS[run]}`, INK, [0, 1.6]);
        },
        unfinished,
      });
    };
    show();
    for (const epsilon of others) {
      runs.push(await figure.unlessStale(() => count(strength, epsilon)));
      show();
    }
  });
}
