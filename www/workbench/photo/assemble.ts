/** Puts the Photo tab together, with what serves the user's own files in either tab: persistence and batches. */
import '../../styles/workbench/photo.css';
import { find, h } from '../../widgets/dom.ts';
import { adjustments } from './adjustments.ts';
import { batchList } from './batch-list.ts';
import { BatchProcessor } from './batch-processor.ts';
import { Batches, type Photo } from './batches.ts';
import { holdForOriginal, zoomToNoise } from './compare-controls.ts';
import { fileSize } from './file-size.ts';
import { found } from './found.ts';
import { Persistence } from './persistence.ts';
import { copyPicture, downloadAll, sharePicture } from './sharing.ts';
import { Undo } from './undo.ts';
import type { Workbench } from './workbench.ts';

export { loadBatch } from './storage.ts';

/** An element that both tabs use. Returns its place in the Photo tab, where it sits while that is open. */
function sharedBetweenTabs({ store, tabs }: Workbench, element: HTMLElement): Node {
  const [home, away] = [new Comment(), new Comment()];
  element.before(home);
  store.watch(() => {
    const place = tabs.isPhoto ? away : home;
    if (place.nextSibling !== element) place.after(element);
  });
  return away;
}

export function assemblePhoto(workbench: Workbench, reopened?: Photo[]): Batches {
  const { store, tabs, saving } = workbench;
  // The rest read the batches, so these watch the store first.
  const batches = new Batches(store);
  const processor = new BatchProcessor(workbench, batches);
  const { element: kept } = new Persistence(workbench, batches, reopened);
  const undo = new Undo(workbench);
  const { size, notes } = fileSize(workbench);

  const [batch, all] = [batchList(store, batches, processor), downloadAll(workbench, batches, processor)];
  batch.append(all);
  find('#panel').prepend(batch);
  find('#solver-panel').append(kept);
  const controls = h(
    'div',
    { class: 'photo-controls' },
    found(store),
    adjustments(store, undo),
    sharedBetweenTabs(workbench, kept),
    h(
      'section',
      { class: 'file', 'aria-label': 'The file to save' },
      h('div', { class: 'file-choices' }, sharedBetweenTabs(workbench, saving.fields.element), notes),
      h(
        'div',
        { class: 'file-bar' },
        size,
        copyPicture(workbench),
        sharePicture(workbench),
        sharedBetweenTabs(workbench, find('#download')),
        sharedBetweenTabs(workbench, all),
      ),
    ),
  );
  find('.zoom').before(
    h('div', { class: 'photo-tools' }, undo.element, holdForOriginal(workbench), zoomToNoise(store)),
  );

  store.watch(() => {
    store.notices.setPlain(tabs.isPhoto);
    // Merely hidden, they would be found by a script that looks for the Solver tab's Strength.
    if (!tabs.isPhoto) controls.remove();
    else if (!controls.isConnected) find('#photo-panel').append(controls);
  });
  batches.add(reopened ?? []);
  return batches;
}
