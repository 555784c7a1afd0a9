/** Descent steps in place of exact solves: the paper's Table 1, and its toy with and without averaging. */
import { h, setText } from '../../widgets/dom.ts';
import { sampleSource } from '../../widgets/samples.ts';
import type { Figure } from '../kit/figure.ts';
import { outcome } from '../kit/film.ts';
import { Graph } from '../kit/graph.ts';
import { GREY } from '../kit/pen.ts';
import { byIndex, settles } from '../kit/rows.ts';
import { Solving } from '../kit/solving.ts';
import { INNER_STEPS, signal } from './subjects.ts';

const EPSILONS = ['0', '0.1', '1'];

/** Chambolle, Tan and Vaiter 2017, Table 1: the iterations for each ε. */
const PUBLISHED: [name: string, solver: string, inner: number | undefined, counts: number[]][] = [
  ['FISTA', 'dual-fista', undefined, [495, 142, 69]],
  ['AAMM, exact', 'aamm', undefined, [146, 57, 27]],
  ['AADM, 1 step', 'aadm', 1, [273, 89, 57]],
  ['AADM, 3 steps', 'aadm', 3, [169, 62, 31]],
  ['AADM, 5 steps', 'aadm', 5, [153, 59, 28]],
  ['Inexact, 1 step', 'aamm-inexact', 1, [1654, 513, 174]],
  ['Inexact, 3 steps', 'aamm-inexact', 3, [271, 100, 44]],
  ['Inexact, 5 steps', 'aamm-inexact', 5, [130, 58, 29]],
];

export function tableOne(figure: Figure): void {
  const cells = PUBLISHED.map(() => EPSILONS.map(() => h('td')));
  const head = h(
    'thead',
    {},
    h(
      'tr',
      {},
      h('td', { rowspan: 2 }),
      ...EPSILONS.map((epsilon) => h('th', { colspan: 2, scope: 'col' }, `ε = ${epsilon}`)),
    ),
    h(
      'tr',
      {},
      ...EPSILONS.flatMap(() => [
        h('th', { scope: 'col' }, 'here'),
        h('th', { scope: 'col', class: 'quoted' }, 'paper'),
      ]),
    ),
  );
  const rows = PUBLISHED.map(([name, , , counts], row) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, name.replace(' step', '\u00a0step')),
      ...counts.flatMap((count, column) => [
        cells[row]?.[column],
        h('td', { class: 'quoted' }, String(count)),
      ]),
    ),
  );
  const title = h(
    'p',
    { class: 'title' },
    'Iterations to certify 0.1 grey levels, on 360 × 360 pixels at λ = 30',
  );
  figure.add({ element: h('div', { class: 'panel' }, title, h('table', {}, head, h('tbody', {}, ...rows))) });
  const noise = figure.choice('noise', 'Input', { '0': 'The photo', '20': 'With noise added' });
  const solving = new Solving(figure);

  figure.compute(async () => {
    const crop = { x: 76, y: 76, width: 360, height: 360 };
    const source = { ...sampleSource('camera'), crop, noise: Number(noise.value), seed: 1 };
    for (const cell of cells.flat()) setText(cell, '…');
    // The quick column comes first.
    for (const [column, epsilon] of [...EPSILONS.entries()].reverse()) {
      for (const [row, [, solver, inner]] of PUBLISHED.entries()) {
        const settings = {
          lambda: '30',
          epsilon,
          tol: '0.1',
          solver,
          ...(inner && { inner: String(inner) }),
        };
        const { lanes } = await solving.start({ source, lanes: [settings] }, 'nothing');
        cells[row]?.[column]?.replaceChildren(outcome(lanes[0]));
        await figure.checkpoint();
      }
    }
  });
}

export function averaging(figure: Figure): void {
  const shown = figure.add(new Graph('The signal'));
  const graph = figure.add(new Graph('The energy above its minimum'));
  const inner = figure.slider('inner', 3, { ...INNER_STEPS, symbol: 'L' });
  const drawn = signal('steps', 300);

  figure.compute(async () => {
    const steps = inner.value;
    const rows = await figure.experiment('averaging', steps, 20, ...drawn);
    const series = [
      { name: `L = ${steps}, no momentum`, colour: GREY, points: byIndex(rows.plain), dashed: true },
      { name: 'L = 1', colour: figure.colour('dual-fista'), points: byIndex(rows.single), marker: 2 },
      {
        name: `L = ${steps}, averaged`,
        colour: figure.colour('aadm-averaged'),
        points: byIndex(rows.averaged),
        marker: 0,
      },
      {
        name: `L = ${steps}, not averaged`,
        colour: figure.colour('aadm'),
        points: byIndex(rows.unaveraged),
        marker: 1,
      },
    ];
    const [plain = '', single = '', averaged = '', unaveraged = ''] = series.map(({ points }) =>
      settles(points, 10),
    );
    figure.report({
      'Iterations to 10, without momentum': plain,
      'With one step': single,
      Averaged: averaged,
      'Not averaged': unaveraged,
    });
    shown.show({
      x: { label: 'position', domain: [0, drawn.length] },
      y: { label: 'grey level', domain: [0, 255] },
      series: [{ name: 'the minimiser', colour: figure.colour('aamm'), points: byIndex(rows.denoised) }],
      description: 'Noisy samples of a signal with four jumps, and the minimiser, which keeps the jumps.',
      sketch(pen) {
        for (const sample of byIndex(rows.noisy)) pen.dot(sample, GREY, 0.6);
      },
    });
    graph.show({
      x: { label: 'iterations', domain: [0, 300] },
      y: { label: 'excess energy', log: true, domain: [1e-3, 1e7] },
      series,
      rules: [{ axis: 'y', at: 10, label: 'target' }],
      description: `The energy comes within 10 of its minimum in ${averaged} iterations with averaging, and ${unaveraged} without.`,
    });
  });
}
