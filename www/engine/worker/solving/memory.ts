/** Keeps a job within what the device can spare. */
import type { Failure, Job, Limits, RunInfo } from '../../types.ts';
import type { Core } from '../core.ts';

type Footprint = Pick<RunInfo, 'bytes' | 'overBudget'>;

/** For frames, and for rows on their way through the stages. */
const SLACK_BYTES = 12e6;
const UNLIMITED_MB = 1e9;

export function withBudget(job: Job, { budgetMb }: Limits): Job {
  const memory = (given?: string): string => (job.whole ? String(UNLIMITED_MB) : (given ?? String(budgetMb)));
  return { ...job, runs: job.runs.map((run) => ({ ...run, memory: memory(run.memory) })) };
}

/** Refuses runs that would get the tab killed. Otherwise grows the memory now, rather than under running threads. */
export function makeRoom(core: Core, pictureBytes: number, needs: Footprint[], { ceilingMb }: Limits): void {
  const bytes = needs.reduce((sum, need) => sum + need.bytes, 0);
  const total = bytes + SLACK_BYTES + pictureBytes;
  if (ceilingMb && total > 1e6 * ceilingMb) {
    const message = `There is not enough memory: this device may close a page that takes over ${Math.round(ceilingMb)} MB.`;
    throw { kind: 'memory', message } satisfies Failure;
  }
  if (total > core.memory.buffer.byteLength && bytes < 2 ** 31) core.wasm.reserve(bytes, SLACK_BYTES);
}

/** Adds why a job that ran out of memory was not solved in tiles. */
export function explained(failure: Failure, job: Job, needs: Footprint[]): Failure {
  if (failure.kind !== 'memory') return failure;
  const reason = job.whole ? `${job.whole} needs the whole picture at once.` : needs[0]?.overBudget;
  return reason ? { ...failure, reason } : failure;
}
