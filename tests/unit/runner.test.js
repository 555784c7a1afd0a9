/** The worker's side of a session, on a race whose iterations each take a millisecond of the fake clock. */
import { expect, test, vi } from 'vitest';
import { IDLE, Runner } from '../../www/engine/worker/solving/runner.ts';

vi.mock('../../www/engine/worker/solving/active-job.ts', () => {
  class Race {
    iterations = 0;
    runs = [{}];
    constructor(length, postProcessingMs = 0) {
      Object.assign(this, { length, postProcessingMs });
    }
    get ended() {
      return this.iterations >= this.length && !this.isPostProcessing;
    }
    get isPostProcessing() {
      return this.iterations >= this.length && this.postProcessingMs > 0;
    }
    async advance(until, budgetMs) {
      if (this.isPostProcessing) {
        this.postProcessingMs -= budgetMs;
        vi.advanceTimersByTime(budgetMs);
        return;
      }
      const steps = Math.min(until, this.length, this.iterations + budgetMs) - this.iterations;
      this.iterations += steps;
      vi.advanceTimersByTime(steps);
    }
    seekExact() {
      throw { kind: 'memory', message: 'No room for the exact answer.' };
    }
    report = () => [{ iteration: this.iterations }];
    needsReference = () => false;
    async measure() {}
    async fetch() {}
    measureForChart() {}
  }

  class ActiveJob {
    async begin({ source, runs: [{ iterations, postProcessingMs, refused }] }) {
      if (refused) throw { kind: 'setting', message: refused };
      const newInput = source.id !== this.sourceId;
      Object.assign(this, {
        sourceId: source.id,
        race: new Race(iterations, postProcessingMs),
        pictures: {},
      });
      return { newInput, picture: { width: 64, height: 48 } };
    }
    rewindFor = () => false;
    free() {
      this.race = this.pictures = undefined;
    }
  }
  return { ActiveJob };
});

vi.mock('../../www/engine/worker/solving/painter.ts', () => ({
  Painter: class {
    input = () => ({ overview: 'input' });
    results = (race) => [{ overview: race.iterations }];
  },
  buffersOf: () => [],
}));

const ENDLESS = { iterations: 1e9 };

function newRunner() {
  const replies = [];
  const runner = new Runner({ memory: { buffer: { byteLength: 0 } } }, (reply) => replies.push(reply));
  let serial = 0;
  return {
    runner,
    replies,
    updates: () => replies.flatMap(({ update }) => update ?? []),
    solve(run, pace = { playing: true }, origin = { url: '' }) {
      runner.handle({
        type: 'solve',
        serial: ++serial,
        job: { source: { id: 'a', origin }, runs: [run] },
        pace,
      });
    },
    /** Takes turns as the worker does, until it is idle or the time is up. A page that `draws` acknowledges at once. */
    async work(ms = 10_000, draws = true) {
      for (const end = performance.now() + ms; performance.now() < end; ) {
        const [before, wait] = [replies.length, await runner.work()];
        if (draws && replies.length > before) runner.handle({ type: 'shown' });
        if (wait === IDLE) return;
        vi.advanceTimersByTime(wait);
      }
    },
  };
}

test('a run ends with the frames of its last iterate, and its input is sent once', async () => {
  const { solve, work, updates } = newRunner();
  solve({ iterations: 500 });
  await work();
  expect(updates().at(-1)).toMatchObject({ state: 'ended', results: [{ overview: 500 }] });
  solve({ iterations: 300 });
  await work();
  expect(updates().filter(({ input }) => input)).toHaveLength(1);
});

test('post-processing goes at full speed whatever the pace, reports as it goes, and can be paused', async () => {
  const { runner, solve, work, updates } = newRunner();
  solve({ iterations: 1, postProcessingMs: 3000 }, { playing: true, perSecond: 5, until: 1 });
  await work(1200);
  const { race } = runner.active;
  expect(race.postProcessingMs).toBeLessThan(2100);
  expect(updates().filter(({ state }) => state === 'running').length).toBeGreaterThan(3);

  const left = race.postProcessingMs;
  runner.handle({ type: 'pace', pace: { playing: false } });
  await work();
  expect([updates().at(-1).state, race.postProcessingMs]).toEqual(['paused', left]);
  runner.handle({ type: 'pace', pace: { playing: true } });
  await work();
  expect(updates().at(-1)).toMatchObject({ state: 'ended', results: [{ overview: 1 }] });
});

test('only the newest of the waiting jobs is started', async () => {
  const { solve, work, replies } = newRunner();
  for (const iterations of [1, 2, 3]) solve({ iterations });
  await work();
  expect(replies.map(({ type, serial }) => [type, serial])).toEqual([
    ['started', 3],
    ['update', 3],
  ]);
});

test('a turn takes 10 ms, and updates come at most 30 times a second', async () => {
  const { runner, solve, work, updates } = newRunner();
  solve(ENDLESS);
  await work(1);
  expect(runner.active.race.iterations).toBe(10);
  await work(3000);
  expect(updates().length).toBeGreaterThan(5);
  expect(updates().length).toBeLessThanOrEqual(91);
});

test('it solves on while the page draws, and sends nothing more until that is done', async () => {
  const { runner, solve, work, updates } = newRunner();
  solve({ iterations: 2000 });
  await work(10_000, false);
  expect([runner.active.race.ended, updates().length]).toEqual([true, 1]);
  runner.handle({ type: 'shown' });
  await work();
  expect(updates().at(-1)).toMatchObject({ state: 'ended', results: [{ overview: 2000 }] });
});

test('it pauses at the iteration that was asked for, steps by one, and goes on', async () => {
  const { runner, solve, work, updates } = newRunner();
  const standing = async () => {
    await work();
    return [updates().at(-1).state, updates().at(-1).results[0].overview];
  };
  solve({ iterations: 100 }, { playing: true, until: 25 });
  expect(await standing()).toEqual(['paused', 25]);
  runner.handle({ type: 'step' });
  expect(await standing()).toEqual(['paused', 26]);
  runner.handle({ type: 'pace', pace: { playing: true } });
  expect(await standing()).toEqual(['ended', 100]);
});

test('slow motion keeps its rate, and shows every iterate', async () => {
  const { solve, work, updates } = newRunner();
  solve(ENDLESS, { playing: true, perSecond: 5 });
  await work(1100);
  expect(updates().map(({ results }) => results[0].overview)).toEqual([0, 1, 2, 3, 4, 5]);
});

test('a small file is solved before the page hears of it, unless it is watched', async () => {
  for (const [pace, state] of [
    [{ playing: true }, 'ended'],
    [{ playing: true, watch: true }, 'running'],
  ]) {
    const { solve, work, updates } = newRunner();
    solve({ iterations: 80 }, pace, { file: {} });
    await work();
    expect(updates()[0].state).toBe(state);
  }
});

test('a refused job leaves the run before it going', async () => {
  const { solve, work, replies } = newRunner();
  solve({ iterations: 100 });
  await work(1);
  solve({ refused: 'No.' });
  await work();
  expect(replies.find(({ type }) => type === 'refused')).toMatchObject({ serial: 2, lost: false });
  expect(replies.at(-1)).toMatchObject({ serial: 1, update: { state: 'ended' } });
});

test('a view of the error that does not fit in memory is refused, and the next job does without it', async () => {
  const { runner, solve, work, replies } = newRunner();
  runner.handle({ type: 'look', look: { show: 'error' } });
  solve({ iterations: 5 });
  await work();
  expect(replies.at(-1)).toMatchObject({ type: 'refused', failure: { kind: 'memory' }, lost: true });
  solve({ iterations: 5 });
  await work();
  expect(replies.at(-1).update.state).toBe('ended');
});

test('a session that shows nothing gets no frames, and a new view of an ended run gets them', async () => {
  const { runner, solve, work, updates } = newRunner();
  runner.handle({ type: 'look', look: { show: 'nothing' } });
  solve({ iterations: 200 });
  await work();
  expect(updates().filter(({ input, results }) => input || results)).toEqual([]);
  runner.handle({ type: 'look', look: { show: 'result' } });
  await work();
  expect(updates().at(-1)).toMatchObject({ input: { overview: 'input' }, results: [{ overview: 200 }] });
});
