/** From choices to jobs, and from the engine's answers back to the choices and the address. */
import { describe, expect, test } from 'vitest';
import { stateOf } from '../../www/workbench/panels/status.ts';
import { pass } from './fake-worker.js';
import { noticeText, openWorkbench, ownPicture, PREVIEW, press } from './workbench.js';

const LARGE = { width: 2400, height: 1600 };

describe('a job', () => {
  test('gives each run the shared settings and its own, and leaves out the view', async () => {
    const { worker } = await openWorkbench('#sample=camera&lambda=9&zoom=2&momentum=off&2.solver=pdhg');
    expect(worker.lastSolve().job.source).toMatchObject({ id: 'camera', noise: 20, seed: 1 });
    expect(worker.lastSolve().job.runs).toEqual([
      { lambda: '9', momentum: 'off' },
      { lambda: '9', solver: 'pdhg' },
    ]);
  });

  test.for([
    ['a slider', '', 'slider', 'slider'],
    ['a drag', '', 'drag', 'slider'],
    ['any other choice', '', 'choice', 'cold-solve'],
    ['a link', '', 'link', undefined],
    ['a slider in a race', '#2.solver=pdhg', 'slider', undefined],
    ['a slider in slow motion', '#speed=slow', 'slider', undefined],
  ])('may take over from the last as much as suits %s', async ([, hash, cause, start]) => {
    const { store, worker } = await openWorkbench(hash);
    store.set({ lambda: '9' }, cause);
    expect(worker.lastSolve().job).toMatchObject({ runs: expect.arrayContaining([{ lambda: '9' }]) });
    expect(worker.lastSolve().job.start).toBe(start);
  });

  test('is not sent again when a slider is let go at its last value', async () => {
    const { store, worker } = await openWorkbench();
    store.set({ lambda: '9' }, 'drag');
    store.set({ lambda: '9' }, 'slider');
    expect(worker.sent('solve')).toHaveLength(2);
  });

  test('on a large picture is a preview during a drag, which never counts as converged', async () => {
    const { store, worker } = await openWorkbench('', LARGE);
    store.set({ lambda: '9' }, 'drag');
    expect(worker.lastSolve().job.preview).toEqual(PREVIEW);
    await worker.finish(undefined, LARGE);
    expect(stateOf(store)).toBe('running');
    store.set({ lambda: '9' }, 'slider');
    expect(worker.lastSolve().job.preview).toBeUndefined();
    await worker.finish(undefined, LARGE);
    expect(stateOf(store)).toBe('converged');
  });

  test('is left alone by a change of view', async () => {
    const { store, worker } = await openWorkbench();
    store.setView({ zoom: '2' });
    await pass(400);
    expect(worker.sent('solve')).toHaveLength(1);
    expect(location.hash).toContain('zoom=2');
  });
});

describe('typing', () => {
  test('takes the engine’s spelling, names a bad value, and resets on empty text', async () => {
    const { store } = await openWorkbench('#lambda=20');
    await store.type('lambda', '-3');
    expect([store.experiment.lambda, noticeText()]).toEqual(['20', 'lambda must be positive.']);
    await store.type('lambda', '12,5');
    expect([store.experiment.lambda, noticeText()]).toEqual(['12.5', '']);
    await store.type('lambda', ' ');
    expect(store.experiment).not.toHaveProperty('lambda');
  });
});

describe('a refusal', () => {
  const CLASH = { kind: 'setting', message: 'It needs ε > 0.', fix: [['epsilon', '1']] };

  test('brings the last choices back, keeps the view, and offers the fix', async () => {
    const { store, worker } = await openWorkbench('#epsilon=0');
    const before = store.experiment;
    store.set({ solver: 'pdhg' });
    store.setView({ show: 'removed' });
    await worker.refuse(CLASH);
    await pass(400);
    expect(store.experiment).toEqual({ ...before, show: 'removed' });
    expect(location.hash).not.toContain('pdhg');
    press('Use that');
    expect(worker.lastSolve().job.runs).toEqual([{ epsilon: '1', solver: 'pdhg' }]);
  });

  test('is worded for the Photo tab by its kind, whatever words it has', async () => {
    const { store, worker } = await openWorkbench();
    store.notices.setPlain(true);
    for (const [failure, shown, hidden] of [
      [{ ...CLASH, message: 'These clash.' }, 'The other tab has the details.', 'These clash.'],
      [{ kind: 'picture', message: 'No solver of x=1 wrote it.' }, 'No solver of x=1 wrote it.', 'other tab'],
      [{ kind: 'too-large', message: 'It is large.', reason: 'So it is.' }, 'It is large.', 'So it is.'],
    ]) {
      store.set({ lambda: '9' });
      await worker.refuse(failure);
      expect(noticeText()).toContain(shown);
      expect(noticeText()).not.toContain(hidden);
    }
    store.notices.setPlain(false);
    expect(noticeText()).toContain('It is large. So it is.');
  });

  test('of a link applies the fix unasked', async () => {
    const { store, worker } = await openWorkbench();
    await store.follow('#epsilon=0&solver=pdhg');
    await worker.refuse(CLASH);
    expect(worker.lastSolve().job.runs).toEqual([{ epsilon: '1', solver: 'pdhg' }]);
    expect(noticeText()).toContain('What works is on show instead.');
  });

  test('of a file names it, and the picture before stays', async () => {
    const { store, worker } = await openWorkbench('#sample=camera');
    store.choose({ own: ownPicture('notes.png'), experiment: {} }, 'choice');
    await worker.refuse({ kind: 'format', message: 'It is no picture.' });
    expect(noticeText()).toMatch(/notes.png.* was not opened. It is no picture./);
    expect([store.choices.own, store.experiment.sample]).toEqual([undefined, 'camera']);
  });
});

describe('the address', () => {
  test('changes only once the engine has taken the job', async () => {
    const { store, worker } = await openWorkbench('#lambda=3');
    store.set({ lambda: '9' });
    await pass(400);
    expect(location.hash).toContain('lambda=3');
    await worker.finish();
    expect(location.hash).toContain('lambda=9');
  });

  test('gains one entry for a whole drag, and changes too seldom for Safari to refuse', async () => {
    const { store, worker } = await openWorkbench();
    const [entries, seen] = [history.length, new Set()];
    await pass(400);
    for (let lambda = 1; lambda <= 300; lambda++) {
      store.set({ lambda: String(lambda) }, lambda < 300 ? 'drag' : 'slider');
      await worker.finish();
      await pass(100);
      seen.add(location.hash);
    }
    expect(history.length).toBe(entries + 1);
    expect(seen.size).toBeLessThan(100);
    expect(location.hash).toContain('lambda=300');
  });
});

describe('a link', () => {
  test('that is overtaken by another is not solved', async () => {
    const { store, worker } = await openWorkbench();
    await Promise.all([store.follow('#lambda=1'), store.follow('#lambda=2')]);
    expect(worker.sent('solve').map(({ job }) => job.runs[0].lambda)).toEqual([undefined, '2']);
  });

  test('is paused by a pause that comes while it is read', async () => {
    const { store, worker } = await openWorkbench();
    const following = store.follow('#lambda=1');
    store.setPace({ playing: false });
    await following;
    expect(worker.requests.slice(-2)).toMatchObject([
      { type: 'solve' },
      { type: 'pace', pace: { playing: false } },
    ]);
  });

  test('to someone’s own picture shows its settings on a sample, and says so', async () => {
    const { store } = await openWorkbench('#picture=own&lambda=7');
    expect(store.experiment).toMatchObject({ sample: 'astronaut', lambda: '7' });
    expect(noticeText()).toContain('not in the link');
  });
});
