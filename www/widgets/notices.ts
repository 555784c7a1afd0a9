/** Messages over the picture: errors, which stay until they are outdated, and news. */
import { button, h } from './dom.ts';
import { icon } from './icons.ts';

export interface Notice {
  /** A new notice replaces the last one on its topic. */
  topic: string;
  lines: string[];
  /** For the Photo tab, where `lines` name settings or solvers. */
  plain?: string[];
  isError?: boolean;
  actions?: [label: string, act: () => void][];
  /** It goes away by itself. */
  brief?: boolean;
}

const BRIEF_MS = 5000;
/** A link can hold any number of bad values. */
const MOST_LINES = 6;

export class Notices {
  private readonly shown = new Map<string, { given: Notice; element?: HTMLElement }>();
  private isPlain = false;

  constructor(private readonly element: HTMLElement) {}

  /** Chooses the words of every notice, those on show too. */
  setPlain(isPlain: boolean): void {
    if (isPlain === this.isPlain) return;
    this.isPlain = isPlain;
    for (const { given } of [...this.shown.values()]) this.show(given);
  }

  show(given: Notice): void {
    const { topic, isError, actions = [], brief } = given;
    const lines = (this.isPlain && given.plain) || given.lines;
    this.clear(topic);
    const close = (): void => {
      if (this.shown.get(topic)?.given === given) this.clear(topic);
    };
    if (brief) setTimeout(close, BRIEF_MS);
    this.shown.set(topic, { given });
    if (lines.length === 0) return;
    const closing = (act: () => void) => (): void => {
      close();
      act();
    };
    const told =
      lines.length > MOST_LINES
        ? [...lines.slice(0, MOST_LINES - 1), `And ${lines.length - MOST_LINES + 1} more.`]
        : lines;
    const notice = h(
      'div',
      { class: isError ? 'notice error' : 'notice', role: isError ? 'alert' : undefined },
      h(
        'div',
        {},
        ...told.map((line) => h('p', {}, line)),
        actions.length > 0 &&
          h('div', { class: 'row' }, ...actions.map(([label, act]) => button(label, closing(act)))),
      ),
      button(icon('close'), close, { class: 'quiet square', 'aria-label': 'Dismiss' }),
    );
    this.shown.set(topic, { given, element: notice });
    this.element.append(notice);
  }

  clear(topic: string): void {
    this.shown.get(topic)?.element?.remove();
    this.shown.delete(topic);
  }
}

/** A name in any script, set apart so that right-to-left text cannot reorder the sentence around it. */
export function quoted(name: string): string {
  return `“\u2068${name}\u2069”`;
}
