/** Exact subproblems against inexact ones, on a deblur: by iteration, and by gradient evaluation. */
import type { Lane } from '../../engine/session.ts';
import type { Job, Settings } from '../../engine/types.ts';
import { energyPlot, lowestEnergy } from '../../widgets/energy-plot.ts';
import type { Figure } from '../kit/figure.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { INK } from '../kit/pen.ts';
import { Solving } from '../kit/solving.ts';
import { PORTRAIT } from './subjects.ts';

const BLUR = 'box:5';
const TARGET = 0.001;
const ITERATIONS = 120;
const MOST_GRADIENTS = 10_000;

function deblur(iterations: number, settings: Settings): Job {
  // The tolerance is the least that single precision is used for, and is never met.
  const problem = { blur: BLUR, lambda: '0.3', wavelet: '0.06', tol: '0.04', iterations: String(iterations) };
  const source = { ...PORTRAIT, noise: 1, blurred: { blur: BLUR, border: 'reflect' } };
  return { source, lanes: [{ ...problem, ...settings }] };
}

export function inexactSteps(figure: Figure): void {
  const graphs = {
    iterations: figure.add(new Graph('Counted in iterations')),
    gradients: figure.add(new Graph('Counted in work')),
  };
  const gallery = figure.add(new Gallery('The pictures', 'A man with a camera', 3, 'wide'));
  const range = { least: 0.0003, most: 0.3, curve: 'log', digits: 1 } as const;
  const accuracy = figure.slider('accuracy', 0.001, { label: 'Fixed inner accuracy', symbol: 'ψ', ...range });
  const solving = new Solving(figure);
  /** The runs that the slider leaves alone. */
  let steady: { least: number; adaptive?: Lane; single?: Lane } | undefined;

  async function prepare(): Promise<NonNullable<typeof steady>> {
    const least = lowestEnergy((await solving.start(deblur(1000, { solver: 'bosvs' }), 'nothing')).lanes);
    const [single] = (await solving.start(deblur(ITERATIONS, { solver: 'l-admm-g' }), 'nothing')).lanes;
    const shot = await solving.start(deblur(ITERATIONS, { solver: 'i-admm-g' }), 'result');
    gallery.show(0, shot.input, 'blurred');
    gallery.show(2, shot.frames[0], 'adaptive accuracy');
    return { least, adaptive: shot.lanes[0], single };
  }

  figure.compute(async () => {
    steady ??= await prepare();
    const { least, adaptive, single } = steady;
    const arrival = (lane?: Lane) => lane?.samples.find(({ energy = 0 }) => energy <= least * (1 + TARGET));
    const cost = (lane?: Lane): string => {
      const { iteration, gradients } = arrival(lane) ?? {};
      return iteration ? `${iteration} iterations, ${gradients} gradients` : 'not yet there';
    };
    const draw = (fixed?: Lane): void => {
      const curves = [
        { name: `fixed accuracy ${accuracy.value}`, colour: INK, lane: fixed },
        { name: 'adaptive (i-admm-g)', colour: figure.colour('i-admm-g'), lane: adaptive },
        { name: 'one step (l-admm-g)', colour: figure.colour('l-admm-g'), lane: single },
      ].map(({ lane, ...curve }) => ({ ...curve, samples: lane?.samples ?? [] }));
      for (const effort of ['iterations', 'gradients'] as const) {
        const plot = energyPlot(curves, effort, least);
        const domain: [number, number] = effort === 'iterations' ? [0, ITERATIONS] : [1, MOST_GRADIENTS];
        graphs[effort].show({
          ...plot,
          x: { ...plot.x, domain, log: effort === 'gradients' },
          y: { ...plot.y, domain: [TARGET / 5, 10] },
          rules: [{ axis: 'y', at: TARGET, label: 'target' }],
        });
      }
      figure.report({ 'Fixed accuracy': cost(fixed), Adaptive: cost(adaptive), 'One step': cost(single) });
    };

    const job = deblur(ITERATIONS, { solver: 'i-admm-g', accuracy: String(accuracy.value) });
    let shot = await solving.start(job, 'result', 0);
    for (let until = 2; ; until += 2) {
      draw(shot.lanes[0]);
      gallery.show(1, shot.frames[0], 'fixed accuracy');
      // Nearly exact solves are dear, so they stop at the target.
      if (shot.state === 'ended' || arrival(shot.lanes[0])) return;
      await figure.checkpoint();
      shot = await solving.advance(until);
    }
  });
}
