/** Run, pause, step, restart and slow motion, and the progress of a large picture. */
import { button, h, setAttributes } from '../widgets/dom.ts';
import { icon } from '../widgets/icons.ts';
import type { Bench } from './bench.ts';
import { stateOf } from './status.ts';

export function transport(bench: Bench): HTMLElement {
  const named = (name: string): Record<string, string> => ({
    class: 'square',
    'aria-label': name,
    title: name,
  });
  const isRunning = (): boolean => stateOf(bench) === 'running';
  const [play, pause] = [icon('play'), icon('pause')];
  const toggle = button(
    [play, pause],
    () => (isRunning() && !bench.blinking ? bench.pause() : bench.play()),
    named('Run'),
  );
  const slow = button('Slow motion', () => {
    const wasSlow = bench.experiment.speed === 'slow';
    const state = stateOf(bench);
    bench.setView({ speed: wasSlow ? undefined : 'slow' });
    if (state === 'running' || (!wasSlow && state !== 'paused')) bench.play();
  });
  const restart = button(
    icon('restart'),
    () => bench.restart({ playing: stateOf(bench) !== 'paused' }),
    named('Restart'),
  );

  bench.watch(() => {
    const running = isRunning() && !bench.blinking;
    setAttributes(toggle, named(running ? 'Pause' : 'Run'));
    setAttributes(play, { hidden: running });
    setAttributes(pause, { hidden: !running });
    setAttributes(slow, { 'aria-pressed': String(bench.experiment.speed === 'slow') });
  });
  const step = button(icon('step'), () => bench.step(), named('Step'));
  return h(
    'div',
    { class: 'row transport', role: 'group', 'aria-label': 'Playback' },
    restart,
    toggle,
    step,
    slow,
  );
}

export function progress(bench: Bench): HTMLElement {
  const bar = h('progress', { max: 1, 'aria-label': 'Progress' });
  const label = h('span');
  const cancel = button('Cancel', () => bench.pause(true), { class: 'small' });
  const element = h('div', { class: 'progress', hidden: true }, label, bar, cancel);
  bench.watch(() => {
    const { snapshot } = bench;
    const isPreview = snapshot?.job.preview !== undefined;
    element.hidden = !(bench.isLarge && stateOf(bench) === 'running');
    label.textContent = isPreview ? 'Preview' : 'Solving at full size';
    bar.hidden = cancel.hidden = isPreview;
    bar.value = bench.busy
      ? 0
      : Math.min(...(snapshot?.lanes.map((lane) => (lane.status ? 1 : lane.progress)) ?? [0]));
  });
  return element;
}
