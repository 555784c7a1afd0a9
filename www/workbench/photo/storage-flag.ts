/** Says whether a photo is kept, so that a first visit need not download the code that would look. */
import { withStorage } from '../../engine/limits.ts';

export const STORED_KEY = 'overrelax-1-kept';

export function isAnythingStored(): boolean {
  return Boolean(withStorage((storage) => storage.getItem(STORED_KEY)));
}

export function setStoredFlag(isKept: boolean): void {
  withStorage((storage) => (isKept ? storage.setItem(STORED_KEY, 'yes') : storage.removeItem(STORED_KEY)));
}
