/** Sets up a lesson's page: its predictions, its figures, and the buttons in the text that set them. */
import { Engine } from '../../engine/engine.ts';
import { prepareSite } from '../../site/prepare.ts';
import { find, h } from '../../widgets/dom.ts';
import { solverColour } from '../../widgets/palette.ts';
import { pairsOf } from '../../widgets/typed.ts';
import { type Answers, setExercises } from './exercises.ts';
import { Figure } from './figure.ts';
import { askFirst } from './predict.ts';
import { listenToPresetButtons } from './preset-buttons.ts';
import { offerPrinting } from './printing.ts';

/** `?figure=id` leaves only that figure, for a frame or a slide. */
function isolate(element: HTMLElement): void {
  const title = find('h1').textContent ?? '';
  const link = h('a', { href: `${location.pathname}#${element.id}`, target: '_blank' }, title);
  find('main').replaceChildren(element, h('h1', {}, 'From the Overrelax lesson ', link));
  document.body.classList.add('embedded');
}

/** Starts the engine, and gives each solver's colour the name that `colourOf` uses. */
async function connect(): Promise<Engine> {
  await prepareSite();
  const engine = new Engine();
  const { catalogue } = await engine.ready;
  for (const { name } of catalogue.solvers) {
    document.documentElement.style.setProperty(`--solver-${name}`, solverColour(catalogue, name));
  }
  return engine;
}

/**
 * Takes a builder for each `<figure>`, by its id, and a function that computes each exercise's answer. All figures are laid out
 * before the engine is up, so the text stays put.
 */
export function lesson(builders: Record<string, (figure: Figure) => void>, answers: Answers = {}): void {
  const query = new URLSearchParams(pairsOf(location.search));
  const alone = [...document.querySelectorAll('figure')].find(({ id }) => id === query.get('figure'));
  if (alone) isolate(alone);
  const linked = document.getElementById(location.hash.slice(1));
  for (const box of document.querySelectorAll<HTMLElement>('.predict')) {
    askFirst(box, query.has('answers') || box.contains(linked));
  }
  for (const details of query.has('answers') ? document.querySelectorAll('details') : []) details.open = true;

  const engine = connect();
  // Each figure tells of a failure as it comes on screen.
  engine.catch(() => undefined);
  const figures = new Map<string, Figure>();
  for (const element of document.querySelectorAll('figure')) {
    const figure = new Figure(element, engine);
    builders[element.id]?.(figure);
    if (alone) figure.set(query);
    figures.set(element.id, figure);
  }
  listenToPresetButtons(figures);
  setExercises(answers, engine);
  offerPrinting([...figures.values()]);
  // A link in the text may lead to a figure that still waits for a prediction.
  addEventListener('hashchange', () => {
    const target = document.getElementById(location.hash.slice(1));
    target?.closest('.reveal[hidden]')?.parentElement?.querySelector<HTMLElement>('.skip')?.click();
    target?.scrollIntoView();
  });
  linked?.scrollIntoView();
}
