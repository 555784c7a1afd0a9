/** The recording of one job: a quick preview, and then a checkpoint at each of the recorder's stops. */
import type { RunState } from '../../engine/session.ts';
import type { Job, Look } from '../../engine/types.ts';
import type { Checkpoint, FigureSession } from './figure-session.ts';

export interface RecordingOptions {
  job: Job;
  show: Look['show'];
  /** Replaces the job's `exactTol` in the preview, which cannot wait for so tight a solve. */
  roughTol?: number;
  /** Ends the recording before the run does. */
  isEnough?(checkpoint: Checkpoint): boolean;
  /** Called while the run is paused, to fetch more than its pictures. */
  atRest?(checkpoint: Checkpoint, session: FigureSession): Promise<void>;
}

export const iterationOf = (checkpoint: Checkpoint | undefined): number =>
  Math.max(0, ...(checkpoint?.runs ?? []).map(({ samples }) => samples.at(-1)?.iteration ?? 0));

export class Recording {
  done = false;
  /** The furthest that it has come. */
  private latest?: Checkpoint;
  private checkpoints: Checkpoint[] = [];

  constructor(private readonly plan: RecordingOptions) {}

  get runs(): RunState[] {
    return this.latest?.runs ?? [];
  }

  /** The checkpoint at an iteration, or the latest where it has not come so far. */
  at(iteration: number): Checkpoint | undefined {
    return this.checkpoints.find((checkpoint) => iterationOf(checkpoint) >= iteration) ?? this.latest;
  }

  /** The last checkpoint that is no further than some limit. */
  within(limit: (checkpoint: Checkpoint) => boolean): Checkpoint | undefined {
    return this.checkpoints.findLast(limit) ?? this.checkpoints[0] ?? this.latest;
  }

  /** Starts afresh, by running straight to an early iteration. */
  async preview(session: FigureSession, iteration: number): Promise<void> {
    const { job, show, roughTol, atRest } = this.plan;
    this.checkpoints = [];
    this.latest = await session.start({ ...job, exactTol: roughTol }, show, iteration);
    await atRest?.(this.latest, session);
  }

  async record(session: FigureSession, stop: number): Promise<void> {
    const [{ job, show, isEnough, atRest }, { checkpoints }] = [this.plan, this];
    const checkpoint = await (checkpoints.length > 0
      ? session.advance(stop)
      : session.start(job, show, stop));
    await atRest?.(checkpoint, session);
    // It may have been started afresh meanwhile.
    if (checkpoints !== this.checkpoints) return;
    checkpoints.push(checkpoint);
    this.done = checkpoint.state === 'ended' || (isEnough?.(checkpoint) ?? false);
    if (this.done || stop >= iterationOf(this.latest)) this.latest = checkpoint;
  }
}
