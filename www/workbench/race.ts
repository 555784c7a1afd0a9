/** Setting up a race, and its table of results. */
import { deblurs } from '../engine/blur.ts';
import type { Lane } from '../engine/session.ts';
import type { Settings } from '../engine/types.ts';
import { laneName } from '../widgets/curves.ts';
import { button, h, setAttributes, setText } from '../widgets/dom.ts';
import { energyError, lowestEnergy } from '../widgets/energy-plot.ts';
import { atMost, duration } from '../widgets/format.ts';
import { icon } from '../widgets/icons.ts';
import { LANE_LETTERS, solverColour, swatch } from '../widgets/palette.ts';
import type { Bench } from './bench.ts';
import { isDeblur } from './energy.ts';
import { MOST_LANES } from './link.ts';

/** New lanes take the first of these that is not racing. Each solves every denoising model. */
const RIVALS = ['dual-fista', 'pdhg', 'admm-relaxed', 'admm'];

/** The lanes, each naming the solver that it was given by default. */
function namedLanes(bench: Bench): Settings[] {
  return bench.lanes.map((lane, index) => ({
    solver: bench.snapshot?.lanes[index]?.settings.solver ?? (deblurs(bench.experiment) ? 'bosvs' : 'aamm'),
    ...lane,
  }));
}

function deblurrers({ catalogue }: Bench): string[] {
  return catalogue.solvers.filter((solver) => solver.deblurs).map(({ name }) => name);
}

function addLane(bench: Bench): void {
  const lanes = namedLanes(bench);
  const rivals = deblurs(bench.experiment) ? deblurrers(bench) : RIVALS;
  const solver = rivals.find((name) => lanes.every((lane) => lane.solver !== name)) ?? 'pdhg';
  bench.setLanes([...lanes, { solver }], lanes.length);
}

function raceMomentum(bench: Bench): void {
  const { momentum: _, ...lane } = namedLanes(bench)[bench.lane] ?? {};
  const entry = bench.catalogue.solvers.find(({ name }) => name === lane.solver);
  const stand = bench.effective('model') === 'squares' ? 'aamm' : 'dual-fista';
  const runner = entry?.parameters.some(({ name }) => name === 'momentum') ? lane : { solver: stand };
  bench.setLanes(
    [
      { ...runner, momentum: 'on' },
      { ...runner, momentum: 'off' },
    ],
    0,
  );
}

/** Buttons under the chart, for starting and ending a race. */
export function raceButtons(bench: Bench): HTMLElement {
  const add = button([icon('plus'), 'Race another'], () => addLane(bench), { class: 'small' });
  const momentum = button('Momentum on against off', () => raceMomentum(bench), { class: 'small' });
  const all = button(
    'Race all four',
    () =>
      bench.setLanes(
        deblurrers(bench).map((solver) => ({ solver })),
        0,
      ),
    { class: 'small' },
  );
  const end = button('End the race', () => bench.setLanes([namedLanes(bench)[bench.lane] ?? {}], 0), {
    class: 'small',
  });
  bench.watch(() => {
    const count = bench.lanes.length;
    add.disabled = count === MOST_LANES;
    momentum.hidden = count > 1 || deblurs(bench.experiment);
    all.hidden = count > 1 || !deblurs(bench.experiment);
    end.hidden = count === 1;
  });
  return h('div', { class: 'row race-buttons' }, add, momentum, all, end);
}

/** Chooses the lane that the solver's controls edit. */
export function laneTabs(bench: Bench): HTMLElement {
  const tabs = LANE_LETTERS.map((letter, lane) =>
    button(letter, () => bench.select(lane), { 'aria-label': `Edit run ${letter}` }),
  );
  const remove = button('Remove', () => bench.setLanes(namedLanes(bench).toSpliced(bench.lane, 1)), {
    class: 'small quiet',
  });
  const element = h(
    'div',
    { class: 'control-head lanes' },
    h('span', {}, 'Run'),
    h('div', { class: 'choice' }, ...tabs),
    remove,
  );
  bench.watch(() => {
    const count = bench.lanes.length;
    element.hidden = count === 1;
    for (const [lane, tab] of tabs.entries())
      setAttributes(tab, { hidden: lane >= count, 'aria-pressed': String(lane === bench.lane) });
  });
  return element;
}

/** A deblur is judged against the `least` energy, and a denoise by its bound. */
function outcome(lane: Lane, least?: number): string {
  if (lane.status === 'diverged') return 'diverged';
  return least === undefined ? atMost(lane.samples.at(-1)?.bound ?? 0) : energyError(lane, least);
}

const TITLES = {
  denoise: ['Run', 'Iterations', 'Time', 'Within'],
  deblur: ['Run', 'Gradients', 'Time', 'Energy error'],
};

export function raceTable(bench: Bench): HTMLElement {
  const rows = h('tbody');
  const heads = TITLES.denoise.map(() => h('th', { scope: 'col' }));
  const table = h('table', { class: 'results' }, h('thead', {}, h('tr', {}, ...heads)), rows);
  bench.watch(() => {
    const lanes = bench.snapshot?.lanes ?? [];
    table.hidden = lanes.length < 2;
    if (table.hidden) return;
    const task = isDeblur(bench.snapshot) ? 'deblur' : 'denoise';
    for (const [column, head] of heads.entries()) setText(head, TITLES[task][column] ?? '');
    const least = task === 'deblur' ? lowestEnergy(lanes, bench.snapshot?.yardstick?.energy) : undefined;
    const finishes = lanes
      .filter(({ status }) => status === 'converged')
      .flatMap(({ samples }) => samples.slice(-1));
    const score = (
      lane: Lane,
      key: 'iteration' | 'gradients' | 'ms',
      text: (value: number) => string,
    ): HTMLElement => {
      const value = lane.samples.at(-1)?.[key] ?? 0;
      const wins =
        bench.snapshot?.state === 'ended' &&
        lane.status === 'converged' &&
        finishes.every((other) => value <= (other[key] ?? 0));
      return h('td', {}, wins ? h('strong', { title: 'The best' }, text(value)) : text(value));
    };
    const row = (lane: Lane, index: number): HTMLElement => {
      const mark = swatch(index, solverColour(bench.catalogue, lane.settings.solver));
      const name = h(
        'th',
        { scope: 'row' },
        mark,
        ` ${LANE_LETTERS[index]} `,
        laneName(bench.catalogue, lane),
        lane.caveat && h('span', { class: 'caveat' }, ' (unproven)'),
      );
      return h(
        'tr',
        {},
        name,
        score(lane, task === 'deblur' ? 'gradients' : 'iteration', (value) => value.toFixed(0)),
        score(lane, 'ms', duration),
        h('td', {}, outcome(lane, least)),
      );
    };
    rows.replaceChildren(...lanes.map(row));
  });
  return table;
}
