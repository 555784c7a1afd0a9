/** Photos in IndexedDB, and the note of a crash in local storage. */
import 'fake-indexeddb/auto';
import { Blob } from 'node:buffer';
import { createStore, keys, set } from 'idb-keyval';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { deviceLimits } from '../../www/engine/limits.ts';
import { Notices } from '../../www/widgets/notices.ts';
import { countCrashes } from '../../www/workbench/panels/crash-detection.ts';
import { clearStorage, loadBatch, storeBatch, storeSettings } from '../../www/workbench/photo/storage.ts';
import { isAnythingStored } from '../../www/workbench/photo/storage-flag.ts';
import { pass } from './fake-worker.js';
import { noticeText, press } from './workbench.js';

const database = createStore('overrelax', 'kept');

function batchOf(...ids) {
  const batch = ids.map((id) => ({
    own: { name: `${id}.png`, source: { id, origin: { file: new Blob([id]) } } },
    experiment: { mode: 'restore' },
  }));
  return { batch, shown: batch[0] };
}

const shownIn = async (id) => (await loadBatch(id))?.shown.own.source.id;
const contentOf = async (id) => (await loadBatch(id)).shown.own.source.origin.file.text();

/** Makes the database refuse a record of files for which `isRefused` holds. */
function refuseFiles(name, isRefused) {
  const { put } = IDBObjectStore.prototype;
  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (value, key) {
    if (Array.isArray(value) && isRefused(value[0])) throw new DOMException('Refused', name);
    return put.call(this, value, key);
  });
}

describe('a stored batch', () => {
  beforeEach(() => {
    // Only Node's own can be cloned into the database.
    vi.stubGlobal('Blob', Blob);
    return clearStorage();
  });

  test('comes back with its files, its latest settings and the photo on show', async () => {
    const { batch, shown } = batchOf('a', 'b');
    await storeBatch({ batch, shown });
    batch[1].experiment = { lambda: '9' };
    await storeSettings({ batch, shown: batch[1] });
    expect((await loadBatch()).shown).toMatchObject({ own: { name: 'b.png' }, experiment: { lambda: '9' } });
    expect([await contentOf('a'), await contentOf('b'), isAnythingStored()]).toEqual(['a', 'b', true]);
  });

  test('is one of the newest three, and takes the place of its own tab’s last', async () => {
    for (const id of ['a', 'b', 'c', 'd']) {
      await storeBatch(batchOf(id));
      await pass(1);
    }
    expect([await shownIn(), await shownIn('a'), await shownIn('b')]).toEqual(['d', undefined, 'b']);
    await storeBatch(batchOf('e'), batchOf('d').batch);
    expect(await keys(database)).toEqual(['b', 'b files', 'c', 'c files', 'e', 'e files']);
  });

  test('of another version is passed over, and left as it is', async () => {
    await set('later', { version: 2, changedAt: Date.now() + 1000, shown: 0, photos: [] }, database);
    for (const id of ['a', 'b', 'c', 'd']) await storeBatch(batchOf(id));
    expect(await shownIn()).toBeDefined();
    expect(await keys(database)).toContain('later');
  });

  test('is kept as bytes where files are refused, as in a private window of Safari', async () => {
    refuseFiles('UnknownError', (content) => content instanceof Blob);
    await storeBatch(batchOf('a'));
    expect(await contentOf('a')).toBe('a');
  });

  test('leaves nothing behind if there is no room', async () => {
    refuseFiles('QuotaExceededError', () => true);
    await expect(storeBatch(batchOf('a'))).rejects.toMatchObject({ name: 'QuotaExceededError' });
    expect([await keys(database), isAnythingStored()]).toEqual([[], false]);
  });

  test('is forgotten whole', async () => {
    await storeBatch(batchOf('a'));
    await clearStorage();
    expect([await keys(database), isAnythingStored()]).toEqual([[], false]);
  });

  test('is not waited for beyond three seconds', async () => {
    await storeBatch(batchOf('a'));
    vi.spyOn(IDBObjectStore.prototype, 'getAll').mockReturnValue({});
    const loading = loadBatch();
    await pass(3000);
    expect(await loading).toBeUndefined();
  });
});

describe('a tab that was marked as busy', () => {
  function visit(heldLocks) {
    vi.stubGlobal('navigator', {
      locks: { query: async () => ({ held: heldLocks.map((name) => ({ name })) }) },
    });
    localStorage.setItem('overrelax-1-at-work', 'a tab');
    return countCrashes(new Notices(document.body));
  }

  test('has not crashed while it holds its lock', async () => {
    expect([await visit(['a tab']), deviceLimits().budgetMb, noticeText()]).toEqual([0, 360, '']);
  });

  test('halves the memory budget with each crash, to an eighth, until the user undoes that', async () => {
    const budgets = [];
    for (let crashes = 1; crashes <= 4; crashes++) {
      expect(await visit([])).toBe(crashes);
      budgets.push(deviceLimits().budgetMb);
    }
    expect(budgets).toEqual([180, 90, 45, 45]);
    press('It was not that');
    expect(deviceLimits().budgetMb).toBe(360);
  });
});
