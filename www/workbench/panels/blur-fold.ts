/** The controls for deblurring. Only the choice of a blur shows until one is chosen. */
import { Choice } from '../../widgets/choice.ts';
import { button, h, setText } from '../../widgets/dom.ts';
import { Slider, type SliderOptions } from '../../widgets/slider.ts';
import { type Patch, patched, withRuns } from '../links/experiment.ts';
import { CAMERA_EXAMPLE } from '../state/carry-over.ts';
import { addedBlur, hasBlur } from '../state/job.ts';
import type { Store } from '../state/store.ts';
import { fieldsFor, fold, labelled } from './fields.ts';

type Range = Omit<SliderOptions, 'onInput'>;

/** Each kind's first numbers, and a slider for each of them. */
const KINDS: Record<string, { title: string; start: string; sliders: Range[] }> = {
  gaussian: {
    title: 'Gaussian',
    start: '1.5',
    sliders: [{ label: 'Blur deviation', least: 0.3, most: 6, digits: 2 }],
  },
  box: { title: 'Box', start: '9', sliders: [{ label: 'Blur width', least: 1, most: 25, whole: true }] },
  disc: { title: 'Disc', start: '4', sliders: [{ label: 'Blur radius', least: 1, most: 12, digits: 2 }] },
  motion: {
    title: 'Motion',
    start: '15:30',
    sliders: [
      { label: 'Blur length', least: 1, most: 50, whole: true },
      {
        label: 'Blur angle',
        least: 0,
        most: 180,
        whole: true,
        hint: 'Degrees anticlockwise from the horizontal.',
      },
    ],
  },
};

/** The kind and its numbers. The kind is `auto` only until the engine has answered. */
function blurOf({ experiment: { blur = 'none' }, snapshot, run }: Store): string[] {
  const isFound = blur === 'auto' && snapshot?.job.runs[0]?.blur === blur;
  return ((isFound && run?.settings.blur) || blur).split(':');
}

function chooseKind(store: Store, kind: string): void {
  const { choices, experiment } = store;
  const [shown, isAutomatic] = [blurOf(store), kind === 'auto'];
  const blur = kind === shown[0] ? shown.join(':') : KINDS[kind] ? `${kind}:${KINDS[kind].start}` : kind;
  if (blur === (experiment.blur ?? 'none')) return;
  if (kind !== 'none' && shown[0] !== 'none') {
    // The picture keeps a blur that it was given, so that there is one to find.
    const added = isAutomatic && addedBlur(choices);
    store.set(added ? { blur, 'blur-first': added } : { blur });
    return;
  }
  // What suited one task does not suit the other. A sample goes back to the noise that does.
  const stale = ['lambda', 'epsilon', 'iterations', 'border', 'wavelet', 'blur-first', 'axis', 'show'];
  if (!choices.own && !isAutomatic) stale.push('noise');
  const patch: Patch = Object.fromEntries(stale.map((name) => [name, undefined]));
  patch.blur = kind === 'none' ? undefined : blur;
  store.choose(
    { ...choices, experiment: patched(withRuns(store.catalogue, experiment, []), patch) },
    'choice',
  );
}

function advice(store: Store): string {
  const [{ blur = 'none' }, [kind = '']] = [store.experiment, blurOf(store)];
  const added = addedBlur(store.choices);
  if (blur === 'none') return 'Choose the kind of blur to undo, or have it found.';
  if (added === blur) return 'The picture is given this blur first, so that you can see it undone.';
  const given = added ? `The picture is given ${added} first. ` : '';
  if (blur !== 'auto')
    return `${given}Match the blur that the picture has. If halos appear, try a smaller one.`;
  if (kind === 'auto') return `${given}Looking for a blur…`;
  if (kind === 'none') return `${given}No blur was found.`;
  return `${given}Found: ${KINDS[kind]?.title}. The sliders go on from there.`;
}

/** A slider for one of the numbers after the blur's kind. */
function numberSlider(store: Store, kind: string, position: number, range: Range): HTMLElement {
  const spelled = (text: string): string => Object.assign(blurOf(store), { [position]: text }).join(':');
  const slider = new Slider({
    ...range,
    onInput: (value, settled) => store.set({ blur: spelled(String(value)) }, settled ? 'slider' : 'drag'),
    onType: (text) => store.type('blur', spelled(text)),
  });
  store.watch(() => {
    slider.element.hidden = blurOf(store)[0] !== kind;
    if (!slider.element.hidden) slider.set(Number(blurOf(store)[position]));
  });
  return slider.element;
}

export function blurFold(store: Store): HTMLElement {
  const titles = Object.entries(KINDS).map(([kind, { title }]): [string, string] => [kind, title]);
  const kinds = new Choice('Blur to undo', [['none', 'None'], ['auto', 'Find it'], ...titles], (kind) =>
    chooseKind(store, kind),
  );
  const sliders = Object.entries(KINDS).flatMap(([kind, { sliders }]) =>
    sliders.map((range, index) => numberSlider(store, kind, index + 1, range)),
  );
  const first = h('input', { type: 'checkbox' });
  first.addEventListener('change', () => store.set({ 'blur-first': first.checked ? 'on' : 'off' }));
  const firstField = labelled(['Blur the picture first'], first);
  const about = h('p', { class: 'hint' });
  const details = h(
    'div',
    { class: 'fold-body' },
    ...sliders,
    firstField,
    ...fieldsFor(store, ['border', 'wavelet']),
  );
  const example = button(
    'Try the camera example',
    () => store.choose({ experiment: CAMERA_EXAMPLE }, 'choice'),
    {
      class: 'small',
      title: 'Zhang 2016: a 256 × 256 camera picture, a 9 × 9 box blur, and noise 40 dB below the signal',
    },
  );
  const element = fold('Deblur', kinds.element, about, details, h('div', { class: 'row' }, example));

  let wasOn = false;
  store.watch(() => {
    const [isOn, [chosen]] = [hasBlur(store.experiment), (store.experiment.blur ?? 'none').split(':')];
    if (isOn && !wasOn) element.open = true;
    wasOn = isOn;
    details.hidden = !KINDS[blurOf(store)[0] ?? ''];
    kinds.set(chosen);
    first.checked = addedBlur(store.choices) !== undefined;
    firstField.hidden = chosen === 'auto' && !first.checked;
    setText(about, advice(store));
  });
  return element;
}
