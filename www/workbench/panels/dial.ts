/** The solver's own momentum or relaxation, with the range that is proven and the value that is best. */
import type { Dial } from '../../engine/types.ts';
import { button, h, setAttributes } from '../../widgets/dom.ts';
import { significant } from '../../widgets/format.ts';
import { Slider } from '../../widgets/slider.ts';
import type { Store } from '../state/store.ts';

function inWords({ proven, best, proviso }: Dial): string {
  if (!proven) return 'No value is proven with these steps.';
  const [least, most] = proven.map((end) => significant(end, 4));
  const range = least === most ? `only at ${most}` : `between ${least} and ${most}`;
  const bestWords = best === undefined ? '' : ` Best in theory: ${significant(best, 4)}.`;
  return `${['Proven', proviso, range].filter(Boolean).join(' ')}.${bestWords}`;
}

export function dialSlider(store: Store): HTMLElement {
  const element = h('div', { class: 'dial', hidden: true });
  let shown: { solver?: string; dial: Dial; slider: Slider; automatic: HTMLElement } | undefined;
  const isAutomatic = (name: string): boolean => (store.given(name) ?? 'on') === 'on';

  const build = (dial: Dial, solver?: string): typeof shown => {
    const { name, track } = dial;
    const { parameters } = store.catalogue.solvers.find((each) => each.name === solver) ?? {};
    const { label = name, symbol } = parameters?.find((each) => each.name === name) ?? {};
    const fixed = (): string => significant(shown?.dial.best ?? shown?.dial.value ?? 0, 6);
    const automatic = button('Auto', () => store.set({ [name]: isAutomatic(name) ? fixed() : undefined }), {
      class: 'small',
      'aria-label': `Auto ${symbol}`,
      title: 'Leave it to the method’s own rule',
    });
    const slider = new Slider({
      label,
      symbol,
      least: track[0],
      most: track[1],
      extra: automatic,
      onInput: (value, settled) => store.set({ [name]: String(value) }, settled ? 'slider' : 'drag'),
      onType: (text) => store.type(name, text),
    });
    return { solver, dial, slider, automatic };
  };

  store.watch(() => {
    const { run, busy, snapshot } = store;
    // A preview has a λ of its own, and with it another range.
    if (run && !busy && !snapshot?.preview) {
      const { dial, settings } = run;
      if (settings.solver !== shown?.solver) {
        shown = dial && build(dial, settings.solver);
        element.replaceChildren(shown?.slider.element ?? '');
      }
      if (shown && dial) shown.dial = dial;
      // At λ = 0 nothing is solved. The slider stays, so that the panel stands still while λ is dragged.
      shown?.slider.underline(dial?.proven);
      shown?.slider.mark(dial?.best, 'best');
      shown?.slider.disable(undefined, dial && inWords(dial));
    }
    element.hidden = !shown;
    if (!shown) return;
    const { dial, slider, automatic } = shown;
    const given = store.given(dial.name);
    if (Number.isFinite(Number(given))) slider.set(Number(given));
    else slider.set(Number(significant(dial.value, 4)), dial.varies ? 'varies' : undefined);
    setAttributes(automatic, { 'aria-pressed': String(isAutomatic(dial.name)) });
  });
  return element;
}
