/** A job run a second time, to any iteration. Runs are deterministic, so no iterate of the first had to be kept. */
import type { Engine } from '../../engine/engine.ts';
import type { Session, Snapshot } from '../../engine/session.ts';
import type { Frames, Look } from '../../engine/types.ts';
import { lastIteration } from './replayable.ts';

/** Going back means starting again, so this many bytes of the frames that were last seen are kept. */
const MOST_BYTES = 48e6;

export interface Iterate {
  iteration: number;
  frames: Frames[];
  /** These are the first run's. */
  bound?: number;
  psnr?: number;
}

interface RerunListener {
  /** The iterate that was last asked for, or one on the way to it. */
  onIterate(iterate: Iterate): void;
  onFailure(message: string): void;
}

export class Rerun {
  private readonly session: Session;
  /** The one that was used longest ago comes first. */
  private readonly kept = new Map<number, Iterate>();
  private frames: Frames[] = [];
  private wanted = 0;
  /** The worker is given one iteration at a time, or a steady drag would never let it arrive. */
  private target?: number;

  constructor(
    engine: Engine,
    private readonly original: Snapshot,
    look: Look,
    private readonly listener: RerunListener,
  ) {
    this.session = engine.session({
      onFrames: (_picture, _input, results) => {
        this.frames = results ?? this.frames;
      },
      onChange: (snapshot) => snapshot.state !== 'running' && this.arrived(snapshot),
      onRefusal: ({ message }) => listener.onFailure(message),
    });
    this.session.look(look);
  }

  seek(iteration: number): void {
    this.wanted = iteration;
    const known = this.kept.get(iteration);
    if (known) {
      this.keep(known);
      this.listener.onIterate(known);
    } else if (this.target === undefined) {
      this.target = iteration;
      const pace = { playing: true, until: iteration };
      const { source, runs, whole } = this.original.job;
      const onCpu = runs.map((run) => ({ ...run, backend: 'cpu' }));
      if (this.session.snapshot) this.session.setPace(pace);
      else this.session.solve({ source, runs: onCpu, whole, replay: true }, pace);
    }
  }

  close(): void {
    this.session.close();
    this.kept.clear();
  }

  private arrived(snapshot: Snapshot): void {
    const { runs, state } = snapshot;
    const iteration = lastIteration(runs);
    if (state === 'ended' || this.differsFromOriginal(snapshot)) {
      this.listener.onFailure('It did not repeat the run exactly.');
      return;
    }
    if (iteration !== this.target) return;
    this.target = undefined;
    const iterate = {
      iteration,
      frames: this.frames,
      bound: runs[0]?.samples.at(-1)?.bound,
      psnr: runs[0]?.psnr,
    };
    const isOvertaken = this.kept.has(this.wanted);
    this.keep(iterate);
    if (isOvertaken) return;
    if (iteration === this.wanted) this.listener.onIterate(iterate);
    else {
      this.seek(this.wanted);
      this.listener.onIterate(iterate);
    }
  }

  /** Whether its bound differs from the first run's, at the last iteration where both were measured. */
  private differsFromOriginal({ runs }: Snapshot): boolean {
    return runs.some(({ samples }, index) => {
      const first = new Map(
        this.original.runs[index]?.samples.map(({ iteration, bound }) => [iteration, bound]),
      );
      const shared = samples.findLast(({ iteration }) => first.has(iteration));
      return shared !== undefined && first.get(shared.iteration) !== shared.bound;
    });
  }

  private keep(iterate: Iterate): void {
    const { kept, original } = this;
    kept.delete(iterate.iteration);
    kept.set(iterate.iteration, iterate);
    const bytesEach = 4 * original.picture.width * original.picture.height * original.runs.length;
    for (const oldest of kept.keys())
      if (kept.size > 1 && kept.size * bytesEach > MOST_BYTES) kept.delete(oldest);
  }
}
