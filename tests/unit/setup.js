/** Each test gets a fake clock, and a page with no history, storage or listeners. */
import { afterEach, beforeEach, vi } from 'vitest';

globalThis.crossOriginIsolated = false;

beforeEach(({ onTestFinished }) => {
  // The fake database runs on `setImmediate`.
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  });
  localStorage.clear();
  history.replaceState(null, '', '/');
  document.body.replaceChildren();
  const listen = vi.spyOn(globalThis, 'addEventListener');
  onTestFinished(() => {
    for (const [type, listener] of listen.mock.calls) removeEventListener(type, listener);
  });
});

afterEach(() => vi.useRealTimers());
