/** A rule's text, its mistake if it has one, and a slider for each constant with a range. Import it lazily. */
import './editor.css';
import { Transaction } from '@codemirror/state';
import type { EditorView, ViewUpdate } from '@codemirror/view';
import { isFailure, type RuleCheck } from '../../engine/types.ts';
import { h, setText } from '../dom.ts';
import { clamp } from '../format.ts';
import { Slider } from '../slider.ts';
import { codeBox, pointAt } from './code-box.ts';
import { reference } from './reference.ts';

/** Typing has paused after this long. */
const PAUSE_MS = 350;
/** A range of this ratio or more gets a logarithmic track. */
const WIDE_RANGE = 100;

export type Edit = 'typed' | 'drag' | 'slider';

interface EditorOptions {
  label: string;
  check(text: string): Promise<RuleCheck>;
  /** Told as the text changes, before it is checked. */
  onEdit?(): void;
  /** Told only of rules that can run. */
  onRule(text: string, edit: Edit): void;
  /** Told of the others. */
  onMistake?(text: string): void;
}

export class RuleEditor {
  readonly element: HTMLElement;
  private readonly view: EditorView;
  private readonly complaint = h('p', { class: 'hint complaint', role: 'status' });
  private readonly sliderBox = h('div', { class: 'rule-sliders' });
  private constants: RuleCheck['sliders'] = [];
  private sliders: Slider[] = [];
  /** Whether the text as it stands has passed its check. */
  private isGood = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly options: EditorOptions) {
    const host = h('div', { class: 'rule-code' });
    this.view = codeBox(host, options.label, (update) => this.edited(update));
    this.element = h('div', { class: 'rule-editor' }, host, this.complaint, this.sliderBox, reference());
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces the text, as a step that can be undone. Unless it is `quiet`, that counts as typing it. */
  show(text: string, quiet = true): void {
    const { length } = this.view.state.doc;
    const annotations = Transaction.addToHistory.of(length > 0);
    this.view.dispatch({ changes: { from: 0, to: length, insert: text }, annotations });
    this.check(!quiet);
  }

  private edited({ changes, transactions }: ViewUpdate): void {
    this.options.onEdit?.();
    for (const { span } of this.constants)
      Object.assign(span, { from: changes.mapPos(span.from, -1), to: changes.mapPos(span.to, 1) });
    if (transactions.every((each) => each.isUserEvent('slide')) && this.isGood) return;
    this.isGood = false;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(true), PAUSE_MS);
  }

  private async check(tells: boolean): Promise<void> {
    clearTimeout(this.timer);
    const { text } = this;
    const { mistake, sliders } = await this.options.check(text).catch((error): RuleCheck => {
      if (!isFailure(error)) throw error;
      return { mistake: { message: error.message, span: { from: 0, to: 0 } }, sliders: [] };
    });
    if (text !== this.text) return;
    this.isGood = !mistake;
    this.view.dispatch({ effects: pointAt.of(mistake?.span) });
    const line = mistake && this.view.state.doc.lineAt(mistake.span.from).number;
    setText(this.complaint, mistake ? `Line ${line}: ${mistake.message}` : '');
    if (!mistake) this.offer(sliders);
    for (const slider of this.sliders) slider.disable(mistake && '');
    if (!tells) return;
    if (mistake) this.options.onMistake?.(text);
    else this.options.onRule(text, 'typed');
  }

  private offer(constants: RuleCheck['sliders']): void {
    const outline = (all: RuleCheck['sliders']): string =>
      all.map(({ name, least, most }) => [name, least, most]).join();
    if (outline(constants) !== outline(this.constants)) {
      this.sliders = constants.map(
        ({ name, least, most }, index) =>
          new Slider({
            label: name,
            least,
            most,
            curve: least > 0 && most >= WIDE_RANGE * least ? 'log' : 1,
            onInput: (value, settled) => this.slide(index, clamp(value, least, most), settled),
          }),
      );
      this.sliderBox.replaceChildren(...this.sliders.map(({ element }) => element));
    }
    this.constants = constants;
    for (const [index, { value }] of constants.entries()) this.sliders[index]?.set(value);
  }

  /** The text is all there is to a rule, so a slider rewrites its number there. */
  private slide(index: number, value: number, settled: boolean): void {
    const { span } = this.constants[index] ?? {};
    if (!span) return;
    this.view.dispatch({ changes: { ...span, insert: String(value) }, userEvent: 'slide' });
    if (this.isGood) this.options.onRule(this.text, settled ? 'slider' : 'drag');
  }
}
