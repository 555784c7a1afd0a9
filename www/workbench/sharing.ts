/** The link, and the snippet that embeds it. */
import { button, h } from '../widgets/dom.ts';
import type { Bench } from './bench.ts';
import { patched } from './experiment.ts';
import { toHash } from './link.ts';

const OWN_PICTURE = 'Your own picture is not in it: whoever opens it sees these settings on a sample.';

function linkTo(bench: Bench, embed: 'on' | undefined): string {
  return new URL(toHash(patched(bench.experiment, { embed })), location.href).href;
}

async function copy(bench: Bench, text: string, what: string): Promise<void> {
  const own = bench.choices.own ? [OWN_PICTURE] : [];
  try {
    await navigator.clipboard.writeText(text);
    bench.notices.show({ topic: 'copied', lines: [`${what} copied.`, ...own], brief: own.length === 0 });
  } catch {
    bench.notices.show({
      topic: 'copied',
      lines: ['The browser would not copy it. Select it here:', text, ...own],
    });
  }
}

export function copyLink(bench: Bench): void {
  bench.address.flush();
  copy(bench, linkTo(bench, undefined), 'Link');
}

export function embedding(bench: Bench): HTMLElement[] {
  const snippet = (): string =>
    `<iframe src="${linkTo(bench, 'on').replaceAll('&', '&amp;')}" title="Overrelax" width="900" height="480" allow="cross-origin-isolated"></iframe>`;
  const box = h('textarea', { readonly: true, rows: 3, 'aria-label': 'Embed code', class: 'snippet' });
  bench.watch(() => {
    if (box.value !== snippet()) box.value = snippet();
  });
  return [
    box,
    h(
      'div',
      { class: 'row' },
      button('Copy embed code', () => copy(bench, snippet(), 'Embed code'), { class: 'small' }),
    ),
  ];
}

/** The way out of a frame, shown only in embed mode. */
export function fullPageLink(bench: Bench): HTMLElement {
  const link = h('a', { class: 'full-page', target: '_blank', rel: 'noopener' }, 'Open in Overrelax');
  bench.watch(() => {
    link.href = linkTo(bench, undefined);
    document.body.classList.toggle('embedded', bench.experiment.embed === 'on');
  });
  return link;
}
