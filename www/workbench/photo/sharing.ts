/** Sharing a finished photo: in a ZIP of its batch, on the clipboard, or through the share sheet. */
import { downloadZip } from 'client-zip';
import { h, setText } from '../../widgets/dom.ts';
import { icon } from '../../widgets/icons.ts';
import { quoted } from '../../widgets/notices.ts';
import { download, type PictureFile } from '../exports/picture-file.ts';
import { onSaveClick } from '../panels/saving.ts';
import { wordingOfNotes } from '../state/wording.ts';
import type { BatchProcessor } from './batch-processor.ts';
import type { Batches } from './batches.ts';
import { bytesInWords } from './file-size.ts';
import type { Workbench } from './workbench.ts';

/** Two folders may each have had a file of one name. Windows and macOS ignore its case. */
function withDistinctNames(all: PictureFile[]): File[] {
  const taken = new Set<string>();
  return all.map(({ name, file }) => {
    let free = name;
    for (let copy = 2; taken.has(free.toLowerCase()); copy++)
      free = name.replace(/(\.ome)?\.\w+$/, `-${copy}$&`);
    taken.add(free.toLowerCase());
    return new File([file], free, { type: file.type });
  });
}

export function downloadAll({ store }: Workbench, batches: Batches, processor: BatchProcessor): HTMLElement {
  const [label, amount] = [h('span'), h('span', { class: 'amount' })];
  const element = h('button', { type: 'button', class: 'primary all', hidden: true }, label, amount);
  onSaveClick(store, element, async () => {
    const outcomes = await processor.finished();
    if (!outcomes) return;
    const made = outcomes.flatMap(([, outcome]) => outcome.made ?? []);
    const lost = outcomes.flatMap(([{ own }, { failure }]) =>
      failure ? `${quoted(own.name)} was left out. ${failure}` : [],
    );
    if (made.length === 0) throw lost[0];
    download(`overrelax-${made.length}-pictures.zip`, await downloadZip(withDistinctNames(made)).blob());
    const { lines, plain } = wordingOfNotes(made.flatMap(({ notes }) => notes));
    store.notices.show({
      topic: 'file',
      lines: [...lost, ...new Set(lines)],
      plain: [...lost, ...new Set(plain)],
    });
  });
  store.watch(() => {
    element.hidden = batches.current.length < 2 || !batches.shown;
    if (element.hidden) return;
    const outcomes = batches.current.map((photo) => processor.outcomeOf(photo));
    const bytes = outcomes.reduce((sum, outcome) => sum + (outcome?.made?.file.size ?? 0), 0);
    const done = outcomes.filter(Boolean).length;
    const isWhole = done === outcomes.length;
    setText(label, processor.isStopped && !isWhole ? 'Download those ready' : 'Download all');
    setText(
      amount,
      isWhole || processor.isStopped ? `ZIP, ${bytesInWords(bytes)}` : `${done} of ${outcomes.length} done`,
    );
  });
  return element;
}

function iconButton(name: 'copy' | 'share', label: string, isOffered: boolean): HTMLElement {
  return h(
    'button',
    { type: 'button', class: 'square', 'aria-label': label, title: label, hidden: !isOffered },
    icon(name),
  );
}

export function copyPicture({ store, saving }: Workbench): HTMLElement {
  const element = iconButton('copy', 'Copy the picture', typeof ClipboardItem !== 'undefined');
  const copy = async (): Promise<void> => {
    // Clipboards take PNG alone. Safari wants to be asked within the click, so it gets a promise.
    const making = saving.finished({ format: 'png', depth: '8', quality: '', metadata: 'none' });
    const png = making.then((made) => made?.file ?? Promise.reject());
    png.catch(() => undefined);
    try {
      await navigator.clipboard.write([new ClipboardItem({ 'image/png': png })]);
    } catch {
      if (await making) throw 'The browser would not take it. Try again, or download it.';
      return;
    }
    store.notices.show({ topic: 'copied', lines: ['Picture copied.'], brief: true });
  };
  onSaveClick(store, element, copy, 'copied');
  return element;
}

export function sharePicture({ store, saving }: Workbench): HTMLElement {
  const trial = new File([], 'picture.png', { type: 'image/png' });
  const element = iconButton('share', 'Share the picture', navigator.canShare?.({ files: [trial] }) ?? false);
  const share = async (): Promise<void> => {
    const made = await saving.finished();
    if (!made) return;
    const files = withDistinctNames([made]);
    if (!navigator.canShare({ files })) throw 'This device does not share such files. Choose JPEG or PNG.';
    await navigator.share({ files }).catch((error: DOMException) => {
      if (error.name === 'AbortError') return;
      if (error.name !== 'NotAllowedError') throw error;
      // The sheet opens only just after a click, and the file took longer than that.
      store.notices.show({
        topic: 'copied',
        lines: ['The picture is ready.'],
        actions: [['Share it', () => element.click()]],
      });
    });
  };
  onSaveClick(store, element, share, 'shared');
  return element;
}
