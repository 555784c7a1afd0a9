/** A click on Download ends in a file of the finished run, or in a reason. */
import { expect, test } from 'vitest';
import { CancelToken } from '../../www/workbench/exports/picture-file.ts';
import { Saving } from '../../www/workbench/panels/saving.ts';
import { stateOf } from '../../www/workbench/panels/status.ts';
import { pass } from './fake-worker.js';
import { openWorkbench } from './workbench.js';

const NO_RESULT = { kind: 'picture', message: 'There is no result yet.' };

/** Brings a new worker up. Like the real one, it has nothing to encode until it has solved the job again. */
async function recover(worker) {
  const encode = worker.calls.encode.getMockImplementation();
  worker.calls.encode.mockRejectedValue(NO_RESULT);
  await worker.becomeReady();
  worker.calls.encode.mockImplementation(encode);
}

test('the file comes even if the worker is replaced while it writes it', async () => {
  const { store, worker, workers } = await openWorkbench('#lambda=6');
  worker.holdCalls();
  worker.answersPings = false;
  const saved = new Saving(store).finished().catch((error) => error);
  await pass(10_000);
  await recover(workers[1]);
  await workers[1].finish();
  expect(await saved).toMatchObject({ name: 'astronaut-denoised.png', file: { settings: { lambda: '6' } } });
});

test('a click while the worker is being replaced waits for the run to be solved again', async () => {
  const { store, worker, workers } = await openWorkbench('#lambda=6');
  await worker.fault('a trap');
  const saved = new Saving(store).finished().catch((error) => error);
  await recover(workers[1]);
  expect(stateOf(store)).toBe('running');
  await workers[1].finish();
  expect(await saved).toMatchObject({ file: { settings: { lambda: '6' } } });
});

test('a file that brings down every worker ends in a reason, and not in a loop', async () => {
  const { store, worker, workers } = await openWorkbench();
  worker.calls.encode.mockRejectedValue(new Error('a trap'));
  const saved = new Saving(store).finished().catch((error) => error);
  await pass();
  await recover(workers[1]);
  workers[1].calls.encode.mockRejectedValue(new Error('a trap'));
  await workers[1].finish();
  await recover(workers[2]);
  await workers[2].finish();
  expect(await saved).toMatch(/restarted twice/);
});

test('the file whose size is on show is the one that is saved, until the run or the format changes', async () => {
  const { store, worker } = await openWorkbench();
  const saving = new Saving(store);
  const sized = await saving.write(saving.fields.read(), new CancelToken());
  expect(await saving.finished()).toBe(sized);
  expect((await saving.finished({ ...saving.fields.read(), format: 'jpg' })).name).toMatch(/\.jpg$/);
  store.set({ lambda: '9' });
  await worker.finish();
  expect((await saving.finished()).file.settings).toEqual({ lambda: '9' });
  expect(worker.calls.encode).toHaveBeenCalledTimes(3);
});

test('a click that joins a cancelled writing gets a file of its own', async () => {
  const { store, worker } = await openWorkbench();
  const [saving, token, release] = [new Saving(store), new CancelToken(), worker.holdCalls()];
  const sized = saving.write(saving.fields.read(), token);
  const saved = saving.finished();
  await pass();
  token.cancel();
  await release();
  expect([await sized, (await saved).name]).toEqual([undefined, 'astronaut-denoised.png']);
});
