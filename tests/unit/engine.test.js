/** Restarting the worker: after which faults, on how many threads, and when to give up. */
import { describe, expect, test, vi } from 'vitest';
import { NOT_DOWNLOADED } from '../../www/engine/types.ts';
import { fakeEngine, pass } from './fake-worker.js';

const job = (id = 'camera', origin = { url: id }) => ({ source: { id, origin }, runs: [{}] });

/** An engine whose session has a finished job on show. */
async function withJob(first = job()) {
  const { engine, workers, restarts } = fakeEngine();
  const listener = { onChange: vi.fn(), onRefusal: vi.fn(), onFrames: vi.fn() };
  const session = engine.session(listener);
  await workers[0].becomeReady();
  session.solve(first);
  await workers[0].finish();
  const failAndRecover = async (message = 'a trap') => {
    await workers.at(-1).fault(message);
    await workers.at(-1).becomeReady();
  };
  return { engine, workers, worker: workers[0], restarts, session, listener, failAndRecover };
}

describe('the watchdog', () => {
  /** The worker is kept for the first number of seconds, and replaced within the second. */
  async function expectRestartBetween({ restarts }, kept, replaced, reason) {
    await pass(1000 * kept);
    expect(restarts).toEqual([]);
    await pass(1000 * (replaced - kept));
    expect(restarts).toEqual([reason]);
  }

  test('replaces a worker that misses pings for eight seconds', async () => {
    const rig = await withJob();
    rig.worker.answersPings = false;
    await expectRestartBetween(rig, 8, 10, 'it stopped answering');
  });

  test('allows a second more for each megabyte of the file', async () => {
    const rig = await withJob(job('large', { file: { size: 20e6 } }));
    rig.worker.answersPings = false;
    await expectRestartBetween(rig, 28, 30, 'it stopped answering');
  });

  test('replaces a worker that answers pings but not a new job, and sends that job again', async () => {
    const rig = await withJob();
    rig.session.solve(job('next'));
    await expectRestartBetween(rig, 30, 33, 'it made no progress');
    await rig.workers[1].becomeReady();
    expect(rig.workers[1].lastSolve().job).toEqual(job('next'));
  });

  test('replaces a worker that answers pings but not a call, and asks the next', async () => {
    const rig = await withJob();
    rig.worker.holdCalls();
    const answer = rig.engine.call('check', [['lambda', '7']]);
    await expectRestartBetween(rig, 30, 33, 'it made no progress');
    await rig.workers[1].becomeReady();
    expect(await answer).toEqual([['lambda', '7']]);
  });

  test('waits three minutes for a download or a decoder', async () => {
    const rig = await withJob();
    rig.worker.waiting = true;
    rig.session.solve(job('next'));
    await expectRestartBetween(rig, 180, 183, 'it made no progress');
  });

  test('waits as long for a thread that is blocked on a download, and answers no ping', async () => {
    const rig = await withJob();
    rig.worker.answersPings = false;
    rig.worker.channel.onmessage({ data: { downloading: true } });
    await expectRestartBetween(rig, 179, 183, 'it made no progress');
  });

  test.for(['ended', 'paused'])('leaves alone a run that has %s', async (state) => {
    const { worker, restarts } = await withJob();
    await worker.update({ state });
    await pass(600_000);
    expect(restarts).toEqual([]);
  });

  test('leaves alone a run that reports seldom', async () => {
    const { worker, restarts } = await withJob();
    for (let update = 0; update < 20; update++) {
      await worker.update();
      await pass(25_000);
    }
    expect(restarts).toEqual([]);
  });

  test('does not blame the worker while the page is not drawing, as in a hidden tab', async () => {
    const { worker, restarts, listener } = await withJob();
    listener.onFrames.mockReturnValue(new Promise(() => undefined));
    await worker.update({ results: [{}] });
    await pass(600_000);
    expect(restarts).toEqual([]);
  });

  test('counts ticks, so a laptop that has slept is no fault', async () => {
    const { worker, restarts } = await withJob();
    await worker.update();
    vi.setSystemTime(Date.now() + 3_600_000);
    await pass(2000);
    expect(restarts).toEqual([]);
  });

  test('does not start before the worker’s script has arrived', async () => {
    const { workers, restarts } = fakeEngine();
    workers[0].answersPings = false;
    await pass(600_000);
    expect(restarts).toEqual([]);
  });

  test('gives up on a run that always stalls', async () => {
    const { workers, worker, listener } = await withJob();
    await worker.update();
    for (let index = 1; index <= 2; index++) {
      await pass(35_000);
      await workers[index].becomeReady();
      workers[index].begin();
    }
    await pass(600_000);
    expect(workers).toHaveLength(3);
    expect(listener.onRefusal.mock.lastCall[0].message).toContain('keeps failing (it made no progress)');
  });

  test('gives up on a worker that always hangs as it starts', async () => {
    const { engine, workers } = fakeEngine();
    const failure = engine.ready.catch((error) => error);
    for (let index = 0; index < 3; index++) {
      workers[index].waiting = true;
      workers[index].pong();
      await pass(185_000);
    }
    expect((await failure).message).toContain('keeps failing (it made no progress)');
    expect(workers).toHaveLength(3);
  });
});

describe('a fault', () => {
  test('gives the next worker the job, its pace and its view', async () => {
    const { session, workers, failAndRecover } = await withJob();
    session.setPace({ playing: false });
    session.look({ show: 'removed' });
    await failAndRecover();
    expect(workers[1].requests.slice(1)).toMatchObject([
      { type: 'look', look: { show: 'removed' } },
      { type: 'solve', job: job(), pace: { playing: false } },
    ]);
  });

  test('asks the old worker to stop before it terminates it', async () => {
    const { worker } = await withJob();
    await worker.fault('a trap');
    expect([worker.sent('stop').length, worker.isTerminated]).toEqual([1, false]);
    await pass(250);
    expect(worker.isTerminated).toBe(true);
  });

  test('counts once if it arrives by several routes', async () => {
    const { worker, restarts } = await withJob();
    worker.channel.onmessage({ data: 'a panic' });
    await worker.fault('a trap');
    expect(restarts).toEqual(['a panic']);
  });

  test('drops to one thread the second time in a row, and gives up for good the third', async () => {
    const { engine, workers, listener, failAndRecover } = await withJob();
    await failAndRecover();
    await failAndRecover();
    expect(workers.map(({ threads }) => threads)).toEqual([4, 4, 1]);
    expect(engine.info.fallback).toContain('kept failing');
    await workers[2].fault('a trap');
    await pass(600_000);
    expect(workers).toHaveLength(3);
    expect(listener.onRefusal).toHaveBeenCalledWith(
      expect.objectContaining({ kind: 'engine' }),
      job(),
      undefined,
    );
    await expect(engine.call('check', [])).rejects.toMatchObject({ kind: 'engine' });
  });

  test('is forgiven after half a minute of good service', async () => {
    const { workers, failAndRecover } = await withJob();
    for (let fault = 0; fault < 5; fault++) {
      await failAndRecover();
      await workers.at(-1).finish();
      await pass(35_000);
    }
    expect(workers.map(({ threads }) => threads)).toEqual([4, 4, 4, 4, 4, 4]);
  });

  test('that is out of bounds drops to one thread at once', async () => {
    const { workers, failAndRecover } = await withJob();
    await failAndRecover('RuntimeError: Out of bounds memory access');
    expect(workers[1].threads).toBe(1);
  });

  test.for([
    [3, 'a trap'],
    [1, NOT_DOWNLOADED],
  ])('that comes %i times before a job starts drops it for the job before: %s', async ([times, message]) => {
    const { session, workers, listener, failAndRecover } = await withJob();
    session.solve(job('next'));
    for (let fault = 0; fault < times; fault++) await failAndRecover(message);
    expect(listener.onRefusal).toHaveBeenCalledExactlyOnceWith(expect.anything(), job('next'), job());
    expect(workers.at(-1).lastSolve().job).toEqual(job());
  });

  test('is what a call throws, unless that is a refusal', async () => {
    const { engine, worker, restarts } = await withJob();
    const refusal = { kind: 'picture', message: 'There is no result yet.' };
    worker.calls.gapMap = () => Promise.reject(refusal);
    await expect(engine.call('gapMap', 1, 0)).rejects.toEqual(refusal);
    worker.calls.check = () => Promise.reject(new Error('unreachable'));
    engine.call('check', []);
    await pass();
    expect(restarts).toEqual(['Error: unreachable']);
  });
});
