/** Which tab is open. Both show the same picture and settings, so changing it solves nothing. */
import { pairsOf } from '../../widgets/typed.ts';
import { currentEntry, type Tab } from './address.ts';
import { isPhotoRecipe } from './carry-over.ts';
import type { Store } from './store.ts';

export class Tabs {
  current: Tab = 'solver';
  /** The sources that lead to the Photo tab, once the engine has taken one of them. */
  private photos: string[] = [];

  /** The store has just followed `hash`. */
  constructor(
    private readonly store: Store,
    hash: string,
  ) {
    this.show(currentEntry()?.tab ?? this.tabForLink(hash));
    let arrival: { tab?: Tab; hash: string } | undefined;
    addEventListener('popstate', () => (arrival = { tab: currentEntry()?.tab, hash: location.hash }));
    store.watch(() => {
      if (store.busy || store.address.isAhead) return;
      const opensPhoto = this.photos.includes(store.snapshot?.job.source.id ?? '');
      const tab = arrival ? (arrival.tab ?? this.tabForLink(arrival.hash)) : opensPhoto && 'photo';
      arrival = undefined;
      if (opensPhoto) this.photos = [];
      if (tab) this.show(tab);
    });
  }

  get isPhoto(): boolean {
    return this.current === 'photo';
  }

  show(tab: Tab): void {
    // A frame has no tabs to come back by.
    this.current = this.store.experiment.embed === 'on' ? 'solver' : tab;
    this.store.address.noteTab(this.current);
    this.store.notify();
  }

  /** A file that is refused leaves the tab as it is. */
  showPhotoWith(sourceIds: string[]): void {
    this.photos = sourceIds;
  }

  /** A link that was copied from the Photo tab opens there. */
  private tabForLink(hash: string): Tab {
    const isOfOwn = new Map(pairsOf(hash.toLowerCase())).get('picture') === 'own';
    return isOfOwn && isPhotoRecipe(this.store.experiment) ? 'photo' : 'solver';
  }
}
