/** The buttons that save a file: the picture, the curves or the animation. */
import type { Snapshot } from '../../engine/session.ts';
import { button, h, setAttributes, setText } from '../../widgets/dom.ts';
import { curvesAsCsv, curvesAsFigure } from '../exports/curve-files.ts';
import {
  CancelToken,
  download,
  type FileChoices,
  fileName,
  messageOf,
  optionsOf,
  type PictureFile,
  pictureFile,
  planesIn,
} from '../exports/picture-file.ts';
import type { Store } from '../state/store.ts';
import { wordingOfNotes } from '../state/wording.ts';
import { fold } from './fields.ts';
import { fileFields } from './file-fields.ts';
import { embedding } from './link-sharing.ts';
import { stateOf } from './status.ts';

const REPLACED = 'The picture or the run was changed while it was being finished.';

export function isSolving(store: Store): boolean {
  return store.isChecking || ['loading', 'running'].includes(stateOf(store));
}

/** Waits for the run to end or pause, so that an impatient click still gets the finished picture. */
export function untilIdle(store: Store): Promise<void> {
  return store.until(() => !isSolving(store));
}

/** Adds a click handler that marks the button busy, ignores more clicks meanwhile, and reports a failure. */
export function onSaveClick(
  store: Store,
  element: HTMLElement,
  work: () => Promise<void> | void,
  done = 'saved',
): void {
  element.addEventListener('click', async () => {
    if (element.hasAttribute('aria-busy')) return;
    setAttributes(element, { 'aria-busy': 'true' });
    try {
      await work();
    } catch (error) {
      store.notices.show({
        topic: 'error',
        isError: true,
        lines: [`Nothing was ${done}. ${messageOf(error)}`],
      });
    } finally {
      setAttributes(element, { 'aria-busy': undefined });
    }
  });
}

/** The picture on show, as a file. The last one is kept, so the size on show is that of the file that is saved. */
export class Saving {
  readonly fields: ReturnType<typeof fileFields>;
  private last?: { snapshot: Snapshot; key: string; file: Promise<PictureFile | undefined> };

  constructor(private readonly store: Store) {
    this.fields = fileFields(store);
  }

  /** Of the run as it stands, which must have paused or ended. */
  async write(
    wanted: FileChoices,
    token: CancelToken,
    onPlanes?: (done: number) => void,
    run = this.store.selected,
  ): Promise<PictureFile | undefined> {
    const isCurrent = this.store.pin(run);
    const { engine, session, snapshot, choices } = this.store;
    if (!snapshot) throw 'There is no result yet.';
    const options = optionsOf(snapshot.picture, wanted);
    const key = JSON.stringify([run, snapshot.runs[run]?.samples.at(-1), snapshot.runs[run]?.tiles, options]);
    if (this.last?.snapshot === snapshot && this.last.key === key) {
      const { last } = this;
      const made = await last.file;
      if (made || token.isCancelled) return made;
      // Whoever began it has cancelled it, perhaps since another run is on its way.
      if (this.last === last) this.last = undefined;
      await untilIdle(this.store);
      if (!isCurrent()) throw REPLACED;
      return this.write(wanted, token, onPlanes, run);
    }
    const file = pictureFile(
      { engine, session: session.id, snapshot, run, choices },
      options,
      token,
      onPlanes,
    );
    this.last = { snapshot, key, file: file.catch(() => undefined) };
    return file;
  }

  /** Of the finished run, unless the user cancels it. */
  async finished(wanted = this.fields.read()): Promise<PictureFile | undefined> {
    const { store } = this;
    const lines = ['The file will follow as soon as it is ready.'];
    const waiting = setTimeout(() => store.notices.show({ topic: 'saving', lines }), 600);
    const [token, card] = [new CancelToken(), h('div', { class: 'progress' })];
    try {
      const { cancelled: wasCancelled, selected: run } = store;
      const [isCurrent, { depth }] = [store.pin(run), this.fields.read()];
      await untilIdle(store);
      store.wantDepth(depth);
      await untilIdle(store);
      // Cancelling the solve cancels the download that was waiting for it.
      if (store.cancelled && !wasCancelled) return undefined;
      if (!isCurrent()) throw REPLACED;
      const planes = store.snapshot ? planesIn(store.snapshot, optionsOf(store.snapshot.picture, wanted)) : 1;
      const bar = h('progress', { max: planes, value: 0, 'aria-label': 'Planes saved' });
      card.append(
        h('span', {}, `Saving ${planes} planes`),
        bar,
        button('Cancel', () => token.cancel(), { class: 'small' }),
      );
      if (planes > 1) store.viewer.element.after(card);
      const write = () => this.write(wanted, token, (done) => (bar.value = done), run);
      // A stack is saved from its recipe, so any worker can go on with it.
      const made = await (planes > 1 ? write() : this.acrossRestart(write, isCurrent));
      return token.isCancelled ? undefined : made;
    } finally {
      card.remove();
      clearTimeout(waiting);
      store.notices.clear('saving');
    }
  }

  /** A worker that is replaced while it writes takes the result with it, so the file waits for the next to solve again. */
  private async acrossRestart<T>(write: () => Promise<T>, isCurrent: () => boolean): Promise<T | undefined> {
    const { store } = this;
    for (let attempt = 0; attempt < 2; attempt++) {
      const { interruptions } = store.session;
      const { cancelled: wasCancelled } = store;
      const writing = write();
      await writing.catch(() => undefined);
      if (interruptions === store.session.interruptions) return writing;
      await untilIdle(store);
      if (store.failure) throw store.failure;
      if (store.cancelled && !wasCancelled) return undefined;
      if (!isCurrent()) throw REPLACED;
    }
    throw 'The engine was restarted twice while it wrote the file.';
  }
}

export function savingFold(store: Store, saving: Saving, downloadButton: HTMLElement): HTMLElement {
  const proven = h(
    'p',
    { class: 'hint', id: 'proven' },
    'The bound is on the picture before it is rounded or compressed.',
  );
  onSaveClick(store, downloadButton, async () => {
    const made = await saving.finished();
    if (!made) return;
    download(made.name, made.file);
    store.notices.show({ topic: 'file', ...wordingOfNotes(made.notes) });
    setText(proven, `The last file saved: ${made.claim}.`);
  });

  const exporter = (label: string, suffix: string, make: () => Blob | Promise<Blob>): HTMLElement => {
    const element = h('button', { type: 'button', class: 'small' }, label);
    onSaveClick(store, element, async () => download(fileName(store.choices, suffix), await make()));
    return element;
  };
  return fold(
    'Save and embed',
    saving.fields.element,
    proven,
    h(
      'div',
      { class: 'row' },
      exporter('Curves (CSV)', 'curves.csv', () => new Blob([curvesAsCsv(store)], { type: 'text/csv' })),
      exporter('Figure (SVG)', 'figure.svg', () => curvesAsFigure(store)),
      exporter('Animation (GIF)', 'run.gif', async () =>
        (await import('../exports/animation.ts')).animate(store),
      ),
    ),
    ...embedding(store),
  );
}
