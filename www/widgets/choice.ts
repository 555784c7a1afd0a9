/** A row of buttons of which one is on. */
import { button, type Child, h, setAttributes } from './dom.ts';

export class Choice<Value extends string> {
  readonly element: HTMLElement;
  private readonly buttons = new Map<Value, HTMLButtonElement>();

  constructor(label: string, options: [Value, Child][], onChoose: (value: Value) => void) {
    for (const [value, text] of options) {
      const choose = (): void => {
        this.set(value);
        onChoose(value);
      };
      this.buttons.set(value, button(text, choose, { 'aria-pressed': 'false' }));
    }
    this.element = h(
      'div',
      { class: 'choice', role: 'group', 'aria-label': label },
      ...this.buttons.values(),
    );
  }

  set(chosen: string | undefined): void {
    for (const [value, element] of this.buttons)
      setAttributes(element, { 'aria-pressed': String(value === chosen) });
  }

  offer(value: Value, offered: boolean): void {
    const element = this.buttons.get(value);
    if (element) element.hidden = !offered;
  }
}
