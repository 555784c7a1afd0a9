/** The files that were opened together: how far each has got, and a button that shows it. */
import { button, h, setAttributes, setText } from '../../widgets/dom.ts';
import type { Store } from '../state/store.ts';
import type { BatchProcessor } from './batch-processor.ts';
import type { Batches, Photo } from './batches.ts';
import { bytesInWords } from './file-size.ts';

export function batchList(store: Store, batches: Batches, processor: BatchProcessor): HTMLElement {
  const list = h('ul');
  const tally = h('p', { class: 'hint', role: 'status' });
  const stop = button('', () => processor.setStopped(!processor.isStopped), { class: 'small' });
  const head = h('div', { class: 'batch-head' }, tally, stop);
  const element = h('section', { class: 'batch', 'aria-label': 'Your files', hidden: true }, head, list);

  const row = (photo: Photo): (() => void) => {
    const [name, standing, why] = [
      h('bdi'),
      h('span', { class: 'hint' }),
      h('p', { class: 'hint complaint' }),
    ];
    const choose = button([name, standing], () => photo === batches.shown || batches.show(photo), {
      class: 'quiet',
    });
    list.append(h('li', {}, choose, why));
    return () => {
      const { made, failure } = processor.outcomeOf(photo) ?? {};
      const pending = processor.isStopped
        ? 'Stopped'
        : processor.currentPhoto === photo
          ? 'Cleaning…'
          : 'Waiting';
      const unfinished = failure ? 'Left out' : pending;
      setText(name, photo.own.name);
      setText(standing, made ? bytesInWords(made.file.size) : unfinished);
      setText(why, failure ?? '');
      setAttributes(choose, { 'aria-pressed': String(photo.own.source.id === store.choices.own?.source.id) });
    };
  };

  let listed: { batch?: Photo[]; refreshers: (() => void)[] } = { refreshers: [] };
  store.watch(() => {
    const { current: batch, shown } = batches;
    element.hidden = batch.length < 2 || !shown;
    if (element.hidden) return;
    if (batch !== listed.batch) {
      list.replaceChildren();
      listed = { batch, refreshers: batch.map(row) };
    }
    for (const refresh of listed.refreshers) refresh();
    const outcomes = batch.map((photo) => processor.outcomeOf(photo));
    const [ready, failed] = (['made', 'failure'] as const).map(
      (kind) => outcomes.filter((each) => each?.[kind]).length,
    );
    setText(tally, `${ready} of ${batch.length} ready${failed ? `, ${failed} left out` : ''}`);
    setText(stop, processor.isStopped ? 'Go on' : 'Stop');
    stop.hidden = outcomes.every(Boolean);
  });
  return element;
}
