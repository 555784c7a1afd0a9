/** A card over the picture, for work that takes more than a blink. */
import { button, h, setAttributes, setText } from '../widgets/dom.ts';
import type { Bench } from './bench.ts';
import { stateOf } from './status.ts';

export function progress(bench: Bench): HTMLElement {
  const bar = h('progress', { max: 1, 'aria-label': 'Progress' });
  const label = h('span');
  const cancel = button('Cancel', () => bench.setPace({ playing: false }, true), { class: 'small' });
  const element = h('div', { class: 'progress', hidden: true }, label, bar, cancel);
  bench.watch(() => {
    const { snapshot } = bench;
    const state = stateOf(bench);
    const isOpening = state === 'loading' && bench.choices.own !== undefined;
    const isPreview = snapshot?.job.preview !== undefined;
    setAttributes(element, { hidden: !isOpening && !(bench.isLarge && state === 'running') });
    if (element.hidden) return;
    setText(label, isOpening ? 'Opening the picture…' : isPreview ? 'Preview' : 'Solving at full size');
    bar.hidden = cancel.hidden = isOpening || isPreview;
    bar.value = bench.busy
      ? 0
      : Math.min(...(snapshot?.lanes.map((lane) => (lane.status ? 1 : lane.progress)) ?? [0]));
  });
  return element;
}
