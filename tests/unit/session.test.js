/** The page's side of a stream of jobs. */
import { expect, test, vi } from 'vitest';
import { fakeEngine, pass } from './fake-worker.js';

const job = (lambda, id = 'camera') => ({ source: { id, origin: { url: id } }, runs: [{ lambda }] });
const BAD_SETTING = { kind: 'setting', message: 'No.' };
const NO_MEMORY = { kind: 'memory', message: 'No room.' };

async function withJob(picture, info) {
  const { engine, workers, restarts } = fakeEngine();
  const [worker] = workers;
  const listener = { onChange: vi.fn(), onRefusal: vi.fn(), onFrames: vi.fn() };
  const session = engine.session(listener);
  await worker.becomeReady(info);
  session.solve(job('1'));
  await worker.finish(undefined, picture);
  listener.onChange.mockClear();
  return { engine, worker, workers, restarts, session, ...listener };
}

test('an overtaken job is drawn, but only the newest is reported', async () => {
  const { session, worker, onChange, onFrames } = await withJob();
  session.solve(job('2'));
  const overtaken = worker.lastSolve();
  session.solve(job('3'));
  worker.begin(overtaken);
  await worker.update({ results: [{}] }, overtaken);
  expect([onFrames.mock.calls.length, onChange.mock.calls.length]).toEqual([1, 0]);
  await worker.finish();
  expect(onChange).toHaveBeenCalledExactlyOnceWith(
    expect.objectContaining({ job: job('3'), state: 'ended' }),
  );
});

test('an update is acknowledged only once it is drawn', async () => {
  const { worker, onFrames } = await withJob();
  let drawn;
  onFrames.mockReturnValue(new Promise((resolve) => (drawn = resolve)));
  const before = worker.sent('shown').length;
  await worker.update({ results: [{}] });
  expect(worker.sent('shown')).toHaveLength(before);
  drawn();
  await pass();
  expect(worker.sent('shown')).toHaveLength(before + 1);
});

test('an endless run’s measurements are thinned, but keep their start, their end and their order', async () => {
  const { session, worker } = await withJob();
  for (let from = 0; from < 50_000; from += 1000) {
    const samples = Array.from({ length: 1000 }, (_, index) => ({ iteration: from + index }));
    await worker.update({ runs: [{ samples }] });
  }
  const iterations = session.snapshot.runs[0].samples.map(({ iteration }) => iteration);
  expect(iterations.length).toBeLessThanOrEqual(13_000);
  expect([iterations[999], iterations.at(-1)]).toEqual([999, 49_999]);
  expect(iterations).toEqual(iterations.toSorted((a, b) => a - b));
});

test('a refusal names the job that stays on show, unless a newer job has been asked for', async () => {
  const { session, worker, onRefusal } = await withJob();
  session.solve(job('2'));
  const overtaken = worker.lastSolve();
  session.solve(job('3'));
  await worker.refuse(BAD_SETTING, false, overtaken);
  await worker.refuse(BAD_SETTING);
  expect(onRefusal).toHaveBeenCalledExactlyOnceWith(BAD_SETTING, job('3'), job('1'));
});

test('a run that was given up for a refused job is solved again', async () => {
  const { session, worker } = await withJob();
  session.solve(job('2'));
  await worker.refuse(BAD_SETTING, true);
  expect(worker.lastSolve().job).toEqual(job('1'));
});

test.for([
  [4, {}],
  [1, { scarceMemory: true }],
])(
  'a job that runs out of memory gets one more try, in a new worker of %i threads',
  async ([threads, info]) => {
    const { session, worker, workers, onRefusal } = await withJob({}, info);
    session.solve(job('2'));
    await worker.refuse(NO_MEMORY);
    await workers[1].becomeReady();
    expect([workers[1].threads, workers[1].lastSolve().job]).toEqual([threads, job('2')]);
    expect(onRefusal).not.toHaveBeenCalled();
    await workers[1].refuse(NO_MEMORY);
    expect(workers).toHaveLength(2);
    expect(onRefusal).toHaveBeenCalledExactlyOnceWith(NO_MEMORY, job('2'), job('1'));
  },
);

test('leaving a huge picture starts a new worker without a notice, and a new setting does not', async () => {
  const { session, workers, restarts } = await withJob({ width: 5000, height: 4000 });
  session.solve(job('2'));
  expect(workers).toHaveLength(1);
  session.solve(job('2', 'other'));
  await workers[1].becomeReady();
  expect([workers[1].lastSolve().job, restarts]).toEqual([job('2', 'other'), []]);
});

test('an unchanged view is not sent again', async () => {
  const { session, worker } = await withJob();
  const before = worker.sent('look').length;
  for (let again = 0; again < 3; again++) session.look({ show: 'removed' });
  expect(worker.sent('look')).toHaveLength(before + 1);
});

test('a session hears only of its own jobs, and of none once it is closed', async () => {
  const { engine, session, worker, onChange } = await withJob();
  const other = { onChange: vi.fn() };
  engine.session(other).solve(job('2'));
  await worker.finish();
  session.close();
  await worker.update({}, worker.lastSolve(session.id));
  expect([other.onChange.mock.calls.length, onChange.mock.calls.length]).toEqual([1, 0]);
  expect(worker.sent('close')).toEqual([{ type: 'close', session: session.id }]);
});
