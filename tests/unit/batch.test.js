/** Files that were opened together are solved in turn, in the time that the picture on show leaves free. */
import { expect, test } from 'vitest';
import { Saving } from '../../www/workbench/panels/saving.ts';
import { BatchProcessor } from '../../www/workbench/photo/batch-processor.ts';
import { Batches } from '../../www/workbench/photo/batches.ts';
import { pass } from './fake-worker.js';
import { openWorkbench, ownPicture } from './workbench.js';

/** Opens three photos, shows the first, and waits until the worker is asked for the second. */
async function openBatch() {
  const { store, worker, workers } = await openWorkbench();
  const batches = new Batches(store);
  const saving = new Saving(store);
  const processor = new BatchProcessor({ store, saving }, batches);
  const photos = ['a', 'b', 'c'].map((name) => ({ own: ownPicture(name), experiment: { mode: 'restore' } }));
  batches.add(photos);
  batches.show(photos[0]);
  await worker.finish();
  await pass(600);
  /** Each photo's file, as the source that it was made from, or else why there is none. */
  const outcomes = () =>
    photos.map((photo) => processor.outcomeOf(photo)).map((each) => each?.made?.file.of ?? each?.failure);
  return { store, worker, workers, batches, saving, processor, photos, outcomes };
}

const solved = (worker) => worker.sent('solve').map(({ job }) => job.source.id);

test('each photo is solved once, in a session of its own that is then closed', async () => {
  const { worker, processor, outcomes } = await openBatch();
  const finished = processor.finished();
  expect(outcomes()).toEqual(['a', undefined, undefined]);
  await worker.finish();
  await worker.finish();
  expect((await finished).map(([, { made }]) => made.name)).toEqual(
    ['a', 'b', 'c'].map((name) => `${name}-denoised.png`),
  );
  expect(outcomes()).toEqual(['a', 'b', 'c']);
  expect(solved(worker)).toEqual(['astronaut', 'a', 'b', 'c']);
  expect(worker.sent('close')).toHaveLength(2);
});

test('a photo that is refused or diverges is left out, with the reason', async () => {
  const { worker, outcomes } = await openBatch();
  await worker.refuse({ kind: 'format', message: 'It is no picture.' });
  worker.begin();
  await worker.update({ state: 'ended', runs: [{ status: 'diverged' }] });
  expect(outcomes()).toEqual(['a', 'It is no picture.', 'These settings ruin it.']);
});

test('a slider takes the engine at once, and the batch goes on when it has been left alone', async () => {
  const { store, worker, outcomes } = await openBatch();
  store.set({ lambda: '9' }, 'slider');
  await pass();
  expect(worker.sent('close')).toHaveLength(1);
  await worker.finish();
  await pass(599);
  expect(solved(worker).at(-1)).toBe('a');
  await pass(1);
  expect(worker.lastSolve().job).toMatchObject({ source: { id: 'b' }, runs: [{ mode: 'restore' }] });
  expect(worker.lastSolve().job.runs[0]).not.toHaveProperty('lambda');
  expect(outcomes()[0]).toBe('a');
});

test('a file is outdated by its photo’s settings and by the format, but not by the view', async () => {
  const { store, worker, saving, outcomes } = await openBatch();
  await worker.finish();
  await worker.finish();
  store.setView({ zoom: '2' });
  expect(outcomes()).toEqual(['a', 'b', 'c']);
  store.set({ lambda: '9' });
  await worker.finish();
  expect(outcomes()).toEqual([undefined, 'b', 'c']);
  saving.fields.element.querySelector('select').value = 'jpg';
  expect(outcomes()).toEqual([undefined, undefined, undefined]);
});

test('Stop ends the wait and keeps what is ready, and the rest can follow', async () => {
  const { worker, processor, outcomes } = await openBatch();
  const waiting = processor.finished();
  processor.setStopped(true);
  await pass(5000);
  expect([await waiting, solved(worker).at(-1)]).toEqual([undefined, 'b']);
  expect((await processor.finished()).map(([, { made }]) => Boolean(made))).toEqual([true, false, false]);
  processor.setStopped(false);
  await pass(600);
  await worker.finish();
  await worker.finish();
  expect(outcomes()).toEqual(['a', 'b', 'c']);
});

test('opening other files ends the wait for these', async () => {
  const { worker, batches, processor } = await openBatch();
  const waiting = processor.finished();
  const other = { own: ownPicture('d'), experiment: {} };
  batches.add([other]);
  batches.show(other);
  await worker.finish();
  expect(await waiting).toBeUndefined();
});

test('a photo that brings the engine down twice is left out, and the next is done', async () => {
  const { store, workers, outcomes } = await openBatch();
  for (let fault = 0; fault < 2; fault++) {
    expect(solved(workers.at(-1)).at(-1)).toBe('b');
    await workers.at(-1).fault('a trap');
    await workers.at(-1).becomeReady();
    await workers.at(-1).finish(workers.at(-1).lastSolve(store.session.id));
    await pass(600);
  }
  await workers.at(-1).finish();
  expect(outcomes()).toEqual(['a', 'The engine failed twice on it (a trap).', 'c']);
});
