/** The paper's two tables, worked out again beside its numbers. */
import type { Settings, Source } from '../../engine/types.ts';
import { h } from '../../widgets/dom.ts';
import { sampleSource } from '../../widgets/samples.ts';
import type { Figure } from '../kit/figure.ts';
import { FigureSession } from '../kit/figure-session.ts';
import { iterationOf } from '../kit/recording.ts';
import { outcome } from '../kit/runs.ts';

/** A cell counts up by so many iterations at a time. */
const STRIDE = 50;
const EPSILONS = ['0', '0.1', '1'];
const CROP = { x: 76, y: 76, width: 360, height: 360 };

/** A row's settings, and the iterations that Chambolle, Tan and Vaiter 2017 give for each ε. */
type Row = [name: string, settings: Settings, counts: number[]];

const FIRST: Row[] = [
  ['FISTA', { solver: 'dual-fista' }, [495, 142, 69]],
  ['AAMM, exact', { solver: 'aamm' }, [146, 57, 27]],
  ['AADM, 1 step', { solver: 'aadm', inner: '1' }, [273, 89, 57]],
  ['AADM, 3 steps', { solver: 'aadm', inner: '3' }, [169, 62, 31]],
  ['AADM, 5 steps', { solver: 'aadm', inner: '5' }, [153, 59, 28]],
  ['Inexact, 1 step', { solver: 'aamm-inexact', inner: '1' }, [1654, 513, 174]],
  ['Inexact, 3 steps', { solver: 'aamm-inexact', inner: '3' }, [271, 100, 44]],
  ['Inexact, 5 steps', { solver: 'aamm-inexact', inner: '5' }, [130, 58, 29]],
];

/** The authors’ program asks for 0.1 per pixel, which is 0.1/√3 for each of its three samples. */
const IN_COLOUR = { solver: 'aamm-inexact', inner: '5', color: 'coupled', tol: '0.0577' };

/** Its small picture. */
const SECOND: Row[] = [
  ['λ = 1', { ...IN_COLOUR, lambda: '1' }, [21, 15, 8]],
  ['λ = 10', { ...IN_COLOUR, lambda: '10' }, [50, 31, 14]],
  ['λ = 50', { ...IN_COLOUR, lambda: '50' }, [280, 134, 43]],
];

export const GREY_CROP: Source = { ...sampleSource('camera'), crop: CROP };

export function tableOne(figure: Figure): void {
  recomputed(
    figure,
    'Iterations to certify 0.1 grey levels, on 360 × 360 pixels at λ = 30',
    FIRST,
    GREY_CROP,
  );
}

export function tableTwo(figure: Figure): void {
  const title = 'Iterations to certify 0.1 on 360 × 360 colour pixels: inexact, with 5 steps';
  recomputed(figure, title, SECOND, { ...sampleSource('astronaut'), crop: CROP });
}

function recomputed(figure: Figure, title: string, published: Row[], photo: Source): void {
  const cells = published.map(() => EPSILONS.map(() => h('td', { class: 'pending' }, '…')));
  const head = h(
    'thead',
    {},
    h(
      'tr',
      {},
      h('td', { rowspan: 2, class: 'corner' }),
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
  const rows = published.map(([name, , counts], row) =>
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
  const table = h('table', {}, head, h('tbody', {}, ...rows));
  figure.add({ element: h('div', { class: 'panel' }, h('p', { class: 'title' }, title), table) });
  const noise = figure.choice('noise', 'Input', { '0': 'The photo', '20': 'With noise added' });
  const session = new FigureSession(figure);
  const counts = new Map<string, string | undefined>();

  figure.compute(async () => {
    const source = { ...photo, noise: Number(noise.value), seed: 1 };
    for (const cell of cells.flat()) cell.classList.add('pending');
    // The quick column comes first.
    for (const [column, epsilon] of [...EPSILONS.entries()].reverse()) {
      for (const [row, [, own]] of published.entries()) {
        const [cell, key] = [cells[row]?.[column], [source.noise, row, column].join()];
        const settings = { lambda: '30', epsilon, tol: '0.1', ...own };
        if (!counts.has(key)) {
          let checkpoint = await figure.unlessStale(() =>
            session.start({ source, runs: [settings] }, 'nothing', 1),
          );
          while (checkpoint.state !== 'ended') {
            cell?.replaceChildren(String(iterationOf(checkpoint)));
            checkpoint = await figure.unlessStale(() => session.advance(iterationOf(checkpoint) + STRIDE));
          }
          counts.set(key, outcome(checkpoint.runs[0]));
        }
        cell?.replaceChildren(counts.get(key) ?? '');
        cell?.classList.remove('pending');
      }
    }
  });
}
