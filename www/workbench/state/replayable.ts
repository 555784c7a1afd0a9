/** Whether the job on show can be run again to show an earlier iterate. */
import { deviceLimits } from '../../engine/limits.ts';
import type { RunState } from '../../engine/session.ts';
import type { Store } from './store.ts';

/** The iteration that the furthest of these runs was last measured at. */
export function lastIteration(runs: RunState[] = []): number {
  return Math.max(0, ...runs.map(({ samples }) => samples.at(-1)?.iteration ?? 0));
}

/** Why no run of this job can be replayed, if none can. */
export function whyNoReplay({ snapshot, isLarge }: Store): string | undefined {
  const runs = snapshot?.runs ?? [];
  if (runs.some(({ tiles }) => tiles)) return 'A picture in tiles has no iterates to replay.';
  if (runs.some(({ backend }) => backend?.name === 'gpu'))
    return 'A run on the GPU cannot be repeated exactly. Choose the CPU to replay.';
  if (isLarge || runs.reduce((sum, { bytes }) => sum + bytes, 0) > 1e6 * deviceLimits().budgetMb)
    return 'Too large to replay. Slow motion and Step show its iterates.';
  return undefined;
}

/** Whether this very run has earlier iterates to show. A warm one has lost the answer that it started from. */
export function canScrub(store: Store): boolean {
  const { snapshot, busy, failure } = store;
  if (!snapshot || busy || failure || whyNoReplay(store)) return false;
  const { state, seekingExact, runs } = snapshot;
  return (state !== 'running' || seekingExact) && !runs[0]?.warm && lastIteration(runs) > 0;
}
