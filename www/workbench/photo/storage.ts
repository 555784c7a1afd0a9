/** Batches in IndexedDB. A batch's files are written once, and its settings whenever they change. */
import { clear, createStore, delMany, entries, get, set, type UseStore } from 'idb-keyval';
import type { Source } from '../../engine/types.ts';
import type { Experiment } from '../links/experiment.ts';
import type { Photo } from './batches.ts';
import { setStoredFlag } from './storage-flag.ts';

const VERSION = 1;
/** Each open tab has a batch of its own to come back to. */
const MOST_BATCHES = 3;
/** Safari has been known never to answer. */
const TIMEOUT_MS = 3000;

interface Listing {
  version: typeof VERSION;
  changedAt: number;
  shown: number;
  photos: { name: string; source: Omit<Source, 'origin'>; experiment: Experiment }[];
}

/** A private window of Safari's refuses a file, and takes its bytes. */
type Content = Blob | ArrayBuffer;

export interface StoredBatch {
  batch: Photo[];
  shown: Photo;
}

let opened: UseStore | undefined;

function database(): UseStore {
  opened ??= createStore('overrelax', 'kept');
  return opened;
}

export function isFull(error: unknown): boolean {
  return error instanceof DOMException && error.name === 'QuotaExceededError';
}

const idOf = (batch: Photo[]): string => batch[0]?.own.source.id ?? '';
const keysOf = (id: string): string[] => [id, `${id} files`];

function listingOf({ batch, shown }: StoredBatch): Listing {
  const photos = batch.map(({ own: { name, source }, experiment }) => {
    const { origin: _, ...recipe } = source;
    return { name, source: recipe, experiment };
  });
  return { version: VERSION, changedAt: Date.now(), shown: batch.indexOf(shown), photos };
}

/** Newest first. What another version wrote is passed over. */
async function listings(): Promise<[string, Listing][]> {
  const all = await entries<string, Listing | undefined>(database());
  return all
    .filter(
      (entry): entry is [string, Listing] => entry[1]?.version === VERSION && Array.isArray(entry[1].photos),
    )
    .sort(([, first], [, second]) => second.changedAt - first.changedAt);
}

async function read(sourceId?: string): Promise<StoredBatch | undefined> {
  const isWanted = ({ source }: Listing['photos'][number]): boolean => source.id === sourceId;
  const [id, listing] = (await listings()).find(([, { photos }]) => !sourceId || photos.some(isWanted)) ?? [];
  const files = listing && (await get<Content[]>(`${id} files`, database()));
  if (!listing || !files) return undefined;
  const batch = listing.photos.flatMap(({ name, source, experiment }, index) => {
    const content = files[index];
    const file = content instanceof ArrayBuffer ? new Blob([content]) : content;
    return file ? [{ own: { name, source: { ...source, origin: { file } } }, experiment }] : [];
  });
  const shown = batch[sourceId ? listing.photos.findIndex(isWanted) : listing.shown];
  return shown && { batch, shown };
}

/** The batch that has this source, or else the newest. Nothing, if the browser has no storage. */
export function loadBatch(sourceId?: string): Promise<StoredBatch | undefined> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, TIMEOUT_MS));
  return Promise.race([read(sourceId).catch(() => undefined), late]);
}

/** It takes the place of `former`, which goes first so as to leave its room. */
export async function storeBatch(kept: StoredBatch, former?: Photo[]): Promise<void> {
  const id = idOf(kept.batch);
  const others = (await listings()).map(([each]) => each).filter((each) => each !== id);
  const replaced = former && idOf(former);
  const surplus = others.filter((each) => each !== replaced).slice(MOST_BATCHES - 1);
  await delMany([...(replaced ? [replaced] : []), ...surplus].flatMap(keysOf), database());
  const files = kept.batch.flatMap(({ own: { source } }) =>
    'file' in source.origin ? source.origin.file : [],
  );
  // The files have a transaction to themselves: WebKit never ends one in which it refuses a second record.
  const write = (contents: Content[]): Promise<void> => set(`${id} files`, contents, database());
  await storeSettings(kept);
  try {
    await write(files).catch(async (error) => {
      if (isFull(error)) throw error;
      await write(await Promise.all(files.map((file) => file.arrayBuffer())));
    });
  } catch (error) {
    await delMany(keysOf(id), database());
    throw error;
  }
  setStoredFlag(true);
}

export function storeSettings(kept: StoredBatch): Promise<void> {
  return set(idOf(kept.batch), listingOf(kept), database());
}

export async function clearStorage(): Promise<void> {
  await clear(database());
  setStoredFlag(false);
}
