/** A live figure: its panels, controls and findings, and the task that keeps them up to date while on screen. */
import type { Engine } from '../../engine/engine.ts';
import type { Experiments } from '../../engine/experiments.ts';
import { type Catalogue, isFailure } from '../../engine/types.ts';
import { Choice } from '../../widgets/choice.ts';
import { h, setAttributes } from '../../widgets/dom.ts';
import { solverColour } from '../../widgets/palette.ts';
import { Slider, type SliderOptions } from '../../widgets/slider.ts';

export interface Knob<Value> {
  value: Value;
  /** Moves the control, and has the figure computed again. */
  set(value: Value): void;
}

export type ChoiceKnob<Value> = Knob<Value> & { onSet?(): void };

export type NumberKnob = Knob<number> & { slider: Slider };

/** Thrown at a task whose settings have changed. */
const OVERTAKEN = Symbol('overtaken');

export function showFailure(element: HTMLElement, error: unknown): void {
  const message = isFailure(error) ? error.message : String(error);
  element.dataset.state = 'error';
  element.prepend(h('p', { class: 'failure', role: 'alert' }, `This figure cannot be computed. ${message}`));
}

export class Figure {
  onScreen = false;
  private readonly panels = h('div', { class: 'panels' });
  private readonly controls = h('div', { class: 'controls' });
  private readonly findings = h('dl', { class: 'findings' });
  private readonly aloneLink = h('a', { class: 'alone-link' }, 'Open alone');
  private readonly knobs = new Map<string, { read(): string; write(text: string): void }>();
  private task?: () => Promise<void>;
  private outdated = true;
  private working = false;
  private comeBack?: () => void;

  constructor(
    readonly element: HTMLElement,
    readonly engine: Engine,
    readonly catalogue: Catalogue,
  ) {
    const said = h('div', { 'aria-live': 'polite' }, this.findings);
    element.prepend(h('div', { class: 'card' }, this.panels, said, this.controls));
    element.querySelector('figcaption')?.append(' ', this.aloneLink);
    element.dataset.state = 'waiting';
    new IntersectionObserver((entries) => {
      this.onScreen = entries.at(-1)?.isIntersecting ?? false;
      if (this.onScreen) this.comeBack?.();
      this.work();
    }).observe(element);
  }

  /** Adds a panel to the grid. */
  add<Panel extends { element: HTMLElement }>(panel: Panel): Panel {
    this.panels.append(panel.element);
    return panel;
  }

  /** Adds a bar across the figure, under the panels. */
  addBar(bar: HTMLElement): void {
    this.panels.after(bar);
  }

  addControl(control: HTMLElement): void {
    this.controls.append(control);
  }

  /** `name` sets it from a link, or from a `data-try` button. */
  slider(name: string, value: number, options: Omit<SliderOptions, 'onInput'>): NumberKnob {
    const set = (next: number): void => {
      slider.set(next);
      if (next === knob.value) return;
      knob.value = next;
      this.changed();
    };
    const slider = new Slider({ ...options, onInput: set });
    const knob = { value, set, slider };
    slider.set(value);
    this.knobs.set(name, { read: () => String(knob.value), write: (text) => slider.type(text) });
    this.addControl(slider.element);
    return knob;
  }

  /** The first option starts chosen. */
  choice<Value extends string>(
    name: string,
    label: string,
    options: Record<Value, string>,
  ): ChoiceKnob<Value> {
    const set = (next: Value): void => {
      choice.set(next);
      knob.value = next;
      knob.onSet?.();
      this.changed();
    };
    const choice = new Choice(label, Object.entries<string>(options) as [Value, string][], set);
    const knob: ChoiceKnob<Value> = { value: Object.keys(options)[0] as Value, set };
    choice.set(knob.value);
    this.knobs.set(name, {
      read: () => knob.value,
      write: (text) => Object.hasOwn(options, text) && set(text as Value),
    });
    this.addControl(h('div', { class: 'control chooser' }, h('span', {}, label), choice.element));
    return knob;
  }

  /** Sets controls by name. What does not fit one is left out. */
  set(settings: URLSearchParams): void {
    for (const [name, text] of settings) this.knobs.get(name)?.write(text);
  }

  /** States the figure's results in words and numbers. */
  report(findings: Record<string, string>): void {
    const entries = Object.entries(findings);
    if (this.findings.textContent === entries.flat().join('')) return;
    this.findings.replaceChildren(
      ...entries.map(([name, text]) => h('div', {}, h('dt', {}, name), h('dd', {}, text))),
    );
  }

  colour(solver: string): string {
    return solverColour(this.catalogue, solver);
  }

  experiment<Name extends keyof Experiments>(
    name: Name,
    ...numbers: Parameters<Experiments[Name]>
  ): Promise<ReturnType<Experiments[Name]>> {
    return this.engine.call('experiment', name, numbers) as Promise<ReturnType<Experiments[Name]>>;
  }

  /** Gives the task that computes and draws. It runs on screen only, one at a time, with the newest settings. */
  compute(task: () => Promise<void>): void {
    this.task = task;
    this.changed();
  }

  /** For changes that do not come from one of its controls. */
  changed(): void {
    this.outdated = true;
    const settings = [...this.knobs].map(([name, { read }]) => [name, read()]);
    setAttributes(this.aloneLink, {
      href: `?${new URLSearchParams([['figure', this.element.id], ...settings])}`,
    });
    if (!this.working) this.element.dataset.state = 'waiting';
    // Several controls may be set at once.
    queueMicrotask(() => this.work());
  }

  /** A long task awaits this between its pieces. It waits while off screen, and ends a task that is out of date. */
  async checkpoint(): Promise<void> {
    if (!this.onScreen) await new Promise<void>((resolve) => (this.comeBack = resolve));
    if (this.outdated) throw OVERTAKEN;
  }

  private async work(): Promise<void> {
    if (this.working || !this.outdated || !this.onScreen) return;
    [this.working, this.outdated] = [true, false];
    this.element.dataset.state = 'working';
    this.element.querySelector('.failure')?.remove();
    try {
      await this.task?.();
      // Charts draw in the next frame, and there is no use in computing faster than that.
      await new Promise(requestAnimationFrame);
      this.element.dataset.state = this.outdated ? 'waiting' : 'ready';
    } catch (error) {
      if (error !== OVERTAKEN) showFailure(this.element, error);
    }
    this.working = false;
    this.work();
  }
}
