/** Setting up a race. */
import { deblurs } from '../engine/blur.ts';
import type { Settings } from '../engine/types.ts';
import { button, h, setAttributes } from '../widgets/dom.ts';
import { icon } from '../widgets/icons.ts';
import { LANE_LETTERS } from '../widgets/palette.ts';
import type { Bench } from './bench.ts';
import { MOST_LANES } from './experiment.ts';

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

/** Buttons for starting and ending a race. */
export function raceButtons(bench: Bench): HTMLElement {
  const add = button([icon('plus'), 'Race another'], () => addLane(bench), { class: 'small' });
  const momentum = button('Momentum on against off', () => raceMomentum(bench), { class: 'small' });
  const all = button(
    'Race four methods',
    () =>
      bench.setLanes(
        deblurrers(bench)
          .slice(0, MOST_LANES)
          .map((solver) => ({ solver })),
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
