/** Brings a lesson's prose to life: its predictions, its figures, and the buttons in the text that set them. */
import { Engine } from '../../engine/engine.ts';
import { prepareSite } from '../../site/prepare.ts';
import { find, h, prefersReducedMotion } from '../../widgets/dom.ts';
import { pairsOf } from '../../widgets/typed.ts';
import { Figure, showFailure } from './figure.ts';
import { askFirst } from './predict.ts';

/** `?figure=id` leaves only that figure, for a frame or a slide. */
function isolate(element: HTMLElement): void {
  const title = find('h1').textContent ?? '';
  const link = h('a', { href: `${location.pathname}#${element.id}`, target: '_blank' }, title);
  find('main').replaceChildren(element, h('h1', {}, 'From the Overrelax lesson ', link));
  document.body.classList.add('embedded');
}

function listenToTries(figures: Map<string, Figure>): void {
  for (const button of document.querySelectorAll<HTMLElement>('[data-try]')) {
    const [id = '', settings] = (button.dataset.try ?? '').split('?');
    button.addEventListener('click', () => {
      const figure = figures.get(id);
      figure?.set(new URLSearchParams(settings));
      figure?.element.scrollIntoView({
        block: 'nearest',
        behavior: prefersReducedMotion() ? 'auto' : 'smooth',
      });
    });
  }
}

/** Takes a builder for each `<figure>`, by its id. */
export async function lesson(builders: Record<string, (figure: Figure) => void>): Promise<void> {
  const query = new URLSearchParams(pairsOf(location.search));
  const alone = [...document.querySelectorAll('figure')].find(({ id }) => id === query.get('figure'));
  if (alone) isolate(alone);
  const linked = document.getElementById(location.hash.slice(1));
  for (const box of document.querySelectorAll<HTMLElement>('.predict')) {
    askFirst(box, query.has('answers') || box.contains(linked));
  }

  await prepareSite();
  const engine = new Engine();
  const figures = new Map<string, Figure>();
  const elements = [...document.querySelectorAll('figure')];
  try {
    const { catalogue } = await engine.ready;
    for (const element of elements) {
      const figure = new Figure(element, engine, catalogue);
      builders[element.id]?.(figure);
      if (alone) figure.set(query);
      figures.set(element.id, figure);
    }
  } catch (error) {
    for (const element of elements) showFailure(element, error);
  }
  listenToTries(figures);
  linked?.scrollIntoView();
}
