/** What was found in the picture, and the way from a sample or from other settings to an automatic clean-up. */
import type { Note } from '../../engine/types.ts';
import { button, find, h, setText } from '../../widgets/dom.ts';
import { automatic, isPhotoRecipe } from '../state/carry-over.ts';
import type { Store } from '../state/store.ts';
import { wordingOfNotes } from '../state/wording.ts';

export function found(store: Store): HTMLElement {
  const sentence = h('p', { class: 'sentence', id: 'found', 'aria-live': 'polite' });
  const offers = h('div', { class: 'row' });
  const aside = h('p', { class: 'hint' });
  const open = button('Open your own', () => find('#file').click(), { class: 'small' });
  const reset = button(
    'Clean it automatically',
    () => store.choose({ ...store.choices, experiment: automatic(store.choices) }, 'choice'),
    { class: 'small' },
  );
  const ways = h('div', { class: 'row' }, open, reset);

  let told = '';
  store.watch(() => {
    const { snapshot, run, busy, choices, experiment } = store;
    const isPlain = isPhotoRecipe(experiment) && !(choices.own && Number(experiment.noise));
    const remarks = [!choices.own && 'This is a sample.', !isPlain && 'It has settings from the other tab.'];
    setText(aside, remarks.filter(Boolean).join(' '));
    [open.hidden, reset.hidden] = [choices.own !== undefined, isPlain];
    aside.hidden = ways.hidden = open.hidden && reset.hidden;
    if (!snapshot || !run || busy || snapshot.preview) return;

    const suggestions = run.report.suggestions.filter(({ setting: [name] }) => name !== 'mode');
    const legend = snapshot.picture.missing > 0 ? ['Holes are hatched.'] : [];
    const plain = (notes: Note[]): string[] => wordingOfNotes(notes).plain;
    const words = [...plain(run.report.notes), ...legend, ...plain(suggestions.map(({ note }) => note))].join(
      ' ',
    );
    if (words === told) return;
    told = words;
    setText(sentence, words);
    offers.replaceChildren(
      ...suggestions.map(({ action, setting: [name, value] }) =>
        button(action, () => store.set({ [name]: value }), { class: 'small' }),
      ),
    );
  });
  return h('div', { class: 'found' }, sentence, offers, aside, ways);
}
