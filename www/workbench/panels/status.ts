/** The run in words, and as the `data-` attributes of `#status`. */
import type { RunState, Snapshot } from '../../engine/session.ts';
import type { Problem } from '../../engine/types.ts';
import { h, setAttributes, setText } from '../../widgets/dom.ts';
import { atMost, count, duration } from '../../widgets/format.ts';
import { RUN_LETTERS } from '../../widgets/palette.ts';
import type { Store } from '../state/store.ts';
import type { Tabs } from '../state/tabs.ts';

type State = 'loading' | 'running' | 'paused' | 'converged' | 'stopped' | 'diverged' | 'error';

export function stateOf({ failure, snapshot, busy, run, cancelled, choices, experiment }: Store): State {
  if (failure) return 'error';
  if (!snapshot || !run) return 'loading';
  if (busy)
    return snapshot.job.source.id === (choices.own?.source.id ?? experiment.sample) ? 'running' : 'loading';
  // A preview certifies nothing about the picture itself.
  if (snapshot.state === 'running' || snapshot.preview) return 'running';
  if (snapshot.state === 'paused') return cancelled ? 'stopped' : 'paused';
  return run.status ?? 'stopped';
}

/** What a bound proves, in the problem's words. */
function claim(
  {
    bound: {
      claim: [before, after],
    },
  }: Problem,
  bound: string,
): string {
  return `${before} ${bound} ${bound === '1' ? after.replace('levels', 'level') : after}`;
}

function capitalised(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function tilesDone({ done, all, sweep }: NonNullable<RunState['tiles']>): string {
  if (all === 0) return 'trying a sample first';
  return `${done} of ${count(all, 'tile')}${sweep > 1 ? ', once more and for longer' : ''}`;
}

/** What happened, and the effort that it took. A narrow screen breaks the line between the two. */
type Headline = [words: string, effort?: string];

function headline(
  state: State,
  { preview, problem, seekingExact }: Snapshot,
  { samples, settings, status, report, tiles }: RunState,
): Headline {
  const { iteration = 0, ms = 0, bound = 0 } = samples.at(-1) ?? {};
  const stopped =
    tiles && iteration < Number(settings.iterations)
      ? 'Stopped, as its tiles are too small'
      : 'Stopped at the iteration limit';
  const effort = `${count(iteration, 'iteration')}, ${duration(ms)}`;
  if (preview) return ['Preview of what is on screen. Let go to solve the whole picture.'];
  if (seekingExact) return ['Solving more tightly first, to have an exact answer to compare with…'];
  if (tiles && !status) {
    const doing = report.isStaged ? 'Restoring' : problem.words.doing;
    return [state === 'running' ? doing : state === 'paused' ? 'Paused' : 'Cancelled', tilesDone(tiles)];
  }
  if (!problem.bound.isOnPixels && state !== 'diverged' && bound > 0) {
    const rest = status
      ? capitalised(`${iteration > 0 ? '' : 'not '}${problem.words.done}`)
      : state === 'paused'
        ? 'Paused'
        : 'Cancelled';
    return [state === 'running' ? problem.words.doing : rest, effort];
  }
  // The bound is then on a solve inside the stages, and is among the details.
  if (report.isStaged && state !== 'diverged') {
    const unfinished = state === 'paused' ? 'Paused' : status ? stopped : 'Cancelled';
    return [state === 'running' ? 'Restoring' : state === 'converged' ? 'Restored' : unfinished, effort];
  }
  switch (state) {
    case 'converged':
      return bound === 0
        ? ['Exact: at this strength the answer is the input']
        : [capitalised(claim(problem, atMost(Number(settings.tol), 3))), effort];
    case 'diverged':
      return [`Diverged after ${effort}. This is its last finite picture`];
    case 'stopped':
      return [`${status ? stopped : 'Cancelled'}, ${claim(problem, atMost(bound))}`, effort];
    default:
      return [
        `${state === 'paused' ? 'Paused' : problem.words.doing}, ${claim(problem, atMost(bound))}`,
        effort,
      ];
  }
}

/** The same for the Photo tab, whose reader has no use for a bound or a count. */
function plainHeadline(state: State, { preview, problem }: Snapshot, { status }: RunState): Headline {
  if (preview) return ['A preview. Let go to clean the whole picture.'];
  if (state === 'running') return ['Cleaning…'];
  if (state === 'diverged') return ['These settings ruin the picture'];
  if (!status) return [`${state === 'paused' ? 'Paused' : 'Cancelled'} before it was finished`];
  // A deblur's normal end is its limit.
  return [state === 'stopped' && problem.bound.isOnPixels ? 'Stopped before it was finished' : 'Done'];
}

/** Like `setText`, it leaves a live region alone if that already says this. */
function setHeadline(element: HTMLElement, [words, effort]: Headline): void {
  if (effort === undefined) setText(element, words);
  else if (element.textContent !== `${words}: ${effort}`)
    element.replaceChildren(`${words}: `, h('span', { class: 'effort' }, effort));
}

function details(
  store: Store,
  { inputPsnr, problem, threads }: Snapshot,
  { psnr, warm, backend, samples, report, tiles }: RunState,
): string {
  const { gradients, bound = 0 } = samples.at(-1) ?? {};
  const start = warm ? 'warm start from the last answer' : 'cold start';
  const decibels = (value?: number): string =>
    value === undefined ? '…' : Number.isFinite(value) ? value.toFixed(1) : '∞';
  return [
    inputPsnr !== undefined && `PSNR ${decibels(inputPsnr)} → ${decibels(psnr)} dB`,
    gradients === undefined ? start : count(Math.round(gradients), 'gradient evaluation'),
    (report.isStaged || !problem.bound.isOnPixels) &&
      bound > 0 &&
      Number.isFinite(bound) &&
      `${report.subject}${claim(problem, atMost(bound))}`,
    tiles?.all && count(tiles.all, 'tile'),
    backend?.name === 'gpu' && 'on the GPU, checked on the CPU',
    backend?.because && `on the CPU, as ${backend.because}`,
    store.engine.info?.fallback ? `one thread, as ${store.engine.info.fallback}` : count(threads, 'thread'),
  ]
    .filter(Boolean)
    .join(' · ');
}

export function showStatus(store: Store, tabs: Tabs, element: HTMLElement): void {
  // Screen readers hear how a run ends, and not every frame of it.
  const [told, ticking] = [
    h('span', { class: 'headline' }),
    h('span', { class: 'headline', 'aria-hidden': 'true' }),
  ];
  const detail = h('span', { class: 'hint', 'aria-hidden': 'true' });
  element.replaceChildren(told, ticking, detail);

  store.watch(() => {
    const { snapshot, run, failure, busy } = store;
    const state = stateOf(store);
    // Until a new job reports, there are no figures that belong to it.
    const current = busy || failure ? undefined : snapshot;
    const latest = current && !current.preview ? run?.samples.at(-1) : undefined;
    setAttributes(element, {
      'data-state': state,
      'data-iterations': latest?.iteration ?? 0,
      'data-ms': latest?.ms.toFixed(2) ?? 0,
      'data-bound': latest?.bound ?? Number.POSITIVE_INFINITY,
      'data-psnr': latest && run?.psnr,
      'data-threads': snapshot?.threads,
      'data-backend': run?.backend?.name,
      'data-width': snapshot?.picture.width,
      'data-height': snapshot?.picture.height,
    });

    if (busy && store.debouncing) return;
    const prefix =
      !tabs.isPhoto && snapshot && snapshot.runs.length > 1 ? `${RUN_LETTERS[store.selected]}: ` : '';
    const waiting = state === 'loading' ? 'Opening the picture…' : tabs.isPhoto ? 'Cleaning…' : 'Solving…';
    const why =
      failure?.kind === 'setting' && tabs.isPhoto ? 'These settings cannot be used' : failure?.message;
    const [words, effort]: Headline =
      current && run ? (tabs.isPhoto ? plainHeadline : headline)(state, current, run) : [why ?? waiting];
    const line: Headline = [current ? prefix + words : words, effort];
    const isTicking = state === 'running';
    setHeadline(told, isTicking ? [''] : line);
    // While a slider moves, the last figures stay up rather than flicker.
    if (!(isTicking && busy && ticking.textContent)) setHeadline(ticking, isTicking ? line : ['']);
    const { width, height } = snapshot?.picture ?? {};
    if (tabs.isPhoto) setText(detail, width && state !== 'loading' ? `${width} × ${height} pixels` : '');
    else if (failure || !busy || state === 'loading')
      setText(detail, current && run ? details(store, current, run) : '');
  });
}
