/** The link, and the snippet that embeds it. */
import { button, h, setValue } from '../../widgets/dom.ts';
import { patched } from '../links/experiment.ts';
import { toHash } from '../links/link.ts';
import type { Store } from '../state/store.ts';

const OWN_PICTURE = 'Your own picture is not in it: whoever opens it sees these settings on a sample.';

function linkTo(store: Store, embed: 'on' | undefined): string {
  return new URL(toHash(patched(store.experiment, { embed })), location.href).href;
}

async function copy(store: Store, text: string, what: string): Promise<void> {
  const own = store.choices.own ? [OWN_PICTURE] : [];
  try {
    await navigator.clipboard.writeText(text);
    store.notices.show({ topic: 'copied', lines: [`${what} copied.`, ...own], brief: own.length === 0 });
  } catch {
    store.notices.show({
      topic: 'copied',
      lines: ['The browser would not copy it. Select it here:', text, ...own],
    });
  }
}

export async function copyLink(store: Store): Promise<void> {
  // Safari wants to be asked within the click, so this waits only where it must.
  if (store.isChecking) await store.until(() => !store.isChecking);
  store.address.flush();
  await copy(store, linkTo(store, undefined), 'Link');
}

export function embedding(store: Store): HTMLElement[] {
  const snippet = (): string =>
    `<iframe src="${linkTo(store, 'on').replaceAll('&', '&amp;')}" title="Overrelax" width="900" height="480" allow="cross-origin-isolated"></iframe>`;
  const box = h('textarea', { readonly: true, rows: 3, 'aria-label': 'Embed code', class: 'snippet' });
  store.watch(() => {
    setValue(box, snippet());
  });
  return [
    box,
    h(
      'div',
      { class: 'row' },
      button('Copy embed code', () => copy(store, snippet(), 'Embed code'), { class: 'small' }),
    ),
  ];
}

/** The way out of a frame, shown only in embed mode. */
export function fullPageLink(store: Store): HTMLElement {
  const link = h('a', { class: 'full-page', target: '_blank', rel: 'noopener' }, 'Open in Overrelax');
  store.watch(() => {
    link.href = linkTo(store, undefined);
    document.body.classList.toggle('embedded', store.experiment.embed === 'on');
  });
  return link;
}
