/** Run, pause, step, restart and slow motion. */
import type { Pace } from '../engine/types.ts';
import { button, h, setAttributes } from '../widgets/dom.ts';
import { icon } from '../widgets/icons.ts';
import type { Bench } from './bench.ts';
import { paceOf } from './job.ts';
import { stateOf } from './status.ts';

/** Runs the job again from the noisy picture. */
function startAgain(bench: Bench, pace: Partial<Pace> = {}): void {
  bench.choose(bench.choices, 'link', { ...paceOf(bench.choices), ...pace });
}

function run(bench: Bench): void {
  if (bench.snapshot?.state === 'ended' || bench.failure) startAgain(bench);
  else bench.setPace(paceOf(bench.choices));
}

function stepOnce(bench: Bench): void {
  bench.cancelled = false;
  if (bench.snapshot?.state === 'ended') startAgain(bench, { until: 1, watch: true, perSecond: undefined });
  else bench.session.step();
}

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
    () => (isRunning() && !bench.blinking ? bench.setPace({ playing: false }) : run(bench)),
    named('Run'),
  );
  const slow = button('Slow motion', () => {
    const wasSlow = bench.experiment.speed === 'slow';
    const state = stateOf(bench);
    bench.setView({ speed: wasSlow ? undefined : 'slow' });
    if (state === 'running' || (!wasSlow && state !== 'paused')) run(bench);
  });
  const restart = button(
    icon('restart'),
    () => startAgain(bench, { playing: stateOf(bench) !== 'paused' }),
    named('Restart'),
  );

  bench.watch(() => {
    const running = isRunning() && !bench.blinking;
    setAttributes(toggle, named(running ? 'Pause' : 'Run'));
    setAttributes(play, { hidden: running });
    setAttributes(pause, { hidden: !running });
    setAttributes(slow, { 'aria-pressed': String(bench.experiment.speed === 'slow') });
  });
  const step = button(icon('step'), () => stepOnce(bench), named('Step'));
  return h(
    'div',
    { class: 'row transport', role: 'group', 'aria-label': 'Playback' },
    restart,
    toggle,
    step,
    slow,
  );
}
