/** The real store, session and engine, on a fake worker and with no panels. */
import { vi } from 'vitest';
import { Notices } from '../../www/widgets/notices.ts';
import { Store } from '../../www/workbench/state/store.ts';
import { CATALOGUE, fakeEngine } from './fake-worker.js';

export const PREVIEW = { x: 0, y: 0, width: 800, height: 600, step: 2 };

/** Opens a link, and solves it. */
export async function openWorkbench(hash = '', picture = {}) {
  const { engine, workers } = fakeEngine();
  const [worker] = workers;
  await worker.becomeReady();
  const viewer = { show: vi.fn(), region: () => PREVIEW, element: document.createElement('div') };
  const store = new Store(engine, CATALOGUE, viewer, new Notices(document.body));
  await store.follow(hash);
  await worker.finish(undefined, picture);
  return { store, worker, workers };
}

export function ownPicture(name) {
  return { name, source: { id: name, origin: { file: new Blob([name]) } } };
}

export const noticeText = () => document.body.textContent;

export function press(label) {
  [...document.querySelectorAll('button')].find(({ textContent }) => textContent === label).click();
}
