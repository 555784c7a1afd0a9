/** The curves as files: a table, and a figure for a paper. */
import { paperFigure } from '../../widgets/figure-file.ts';
import { RUN_LETTERS } from '../../widgets/palette.ts';
import { currentPlot, hasTheory } from '../curves/plots.ts';
import { runColours, runName } from '../curves/run-labels.ts';
import type { Store } from '../state/store.ts';

export function curvesAsCsv({ snapshot, catalogue }: Store): string {
  const rows = (snapshot?.runs ?? []).flatMap((run, index) =>
    run.samples
      .filter(({ bound }) => !run.tiles || Number.isFinite(bound))
      .map(({ iteration, ms, bound, rateBound, energy, gradients, work }) =>
        [
          RUN_LETTERS[index],
          `"${runName(catalogue, run).replaceAll('"', '""')}"`,
          iteration,
          ms.toFixed(3),
          bound,
          rateBound,
          energy,
          gradients,
          work,
        ].join(','),
      ),
  );
  return [
    `run,solver,iteration,ms,${(snapshot?.problem ?? catalogue.problems[0]).bound.column},theorem,energy,gradients,work`,
    ...rows,
    '',
  ].join('\n');
}

export function curvesAsFigure(store: Store): Blob {
  const plot = currentPlot(store);
  if (!plot || !store.snapshot) throw new Error('There is no curve yet.');
  const { runs, problem } = store.snapshot;
  const legend = runs.map((run, index) => ({
    text: `${runs.length > 1 ? `${RUN_LETTERS[index]}: ` : ''}${runName(store.catalogue, run)}`,
    colour: runColours(store.catalogue, runs)[index] ?? '',
  }));
  const settings = runs[0]?.settings ?? {};
  const { lambda, epsilon, model, color } = settings;
  const asked = problem.parameters.slice(0, 1).map(({ name }) => `, ${settings[name]}`);
  const dashed = hasTheory(plot) ? ' Dashed: the theorems’ bounds.' : '';
  return paperFigure(
    plot,
    legend,
    `λ = ${lambda}, ε = ${epsilon}, ${model}, ${color}${asked.join('')}.${dashed}`,
  );
}
