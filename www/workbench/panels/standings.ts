/** A race's table of results. */
import type { RunState } from '../../engine/session.ts';
import { h, setText } from '../../widgets/dom.ts';
import { energyError, lowestEnergy } from '../../widgets/energy-plot.ts';
import { atMost, duration } from '../../widgets/format.ts';
import { countsWork, runTitle } from '../curves/run-labels.ts';
import type { Store } from '../state/store.ts';

/** A run is judged against the `least` energy where that is measured, and otherwise by its bound. */
function outcome(run: RunState, least?: number): string {
  if (run.status === 'diverged') return 'diverged';
  return least === undefined ? atMost(run.samples.at(-1)?.bound ?? 0) : energyError(run, least);
}

const TITLES = {
  bound: ['Run', 'Iterations', 'Time', 'Within'],
  energy: ['Run', 'Gradients', 'Time', 'Energy error'],
};

export function standings(store: Store): HTMLElement {
  const rows = h('tbody');
  const heads = TITLES.bound.map(() => h('th', { scope: 'col' }));
  const workHead = h(
    'th',
    { scope: 'col', title: 'Applications of D and Dᵀ, and solves of squares' },
    'Work',
  );
  const head = h('tr', {}, ...heads.toSpliced(2, 0, workHead));
  const table = h('table', { class: 'results' }, h('thead', {}, head), rows);
  store.watch(() => {
    const runs = store.snapshot?.runs ?? [];
    table.hidden = runs.length < 2;
    if (table.hidden) return;
    const byWork = countsWork(runs);
    workHead.hidden = !byWork;
    const measure = store.snapshot?.problem.measuresEnergy ? 'energy' : 'bound';
    for (const [column, head] of heads.entries()) setText(head, TITLES[measure][column] ?? '');
    const least = measure === 'energy' ? lowestEnergy(runs, store.snapshot?.reference?.energy) : undefined;
    const finishes = runs
      .filter(({ status }) => status === 'converged')
      .flatMap(({ samples }) => samples.slice(-1));
    const score = (
      run: RunState,
      key: 'iteration' | 'gradients' | 'work' | 'ms',
      text: (value: number) => string,
    ): HTMLElement => {
      const value = run.samples.at(-1)?.[key];
      if (value === undefined) return h('td', { title: 'Not counted' }, '–');
      const wins =
        !(byWork && key === 'iteration') &&
        store.snapshot?.state === 'ended' &&
        run.status === 'converged' &&
        finishes.every((other) => value <= (other[key] ?? value));
      return h('td', {}, wins ? h('strong', { title: 'The best' }, text(value)) : text(value));
    };
    const row = (run: RunState, index: number): HTMLElement => {
      const name = h(
        'th',
        { scope: 'row' },
        ...runTitle(store.catalogue, run, index),
        run.caveat && h('span', { class: 'caveat' }, ' (unproven)'),
      );
      return h(
        'tr',
        {},
        name,
        score(run, measure === 'energy' ? 'gradients' : 'iteration', (value) => value.toFixed(0)),
        byWork && score(run, 'work', (value) => value.toFixed(0)),
        score(run, 'ms', duration),
        h('td', {}, outcome(run, least)),
      );
    };
    rows.replaceChildren(...runs.map(row));
  });
  return table;
}
