/** A figure's session with the engine, as steps that can be awaited. */
import type { Session, SessionListener, Snapshot } from '../../engine/session.ts';
import type { Failure, Frame, Job, Look } from '../../engine/types.ts';
import type { Figure } from './figure.ts';

/** A job's state and frames when it has paused or ended. */
export interface Checkpoint extends Snapshot {
  input?: Frame;
  /** One for each run, unless nothing is shown. */
  frames: (Frame | undefined)[];
}

export class FigureSession {
  private session?: Session;
  private pictures: Pick<Checkpoint, 'input' | 'frames'> = { frames: [] };
  private latest?: Checkpoint;
  private job?: Job;
  private waiting?: { resolve(checkpoint: Checkpoint): void; reject(failure: Failure): void };

  private readonly listener: SessionListener = {
    onFrames: (_, input, results) => {
      const frames = results?.map(({ overview }) => overview) ?? this.pictures.frames;
      this.pictures = { input: input?.overview ?? this.pictures.input, frames };
    },
    onChange: (snapshot) => {
      if (snapshot.state === 'running') return;
      const runs = snapshot.runs.map((run) => ({ ...run }));
      this.latest = { ...snapshot, runs, ...this.pictures };
      this.waiting?.resolve(this.latest);
      this.waiting = undefined;
    },
    onRefusal: (failure) => this.waiting?.reject(failure),
  };

  constructor(private readonly figure: Pick<Figure, 'engine' | 'whenDropped'>) {
    figure.whenDropped(() => {
      // A pause would not stop the search for an exact answer. At λ = 0 there is no work, and the picture is kept.
      if (this.waiting && this.job) this.session?.solve({ source: this.job.source, runs: [{ lambda: '0' }] });
      this.waiting = undefined;
    });
  }

  /** Runs a new job to its end, or to an iteration. It is watched, so it stops as soon as it may. */
  async start(job: Job, show: Look['show'], until?: number): Promise<Checkpoint> {
    this.session ??= (await this.figure.engine).session(this.listener);
    this.job = job;
    this.session.look({ show });
    this.session.solve(job, { playing: true, watch: true, until });
    return this.nextCheckpoint();
  }

  async advance(until?: number): Promise<Checkpoint> {
    if (this.latest?.state === 'ended') return this.latest;
    this.session?.setPace({ playing: true, watch: true, until });
    return this.nextCheckpoint();
  }

  async gapMap(): Promise<Float32Array> {
    return (await this.figure.engine).call('gapMap', this.session?.id ?? 0, 0);
  }

  private nextCheckpoint(): Promise<Checkpoint> {
    return new Promise((resolve, reject) => (this.waiting = { resolve, reject }));
  }
}
