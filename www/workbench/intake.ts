/** A user's picture, from the file chooser, a drop or a paste. */
import { quoted } from '../widgets/notices.ts';
import type { Bench } from './bench.ts';

let opened = 0;

function open(bench: Bench, [file, ...others]: File[]): void {
  if (!file) return;
  const own = { name: file.name || 'pasted.png', source: { id: `own-${++opened}`, origin: { file } } };
  bench.open(own, { noise: undefined, seed: undefined, 'blur-first': undefined });
  const stop = bench.watch(() => {
    if (bench.busy && bench.choices.own === own) return;
    stop();
    if (bench.choices.own !== own || !bench.snapshot) return;
    const one =
      others.length > 0 ? [`Only ${quoted(own.name)} was opened: the page takes one picture at a time.`] : [];
    bench.notices.clear('own');
    bench.notices.show({ topic: 'file', lines: [...one, ...bench.snapshot.picture.notes] });
  });
  bench.notices.clear('file');
}

/** Listens from the start, so that a picture chosen while the engine loads is not lost. */
export function listenForPictures(chooser: HTMLInputElement, ready: Promise<Bench>): void {
  const take = (files: FileList | null | undefined): void => {
    const list = [...(files ?? [])];
    ready.then((bench) => open(bench, list));
  };
  const takeChosen = (): void => {
    take(chooser.files);
    // Lets the same file be chosen again.
    chooser.value = '';
  };
  chooser.addEventListener('change', takeChosen);
  takeChosen();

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
    if (event.dataTransfer?.files.length) return;
    const lines = [
      'That was text or a link, not a file. Save the picture first, or copy it and paste it here.',
    ];
    ready.then(({ notices }) => notices.show({ topic: 'error', isError: true, lines }));
  });
}
