/** The replay's controls, under the chart. The replay itself is downloaded when they or the chart are first used. */
import type { Chart } from '../../widgets/chart.ts';
import { button, h, setAttributes, setText } from '../../widgets/dom.ts';
import { paceOf, SLOW_START } from '../state/job.ts';
import { canScrub, lastIteration, whyNoReplay } from '../state/replayable.ts';
import type { Store } from '../state/store.ts';
import type { ReplayControls } from './replay-controls.ts';

const WARM = 'This run began from the last answer. Replay starts it afresh.';
const NOT_LOADED = 'The replay could not be downloaded. Check the connection, and reload.';

export function scrubber(store: Store, chart: Chart): HTMLElement {
  let loading: Promise<ReplayControls> | undefined;
  const load = (): Promise<ReplayControls> => {
    loading ??= import('./replay-controls.ts').then(({ startReplay }) => startReplay(store, chart));
    return loading;
  };
  const withReplay = (use: (controls: ReplayControls) => void): void => {
    load().then(use, () => store.notices.show({ topic: 'error', isError: true, lines: [NOT_LOADED] }));
  };
  chart.element.addEventListener('pointerenter', () => load().catch(() => undefined));
  chart.element.addEventListener('click', (event) => withReplay(({ holdAt }) => holdAt(event)));

  const play = button(
    'Replay',
    () => {
      if (!canScrub(store)) store.choose(store.choices, 'link', paceOf(store.choices, SLOW_START));
      else withReplay(({ replay }) => (replay.playing ? replay.hold(replay.held) : replay.play()));
    },
    { class: 'small' },
  );
  const range = h('input', { type: 'range', min: 0, 'aria-label': 'Iteration on show' });
  range.addEventListener('input', () => {
    const iteration = range.valueAsNumber;
    withReplay(({ replay }) => replay.hold(iteration));
  });
  const [place, note] = [h('span', { class: 'hint', 'aria-hidden': 'true' }), h('p', { class: 'hint' })];
  const track = h('div', { class: 'slider' }, range, place);

  store.watch(() => {
    const { snapshot, replay, busy } = store;
    range.disabled = !canScrub(store);
    setAttributes(play, { 'aria-pressed': String(replay?.playing ?? false) });
    if (busy) return;
    const obstacle = whyNoReplay(store);
    const words = obstacle ?? (snapshot?.runs[0]?.warm ? WARM : '');
    const last = lastIteration(snapshot?.runs);
    const at = replay?.wanted ?? last;
    play.disabled = obstacle !== undefined;
    [track.hidden, note.hidden] = [words !== '', words === ''];
    setText(note, words);
    setText(place, `${at} / ${last}`);
    setAttributes(range, { max: last, 'aria-valuetext': `${at} of ${last}` });
    range.valueAsNumber = at;
    track.style.setProperty('--filled', String(last && at / last));
  });
  return h('div', { class: 'scrubber' }, play, track, note);
}
