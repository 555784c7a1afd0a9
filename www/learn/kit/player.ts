/** Play, pause, step and scrub through what a figure has computed. It never starts by itself. */
import { button, h, setAttributes, setText } from '../../widgets/dom.ts';
import { icon } from '../../widgets/icons.ts';
import type { Figure } from './figure.ts';

export interface PlayerOptions {
  /** The last position, and the one to open at, which by default is the same. */
  last: number;
  start?: number;
  perSecond?: number;
  /** A position in words. The default counts iterations. */
  name?(position: number): string;
}

const named = (name: string): Record<string, string> => ({
  class: 'square',
  'aria-label': name,
  title: name,
});

export class Player {
  position: number;
  private draw?: (position: number) => void;
  private timer?: ReturnType<typeof setInterval>;
  private readonly range: HTMLInputElement;
  private readonly label = h('span', { class: 'position', 'aria-hidden': 'true' });
  private readonly toggle = button(icon('play'), () => this.play(this.timer === undefined), named('Play'));

  constructor(
    private readonly figure: Figure,
    private readonly options: PlayerOptions,
  ) {
    const { last, start = last } = options;
    const jump = (position: number): void => {
      this.play(false);
      this.seek(position);
    };
    this.position = start;
    this.range = h('input', { type: 'range', min: 0, max: last, 'aria-label': 'Scrub' });
    this.range.addEventListener('input', () => jump(this.range.valueAsNumber));
    figure.addBar(
      h(
        'div',
        { class: 'player slider', role: 'group', 'aria-label': 'Playback' },
        button(icon('restart'), () => jump(0), named('Back to the start')),
        this.toggle,
        button(icon('step'), () => jump((this.position + 1) % (last + 1)), named('Step')),
        this.range,
        this.label,
      ),
    );
    this.seek(start);
  }

  /** Draws with this from now on. */
  show(draw: (position: number) => void): void {
    this.draw = draw;
    draw(this.position);
  }

  private seek(position: number): void {
    const name = this.options.name?.(position) ?? `Iteration ${position}`;
    this.position = this.range.valueAsNumber = position;
    this.range.style.setProperty('--filled', String(position / this.options.last));
    setAttributes(this.range, { 'aria-valuetext': name });
    setText(this.label, name);
    this.draw?.(position);
  }

  private play(playing: boolean): void {
    const { last, perSecond = 10 } = this.options;
    const tick = (): void => {
      if (this.figure.onScreen) this.seek(this.position + 1);
      if (!this.figure.onScreen || this.position === last) this.play(false);
    };
    clearInterval(this.timer);
    this.timer = playing ? setInterval(tick, 1000 / perSecond) : undefined;
    if (playing && this.position === last) this.seek(0);
    this.toggle.replaceChildren(icon(playing ? 'pause' : 'play'));
    setAttributes(this.toggle, named(playing ? 'Pause' : 'Play'));
  }
}
