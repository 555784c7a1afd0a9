/** Relaxation and momentum on a picture, each against its own plain method. */
import type { Settings } from '../../engine/types.ts';
import type { Figure } from '../kit/figure.ts';
import { curveOf, Film, outcome } from '../kit/film.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { BOUND_AXIS, MOMENTUM, onPortrait, RELAXATION, SOFTNESS } from './subjects.ts';

const ITERATIONS = 250;

export function relaxedPicture(figure: Figure): void {
  const gallery = figure.add(new Gallery('The pictures', 'A man with a camera', 2));
  const graph = figure.add(new Graph('Dashed curves are the plain methods'));
  const film = new Film(figure, ITERATIONS, ITERATIONS);
  const relaxation = figure.slider('relaxation', 1.8, RELAXATION);
  const momentum = figure.slider('momentum', 0.75, { ...MOMENTUM, most: 1.6 });
  const epsilon = figure.slider('epsilon', 1, { ...SOFTNESS, least: 0.1, most: 3, curve: 'log' });

  figure.compute(async () => {
    const [rho, beta] = [String(relaxation.value), String(momentum.value)];
    const runs: { name: string; settings: Settings }[] = [
      { name: 'ADMM', settings: { solver: 'admm-relaxed', relaxation: '1' } },
      { name: `ρ = ${rho}`, settings: { solver: 'admm-relaxed', relaxation: rho } },
      { name: 'alternation', settings: { solver: 'aamm', momentum: 'off' } },
      { name: `β = ${beta}`, settings: { solver: 'aamm', momentum: beta } },
    ];
    const job = onPortrait(
      { epsilon: epsilon.value, tol: 0.01 },
      runs.map(({ settings }) => settings),
    );
    const lanes = await film.record(job, 'result', {
      draw(lanes, shot, iteration) {
        gallery.show(0, shot?.frames[1], `ADMM with ρ = ${rho}`);
        gallery.show(1, shot?.frames[3], `alternation with β = ${beta}`);
        graph.show({
          x: { label: 'iterations', domain: [0, ITERATIONS] },
          y: { ...BOUND_AXIS, domain: [0.007, 1000] },
          series: runs.map(({ name, settings }, index) => ({
            name,
            colour: figure.colour(settings.solver ?? ''),
            points: curveOf(lanes[index], ({ bound }) => bound),
            ...(index % 2 ? { marker: index >> 1 } : { dashed: true }),
          })),
          description: `Iterations to certify 0.01. ${runs.map(({ name }, index) => `${name}: ${outcome(lanes[index])}`).join('. ')}.`,
          sketch: (pen) => pen.upright(iteration),
        });
      },
    });
    const names = ['Iterations of ADMM', 'With relaxation', 'Iterations of alternation', 'With momentum'];
    figure.report(Object.fromEntries(names.map((name, index) => [name, outcome(lanes[index])])));
  });
}
