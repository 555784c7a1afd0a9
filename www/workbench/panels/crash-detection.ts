/** Detects that the last visit ended in mid-run, as it does when a device kills a tab for its memory. */
import { halveBudget, withStorage } from '../../engine/limits.ts';
import type { Notices } from '../../widgets/notices.ts';
import type { Store } from '../state/store.ts';
import { stateOf } from './status.ts';

/** Holds the name of a busy tab's Web Lock. The browser frees a dead tab's locks. */
const KEY = 'overrelax-1-at-work';
/** How many visits in a row have crashed. */
const CRASHES_KEY = 'overrelax-1-kills';
/** A picture that has been idle for this long is not what kills the tab. */
const SURVIVED_MS = 10_000;
const lock = `overrelax-tab-${Math.random()}`;

/** The current tasks that take much memory. */
const tasks = new Set<unknown>();
let survival: ReturnType<typeof setTimeout> | undefined;

function resetCrashCount(): void {
  withStorage((storage) => storage.removeItem(CRASHES_KEY));
}

function mark(task: unknown, atWork: boolean): void {
  if (!navigator.locks || tasks.has(task) === atWork) return;
  if (atWork) tasks.add(task);
  else tasks.delete(task);
  withStorage((storage) => (tasks.size > 0 ? storage.setItem(KEY, lock) : storage.removeItem(KEY)));
  clearTimeout(survival);
  if (tasks.size === 0) survival = setTimeout(resetCrashCount, SURVIVED_MS);
}

/** For work that the store does not know of. */
export function asHeavyWork<T>(work: Promise<T>): Promise<T> {
  mark(work, true);
  return work.finally(() => mark(work, false));
}

/** Halves the budget if the last visit crashed, and returns the number of crashes in a row. */
export async function countCrashes(notices: Notices): Promise<number> {
  const owner = withStorage((storage) => storage.getItem(KEY));
  const earlier = Number(withStorage((storage) => storage.getItem(CRASHES_KEY))) || 0;
  // A sandboxed frame refuses locks.
  const locks = owner ? await navigator.locks?.query().catch(() => undefined) : undefined;
  if (!locks || locks.held?.some(({ name }) => name === owner)) return earlier;
  withStorage((storage) => {
    storage.removeItem(KEY);
    storage.setItem(CRASHES_KEY, String(earlier + 1));
  });
  const undo = halveBudget();
  notices.show({
    topic: 'crash',
    lines: [
      'Last time, this page was closed while it worked on a picture, perhaps for want of memory. It will now use less.',
    ],
    actions: [['It was not that', undo]],
  });
  return earlier + 1;
}

export function watchForCrashes(store: Store): void {
  navigator.locks?.request(lock, () => new Promise(() => undefined)).catch(() => undefined);
  store.watch(() => {
    const state = stateOf(store);
    const isHeavy = state === 'loading' || (state === 'running' && store.isLarge);
    mark(store, store.choices.own !== undefined && isHeavy);
  });
  addEventListener('pagehide', () => {
    for (const task of tasks) mark(task, false);
    if (store.choices.own) resetCrashCount();
  });
}
