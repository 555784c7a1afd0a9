/** How a deblur is scored: by its energy, since its bound is loose and is not about the pixels. */
import { deblurs, YARDSTICK_LENGTH } from '../engine/blur.ts';
import type { Snapshot } from '../engine/session.ts';
import type { Catalogue } from '../engine/types.ts';
import { laneName } from '../widgets/curves.ts';
import { button, h, setText } from '../widgets/dom.ts';
import { type Effort, energyPlot } from '../widgets/energy-plot.ts';
import { LANE_LETTERS, solverColour } from '../widgets/palette.ts';
import type { Plot } from '../widgets/plot.ts';
import type { Bench } from './bench.ts';

export function isDeblur(snapshot: Snapshot | undefined): boolean {
  return deblurs(snapshot?.lanes[0]?.settings);
}

export function deblurPlot(catalogue: Catalogue, { lanes, yardstick }: Snapshot, axis = 'iterations'): Plot {
  const curves = lanes.map((lane, index) => ({
    name: laneName(catalogue, lane),
    samples: lane.samples,
    colour: solverColour(catalogue, lane.settings.solver),
    label: lanes.length > 1 ? LANE_LETTERS[index] : undefined,
  }));
  return energyPlot(curves, axis as Effort, yardstick?.energy);
}

/** Says where the chart's E* comes from, and offers a better one. */
export function yardstickNote(bench: Bench): HTMLElement {
  const words = h('span');
  const seek = button('Find a better E*', () => bench.session.setPace({ playing: true, yardstick: true }), {
    class: 'small',
  });
  const element = h('p', { class: 'hint yardstick', hidden: true }, words, seek);
  bench.watch(() => {
    const { snapshot } = bench;
    element.hidden = !isDeblur(snapshot);
    if (!snapshot || element.hidden) return;
    const { yardstick, state } = snapshot;
    const longer = `a run ${YARDSTICK_LENGTH} times as long`;
    let text = 'E* is the lowest energy seen so far, so the lowest curve ends too steeply.';
    if (yardstick)
      text = yardstick.energy === undefined ? `Finding E* by ${longer}…` : `E* is from ${longer}.`;
    setText(words, text);
    seek.hidden = state !== 'ended' || yardstick !== undefined;
  });
  return element;
}
