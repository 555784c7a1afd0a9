/** Which iterate of the job is on show: the latest, one that the scrubber holds, or one that is pointed at. */
import type { Snapshot } from '../../engine/session.ts';
import type { Frames, Look, Show, Size } from '../../engine/types.ts';
import { paceOf, SLOW_START } from './job.ts';
import { canScrub, lastIteration } from './replayable.ts';
import { type Iterate, Rerun } from './rerun.ts';
import type { Playback, Store } from './store.ts';

/** A faster replay skips iterates. */
const MOST_FRAMES_PER_SECOND = 25;

export class Replay implements Playback {
  held?: number;
  playing = false;
  /** The earlier iterate that is in the viewer. It may lag behind the one that is wanted. */
  shown?: Iterate;
  private pointed?: number;
  /** What is being replayed, and how it is drawn. */
  private subject?: { snapshot: Snapshot; last: number; look: string; rerun: Rerun };
  private timer?: ReturnType<typeof setTimeout>;
  private drawing = Promise.resolve();

  constructor(private readonly store: Store) {
    store.watch(() => this.followJob());
  }

  /** The earlier iteration to show, if any. */
  get wanted(): number | undefined {
    return this.earlier(this.pointed ?? this.held);
  }

  /** Stays at an iteration, or goes back to the latest. */
  hold(iteration?: number): void {
    this.playing = false;
    this.pointed = undefined;
    this.moveTo(iteration);
  }

  /** Shows an iteration for as long as it is pointed at. */
  point(iteration?: number): void {
    if (this.playing || iteration === this.pointed) return;
    this.pointed = iteration;
    this.moveTo(this.held);
  }

  play(): void {
    this.playing = true;
    this.pointed = undefined;
    this.moveTo(this.held ?? 0);
  }

  /** Goes back to the latest iterate, and frees the second run and its frames. */
  close(): void {
    this.dropRerun();
    this.hold();
  }

  draw(picture: Size, input?: Frames, results?: Frames[]): Promise<void> {
    const { shown, store } = this;
    // A run that had ended by then stays at its end.
    const earlier = shown?.frames.map((frames, index) => {
      const hadEnded = shown.iteration >= lastIteration(store.snapshot?.runs.slice(index, index + 1));
      return (hadEnded && store.latestFrames?.[index]) || frames;
    });
    // A frame with a colour profile takes a while to decode, and must not land on a later one.
    const show = (): Promise<void> => store.viewer.show(picture, input, earlier ?? results);
    this.drawing = this.drawing.then(show, show);
    return this.drawing;
  }

  private get last(): number {
    return lastIteration(this.store.snapshot?.runs);
  }

  private get look(): Look {
    const { show = 'result', stretch } = this.store.experiment;
    return { show: show as Show, stretch: stretch !== 'off' };
  }

  private earlier(iteration?: number): number | undefined {
    return iteration !== undefined && iteration < this.last && canScrub(this.store) ? iteration : undefined;
  }

  private moveTo(iteration?: number): void {
    clearTimeout(this.timer);
    this.held = this.earlier(iteration);
    this.playing &&= this.held !== undefined;
    const { wanted, store } = this;
    if (wanted !== undefined && store.snapshot) this.rerunOf(store.snapshot).seek(wanted);
    else if (this.shown) this.show(undefined);
    store.notify();
  }

  private rerunOf(snapshot: Snapshot): Rerun {
    const { store, last, look } = this;
    this.subject ??= {
      snapshot,
      last,
      look: JSON.stringify(look),
      rerun: new Rerun(store.engine, snapshot, look, {
        onIterate: (iterate) => this.arrived(iterate),
        onFailure: (message) => {
          store.notices.show({
            topic: 'error',
            isError: true,
            lines: [`The replay has stopped. ${message}`],
          });
          this.close();
        },
      }),
    };
    return this.subject.rerun;
  }

  private arrived(iterate: Iterate): void {
    if (this.wanted === undefined) return;
    this.show(iterate);
    const { iteration } = iterate;
    if (this.playing && iteration === this.held) {
      const { perSecond = 1, quickens } = paceOf(this.store.choices, SLOW_START);
      const rate = perSecond + (quickens ? iteration : 0);
      const stride = Math.ceil(rate / MOST_FRAMES_PER_SECOND);
      this.timer = setTimeout(() => this.moveTo(iteration + stride), (1000 * stride) / rate);
    }
    this.store.notify();
  }

  private show(iterate: Iterate | undefined): void {
    const { snapshot, latestFrames } = this.store;
    this.shown = iterate;
    if (snapshot) this.draw(snapshot.picture, undefined, latestFrames);
  }

  private followJob(): void {
    const { subject, store } = this;
    if (!subject) return;
    if (!canScrub(store) || store.snapshot !== subject.snapshot || this.last !== subject.last) this.close();
    else if (JSON.stringify(this.look) !== subject.look) {
      this.dropRerun();
      this.moveTo(this.held);
    }
  }

  private dropRerun(): void {
    this.subject?.rerun.close();
    this.subject = undefined;
  }
}
