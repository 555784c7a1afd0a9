/** Joins the replay to the page: the chart shows and chooses its iterate, and a tag on the picture names it. */
import type { Chart } from '../../widgets/chart.ts';
import { h, setText } from '../../widgets/dom.ts';
import { atMost } from '../../widgets/format.ts';
import { drawCursor, iterationAt } from '../curves/cursor.ts';
import { Replay } from '../state/replay.ts';
import { canScrub, lastIteration } from '../state/replayable.ts';
import type { Store } from '../state/store.ts';

/** What is true of the iterate in the viewer. The status goes on telling of the run's latest. */
function tagWords({ snapshot }: Store, { shown, wanted }: Replay): string {
  if (!snapshot || wanted === undefined) return '';
  if (!shown) return `Going back to iteration ${wanted}…`;
  const { runs, problem } = snapshot;
  const { iteration, bound, psnr } = shown;
  const isAlone = runs.length === 1;
  const isCertified = problem.bound.isOnPixels && !runs[0]?.report.isStaged;
  return [
    `Replay: iteration ${iteration} of ${lastIteration(runs)}`,
    isAlone && isCertified && bound !== undefined && `within ${atMost(bound)}`,
    isAlone && Number.isFinite(psnr) && `PSNR ${psnr?.toFixed(1)} dB`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export interface ReplayControls {
  replay: Replay;
  /** Holds the iterate that a click on the chart is nearest to. */
  holdAt(event: MouseEvent): void;
}

function followPointer(
  store: Store,
  { element }: Chart,
  replay: Replay,
  pointedAt: (event: MouseEvent) => number | undefined,
): void {
  let heldBefore: number | undefined;
  element.addEventListener('pointerdown', () => (heldBefore = replay.held));
  element.addEventListener('pointermove', (event) => {
    if (!canScrub(store)) return;
    if (event.buttons === 0) replay.point(pointedAt(event));
    else replay.hold(pointedAt(event));
  });
  // The finger only meant to scroll.
  element.addEventListener('pointercancel', () => replay.hold(heldBefore));
  element.addEventListener('pointerleave', () => replay.point());
}

export function startReplay(store: Store, chart: Chart): ReplayControls {
  const replay = new Replay(store);
  store.replay = replay;
  const pointedAt = ({ clientX, clientY }: MouseEvent): number | undefined => {
    if (!chart.drawing) return undefined;
    const { left, top } = chart.drawing.element.getBoundingClientRect();
    return iterationAt(store, chart.drawing, [clientX - left, clientY - top]);
  };
  followPointer(store, chart, replay, pointedAt);
  chart.decorate = (drawing) => replay.wanted !== undefined && drawCursor(store, drawing, replay.wanted);

  const tag = h('div', { class: 'tag replay-tag' });
  store.viewer.element.after(tag);
  store.watch(() => {
    const { shown, wanted } = replay;
    setText(tag, tagWords(store, replay));
    tag.classList.toggle('behind', shown?.iteration !== wanted);
    store.viewer.element.classList.toggle('replaying', shown !== undefined);
    chart.element.classList.toggle('scrubbable', canScrub(store));
  });

  // An earlier iterate must not be left on show where nothing leads back from it, nor be taken for what is saved.
  new ResizeObserver(() => chart.element.clientWidth === 0 && replay.close()).observe(chart.element);
  document.querySelector('#download')?.addEventListener('click', () => replay.hold());
  addEventListener('keydown', ({ key }) => key === 'Escape' && replay.hold());
  store.notify();
  return { replay, holdAt: (event) => replay.hold(pointedAt(event)) };
}
