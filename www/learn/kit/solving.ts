/** A figure's session with the engine, as steps that can be awaited. */
import type { Session, Snapshot } from '../../engine/session.ts';
import type { Failure, Frame, Job, Look } from '../../engine/types.ts';
import type { Figure } from './figure.ts';

/** A job where it has come to rest. */
export interface Shot extends Snapshot {
  input?: Frame;
  /** One for each lane, unless nothing is shown. */
  frames: (Frame | undefined)[];
}

export class Solving {
  private readonly session: Session;
  private pictures: Pick<Shot, 'input' | 'frames'> = { frames: [] };
  private waiting?: { resolve(shot: Shot): void; reject(failure: Failure): void };

  constructor(private readonly figure: Figure) {
    this.session = figure.engine.session({
      onFrames: (_, input, results) => {
        const frames = results?.map(({ overview }) => overview) ?? this.pictures.frames;
        this.pictures = { input: input?.overview ?? this.pictures.input, frames };
      },
      onChange: (snapshot) => {
        if (snapshot.state === 'running') return;
        this.waiting?.resolve({
          ...snapshot,
          lanes: snapshot.lanes.map((lane) => ({ ...lane })),
          ...this.pictures,
        });
      },
      onRefusal: (failure) => this.waiting?.reject(failure),
    });
  }

  /** Runs a new job to its end, or to an iteration. Every iteration is measured, so counts are exact. */
  start(job: Job, show: Look['show'], until?: number): Promise<Shot> {
    this.session.look({ show });
    this.session.solve(job, { playing: true, watch: true, until });
    return this.rest();
  }

  advance(until: number): Promise<Shot> {
    this.session.setPace({ playing: true, watch: true, until });
    return this.rest();
  }

  gapMap(lane = 0): Promise<Float32Array> {
    return this.figure.engine.call('gapMap', this.session.id, lane);
  }

  private rest(): Promise<Shot> {
    return new Promise((resolve, reject) => (this.waiting = { resolve, reject }));
  }
}
