/** The first screen's part of the Photo tab: it downloads the rest when there is a use for it. */
import { SHARE } from '../../site/shared-files.ts';
import type { Notices } from '../../widgets/notices.ts';
import { toHash } from '../links/link.ts';
import { countCrashes } from '../panels/crash-detection.ts';
import type { FileReceiver } from '../panels/file-input.ts';
import { currentEntry } from '../state/address.ts';
import type { OwnPicture } from '../state/job.ts';
import type { Batches, Photo } from './batches.ts';
import { isAnythingStored } from './storage-flag.ts';
import type { Workbench } from './workbench.ts';

/** A photo that has crashed the tab this often in a row is offered, and no longer opened unasked. */
const MOST_CRASHES = 2;
const NOT_REOPENED =
  'Your photo is kept, but may be what closed the page. Reopen, at the foot of the panel, tries it again.';
const NOT_LOADED =
  'The Photo tab could not be downloaded, so your picture is not kept, and files are taken one at a time. Check the connection, and reload.';

/** The kept photo that this visit starts with: that of a reload, or the newest for the plain address. A link wins. */
export async function batchToReopen(
  notices: Notices,
): Promise<{ hash: string; own: OwnPicture; batch: Photo[] } | undefined> {
  const crashes = await countCrashes(notices);
  const reloaded = currentEntry()?.picture;
  const isPlain = location.hash.length <= 1 && location.search !== SHARE.query && isAnythingStored();
  if (window !== top || !(reloaded || isPlain)) return undefined;
  const kept = await import('./assemble.ts')
    .then(({ loadBatch }) => loadBatch(reloaded?.id))
    .catch(() => undefined);
  if (!kept) return undefined;
  if (crashes >= MOST_CRASHES) {
    notices.show({ topic: 'photo', lines: [NOT_REOPENED] });
    return undefined;
  }
  const { batch, shown } = kept;
  return { batch, own: shown.own, hash: reloaded ? location.hash : toHash(shown.experiment) };
}

/** Returns the callback for newly opened files. */
export function loadPhotoTabOnDemand(workbench: Workbench, reopened?: Photo[]): FileReceiver['onArrival'] {
  const { store, tabs } = workbench;
  let loading: Promise<Batches | undefined> | undefined;
  let hasFailed = false;
  const load = (): Promise<Batches | undefined> => {
    loading ??= import('./assemble.ts').then(
      ({ assemblePhoto }) => assemblePhoto(workbench, reopened),
      () => {
        hasFailed = true;
        store.notify();
        return undefined;
      },
    );
    return loading;
  };
  store.watch(() => {
    if (!tabs.isPhoto) return;
    load();
    if (!hasFailed) return;
    tabs.show('solver');
    store.notices.show({ topic: 'photo', isError: true, lines: [NOT_LOADED] });
  });
  if (reopened || (window === top && isAnythingStored())) load();
  return async (pictures, experiment) => {
    (await load())?.add(pictures.map((own) => ({ own, experiment })));
    if (hasFailed && pictures.length > 1)
      store.notices.show({ topic: 'photo', isError: true, lines: [NOT_LOADED] });
  };
}
