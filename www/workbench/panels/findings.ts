/** Tells what the engine has found in the picture, and offers what it suggests. */
import type { Notice } from '../../widgets/notices.ts';
import type { Store } from '../state/store.ts';
import type { Tabs } from '../state/tabs.ts';

export function tellFindings(store: Store, tabs: Tabs): void {
  let told = '';
  store.watch(() => {
    const { snapshot, run, busy } = store;
    // The Photo tab has a place of its own for them.
    if (tabs.isPhoto) store.notices.clear('findings');
    if (!snapshot || !run || busy || tabs.isPhoto) return;
    const { notes, suggestions } = run.report;
    // Once for each picture, so that a notice which was dismissed stays away.
    const key = JSON.stringify([snapshot.job.source.id, notes, suggestions]);
    if (key === told) return;
    told = key;
    const actions: Notice['actions'] = suggestions.map(({ action, setting: [name, value] }) => [
      action,
      () => store.set({ [name]: value }),
    ]);
    const legend = snapshot.picture.missing > 0 ? ['Holes are hatched.'] : [];
    const lines = [...notes, ...suggestions.map(({ note }) => note)].map(({ text }) => text).concat(legend);
    store.notices.show({ topic: 'findings', lines: lines.length > 0 ? [lines.join(' ')] : [], actions });
  });
}
