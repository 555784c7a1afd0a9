/** Lets a visitor time one thread, all threads and the GPU. */
import { Engine } from '../engine/engine.ts';
import type { RunState } from '../engine/session.ts';
import { isFailure, type Job, type Settings, type Source } from '../engine/types.ts';
import { prepareSite } from '../site/prepare.ts';
import { find, h, setText } from '../widgets/dom.ts';
import { count, duration } from '../widgets/format.ts';

const SIDES = [512, 1024, 2048];
const WAYS: Settings[] = [{ backend: 'cpu', threads: '1' }, { backend: 'cpu' }, { backend: 'gpu' }];
const RUNS = 3;
/** A way that takes this long is neither repeated nor tried on a larger picture. */
const TOO_SLOW_MS = 1500;

const [status, table] = [find('#status'), find<HTMLTableElement>('#times')];
const [measureButton, copyButton] = [find<HTMLButtonElement>('#measure'), find<HTMLButtonElement>('#copy')];

function tiles(side: number): Source {
  const rgba = new Uint8Array(4 * side * side).map((_, index) => {
    const [x, y, channel] = [(index >> 2) % side, Math.floor(index / 4 / side), index & 3];
    return channel === 3 ? 255 : 30 + 45 * (((x >> 5) * (channel + 1) + (y >> 6)) % 5);
  });
  return { id: `tiles-${side}`, origin: { width: side, height: side, rgba }, noise: 20, seed: 1 };
}

/** One session serves every run, so that each picture is made once. */
function solver(engine: Engine): (job: Job) => Promise<RunState> {
  let waiting: { resolve(run: RunState): void; reject(failure: unknown): void } | undefined;
  const session = engine.session({
    onChange: ({ state, runs: [run] }) => state === 'ended' && run && waiting?.resolve(run),
    onRefusal: (failure) => waiting?.reject(failure),
  });
  session.look({ show: 'nothing' });
  return (job) =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      session.solve(job);
    });
}

/** Lays out the table, with a dash for each time to come. */
function blankRows(): { side: number; cells: HTMLElement[] }[] {
  const rows = SIDES.map((side) => ({ side, cells: WAYS.map(() => h('td', {}, '–')) }));
  table.tBodies[0]?.replaceChildren(
    ...rows.map(({ side, cells }) => h('tr', {}, h('th', { scope: 'row' }, `${side} × ${side}`), ...cells)),
  );
  return rows;
}

async function measure(engine: Engine, solve: (job: Job) => Promise<RunState>): Promise<string> {
  const { threads } = await engine.ready;
  const rows = blankRows();
  const dropped = new Map<Settings, string>();
  const notes = [`“All threads” is ${count(threads, 'thread')}.`];
  for (const { side, cells } of rows) {
    const source = tiles(side);
    for (const [column, way] of WAYS.entries()) {
      cells[column]?.replaceChildren('timing…');
      let best = Number.POSITIVE_INFINITY;
      for (let repeat = 0; repeat < RUNS && !dropped.has(way); repeat++) {
        const { samples, backend } = await solve({ source, runs: [{ lambda: '30', ...way }] });
        if (backend?.because) {
          dropped.set(way, 'unavailable');
          notes.push(`The GPU was not timed, as ${backend.because}.`);
        } else {
          best = Math.min(best, samples.at(-1)?.ms ?? best);
          if (best > TOO_SLOW_MS) dropped.set(way, 'skipped');
        }
      }
      cells[column]?.replaceChildren(Number.isFinite(best) ? duration(best) : (dropped.get(way) ?? ''));
      cells[column]?.classList.toggle('timed', Number.isFinite(best));
    }
  }
  if (rows.some(({ cells }) => cells.some(({ textContent }) => textContent === 'skipped')))
    notes.push(`A way that took over ${duration(TOO_SLOW_MS)} is skipped on larger pictures.`);
  return notes.join(' ');
}

function asMarkdown(): string {
  const lines = [...table.rows].map(
    ({ cells }) => `| ${[...cells].map(({ textContent }) => textContent).join(' | ')} |`,
  );
  return [...lines.toSpliced(1, 0, '| --- | --- | --- | --- |'), '', navigator.userAgent].join('\n');
}

blankRows();
const ready = prepareSite().then(() => {
  const engine = new Engine();
  return [engine, solver(engine)] as const;
});

measureButton.addEventListener('click', async () => {
  measureButton.disabled = copyButton.disabled = true;
  setText(status, 'Measuring…');
  try {
    setText(status, `Done. ${await measure(...(await ready))}`);
    copyButton.disabled = false;
  } catch (error) {
    setText(status, isFailure(error) ? error.message : String(error));
  }
  measureButton.disabled = false;
});

copyButton.addEventListener('click', () => {
  navigator.clipboard.writeText(asMarkdown()).then(
    () => setText(status, 'Copied.'),
    () => setText(status, 'The browser would not copy it. Select the table instead.'),
  );
});
