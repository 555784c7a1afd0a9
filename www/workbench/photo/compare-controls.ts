/** Comparing before and after: the original for as long as it is held, and a zoom to where the noise was. */
import { button, h, setAttributes } from '../../widgets/dom.ts';
import { icon } from '../../widgets/icons.ts';
import { messageOf } from '../exports/picture-file.ts';
import { untilIdle } from '../panels/saving.ts';
import type { Store } from '../state/store.ts';
import type { Workbench } from './workbench.ts';

/** A press on the picture that stays put for this long is a hold, and no drag. */
const HOLD_MS = 300;
const HOLD_PIXELS = 6;
/** A small picture is zoomed to this many times its fitted size, and a large one to its own pixels. */
const CLOSER = 2.5;

export function holdForOriginal({ store: { viewer }, tabs }: Workbench): HTMLElement {
  const title = 'Hold to see the original. Holding the picture, or the \\ key, does the same.';
  const element = h(
    'button',
    {
      type: 'button',
      class: 'small quiet hold',
      title,
      'aria-label': 'Hold to see the original',
      'aria-pressed': 'false',
    },
    icon('eye'),
    h('span', { class: 'original' }, 'Original'),
  );
  let timer: ReturnType<typeof setTimeout> | undefined;
  const hold = (isHeld: boolean): void => {
    clearTimeout(timer);
    viewer.showOriginal(isHeld);
    setAttributes(element, { 'aria-pressed': String(isHeld) });
  };

  element.addEventListener('pointerdown', (event) => event.button === 0 && hold(true));
  // A screen reader clicks without pressing, so there it is a toggle.
  element.addEventListener('click', ({ detail }) => detail === 0 && hold(element.ariaPressed !== 'true'));
  const isHoldKey = ({ key, target }: KeyboardEvent): boolean =>
    target === element
      ? [' ', 'Enter', '\\'].includes(key)
      : key === '\\' && tabs.isPhoto && !(target as Element).matches('[type=text]');
  for (const type of ['keydown', 'keyup'] as const) {
    addEventListener(type, (event) => {
      if (!isHoldKey(event)) return;
      event.preventDefault();
      hold(type === 'keydown');
    });
  }

  let pressed = { x: 0, y: 0 };
  viewer.element.addEventListener('pointerdown', ({ x, y, button, isPrimary }) => {
    hold(false);
    pressed = { x, y };
    if (tabs.isPhoto && button === 0 && isPrimary) timer = setTimeout(() => hold(true), HOLD_MS);
  });
  viewer.element.addEventListener('pointermove', ({ x, y, buttons }) => {
    if (buttons && Math.hypot(x - pressed.x, y - pressed.y) > HOLD_PIXELS) hold(false);
  });
  // A long touch would open a menu.
  for (const held of [element, viewer.element])
    held.addEventListener('contextmenu', (event) => element.ariaPressed === 'true' && event.preventDefault());
  for (const type of ['pointerup', 'pointercancel', 'blur']) addEventListener(type, () => hold(false));
  element.addEventListener('blur', () => viewer.element.matches(':active') || hold(false));
  return element;
}

export function zoomToNoise(store: Store): HTMLElement {
  const { viewer, engine, session } = store;
  const zoom = async (): Promise<void> => {
    setAttributes(element, { 'aria-busy': 'true' });
    const [run, isCurrent] = [store.selected, store.pin(store.selected)];
    try {
      await untilIdle(store);
      if (!isCurrent()) return;
      const [x = 0, y = 0] = await engine.call('noisiest', session.id, run);
      if (!isCurrent()) return;
      viewer.camera.viewpoint = undefined;
      viewer.camera.zoomTo(Math.max(1, CLOSER * viewer.camera.placement.scale));
      viewer.camera.viewpoint = { zoom: viewer.camera.placement.scale, x, y };
      viewer.camera.pan(0, 0);
      viewer.moved();
    } catch (error) {
      store.notices.show({ topic: 'error', isError: true, lines: [messageOf(error)] });
    } finally {
      setAttributes(element, { 'aria-busy': undefined });
    }
  };
  const element = button('Zoom to noise', zoom, {
    class: 'small to-noise',
    title: 'Noise is too fine to see in a whole photo. This goes to where the most was removed.',
  });
  return element;
}
