/** Makes a file of each photo in the batch, in turn, while the picture on show is not being solved. */
import type { Session, Snapshot } from '../../engine/session.ts';
import { isFailure } from '../../engine/types.ts';
import {
  CancelToken,
  type FileChoices,
  messageOf,
  optionsOf,
  type PictureFile,
  pictureFile,
} from '../exports/picture-file.ts';
import { asHeavyWork } from '../panels/crash-detection.ts';
import { isSolving } from '../panels/saving.ts';
import { jobOf } from '../state/job.ts';
import { wordingOfFailure } from '../state/wording.ts';
import { type Batches, type Photo, recipeKey } from './batches.ts';
import type { Workbench } from './workbench.ts';

/** Opening a file holds the engine for a moment, so it waits until the sliders have been left alone. */
const QUIET_MS = 600;

export interface Outcome {
  made?: PictureFile;
  /** Why there is no file. */
  failure?: string;
}

export class BatchProcessor {
  /** By the user, until they go on or open other files. */
  isStopped = false;
  private readonly outcomes = new Map<Photo, Outcome & { key: string }>();
  private batch: Photo[] = [];
  /** Photos that were being processed when the engine was restarted. */
  private readonly suspects = new WeakSet<Photo>();
  private working?: { photo: Photo; key: string; token: CancelToken; abandon?(): void };
  /** The last photo that was begun. The worker may still be on it just after it is cancelled. */
  private unfinished?: { photo: Photo; key: string };
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly workbench: Workbench,
    private readonly batches: Batches,
  ) {
    const { store } = workbench;
    store.watch(() => this.follow());
    const { onRestart } = store.engine;
    store.engine.onRestart = (reason) => {
      onRestart?.(reason);
      this.restarted(reason);
    };
  }

  get currentPhoto(): Photo | undefined {
    return this.working?.photo;
  }

  /** With the photo's settings and the file's, as they are now. */
  outcomeOf(photo: Photo): Outcome | undefined {
    const outcome = this.outcomes.get(photo);
    return outcome?.key === this.keyOf(photo) ? outcome : undefined;
  }

  /** The files that are made stay. */
  setStopped(isStopped: boolean): void {
    this.isStopped = isStopped;
    this.workbench.store.notify();
  }

  /** Waits for the whole batch, unless it has been stopped. Nothing, if it is stopped or replaced meanwhile. */
  finished(): Promise<[Photo, Outcome][] | undefined> {
    const [{ store }, { batch, isStopped }] = [this.workbench, this];
    const outcomes = (): [Photo, Outcome][] =>
      batch.map((photo) => [photo, this.outcomeOf(photo) ?? { failure: 'It has not been cleaned yet.' }]);
    if (isStopped) return Promise.resolve(outcomes());
    return new Promise((resolve) => {
      const look = (): void => {
        const isWanted = batch === this.batch && !this.isStopped;
        if (isWanted && (isSolving(store) || this.next)) return;
        token();
        resolve(isWanted ? outcomes() : undefined);
      };
      const token = store.watch(look);
      look();
    });
  }

  private keyOf({ own: { name, source }, experiment }: Photo): string {
    return JSON.stringify([name, source.plane, recipeKey(experiment), this.workbench.saving.fields.read()]);
  }

  private follow(): void {
    const { store } = this.workbench;
    const { working, batches } = this;
    if (batches.current !== this.batch) {
      this.outcomes.clear();
      this.isStopped = false;
    }
    this.batch = batches.current;
    const mayWork = this.batch.length > 1 && !this.isStopped && !isSolving(store);
    if (
      working &&
      !(mayWork && this.batch.includes(working.photo) && working.key === this.keyOf(working.photo))
    )
      this.cancelCurrent();
    if (!mayWork) {
      clearTimeout(this.timer);
      this.timer = undefined;
    } else if (!working && this.next) this.timer ??= setTimeout(() => this.work(), QUIET_MS);
  }

  private cancelCurrent(): void {
    this.working?.token.cancel();
    this.working?.abandon?.();
  }

  /** A file is left out at its second fault. A third would make the engine give up, and stop the rest. */
  private restarted(reason: string): void {
    if (!this.unfinished) return;
    const { photo, key } = this.unfinished;
    if (this.suspects.has(photo))
      this.outcomes.set(photo, { key, failure: `The engine failed twice on it (${reason}).` });
    this.suspects.add(photo);
    this.cancelCurrent();
  }

  private get next(): Photo | undefined {
    return this.batch.find((photo) => !this.outcomeOf(photo));
  }

  private async work(): Promise<void> {
    const { store, saving } = this.workbench;
    this.timer = undefined;
    for (let photo = this.next; photo; photo = this.next) {
      const [key, token] = [this.keyOf(photo), new CancelToken()];
      this.working = { photo, key, token };
      this.unfinished = this.working;
      store.notify();
      const outcome = await asHeavyWork(this.fileOf(photo, saving.fields.read(), token)).then(
        (made) => ({ made }),
        (error) => ({
          failure: isFailure(error) ? wordingOfFailure(error).plain.join(' ') : messageOf(error),
        }),
      );
      if (token.isCancelled) break;
      this.unfinished = undefined;
      this.outcomes.set(photo, { ...outcome, key });
    }
    this.working = undefined;
    store.notify();
  }

  private async fileOf(
    photo: Photo,
    wanted: FileChoices,
    token: CancelToken,
  ): Promise<PictureFile | undefined> {
    const { store, saving } = this.workbench;
    if (photo === this.batches.shown && store.snapshot?.state === 'ended' && !store.failure) {
      store.wantDepth(wanted.depth);
      return token.isCancelled ? undefined : saving.write(wanted, token);
    }
    const { engine, catalogue } = store;
    const job = jobOf(catalogue, photo);
    let session: Session | undefined;
    try {
      const snapshot = await new Promise<Snapshot | undefined>((resolve, reject) => {
        if (this.working) this.working.abandon = () => resolve(undefined);
        session = engine.session({
          onChange: (latest) => latest.state === 'ended' && resolve(latest),
          onRefusal: reject,
        });
        session.look({ show: 'nothing' });
        session.solve({ source: job.source, runs: job.runs.slice(0, 1), depth: wanted.depth || undefined });
      });
      if (!snapshot || !session) return undefined;
      if (snapshot.runs[0]?.status === 'diverged') throw 'These settings ruin it.';
      const result = { engine, session: session.id, snapshot, run: 0, choices: photo };
      return await pictureFile(result, optionsOf(snapshot.picture, wanted), token);
    } finally {
      session?.close();
    }
  }
}
