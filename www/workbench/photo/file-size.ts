/** The size of the file that Download will save. It is known by writing that file, once the page is idle. */
import type { Snapshot } from '../../engine/session.ts';
import type { Note } from '../../engine/types.ts';
import { h, setAttributes, setText } from '../../widgets/dom.ts';
import { CancelToken, messageOf, optionsOf, planesIn } from '../exports/picture-file.ts';
import { asHeavyWork } from '../panels/crash-detection.ts';
import { FORMATS } from '../panels/file-fields.ts';
import { isSolving } from '../panels/saving.ts';
import { wordingOfNotes } from '../state/wording.ts';
import type { Workbench } from './workbench.ts';

const QUIET_MS = 200;
/** For a large picture whose writing cannot be cancelled, and would hold a slider up. */
const LONG_QUIET_MS = 2000;
/** Every plane of a stack has to be solved for its size. Past this, that waits for Download. */
const MOST_STACK_PIXELS = 16e6;

export function bytesInWords(bytes: number): string {
  const power = bytes < 999.5 ? 0 : bytes < 999_500 ? 1 : bytes < 999_500_000 ? 2 : 3;
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB'][power]}`;
}

/** A stack's file repeats what the panel already says of the plane on show, with other figures. */
function newIn(notes: Note[], told: Note[]): Note[] {
  return notes.filter((note) => told.every(({ kind }) => kind !== note.kind));
}

export function fileSize({ store, tabs, saving }: Workbench): Record<'size' | 'notes', HTMLElement> {
  const [amount, change] = [h('strong'), h('span', { class: 'hint' })];
  const size = h('div', { class: 'size', id: 'size' }, amount, change);
  const notes = h('p', { class: 'hint', 'aria-live': 'polite' });
  const tell = (headline: string, detail: string, bytes?: number): void => {
    setText(amount, headline);
    setText(change, detail);
    setAttributes(size, { 'data-bytes': bytes });
  };

  const measure = async (snapshot: Snapshot, token: CancelToken): Promise<void> => {
    const { picture, job } = snapshot;
    try {
      const wanted = saving.fields.read();
      store.wantDepth(wanted.depth);
      if (token.isCancelled) return;
      const options = optionsOf(picture, wanted);
      const [format, planes] = [FORMATS[options.extension], planesIn(snapshot, options)];
      if (planes > 1 && planes * picture.width * picture.height > MOST_STACK_PIXELS) {
        tell(`${planes} planes`, `${format}, sized as it is saved`);
        return;
      }
      const writing = saving.write(wanted, token);
      const made = await (store.isLarge ? asHeavyWork(writing) : writing);
      if (!made || token.isCancelled) return;
      const { origin } = job.source;
      const before = 'file' in origin ? `, was ${bytesInWords(origin.file.size)}` : '';
      tell(bytesInWords(made.file.size), format + before, made.file.size);
      setText(notes, wordingOfNotes(newIn(made.notes, store.run?.report.notes ?? [])).plain.join(' '));
      notes.classList.remove('complaint');
    } catch (error) {
      if (token.isCancelled) return;
      tell('No file', '');
      setText(notes, messageOf(error));
      notes.classList.add('complaint');
    }
  };

  let last: { snapshot?: Snapshot; key?: string; view?: unknown } = {};
  let pending: { token: CancelToken; timer: ReturnType<typeof setTimeout> } | undefined;
  store.watch(() => {
    const snapshot = tabs.isPhoto && !isSolving(store) && !store.failure ? store.snapshot : undefined;
    const key = JSON.stringify([saving.fields.read(), store.selected, snapshot?.state]);
    const isOutdated = snapshot !== last.snapshot || key !== last.key;
    // A pan needs the worker too, for the sharp part of a large picture.
    if (!isOutdated && !(pending && store.choices !== last.view)) return;
    last = { snapshot, key, view: store.choices };
    pending?.token.cancel();
    clearTimeout(pending?.timer);
    pending = undefined;
    tell('…', store.failure ? '' : 'Finding the size');
    if (!snapshot) return;
    const token = new CancelToken();
    const begin = (): Promise<void> =>
      measure(snapshot, token).then(() => {
        if (pending?.token === token) pending = undefined;
      });
    pending = {
      token,
      timer: setTimeout(begin, store.isLarge && !CancelToken.isImmediate ? LONG_QUIET_MS : QUIET_MS),
    };
  });
  return { size, notes };
}
