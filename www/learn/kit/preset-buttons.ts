/** The buttons in the text that set a figure, and a button that scrolls back from a distant figure. */
import { button, find, prefersReducedMotion } from '../../widgets/dom.ts';
import type { Figure } from './figure.ts';

function scrollTo(element: Element, block: ScrollLogicalPosition): void {
  element.scrollIntoView({ block, behavior: prefersReducedMotion() ? 'auto' : 'smooth' });
}

export function listenToPresetButtons(figures: Map<string, Figure>): void {
  let pressed: HTMLElement | undefined;
  const goBack = (): void => {
    pressed?.focus({ preventScroll: true });
    if (pressed) scrollTo(pressed, 'center');
  };
  const back = button('Back to the text', goBack, { class: 'primary way-back', hidden: true });
  // It is offered while the figure is in sight and the pressed button is not.
  const inSight = new Map<Element, boolean>();
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) inSight.set(target, isIntersecting);
    back.hidden = ![...inSight].every(([element, seen]) => seen === (element !== pressed));
  });
  find('main').append(back);

  for (const element of document.querySelectorAll<HTMLElement>('[data-try]')) {
    const [id = '', settings] = (element.dataset.try ?? '').split('?');
    element.addEventListener('click', () => {
      const figure = figures.get(id);
      if (!figure) return;
      figure.set(new URLSearchParams(settings));
      scrollTo(figure.element, 'nearest');
      pressed = element;
      inSight.clear();
      watcher.disconnect();
      for (const watched of [element, figure.element]) watcher.observe(watched);
    });
  }
}
