/** How much memory this device can spare. iOS kills a tab at 1 to 1.5 GB, and no allocation fails first. */
import type { Limits } from './types.ts';

const HALVINGS_KEY = 'overrelax-1-budget-halvings';
const MOST_HALVINGS = 3;
/** The core's own default. */
const USUAL_BUDGET_MB = 360;

/** A browser may have no storage, or refuse it. */
export function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function halvings(): number {
  const stored = Number(withStorage((storage) => storage.getItem(HALVINGS_KEY)));
  return stored >= 1 ? Math.min(stored, MOST_HALVINGS) : 0;
}

/** From now on, and on later visits. Returns a function that undoes it. */
export function halveBudget(): () => void {
  withStorage((storage) => storage.setItem(HALVINGS_KEY, String(halvings() + 1)));
  return () => withStorage((storage) => storage.removeItem(HALVINGS_KEY));
}

export function deviceLimits(): Limits {
  const { userAgent, maxTouchPoints, deviceMemory = 8 } = navigator as Navigator & { deviceMemory?: number };
  // An iPad says that it is a Mac.
  const isMobile =
    /iPhone|iPad|Android/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1);
  const share = (deviceMemory <= 2 ? 0.5 : 1) / 2 ** halvings();
  return {
    budgetMb: share * USUAL_BUDGET_MB,
    ceilingMb: isMobile || share < 1 ? 1000 * Math.sqrt(share) : undefined,
    mostPixels: isMobile ? 52_000_000 : 250_000_000,
  };
}
