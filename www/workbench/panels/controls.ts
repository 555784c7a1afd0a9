/** The controls that are always in view. */

import type { Settings, SolverEntry } from '../../engine/types.ts';
import { button, h, setAttributes, setText } from '../../widgets/dom.ts';
import type { Patch } from '../links/experiment.ts';
import type { Store } from '../state/store.ts';
import { dialSlider } from './dial.ts';
import { settingSlider } from './fields.ts';
import { runTabs } from './race.ts';

/** The selected run's settings for another solver. A step size or a relaxation means something else to each. */
function settingsFor(store: Store, { name: solver, parameters }: SolverEntry): Settings {
  const kept = Object.entries(store.runs[store.selected] ?? {}).filter(
    ([name]) => parameters.some((each) => each.name === name) && !['tau', 'relaxation'].includes(name),
  );
  return { solver, ...Object.fromEntries(kept) };
}

function solverNamed({ catalogue }: Store, name?: string): SolverEntry | undefined {
  return catalogue.solvers.find((solver) => solver.name === name);
}

function solverMenu(store: Store): HTMLElement {
  const { catalogue } = store;
  const families = new Map<string, HTMLOptGroupElement>();
  for (const { name, title, family } of catalogue.solvers) {
    const group = families.get(family.title) ?? h('optgroup', { label: family.title });
    group.append(h('option', { value: name }, title));
    families.set(family.title, group);
  }
  const menu = h('select', { id: 'solver', 'aria-describedby': 'solver-summary' }, ...families.values());
  const dot = h('span', { class: 'dot' });
  const summary = h('p', { id: 'solver-summary', class: 'hint' });
  menu.addEventListener('change', () => {
    const solver = solverNamed(store, menu.value);
    if (solver) store.setRuns(store.runs.with(store.selected, settingsFor(store, solver)));
  });
  store.watch(() => {
    const { solver, problem } = store;
    for (const option of menu.options) {
      // Safari shows hidden options.
      const unfit = !problem.solvers.includes(option.value);
      setAttributes(option, { hidden: unfit, disabled: unfit });
    }
    for (const group of families.values()) group.hidden = !group.querySelector('option:not([hidden])');
    if (solver && menu.value !== solver.name) menu.value = solver.name;
    dot.style.background = `var(--run-${store.selected})`;
    setText(summary, solver?.summary ?? '');
  });
  return h(
    'div',
    { class: 'control solver' },
    h('div', { class: 'control-head' }, h('label', { for: 'solver' }, 'Solver'), dot, menu),
    summary,
  );
}

/** Where the solver has no inner steps, moving this switches to the nearest that has. */
function innerSteps(store: Store): HTMLElement {
  const nearest = (): SolverEntry | undefined =>
    store.solver?.whyNoInner ? solverNamed(store, store.solver.family.withInner) : undefined;
  let switched: { to: SolverEntry; run: number; words: string } | undefined;
  const along = (): Patch => {
    const to = nearest();
    if (!to) return {};
    const words = `Solver switched to ${to.title}.`;
    switched = { to, run: store.selected, words };
    const cleared = Object.keys(store.runs[store.selected] ?? {}).map((name) => [name, undefined]);
    return { ...Object.fromEntries(cleared), ...settingsFor(store, to) };
  };
  const slider = settingSlider(store, 'inner', {
    label: 'Inner steps',
    symbol: 'K',
    least: 1,
    most: 10,
    whole: true,
    along,
  });
  const told = h('span', { class: 'unseen', 'aria-live': 'polite' });
  slider.element.classList.add('inner');
  slider.element.append(told);
  store.watch(() => {
    const { solver, selected } = store;
    if (switched?.to !== solver || switched?.run !== selected) switched = undefined;
    const to = nearest();
    if (to) {
      slider.set(undefined, 'none');
      slider.disable(undefined, `Move it to switch to ${to.title}.`);
    } else slider.disable(solver?.whyNoInner || undefined, switched?.words);
    setAttributes(slider.element, { title: to && solver?.whyNoInner });
    slider.element.classList.toggle('switched', switched !== undefined);
    setText(told, switched?.words ?? '');
  });
  return slider.element;
}

export function mainControls(store: Store): HTMLElement {
  const isAutomatic = (): boolean => (store.given('lambda') ?? 'auto') === 'auto';
  const automatic = button(
    'Auto',
    () => store.set({ lambda: isAutomatic() ? store.effective('lambda') : undefined }),
    {
      class: 'small',
      title: 'Choose the strength from the noise in the picture',
    },
  );
  const lambda = settingSlider(store, 'lambda', {
    label: 'Strength',
    symbol: 'λ',
    least: 0,
    most: 100,
    curve: 2,
    extra: automatic,
  });
  const epsilon = settingSlider(store, 'epsilon', {
    label: 'Softness',
    symbol: 'ε',
    least: 0,
    most: 20,
    curve: 3,
    digits: 2,
  });
  const caveat = h('p', { class: 'hint caveat', 'aria-live': 'polite' });

  store.watch(() => {
    const unsmoothed = store.snapshot?.runs.find(({ whyNoEpsilon }) => whyNoEpsilon);
    setAttributes(automatic, { 'aria-pressed': String(isAutomatic()) });
    const contrast = store.snapshot?.picture.contrast ?? 1;
    lambda.setScale(store.problem.strengthScale * contrast);
    epsilon.setScale(contrast);
    epsilon.disable(unsmoothed && `${unsmoothed.settings.solver} ${unsmoothed.whyNoEpsilon}.`);
    setText(caveat, store.run?.report.warnings.map(({ text }) => text).join(' ') ?? '');
  });
  return h(
    'div',
    { class: 'controls' },
    lambda.element,
    epsilon.element,
    runTabs(store),
    solverMenu(store),
    innerSteps(store),
    dialSlider(store),
    caveat,
  );
}
