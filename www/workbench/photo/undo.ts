/** Undo and redo of the settings. Each picture has a history of its own, and the view is no part of it. */
import { button, h, setAttributes } from '../../widgets/dom.ts';
import { icon } from '../../widgets/icons.ts';
import type { Experiment } from '../links/experiment.ts';
import { recipeKey, withViewOf } from './batches.ts';
import type { Workbench } from './workbench.ts';

interface History {
  steps: Experiment[];
  at: number;
}

export class Undo {
  readonly element: HTMLElement;
  private readonly histories = new Map<string | undefined, History>();
  /** The history as it was before steps that the engine may yet refuse. */
  private unconfirmed?: History;

  constructor(private readonly workbench: Workbench) {
    const { store, tabs } = workbench;
    const mover = (name: 'undo' | 'redo', label: string, keys: string, by: number): HTMLElement => {
      const attributes = { class: 'small square quiet', 'aria-label': label, title: `${label} (${keys})` };
      const element = button(icon(name), () => this.move(by), attributes);
      // Not `disabled`, which would drop the keyboard's focus at the last step.
      store.watch(() => {
        this.follow();
        setAttributes(element, { 'aria-disabled': String(!this.history.steps[this.history.at + by]) });
      });
      return element;
    };
    this.element = h(
      'div',
      { class: 'undo' },
      mover('undo', 'Undo', 'Ctrl+Z', -1),
      mover('redo', 'Redo', 'Ctrl+Shift+Z', 1),
    );

    let isTyping = false;
    addEventListener('input', ({ target }) => (isTyping = (target as Element).matches('[type=text]')));
    for (const type of ['change', 'focusout']) addEventListener(type, () => (isTyping = false));
    addEventListener('keydown', (event) => {
      const key = event.key.toLowerCase();
      if (!tabs.isPhoto || isTyping || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      if (key !== 'z' && key !== 'y') return;
      event.preventDefault();
      this.move(key === 'y' || event.shiftKey ? 1 : -1);
    });
  }

  private get history(): History {
    const { choices, experiment } = this.workbench.store;
    const picture = choices.own?.source.id ?? experiment.sample;
    const history = this.histories.get(picture) ?? { steps: [experiment], at: 0 };
    this.histories.set(picture, history);
    return history;
  }

  /** Makes the settings a step at once, so that two quick changes are not taken for one. */
  note(): void {
    const { store } = this.workbench;
    this.unconfirmed ??= { ...this.history };
    this.record();
    store.notify();
  }

  private follow(): void {
    const { busy, address, experiment } = this.workbench.store;
    if (busy || address.isDragging) return;
    const { unconfirmed: before, history } = this;
    this.unconfirmed = undefined;
    if (before && !isAt(history, experiment) && isAt(before, experiment)) Object.assign(history, before);
    this.record();
  }

  private record(): void {
    const [{ experiment }, { history }] = [this.workbench.store, this];
    if (!isAt(history, experiment)) history.steps = [...history.steps.slice(0, ++history.at), experiment];
  }

  private move(by: number): void {
    const [{ store }, { history }] = [this.workbench, this];
    this.record();
    const step = history.steps[history.at + by];
    if (!step) return;
    history.at += by;
    store.choose({ ...store.choices, experiment: withViewOf(store.experiment, step) }, 'choice');
  }
}

function isAt({ steps, at }: History, experiment: Experiment): boolean {
  return recipeKey(steps[at] ?? {}) === recipeKey(experiment);
}
