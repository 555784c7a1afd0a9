/** The view controls: what is shown, the wipe and the zoom. All of it is kept in the link. */
import { GAINS, LARGE_PIXELS, type Show } from '../../engine/types.ts';
import { Choice } from '../../widgets/choice.ts';
import { button, type Child, h, setAttributes, setText } from '../../widgets/dom.ts';
import { significant } from '../../widgets/format.ts';
import { icon } from '../../widgets/icons.ts';
import { runTitle } from '../curves/run-labels.ts';
import type { Patch } from '../links/experiment.ts';
import type { Store } from '../state/store.ts';
import type { Tabs } from '../state/tabs.ts';

const CAPTIONS: Record<Show, string> = {
  result: '',
  removed: `What was removed, × ${GAINS.removed}`,
  error: `Remaining error, × ${GAINS.error}`,
};

/** Shrunk to less than this, a photo looks the same before and after: the screen averages its noise away. */
const LEAST_SCALE_FOR_NOISE = 0.4;

function showOf(store: Store): Show {
  return (store.experiment.show ?? 'result') as Show;
}

/** The viewer's state as a link spells it. */
function viewOf({ viewer }: Store): Patch {
  const { viewpoint } = viewer.camera;
  return {
    zoom: viewpoint && significant(Math.max(viewpoint.zoom, 0.001), 4),
    x: viewpoint && significant(Math.round(viewpoint.x * 100) / 100, 9),
    y: viewpoint && significant(Math.round(viewpoint.y * 100) / 100, 9),
    wipe: viewer.wipe.share === 0.5 ? undefined : String(viewer.wipe.share),
  };
}

function captions(store: Store): Child[][] {
  const runs = store.snapshot?.runs ?? [];
  const shown = CAPTIONS[showOf(store)];
  if (runs.length < 2) return [[shown || undefined]];
  return runs.map((run, index) => {
    const iteration = run.samples.at(-1)?.iteration ?? 0;
    const standing = run.status ? `${run.status} at ${iteration}` : `iteration ${iteration}`;
    return [...runTitle(store.catalogue, run, index), h('span', { class: 'standing' }, standing)];
  });
}

/** Returns the toolbar's contents, and what the viewer must call when it moves. */
export function viewControls(
  store: Store,
  tabs: Tabs,
): { elements: HTMLElement[]; onMove(byUser: boolean): void } {
  const { viewer } = store;
  const { camera } = viewer;
  const options: [Show, string][] = [
    ['result', 'Result'],
    ['removed', 'Removed'],
    ['error', `Error × ${GAINS.error}`],
  ];
  const show = new Choice('Show', options, (value) =>
    store.setView({ show: value === 'result' ? undefined : value }),
  );
  const stretch = button(
    'Stretch',
    () => store.setView({ stretch: store.experiment.stretch === 'off' ? undefined : 'off' }),
    {
      class: 'small stretch',
      title: 'Spread the range that the data fills from black to white. It changes the view alone.',
      hidden: true,
    },
  );
  const zoomBy = (factor: number, name: 'plus' | 'minus', label: string): HTMLElement =>
    button(icon(name), () => viewer.zoomTo(camera.placement.scale * factor), {
      class: 'small square quiet',
      'aria-label': label,
      title: label,
    });
  const actual = button('', () => viewer.zoomTo(1), { class: 'small quiet percent', title: 'Zoom to 100%' });
  const fit = button('Fit', () => viewer.fit(), { class: 'small quiet' });
  const lookCloser = (): void => {
    viewer.zoomTo(1);
    // The button goes, and would take the keyboard's focus with it.
    viewer.element.focus({ preventScroll: true });
  };
  const closer = button('See the detail', lookCloser, {
    class: 'small',
    title: 'Noise is too fine to see at this size. Zoom to 100%, and drag to look around.',
    hidden: true,
  });

  const refresh = (): void => {
    const detail = store.isLarge ? viewer.region(2 * LARGE_PIXELS) : undefined;
    store.session.look({ show: showOf(store), stretch: store.experiment.stretch !== 'off', detail });
    const { scale } = camera.placement;
    const percent = `${scale < 0.1 ? significant(100 * scale, 2) : Math.round(100 * scale)}%`;
    closer.hidden = tabs.isPhoto || !store.isLarge || scale >= LEAST_SCALE_FOR_NOISE || store.runs.length > 1;
    setText(actual, percent);
    setAttributes(actual, { 'aria-label': `${percent}: zoom to 100%` });
  };

  /** The view as last passed between the link and the viewer, in either direction. */
  let agreed = '';
  const keyOf = ({ zoom, x, y, wipe }: Patch): string => JSON.stringify([zoom, x, y, wipe]);
  store.watch(() => {
    const { experiment, snapshot, busy } = store;
    show.set(showOf(store));
    show.offer(
      'error',
      (!tabs.isPhoto && store.runs.length > 1 && store.problem.bound.isOnPixels) || showOf(store) === 'error',
    );
    setAttributes(stretch, {
      hidden: !snapshot?.picture.stretch,
      'aria-pressed': String(experiment.stretch !== 'off'),
    });
    if (!busy) {
      viewer.element.classList.toggle('see-through', snapshot?.picture.hasAlpha ?? false);
      viewer.element.classList.toggle('holed', Boolean(snapshot?.picture.missing));
      viewer.compare(showOf(store) === 'result');
      viewer.caption(tabs.isPhoto && store.runs.length > 1 ? [] : captions(store));
    }
    if (!busy && keyOf(experiment) !== agreed) {
      agreed = keyOf(experiment);
      const { zoom, x = camera.picture.width / 2, y = camera.picture.height / 2, wipe = 0.5 } = experiment;
      camera.viewpoint = zoom === undefined ? undefined : { zoom: Number(zoom), x: Number(x), y: Number(y) };
      viewer.wipe.share = Number(wipe);
      viewer.moved(false);
    }
    refresh();
  });

  const onMove = (byUser: boolean): void => {
    if (!byUser) {
      refresh();
      return;
    }
    const view = viewOf(store);
    agreed = keyOf(view);
    // A file's notes lie over the picture, which is now being looked at. Its fold keeps them.
    store.notices.clear('file');
    store.setView(view);
  };
  const zoom = h(
    'div',
    { class: 'zoom', role: 'group', 'aria-label': 'Zoom' },
    closer,
    zoomBy(0.5, 'minus', 'Zoom out'),
    actual,
    zoomBy(2, 'plus', 'Zoom in'),
    fit,
  );
  return { elements: [show.element, stretch, zoom], onMove };
}
