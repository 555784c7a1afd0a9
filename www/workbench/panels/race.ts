/** Setting up a race. */
import type { SolverEntry } from '../../engine/types.ts';
import { button, h, setAttributes } from '../../widgets/dom.ts';
import { icon } from '../../widgets/icons.ts';
import { RUN_LETTERS } from '../../widgets/palette.ts';
import { MOST_RUNS } from '../links/experiment.ts';
import type { Store } from '../state/store.ts';

const NOT_LOADED = 'The races could not be downloaded. Check the connection, and reload.';

function addRun(store: Store): void {
  const runs = store.namedRuns;
  const { rivals, favourite } = store.problem;
  const solver = rivals.find((name) => runs.every((run) => run.solver !== name)) ?? favourite;
  store.setRuns([...runs, { solver }], runs.length);
}

function raceMomentum(store: Store): void {
  const { momentum: _, ...run } = store.namedRuns[store.selected] ?? {};
  const entry = store.catalogue.solvers.find(({ name }) => name === run.solver);
  const stand = store.effective('model') === 'squares' ? 'aamm' : 'dual-fista';
  const method = entry?.parameters.some(({ name }) => name === 'momentum') ? run : { solver: stand };
  store.setRuns(
    [
      { ...method, momentum: 'on' },
      { ...method, momentum: 'off' },
    ],
    0,
  );
}

/** Buttons for starting and ending a race. */
export function raceButtons(store: Store, ready: HTMLElement): HTMLElement {
  const add = button([icon('plus'), 'Race another'], () => addRun(store), { class: 'small' });
  const momentum = button('Momentum on against off', () => raceMomentum(store), { class: 'small' });
  const all = button(
    'Race four methods',
    () =>
      store.setRuns(
        store.problem.solvers.map((solver) => ({ solver })),
        0,
      ),
    { class: 'small' },
  );
  const end = button('End the race', () => store.setRuns([store.namedRuns[store.selected] ?? {}], 0), {
    class: 'small',
  });
  store.watch(() => {
    const count = store.runs.length;
    add.disabled = count === MOST_RUNS;
    const { solvers } = store.problem;
    const takesMomentum = ({ name, parameters }: SolverEntry): boolean =>
      solvers.includes(name) && parameters.some((parameter) => parameter.name === 'momentum');
    momentum.hidden = count > 1 || !store.catalogue.solvers.some(takesMomentum);
    all.hidden = count > 1 || solvers.length !== MOST_RUNS;
    end.hidden = count === 1;
  });
  return h('div', { class: 'row race-buttons' }, add, ready, momentum, all, end);
}

/** The places of the ready races, which are downloaded when their list is opened or any race is on show. */
export function readyRaces(store: Store): Record<'opener' | 'list' | 'question', HTMLElement> {
  const list = h('div', { class: 'ready-races', hidden: true });
  const question = h('p', { class: 'question', hidden: true });
  const setOpen = (isOpen: boolean): void => {
    list.hidden = !isOpen;
    setAttributes(opener, { 'aria-expanded': String(isOpen) });
    store.notify();
  };
  const opener = button('Ready races', () => setOpen(list.hidden !== false), {
    class: 'small',
    'aria-expanded': 'false',
  });
  const onChosen = (): void => {
    setOpen(false);
    opener.focus({ preventScroll: true });
  };
  const stop = store.watch(() => {
    if (list.hidden && store.runs.length < 2) return;
    stop();
    import('./ready-races.ts').then(
      ({ offerRaces }) => offerRaces(store, list, question, onChosen),
      () => list.append(h('p', { class: 'hint complaint', role: 'alert' }, NOT_LOADED)),
    );
  });
  return { opener, list, question };
}

/** Chooses the run that the solver's controls edit. */
export function runTabs(store: Store): HTMLElement {
  const tabs = RUN_LETTERS.map((letter, run) =>
    button(letter, () => store.select(run), { 'aria-label': `Edit run ${letter}` }),
  );
  const remove = button('Remove', () => store.setRuns(store.namedRuns.toSpliced(store.selected, 1)), {
    class: 'small quiet',
  });
  const element = h(
    'div',
    { class: 'control-head runs' },
    h('span', {}, 'Run'),
    h('div', { class: 'choice' }, ...tabs),
    remove,
  );
  store.watch(() => {
    const count = store.runs.length;
    element.hidden = count === 1;
    for (const [run, tab] of tabs.entries())
      setAttributes(tab, { hidden: run >= count, 'aria-pressed': String(run === store.selected) });
  });
  return element;
}
