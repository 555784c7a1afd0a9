/** A user's pictures, from the file chooser, a drop, a paste, or the system's “Open with” and share menus. */
import { collectShared, SHARE } from '../../site/shared-files.ts';
import type { Experiment } from '../links/experiment.ts';
import { carriedOver, isPhotoRecipe, settingsCarryOver } from '../state/carry-over.ts';
import type { OwnPicture } from '../state/job.ts';
import type { Store } from '../state/store.ts';
import type { Tabs } from '../state/tabs.ts';

export interface FileReceiver {
  store: Store;
  tabs: Tabs;
  /** Told of the files that came together, before the first is tried. */
  onArrival(pictures: OwnPicture[], experiment: Experiment): void;
}

interface LaunchQueue {
  setConsumer(consume: (launch: { files: FileSystemFileHandle[] }) => void): void;
}

let arrivals = 0;

/** Tells whether the engine took the picture. */
function show(store: Store, own: OwnPicture, experiment: Experiment): Promise<boolean> {
  store.choose({ own, experiment }, 'choice');
  return new Promise((resolve) => {
    const stop = store.watch(() => {
      if (store.busy && store.choices.own === own) return;
      stop();
      resolve(store.choices.own === own && !store.failure);
    });
  });
}

async function open({ store, tabs, onArrival }: FileReceiver, files: File[]): Promise<void> {
  if (files.length === 0) return;
  const arrival = ++arrivals;
  const pictures = files.map((file) => ({
    name: file.name || 'pasted.png',
    // A picture that is kept comes back under its id, so a count would not do.
    source: { id: `own-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`, origin: { file } },
  }));
  const { catalogue, choices, address, notices } = store;
  const link = address.linked(choices);
  // The Photo tab starts each photo afresh, unless a link from that tab is waiting for one.
  const linked = tabs.isPhoto && (choices.own || !isPhotoRecipe(choices.experiment)) ? {} : link;
  const experiment = carriedOver(catalogue, choices, linked);
  const stays = settingsCarryOver(catalogue, choices, linked);
  tabs.showPhotoWith(stays ? [] : pictures.map(({ source }) => source.id));
  onArrival(pictures, experiment);

  for (const own of pictures) {
    const isShown = await show(store, own, experiment);
    if (arrival !== arrivals) return;
    if (!isShown) continue;
    notices.clear('own');
    notices.show({ topic: 'file', lines: store.snapshot?.picture.notes ?? [] });
    return;
  }
  if (files.length > 1)
    notices.show({
      topic: 'file',
      isError: true,
      lines: [`None of the ${files.length} files could be opened.`],
    });
}

function listenToTheSystem(ready: Promise<FileReceiver>, complain: (line: string) => void): void {
  if (location.search === SHARE.query) {
    ready.then(async (receiver) => {
      history.replaceState(history.state, '', location.pathname + location.hash);
      const files = await collectShared();
      if (files.length > 0) open(receiver, files);
      else complain('No picture came with what was shared. Open it from here instead.');
    });
  }

  // A reload repeats the launch, which would undo the settings of the picture that was kept.
  let mayRepeat = history.state !== null;
  (window as { launchQueue?: LaunchQueue }).launchQueue?.setConsumer(async (launch) => {
    try {
      const [receiver, files] = [
        await ready,
        await Promise.all(launch.files.map((handle) => handle.getFile())),
      ];
      const repeats = mayRepeat && files.some(({ name }) => name === receiver.store.choices.own?.name);
      mayRepeat = false;
      if (!repeats) open(receiver, files);
    } catch {
      complain('The file could not be read. It may have been moved.');
    }
  });
}

/** Listens from the start, so that a picture chosen while the engine loads is not lost. */
export function listenForPictures(chooser: HTMLInputElement, ready: Promise<FileReceiver>): void {
  const take = (files: FileList | null | undefined): void => {
    const list = [...(files ?? [])];
    ready.then((receiver) => open(receiver, list));
  };
  const complain = (line: string): void => {
    ready.then(({ store }) => store.notices.show({ topic: 'error', isError: true, lines: [line] }));
  };
  const takeChosen = (): void => {
    take(chooser.files);
    // Lets the same file be chosen again.
    chooser.value = '';
  };
  chooser.addEventListener('change', takeChosen);
  takeChosen();
  listenToTheSystem(ready, complain);

  addEventListener('paste', ({ clipboardData }) => take(clipboardData?.files));
  addEventListener('dragover', (event) => {
    event.preventDefault();
    document.body.classList.toggle('dropping', event.dataTransfer?.types.includes('Files') ?? false);
  });
  addEventListener(
    'dragleave',
    ({ relatedTarget }) => relatedTarget || document.body.classList.remove('dropping'),
  );
  addEventListener('drop', (event) => {
    event.preventDefault();
    document.body.classList.remove('dropping');
    take(event.dataTransfer?.files);
    if (!event.dataTransfer?.files.length)
      complain('That was text or a link, not a file. Save the picture first, or copy it and paste it here.');
  });
}
