/** Tan's Figure 1: the cost of four methods against the condition number, in theory and in runs. */
import { significant } from '../../widgets/format.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from '../kit/figure.ts';
import { Graph } from '../kit/graph.ts';
import { colourOf } from '../kit/pen.ts';
import { against } from '../kit/rows.ts';

/** In the order of the experiment's rows. */
const METHODS = {
  admm: 'ADMM',
  'admm-accelerated': 'Accelerated',
  pdhg: 'PDHG',
  'primal-fista': 'FISTA',
};

export function ratesByCondition(figure: Figure): void {
  const graph = figure.add(new Graph('Lines are theory, and markers are runs. Lower is faster', 'tall'));
  const report = figure.findings(...Object.values(METHODS).map((name) => `${name} at κ = 10⁴`));
  const beads = figure.slider('beads', 120, {
    label: 'Beads',
    symbol: 'N',
    least: 5,
    most: 120,
    whole: true,
  });

  figure.compute(async () => {
    const rows = await figure.experiment('rates', beads.value);
    const column = (row: Float64Array, method: number): Point[] =>
      against(
        rows.conditions,
        row.filter((_, index) => index % 4 === method),
      );
    const methods = Object.entries(METHODS).map(([solver, name], index) => ({
      name,
      colour: colourOf(solver),
      theory: column(rows.theory, index),
      measured: column(rows.measured, index),
    }));
    const last = (points: Point[]): string => significant(points.at(-1)?.[1] ?? 0);
    report(...methods.map(({ theory, measured }) => `${last(measured)} (theory ${last(theory)})`));
    graph.show({
      x: { label: 'condition number κ', log: true, domain: [8, 12_000] },
      y: { label: 'iterations for a tenfold fall of the squared error', log: true, domain: [2, 400] },
      series: methods.flatMap(({ name, colour, theory, measured }, marker) => [
        { colour, points: theory, dashed: true },
        { name, colour, points: measured, marker, scattered: true },
      ]),
      description:
        'The cost of four methods, which grows like the root of κ. The findings give it at the right end.',
    });
  });
}
