/** The photos that were opened together are a batch. Each photo has settings of its own. */
import { type Experiment, patched } from '../links/experiment.ts';
import type { OwnPicture } from '../state/job.ts';
import type { Store } from '../state/store.ts';

export interface Photo {
  own: OwnPicture;
  experiment: Experiment;
}

/** What changes how a result is looked at, and not the result. */
const VIEW = ['zoom', 'x', 'y', 'wipe', 'show', 'stretch', 'axis'];

/** These settings, looked at as in `seen`. */
export function withViewOf(seen: Experiment, experiment: Experiment): Experiment {
  return patched(experiment, Object.fromEntries(VIEW.map((name) => [name, seen[name]])));
}

/** Equal for settings that differ only in the view. */
export function recipeKey(experiment: Experiment): string {
  const { picture: _, ...recipe } = withViewOf({}, experiment);
  return JSON.stringify(Object.entries(recipe).sort());
}

export class Batches {
  /** The batch of the last own picture that was on show. */
  current: Photo[] = [];
  /** Undefined while a sample is on show. */
  shown?: Photo;
  /** By the id of each of its photos, so that Back finds a whole batch again. */
  private readonly all = new Map<string, Photo[]>();

  constructor(private readonly store: Store) {
    store.watch(() => {
      const { own, experiment } = store.choices;
      if (store.busy || (store.failure && !own)) return;
      const batch = own && this.all.get(own.source.id);
      this.shown = batch?.find((photo) => photo.own.source.id === own?.source.id);
      if (!batch || !this.shown || store.failure) return;
      this.current = batch;
      Object.assign(this.shown, { own, experiment });
    });
  }

  /** It becomes the current batch once one of its photos is on show. */
  add(batch: Photo[]): void {
    for (const { own } of batch) this.all.set(own.source.id, batch);
    this.store.notify();
  }

  show({ own, experiment }: Photo): void {
    for (const topic of ['own', 'photo']) this.store.notices.clear(topic);
    this.store.choose({ own, experiment }, 'choice');
  }
}
