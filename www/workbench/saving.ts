/** Everything that leaves as a file: the picture, the curves and the animation. */
import { isFailure } from '../engine/types.ts';
import { laneName } from '../widgets/curves.ts';
import { h, setAttributes } from '../widgets/dom.ts';
import { paperFigure } from '../widgets/figure-file.ts';
import { LANE_LETTERS, solverColour } from '../widgets/palette.ts';
import type { Bench } from './bench.ts';
import { currentPlot } from './convergence.ts';
import { isDeblur } from './energy.ts';
import { fold, labelled } from './fields.ts';
import { embedding } from './sharing.ts';
import { stateOf } from './status.ts';

/** Long enough for a browser to start writing a large file. */
const KEEP_URL_MS = 60_000;

function save(bench: Bench, file: Blob, suffix: string): void {
  const stem = bench.choices.own?.name.replace(/\.\w+$/, '') ?? bench.experiment.sample;
  const href = URL.createObjectURL(file);
  h('a', { href, download: `${stem}-${suffix}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

/** Waits for the run to end or pause, so that an impatient click still gets the finished picture. */
function atRest(bench: Bench): Promise<void> {
  const isBusy = (): boolean => ['loading', 'running'].includes(stateOf(bench));
  return new Promise((resolve) => {
    if (!isBusy()) return resolve();
    const stop = bench.watch(() => {
      if (isBusy()) return;
      stop();
      resolve();
    });
  });
}

/** A click handler that shows that it is at work, ignores more clicks meanwhile, and reports a failure. */
function saver(bench: Bench, element: HTMLElement, work: () => Promise<void> | void): void {
  element.addEventListener('click', async () => {
    if (element.hasAttribute('aria-busy')) return;
    setAttributes(element, { 'aria-busy': 'true' });
    try {
      await work();
    } catch (error) {
      const lines = [`Nothing was saved. ${isFailure(error) ? error.message : error}`];
      bench.notices.show({ topic: 'error', isError: true, lines });
    } finally {
      setAttributes(element, { 'aria-busy': undefined });
    }
  });
}

function curvesAsCsv({ snapshot, catalogue }: Bench): string {
  const rows = (snapshot?.lanes ?? []).flatMap((lane, index) =>
    lane.samples.map(({ iteration, ms, bound, promise, energy, gradients }) =>
      [
        LANE_LETTERS[index],
        `"${laneName(catalogue, lane)}"`,
        iteration,
        ms.toFixed(3),
        bound,
        promise,
        energy,
        gradients,
      ].join(','),
    ),
  );
  return [
    `run,solver,iteration,ms,${isDeblur(snapshot) ? 'reblurred_bound' : 'bound'},theorem,energy,gradients`,
    ...rows,
    '',
  ].join('\n');
}

function figure(bench: Bench): Blob {
  const plot = currentPlot(bench);
  if (!plot || !bench.snapshot) throw new Error('There is no curve yet.');
  const { lanes } = bench.snapshot;
  const legend = lanes.map((lane, index) => ({
    text: `${lanes.length > 1 ? `${LANE_LETTERS[index]}: ` : ''}${laneName(bench.catalogue, lane)}`,
    colour: solverColour(bench.catalogue, lane.settings.solver),
  }));
  const { lambda, epsilon, model, color, blur } = lanes[0]?.settings ?? {};
  const dashed = plot.series.some((series) => series.dashed && series.points.length > 0)
    ? ' Dashed: the theorems’ bounds.'
    : '';
  return paperFigure(
    plot,
    legend,
    `λ = ${lambda}, ε = ${epsilon}, ${model}, ${color}${isDeblur(bench.snapshot) ? `, ${blur}` : ''}.${dashed}`,
  );
}

export function savingFold(bench: Bench, download: HTMLElement): HTMLElement {
  const menu = (...options: [string, string][]): HTMLSelectElement =>
    h('select', {}, ...options.map(([value, text]) => h('option', { value }, text)));
  const format = menu(['', 'automatic'], ['png', 'PNG'], ['jpg', 'JPEG'], ['tiff', 'TIFF']);
  const depth = menu(['', 'as the input'], ['8', '8 bits'], ['16', '16 bits'], ['float', 'float']);
  saver(bench, download, async () => {
    const waiting = setTimeout(
      () =>
        bench.notices.show({ topic: 'saving', lines: ['The file will be saved as soon as it is ready.'] }),
      600,
    );
    try {
      const wasCancelled = bench.cancelled;
      await atRest(bench);
      // Cancelling the solve cancels the download that was waiting for it.
      if (bench.cancelled && !wasCancelled) return;
      const picture = bench.snapshot?.picture;
      const extension =
        format.value || (picture?.isTiff || (depth.value || picture?.depth) === 'float' ? 'tiff' : 'png');
      const { file, notes } = await bench.engine.call(
        'encode',
        bench.session.id,
        bench.lane,
        extension,
        depth.value || undefined,
      );
      save(bench, file, `${isDeblur(bench.snapshot) ? 'deblurred' : 'denoised'}.${extension}`);
      bench.notices.show({ topic: 'file', lines: notes });
    } finally {
      clearTimeout(waiting);
      bench.notices.clear('saving');
    }
  });

  const exporter = (label: string, suffix: string, make: () => Blob | Promise<Blob>): HTMLElement => {
    const element = h('button', { type: 'button', class: 'small' }, label);
    saver(bench, element, async () => save(bench, await make(), suffix));
    return element;
  };
  return fold(
    'Save and embed',
    labelled(['File format'], format),
    labelled(['Depth'], depth),
    h(
      'div',
      { class: 'row' },
      exporter('Curves (CSV)', 'curves.csv', () => new Blob([curvesAsCsv(bench)], { type: 'text/csv' })),
      exporter('Figure (SVG)', 'figure.svg', () => figure(bench)),
      exporter('Animation (GIF)', 'run.gif', async () => (await import('./animation.ts')).animate(bench)),
    ),
    ...embedding(bench),
  );
}
