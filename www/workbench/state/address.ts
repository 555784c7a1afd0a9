/** Keeps the address bar in step with the choices, and Back in step with the address bar. */

import type { Experiment } from '../links/experiment.ts';
import { toHash } from '../links/link.ts';
import { isCameraExample } from './carry-over.ts';
import type { Choices, OwnPicture } from './job.ts';

/** Safari refuses more than 100 changes of address in 30 seconds. */
const LEAST_INTERVAL_MS = 350;

export type Tab = 'photo' | 'solver';

/** What the history holds beside an address. It outlasts a reload, and a link from elsewhere has none. */
interface Entry {
  version: 1;
  /** The user's own picture. A file cannot be kept in the history, so this only names it. */
  picture?: { id: string; key: string };
  /** What the link that led here asked for. */
  link: Experiment;
  tab: Tab;
}

export function currentEntry(): Entry | undefined {
  return history.state?.version === 1 ? history.state : undefined;
}

export class Address {
  private readonly pictures = new Map<string | undefined, OwnPicture>();
  private waiting?: { choices: Choices; isStep: boolean };
  private timer?: ReturnType<typeof setTimeout>;
  /** The current entry is a drag that has not been let go. */
  private provisional = false;
  private written?: Choices;
  /** Unknown from a navigation until its settings have been read. */
  private link?: Experiment;
  private tab: Tab = 'solver';
  private unread = 0;

  constructor(onNavigate: (hash: string, own: OwnPicture | undefined) => Promise<void>) {
    // Typing a new hash raises this too.
    addEventListener('popstate', async () => {
      this.waiting = this.written = this.link = undefined;
      this.provisional = false;
      this.unread++;
      await onNavigate(location.hash, this.pictures.get(currentEntry()?.picture?.key));
      this.unread--;
    });
  }

  /** The address has changed, and the choices are still those of the one before. */
  get isAhead(): boolean {
    return this.unread > 0;
  }

  get isDragging(): boolean {
    return this.provisional;
  }

  /** What the last link from elsewhere asked for, given the choices now. Back and a reload are no such links. */
  linked({ experiment, own }: Choices): Experiment {
    const entry = currentEntry();
    // The plain address asks for nothing, even where it has brought back a photo with its settings.
    if (location.hash.length <= 1) this.link ??= {};
    // Settings whose picture has been lost wait for it, as a link's do.
    this.link ??= entry && (own || !entry.picture) ? entry.link : experiment;
    if (isCameraExample(experiment)) this.link = {};
    return this.link;
  }

  noteTab(tab: Tab): void {
    this.tab = tab;
    if (!this.written) return;
    this.write(this.written, 'amend');
    this.flush();
  }

  /** A `step` or a `drag` is something that Back undoes. A whole drag makes one entry. */
  write(choices: Choices, kind: 'step' | 'drag' | 'amend'): void {
    if (this.isAhead) return;
    const isStep = kind !== 'amend' && !this.provisional;
    if (kind !== 'amend') this.provisional = kind === 'drag';
    this.written = choices;
    this.linked(choices);
    this.waiting = { choices, isStep: isStep || (this.waiting?.isStep ?? false) };
    if (this.timer === undefined || kind === 'step') this.flush();
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.waiting) return;
    const { choices, isStep } = this.waiting;
    this.waiting = undefined;
    const [hash, { own }, last] = [toHash(choices.experiment), choices, currentEntry()];
    const picture = own && { id: own.source.id, key: JSON.stringify({ ...own.source, origin: 0 }) };
    if (own) this.pictures.set(picture?.key, own);
    const entry: Entry = { version: 1, picture, link: this.link ?? {}, tab: this.tab };
    const isSamePlace = hash === location.hash && picture?.key === last?.picture?.key;
    if (isSamePlace && JSON.stringify(entry) === JSON.stringify(last)) return;
    try {
      // In a frame, new entries would take over the Back button of the page around it.
      history[isStep && !isSamePlace && window === top ? 'pushState' : 'replaceState'](entry, '', hash);
    } catch {
      this.waiting = { choices, isStep };
    }
    this.timer = setTimeout(() => this.flush(), LEAST_INTERVAL_MS);
  }
}
