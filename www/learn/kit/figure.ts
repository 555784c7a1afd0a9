/** A live figure: its panels, controls and findings, and the task that keeps them up to date while on screen. */
import type { Engine } from '../../engine/engine.ts';
import type { Experiments } from '../../engine/experiments.ts';
import { isFailure } from '../../engine/types.ts';
import { Choice } from '../../widgets/choice.ts';
import { h, setAttributes, setText } from '../../widgets/dom.ts';
import { clamp } from '../../widgets/format.ts';
import { Slider, type SliderOptions } from '../../widgets/slider.ts';
import { queryOf } from '../../widgets/typed.ts';
import { experiment } from './experiment.ts';
import { Memo } from './memo.ts';

export interface Knob<Value> {
  value: Value;
  /** Moves the control, and has the figure computed again. */
  set(value: Value): void;
}

export type ChoiceKnob<Value> = Knob<Value> & { onSet?(): void };

export interface NumberKnob extends Knob<number> {
  slider: Slider;
  /** Says where each of its `regimes` gives way to the next. */
  divide(...boundaries: number[]): void;
}

/** Thrown at a task whose settings have changed, or whose figure has left the screen. */
const STALE = Symbol('stale');

export class Figure {
  onScreen = false;
  private readonly panels = h('div', { class: 'panels' });
  private readonly controls = h('div', { class: 'controls' });
  private readonly controlArea = h('div', { class: 'desk' }, this.controls);
  private readonly findingList = h('dl', { class: 'findings' });
  private readonly aloneLink = h('a', { class: 'alone-link' }, 'Open alone');
  private readonly knobs = new Map<string, { read(): string; write(text: string): void }>();
  private readonly results = new Memo<Promise<unknown>>(8);
  private readonly dropListeners: (() => void)[] = [];
  private task?: () => Promise<void>;
  /** Set while the figure is wanted for printing. */
  private finished?: () => void;
  private outdated = true;
  private working = false;
  private interrupt?: () => void;

  constructor(
    readonly element: HTMLElement,
    readonly engine: Promise<Engine>,
  ) {
    const live = h('div', { 'aria-live': 'polite' }, this.findingList);
    element.prepend(h('div', { class: 'card' }, this.panels, live, this.controlArea));
    element.querySelector('figcaption')?.append(' ', this.aloneLink);
    element.dataset.state = 'waiting';
    new IntersectionObserver((entries) => {
      this.onScreen = entries.at(-1)?.isIntersecting ?? false;
      if (!this.isWanted) this.interrupt?.();
      this.work();
    }).observe(element);
  }

  /** Adds a panel to the grid. */
  add<Panel extends { element: HTMLElement }>(panel: Panel): Panel {
    this.panels.append(panel.element);
    return panel;
  }

  /** Adds a bar across the figure, above its controls. */
  addBar(bar: HTMLElement): void {
    this.controls.before(bar);
  }

  /**
   * `name` sets it from a link, or from a `data-try` button. A `marked` one keeps room for its mark.
   * `regimes` names the stretches of an evenly spaced track, of which the last is where the method fails.
   */
  slider(
    name: string,
    value: number,
    options: Omit<SliderOptions, 'onInput'> & { marked?: boolean; regimes?: string[] },
  ): NumberKnob {
    const set = (next: number): void => {
      slider.set(next);
      if (next === knob.value) return;
      knob.value = next;
      this.changed();
    };
    const slider = new Slider({ ...options, onInput: set });
    const stretches = (options.regimes ?? []).map((regime) =>
      h('span', { title: regime }, regime.replaceAll(' ', '\u00a0')),
    );
    const divide = (...boundaries: number[]): void => {
      const { least, most } = options;
      const ends = [least, ...boundaries.map((boundary) => clamp(boundary, least, most)), most];
      for (const [index, { style }] of stretches.entries())
        style.setProperty(
          '--length',
          String((100 * ((ends[index + 1] ?? most) - (ends[index] ?? most))) / (most - least)),
        );
    };
    if (options.regimes)
      slider.element.querySelector('[type=range]')?.after(h('div', { class: 'regimes' }, ...stretches));
    const knob = { value, set, slider, divide };
    slider.set(value);
    this.knobs.set(name, { read: () => String(knob.value), write: (text) => slider.type(text) });
    slider.element.classList.toggle('marked', options.marked === true);
    this.controls.append(slider.element);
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
    this.addControl(h('span', {}, label), choice.element);
    return knob;
  }

  /** Lets a link set a control of the builder's own. Returns a getter for the figure's address. */
  linkable(name: string, control: { read(): string; write(text: string): void }): () => string {
    this.knobs.set(name, control);
    return () => this.aloneLink.href;
  }

  /** A control that no link can set. */
  addControl(name: HTMLElement, control: HTMLElement): void {
    this.controls.append(h('div', { class: 'control chooser' }, name, control));
  }

  /** Sets controls by name. What does not fit one is left out. */
  set(settings: URLSearchParams): void {
    for (const [name, text] of settings) this.knobs.get(name)?.write(text);
  }

  /**
   * Names the results that the figure states in words and numbers, and returns their setter. Their room is
   * taken at once, so that nothing moves when they come.
   */
  findings(...names: string[]): (...values: (string | number | undefined)[]) => void {
    const places = names.map(() => h('dd', {}, '…'));
    this.findingList.append(...names.map((name, index) => h('div', {}, h('dt', {}, name), places[index])));
    return (...values) => {
      for (const [index, place] of places.entries()) setText(place, String(values[index] ?? '…'));
    };
  }

  experiment<Name extends keyof Experiments>(
    name: Name,
    ...numbers: Parameters<Experiments[Name]>
  ): Promise<ReturnType<Experiments[Name]>> {
    return experiment(this.engine, name, numbers);
  }

  /** An experiment that most of the controls leave alone, and so is worth keeping. */
  recall<Name extends keyof Experiments>(
    name: Name,
    ...numbers: Parameters<Experiments[Name]>
  ): Promise<ReturnType<Experiments[Name]>> {
    const result = this.results.get([name, numbers], () => this.experiment(name, ...numbers));
    return result as Promise<ReturnType<Experiments[Name]>>;
  }

  /** Gives the task that computes and draws. It runs on screen only, one at a time, with the newest settings. */
  compute(task: () => Promise<void>): void {
    this.task = task;
    this.changed();
  }

  /** For changes that do not come from one of its controls. */
  changed(): void {
    this.outdated = true;
    this.interrupt?.();
    const settings = [...this.knobs].map(([name, { read }]) => [name, read()]);
    setAttributes(this.aloneLink, {
      href: `?${queryOf([['figure', this.element.id], ...settings])}`,
    });
    if (!this.working) this.element.dataset.state = 'waiting';
    // Several controls may be set at once.
    queueMicrotask(() => this.work());
  }

  /**
   * A long task draws something first, and then awaits each further piece through this. The task is dropped as soon
   * as a control changes or the figure leaves the screen, and is run again.
   */
  unlessStale<Result>(piece: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.interrupt = () => reject(STALE);
      if (this.outdated || !this.isWanted) this.interrupt();
      else piece().then(resolve, reject);
    });
  }

  whenDropped(listener: () => void): void {
    this.dropListeners.push(listener);
  }

  /** Computes it to the end, on screen or not. */
  async finish(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.finished = resolve;
      this.work();
    });
    this.finished = undefined;
  }

  private get isWanted(): boolean {
    return this.onScreen || this.finished !== undefined;
  }

  private async work(): Promise<void> {
    if (!this.working && !this.outdated) this.finished?.();
    if (this.working || !this.outdated || !this.isWanted) return;
    [this.working, this.outdated] = [true, false];
    this.element.dataset.state = 'working';
    this.element.querySelector('.failure')?.remove();
    // A screen reader waits for the final values.
    this.findingList.ariaBusy = 'true';
    try {
      await this.engine;
      await this.task?.();
      // Charts draw in the next frame, and there is no use in computing faster than that.
      await new Promise(requestAnimationFrame);
      this.element.dataset.state = this.outdated ? 'waiting' : 'ready';
    } catch (error) {
      if (error === STALE) this.drop();
      else this.fail(error);
    }
    this.findingList.ariaBusy = String(this.outdated);
    this.working = false;
    this.work();
  }

  private drop(): void {
    this.outdated = true;
    this.element.dataset.state = 'waiting';
    for (const listener of this.dropListeners) listener();
  }

  private fail(error: unknown): void {
    const message = `This figure cannot be computed. ${isFailure(error) ? error.message : error}`;
    this.element.dataset.state = 'error';
    this.element.prepend(h('p', { class: 'failure', role: 'alert' }, message));
  }
}
