/** Run, pause, step, restart and slow motion. While an earlier iterate is held, they move the replay. */
import type { Pace } from '../../engine/types.ts';
import { button, h, setAttributes } from '../../widgets/dom.ts';
import { icon } from '../../widgets/icons.ts';
import { paceOf } from '../state/job.ts';
import type { Store } from '../state/store.ts';
import { stateOf } from './status.ts';

/** Runs the job again from the noisy picture. */
function startAgain(store: Store, pace: Partial<Pace> = {}): void {
  store.choose(store.choices, 'link', { ...paceOf(store.choices), ...pace });
}

function run(store: Store): void {
  if (store.replay?.held !== undefined) store.replay.play();
  else if (store.snapshot?.state === 'ended' || store.failure) startAgain(store);
  else store.setPace(paceOf(store.choices));
}

function pause(store: Store): void {
  if (store.replay?.playing) store.replay.hold(store.replay.held);
  else store.setPace({ playing: false });
}

function stepOnce(store: Store): void {
  if (store.replay?.held !== undefined) {
    store.replay.hold(store.replay.held + 1);
    return;
  }
  store.cancelled = false;
  if (store.snapshot?.state === 'ended') startAgain(store, { until: 1, watch: true, perSecond: undefined });
  else store.session.step();
}

export function transport(store: Store): HTMLElement {
  const named = (name: string): Record<string, string> => ({
    class: 'square',
    'aria-label': name,
    title: name,
  });
  const isRunning = (): boolean => stateOf(store) === 'running' || store.replay?.playing === true;
  const [playIcon, pauseIcon] = [icon('play'), icon('pause')];
  const toggle = button(
    [playIcon, pauseIcon],
    () => (isRunning() && !store.debouncing ? pause(store) : run(store)),
    named('Run'),
  );
  const slow = button('Slow motion', () => {
    const wasSlow = store.experiment.speed === 'slow';
    const state = stateOf(store);
    store.setView({ speed: wasSlow ? undefined : 'slow' });
    if (state === 'running' || (!wasSlow && state !== 'paused')) run(store);
  });
  const restart = button(
    icon('restart'),
    () => startAgain(store, { playing: stateOf(store) !== 'paused' }),
    named('Restart'),
  );

  store.watch(() => {
    const running = isRunning() && !store.debouncing;
    setAttributes(toggle, named(running ? 'Pause' : 'Run'));
    setAttributes(playIcon, { hidden: running });
    setAttributes(pauseIcon, { hidden: !running });
    setAttributes(slow, { 'aria-pressed': String(store.experiment.speed === 'slow') });
  });
  const step = button(icon('step'), () => stepOnce(store), named('Step'));
  return h(
    'div',
    { class: 'row transport', role: 'group', 'aria-label': 'Playback' },
    restart,
    toggle,
    step,
    slow,
  );
}
