/** Keeps the user's photos and their settings on the device, says so, and forgets them when asked. */
import { button, h, setText } from '../../widgets/dom.ts';
import { quoted } from '../../widgets/notices.ts';
import type { Batches, Photo } from './batches.ts';
import { clearStorage, isFull, loadBatch, type StoredBatch, storeBatch, storeSettings } from './storage.ts';
import { isAnythingStored, STORED_KEY } from './storage-flag.ts';
import type { Workbench } from './workbench.ts';

const FORGOTTEN = 'Not kept: a reload will lose it.';

function describeFailure(error: unknown): string {
  return `${isFull(error) ? 'There is no room on this device' : 'This browser has no storage'} to keep it, so a reload will lose it.`;
}

export class Persistence {
  readonly element: HTMLElement;
  private readonly words = h('span', { role: 'status' });
  private readonly buttons = {
    reopen: button('Reopen', () => this.reopen(), { class: 'small' }),
    forget: button('Forget', () => this.forget(), { class: 'small' }),
    keep: button('Keep', () => this.keepAgain(), { class: 'small' }),
  };
  /** What the database holds, as far as this page is concerned. */
  private kept?: StoredBatch;
  /** The batch that this page has last tried to keep, and why that is not kept. */
  private tried?: Photo[];
  private whyNot?: string;
  private written = '';
  /** Writes are queued, so that none lands after Forget. */
  private queue: Promise<unknown> = Promise.resolve();
  private isWriteDue = false;

  constructor(
    private readonly workbench: Workbench,
    private readonly batches: Batches,
    reopened?: Photo[],
  ) {
    this.element = h('div', { class: 'hint kept', hidden: true }, this.words, ...Object.values(this.buttons));
    // A frame should not fill its visitors' storage.
    if (window !== top) return;
    this.tried = reopened;
    if (reopened?.[0]) this.kept = { batch: reopened, shown: reopened[0] };
    else if (isAnythingStored()) this.enqueue(async () => (this.kept = await loadBatch()));
    workbench.store.watch(() => this.follow());
    addEventListener('storage', ({ key, newValue }) => {
      if (key === STORED_KEY && newValue === null) this.enqueue(async () => this.forgotten());
    });
  }

  private enqueue(work: () => Promise<unknown>): void {
    this.queue = this.queue.then(work).then(() => this.render());
  }

  private follow(): void {
    const { current: batch, shown } = this.batches;
    this.render();
    if (!shown || !batch.includes(shown)) return;
    const settings = JSON.stringify(shown);
    if (batch !== this.tried) {
      const former = this.tried;
      [this.tried, this.whyNot, this.written] = [batch, undefined, settings];
      this.enqueue(() => this.write({ batch, shown }, (kept) => storeBatch(kept, former)));
    } else if (settings !== this.written && !this.whyNot) {
      this.written = settings;
      if (this.isWriteDue) return;
      this.isWriteDue = true;
      this.enqueue(async () => {
        this.isWriteDue = false;
        const latest = this.batches.shown && batch.includes(this.batches.shown) ? this.batches.shown : shown;
        if (this.kept?.batch === batch) await this.write({ batch, shown: latest }, storeSettings);
      });
    }
  }

  private async write(kept: StoredBatch, save: (kept: StoredBatch) => Promise<void>): Promise<void> {
    try {
      await save(kept);
      this.kept = kept;
    } catch (error) {
      this.kept = undefined;
      if (this.tried === kept.batch) this.whyNot = describeFailure(error);
    }
  }

  private forgotten(): void {
    [this.kept, this.whyNot] = [undefined, FORGOTTEN];
  }

  private forget(): void {
    this.enqueue(async () => {
      try {
        await clearStorage();
        this.forgotten();
        this.render();
        this.buttons.keep.focus();
      } catch {
        const lines = [
          'The browser would not let go of it. Clear this site’s data in the browser’s settings.',
        ];
        this.workbench.store.notices.show({ topic: 'error', isError: true, lines });
      }
    });
  }

  private keepAgain(): void {
    this.tried = undefined;
    this.follow();
    this.queue.then(() => this.buttons.forget.focus());
  }

  private reopen(): void {
    const { kept, batches } = this;
    if (!kept) return;
    this.tried = kept.batch;
    this.whyNot = undefined;
    this.workbench.tabs.showPhotoWith([kept.shown.own.source.id]);
    batches.add(kept.batch);
    batches.show(kept.shown);
  }

  private render(): void {
    const { kept, batches, buttons } = this;
    const isOnShow = batches.shown !== undefined;
    const isKept = kept !== undefined && (!batches.shown || kept.batch.includes(batches.shown));
    const { length = 0 } = kept?.batch ?? {};
    const what = length > 1 ? `${length} files are` : `${quoted(kept?.shown.own.name ?? '')} is`;
    const words = isKept ? `${what} kept on this device.` : isOnShow ? this.whyNot : undefined;
    this.element.hidden = words === undefined;
    setText(this.words, words ?? '');
    buttons.reopen.hidden = !isKept || isOnShow || this.workbench.store.choices.own !== undefined;
    buttons.forget.hidden = !isKept;
    buttons.keep.hidden = isKept || this.whyNot !== FORGOTTEN;
  }
}
