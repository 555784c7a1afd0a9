/** A card over the picture, for work that takes more than a blink. */
import { button, h, setAttributes, setText } from '../../widgets/dom.ts';
import { count } from '../../widgets/format.ts';
import type { Store } from '../state/store.ts';
import type { Tabs } from '../state/tabs.ts';
import { stateOf, tilesDone } from './status.ts';

/** A pace is trusted once it has been watched for this long. */
const WATCH_MS = 5000;

/** Turns a run's share of work done into the time that it has left, where that is minutes. */
function timeLeft(): (share: number | undefined) => string {
  let since: { at: number; share: number } | undefined;
  return (share) => {
    const now = performance.now();
    if (!share || !since || share < since.share) since = share ? { at: now, share } : undefined;
    if (!share || !since || share === since.share || now - since.at < WATCH_MS) return '';
    const minutes = Math.round(((now - since.at) * (1 - share)) / (share - since.share) / 60_000);
    return minutes > 0 ? `, about ${count(minutes, 'minute')} left` : '';
  };
}

export function progress(store: Store, tabs: Tabs): HTMLElement {
  const bar = h('progress', { max: 1, 'aria-label': 'Progress' });
  const label = h('span');
  const cancel = button('Cancel', () => store.setPace({ playing: false }, true), { class: 'small' });
  const element = h('div', { class: 'progress', hidden: true }, label, bar, cancel);
  const leftAfter = timeLeft();
  store.watch(() => {
    const { snapshot } = store;
    const state = stateOf(store);
    const isOpening = state === 'loading' && store.choices.own !== undefined;
    const isPreview = snapshot?.preview !== undefined;
    setAttributes(element, { hidden: !isOpening && !(store.isLarge && state === 'running') });
    const tiles = store.busy ? undefined : store.run?.tiles;
    // Only tiles go at an even pace.
    const left = leftAfter(tiles && !element.hidden ? store.run?.progress : undefined);
    if (element.hidden) return;
    const solving =
      store.run?.isPostProcessing && !store.busy
        ? 'Finishing at full size'
        : `Solving at full size${tiles ? `: ${tilesDone(tiles)}` : ''}`;
    const working = tabs.isPhoto ? 'Cleaning at full size' : solving;
    setText(label, isOpening ? 'Opening the picture…' : isPreview ? 'Preview' : working + left);
    bar.hidden = cancel.hidden = isOpening || isPreview;
    bar.value = store.busy
      ? 0
      : Math.min(...(snapshot?.runs.map((run) => (run.status ? 1 : run.progress)) ?? [0]));
  });
  return element;
}
