/**
 * Tells a worker that is stuck from one that is slow or idle. It counts ticks and answers, not time, so a sleeping
 * laptop or a hidden tab only slows the count.
 */

export const TICK_MS = 1000;
/** The ticks for which a worker may not answer at all. Each limit has one more for each megabyte or megapixel. */
const MOST_SILENT = 8;
/** The pings that it may answer without making progress. This outlasts a hung GPU, from which the worker recovers. */
const MOST_STALLED = 30;
/** The same, while it waits for a download, a decoder or a GPU's set-up, none of which tell how far they have got. */
const MOST_WAITING = 180;

export class Watchdog {
  /** A thread waits for a download, and no ping can be answered until it ends. */
  isBlocked = false;
  private ticks = 0;
  private silent = 0;
  private stalled = 0;
  private waiting = 0;

  /** The ticks up to the worker's last sign of progress. */
  get healthyTicks(): number {
    return this.ticks - this.silent - this.stalled - this.waiting;
  }

  get wantsPing(): boolean {
    return this.silent === 0 && !this.isBlocked;
  }

  /** The worker has sent something other than a pong. */
  noteProgress(): void {
    this.silent = this.stalled = this.waiting = 0;
  }

  /** A busy worker answers pings late, so a slow device is not counted as stalled. */
  notePong(owesReply: boolean, isWaiting: boolean): void {
    this.silent = 0;
    if (!owesReply) this.noteProgress();
    else if (isWaiting) this.waiting++;
    else this.stalled++;
  }

  /** Returns the fault, if there is one. `load` is the megabytes and megapixels being worked on. */
  tick(load: number): string | undefined {
    this.ticks++;
    if (this.isBlocked) this.notePong(true, true);
    if (++this.silent > MOST_SILENT + load) return 'it stopped answering';
    if (this.stalled > MOST_STALLED + load || this.waiting > MOST_WAITING + load)
      return 'it made no progress';
    return undefined;
  }
}
