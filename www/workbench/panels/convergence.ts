/** The chart, with the replay's controls and the race's buttons and table under it. */
import { Chart } from '../../widgets/chart.ts';
import { Choice } from '../../widgets/choice.ts';
import { button, h, setText } from '../../widgets/dom.ts';
import { type Axis, currentPlot, hasTheory } from '../curves/plots.ts';
import { countsWork, runColours } from '../curves/run-labels.ts';
import type { Store } from '../state/store.ts';
import { raceButtons, readyRaces } from './race.ts';
import { scrubber } from './scrubber.ts';
import { standings } from './standings.ts';

const AXES: [Axis, string][] = [
  ['iterations', 'Iterations'],
  ['gradients', 'Gradients'],
  ['work', 'Work'],
  ['time', 'Time'],
];

/** Says what a curve of energies is measured against, and offers something better. */
function referenceNote(store: Store): HTMLElement {
  const words = h('span');
  const seek = button('Find a better one', () => store.setPace({ playing: true, reference: true }), {
    class: 'small',
  });
  const element = h('p', { class: 'hint reference', hidden: true }, words, seek);
  store.watch(() => {
    const { snapshot } = store;
    element.hidden = !snapshot?.problem.measuresEnergy || store.run?.tiles !== undefined;
    if (!snapshot || element.hidden) return;
    const { reference, state } = snapshot;
    let best = 'so far (E*), so it ends too steeply.';
    if (reference?.energy !== undefined)
      best = `known (E*), from a run ${store.catalogue.referenceLength} times as long.`;
    else if (reference) best = 'so far (E*). Finding a better one…';
    setText(words, `The curve compares each step with the best result ${best}`);
    seek.hidden = state !== 'ended' || reference !== undefined;
  });
  return element;
}

function tilesNote(store: Store): HTMLElement {
  const element = h('p', { class: 'hint', hidden: true });
  store.watch(() => {
    element.hidden = !store.run?.tiles;
    const what = store.snapshot?.problem.measuresEnergy
      ? 'The curve is that of the first.'
      : 'The curve is that of a sample, and the mark is the bound on the whole.';
    setText(element, `This picture is solved in tiles. ${what}`);
  });
  return element;
}

/** Where there is room, the curves move under the pictures: in a race they matter as much, and a rule fills the panel. */
function placeCurves(
  store: Store,
  curves: HTMLElement,
  panel: HTMLElement,
  underPictures: HTMLElement,
): void {
  const roomy = matchMedia('(width >= 48rem) and (height >= 29rem)');
  const move = (): void => {
    const needsRoom = store.runs.length > 1 || store.run?.settings.solver === 'custom';
    const home = roomy.matches && needsRoom ? underPictures : panel;
    if (curves.parentElement === home) return;
    // Moving an element drops the keyboard's focus.
    const focused = curves.querySelector<HTMLElement>(':focus');
    home.prepend(curves);
    focused?.focus();
  };
  roomy.addEventListener('change', move);
  store.watch(move);
}

/** Gives the panel's part. `underPictures` is the place under the pictures. */
export function convergence(store: Store, underPictures: HTMLElement): HTMLElement {
  const chart = new Chart();
  const axis = new Choice('Horizontal axis', AXES, (value) =>
    store.setView({ axis: value === 'iterations' ? undefined : value }),
  );
  const theory = h(
    'p',
    { class: 'hint', hidden: true },
    'Dashed: the error that each method’s theorem promised in advance, where it has one.',
  );
  store.watch(() => {
    axis.set(store.experiment.axis ?? 'iterations');
    axis.offer('gradients', store.snapshot?.problem.measuresEnergy ?? false);
    axis.offer('work', countsWork(store.snapshot?.runs) || store.experiment.axis === 'work');
    for (const [run, colour] of runColours(store.catalogue, store.snapshot?.runs ?? []).entries())
      document.body.style.setProperty(`--run-${run}`, colour);
    const plot = store.busy ? undefined : currentPlot(store);
    if (!plot) return;
    chart.set(plot);
    theory.hidden = !hasTheory(plot);
  });
  const head = h('div', { class: 'control-head' }, h('h2', {}, 'Convergence'), axis.element);
  const ready = readyRaces(store);
  const curves = h('div', { class: 'curves' }, head, ready.question, chart.element, scrubber(store, chart));
  const element = h(
    'div',
    { class: 'convergence' },
    curves,
    tilesNote(store),
    raceButtons(store, ready.opener),
    ready.list,
    standings(store),
    theory,
    referenceNote(store),
  );
  placeCurves(store, curves, element, underPictures);
  return element;
}
