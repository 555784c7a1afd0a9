/** The chart, with the race's table and buttons under it. */
import { Chart } from '../widgets/chart.ts';
import { Choice } from '../widgets/choice.ts';
import { gapPlot } from '../widgets/curves.ts';
import { h } from '../widgets/dom.ts';
import type { Plot } from '../widgets/plot.ts';
import type { Bench } from './bench.ts';
import { deblurPlot, isDeblur, yardstickNote } from './energy.ts';
import { raceButtons, raceTable } from './race.ts';

export function currentPlot({ catalogue, snapshot, experiment }: Bench): Plot | undefined {
  if (snapshot && isDeblur(snapshot)) return deblurPlot(catalogue, snapshot, experiment.axis);
  return (
    snapshot &&
    gapPlot(catalogue, snapshot, { byTime: experiment.axis === 'time', theory: snapshot.lanes.length > 1 })
  );
}

export function convergence(bench: Bench): HTMLElement {
  const chart = new Chart();
  const axis = new Choice(
    'Horizontal axis',
    [
      ['iterations', 'Iterations'],
      ['gradients', 'Gradients'],
      ['time', 'Time'],
    ],
    (value) => {
      bench.setView({ axis: value === 'iterations' ? undefined : value });
    },
  );
  const theory = h(
    'p',
    { class: 'hint' },
    'Dashed: the error that each method’s theorem promised in advance, where it has one.',
  );
  bench.watch(() => {
    axis.set(bench.experiment.axis ?? 'iterations');
    axis.offer('gradients', isDeblur(bench.snapshot));
    const plot = bench.busy ? undefined : currentPlot(bench);
    if (!plot) return;
    chart.set(plot);
    theory.hidden = !plot.series.some(({ dashed, points }) => dashed && points.length > 0);
  });
  theory.hidden = true;
  const head = h('div', { class: 'control-head' }, h('h2', {}, 'Convergence'), axis.element);
  return h(
    'div',
    { class: 'convergence' },
    head,
    chart.element,
    raceTable(bench),
    theory,
    yardstickNote(bench),
    raceButtons(bench),
  );
}

/** In a race the curves matter as much as the pictures, so where there is room they move under them. */
export function seatRace(
  bench: Bench,
  curves: HTMLElement,
  inPanelAfter: HTMLElement,
  onStageBefore: HTMLElement,
): void {
  const roomy = matchMedia('(width >= 64rem) and (height >= 40rem)');
  const seat = (): void => {
    const onStage = roomy.matches && bench.lanes.length > 1;
    if (onStage === (curves.nextElementSibling === onStageBefore)) return;
    // Moving an element drops the keyboard's focus.
    const focused = curves.querySelector<HTMLElement>(':focus');
    if (onStage) onStageBefore.before(curves);
    else inPanelAfter.after(curves);
    focused?.focus();
  };
  roomy.addEventListener('change', seat);
  bench.watch(seat);
}
