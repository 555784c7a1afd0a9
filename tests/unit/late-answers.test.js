/** The user goes on while the worker is asked something. Its answer must reach what it was meant for, or nothing. */
import { describe, expect, test, vi } from 'vitest';
import { copyLink } from '../../www/workbench/panels/link-sharing.ts';
import { Saving } from '../../www/workbench/panels/saving.ts';
import { zoomToNoise } from '../../www/workbench/photo/compare-controls.ts';
import { ruleEditors } from '../../www/workbench/rule/editors.ts';
import { pass } from './fake-worker.js';
import { noticeText, openWorkbench, ownPicture } from './workbench.js';

const editors = vi.hoisted(() => []);
vi.mock('../../www/widgets/rule/editor.ts', () => ({
  RuleEditor: class {
    element = document.createElement('div');
    constructor(options) {
      editors.push(options);
    }
    show() {}
  },
}));

const RACE = '#solver=aamm&2.solver=pdhg';

/** Types a value, does something else before the worker has checked it, and returns the store. */
async function typeThen(hash, [name, text, along], meanwhile) {
  const { store, worker } = await openWorkbench(hash);
  const release = worker.holdCalls();
  store.type(name, text, along);
  meanwhile(store);
  await release();
  return store;
}

describe('a typed value', () => {
  test('goes to the run that was selected when it was typed', async () => {
    const store = await typeThen(RACE, ['momentum', '0.5'], (store) => store.select(1));
    expect(store.runs).toEqual([{ solver: 'aamm', momentum: '0.5' }, { solver: 'pdhg' }]);
    expect(store.selected).toBe(1);
  });

  test('takes the settings that come with it to that run too', async () => {
    const store = await typeThen(RACE, ['tau', '2', { solver: 'pdhg' }], (store) => store.select(1));
    expect(store.runs).toEqual([{ solver: 'pdhg', tau: '2' }, { solver: 'pdhg' }]);
  });

  test('stays with its run when another joins the race', async () => {
    const join = (store) => store.setRuns([{ solver: 'aamm' }, { solver: 'pdhg' }], 1);
    const store = await typeThen('', ['momentum', '0.5'], join);
    expect(store.runs).toEqual([{ solver: 'aamm', momentum: '0.5' }, { solver: 'pdhg' }]);
  });

  test.for([
    ['its run is removed', (store) => store.setRuns(store.runs.slice(1))],
    ['its run gets another solver', (store) => store.setRuns([{ solver: 'custom' }, { solver: 'pdhg' }])],
    ['a link is followed', (store) => store.follow('#solver=pdhg')],
    ['another photo is opened', (store) => store.choose({ own: ownPicture('b'), experiment: {} }, 'choice')],
  ])('is dropped, with a notice, if %s', async ([, meanwhile]) => {
    const store = await typeThen(RACE, ['momentum', '0.5'], meanwhile);
    expect(Object.values(store.experiment)).not.toContain('0.5');
    if (store.runs[0].solver !== 'pdhg') expect(noticeText()).toContain('momentum was not set');
  });

  test('that all runs share outlasts a change of runs, of sample, and a restart', async () => {
    const store = await typeThen(RACE, ['lambda', '7'], (store) => {
      store.setRuns(store.runs.slice(1));
      store.openSample({ sample: 'camera' });
      store.choose(store.choices, 'link');
    });
    expect(store.experiment).toMatchObject({ lambda: '7', sample: 'camera' });
  });

  test.for([
    ['a slider', (store) => store.set({ lambda: '9' }, 'slider'), '9'],
    ['more typing', (store) => store.type('lambda', '9'), '9'],
    ['emptying the box', (store) => store.type('lambda', ''), undefined],
  ])('gives way to a later value from %s', async ([, meanwhile, later]) => {
    const store = await typeThen('#lambda=3', ['lambda', '7'], meanwhile);
    expect(store.experiment.lambda).toBe(later);
  });

  test('is in the link that is copied just after it', async () => {
    const write = vi.spyOn(navigator.clipboard, 'writeText').mockResolvedValue();
    await typeThen('#lambda=3', ['lambda', '7'], copyLink);
    expect(write).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('lambda=7'));
  });

  test('is in the file that is downloaded just after it', async () => {
    const { store, worker } = await openWorkbench('#lambda=3');
    const release = worker.holdCalls();
    store.type('lambda', '7');
    const saved = new Saving(store).finished();
    await pass();
    await release();
    expect(worker.calls.encode).not.toHaveBeenCalled();
    await worker.finish();
    expect((await saved).file.settings).toEqual({ lambda: '7' });
  });
});

test('a rule that is still being checked does not go to the run that takes its place', async () => {
  const { store } = await openWorkbench('#solver=custom&rule=a&2.solver=custom&2.rule=b');
  ruleEditors(store);
  const { onEdit, onRule } = editors.at(-1);
  onEdit?.();
  onRule('a2', 'typed');
  expect(store.runs.map(({ rule }) => rule)).toEqual(['a2', 'b']);
  onEdit?.();
  store.setRuns(store.runs.slice(1));
  onRule('a3', 'typed');
  expect(store.runs.map(({ rule }) => rule)).toEqual(['b']);
});

describe('a download that waits for the run', () => {
  async function downloadThen(meanwhile) {
    const { store, worker } = await openWorkbench(RACE);
    store.set({ lambda: '7' });
    const saved = new Saving(store).finished().catch((error) => error);
    meanwhile(store);
    await worker.finish();
    return saved;
  }

  test('saves the run that was selected at the click', async () => {
    const { file } = await downloadThen((store) => store.select(1));
    expect(file.settings).toEqual({ solver: 'aamm', lambda: '7' });
  });

  test('follows a slider that is moved meanwhile', async () => {
    const { file } = await downloadThen((store) => store.set({ lambda: '9' }, 'slider'));
    expect(file.settings.lambda).toBe('9');
  });

  test('does not save a photo that was opened after the click', async () => {
    const open = (store) => store.choose({ own: ownPicture('b'), experiment: {} }, 'choice');
    expect(await downloadThen(open)).toMatch(/changed while/);
  });

  test('is cancelled with the run', async () => {
    expect(await downloadThen((store) => store.setPace({ playing: false }, true))).toBeUndefined();
  });
});

test('“Zoom to noise” leaves alone a photo that was opened after the click', async () => {
  const { store, worker } = await openWorkbench();
  const camera = { placement: { scale: 1 }, zoomTo() {}, pan() {} };
  Object.assign(store.viewer, { camera, moved: vi.fn() });
  worker.calls.noisiest = () => [5, 6];
  const button = zoomToNoise(store);
  button.click();
  await pass();
  expect(camera.viewpoint).toMatchObject({ x: 5, y: 6 });

  const release = worker.holdCalls();
  button.click();
  await pass();
  store.choose({ own: ownPicture('b'), experiment: {} }, 'choice');
  await release();
  expect(store.viewer.moved).toHaveBeenCalledOnce();
});
