/** Records a job on a picture at many iterations, so that a player can scrub through it at once. */
import type { Lane } from '../../engine/session.ts';
import type { Job, Look, Sample } from '../../engine/types.ts';
import type { Point } from '../../widgets/plot.ts';
import type { Figure } from './figure.ts';
import { Player } from './player.ts';
import { type Shot, Solving } from './solving.ts';

export interface Screening {
  /** The lanes as far as they are recorded, and the shot at the player's position once there is one. */
  draw(lanes: Lane[], shot: Shot | undefined, iteration: number): void;
  /** Called while the run rests at each stop, to fetch more than its pictures. */
  atStop?(iteration: number): Promise<void>;
}

export class Film {
  readonly solving: Solving;
  private readonly player: Player;
  /** Every iteration at first, and then ever fewer. */
  private readonly stops = [0];

  constructor(
    private readonly figure: Figure,
    private readonly iterations: number,
    opensAt: number,
  ) {
    for (let stop = 0; stop < iterations; this.stops.push(stop)) {
      stop = Math.min(iterations, stop + 1 + Math.floor(stop / 20));
    }
    this.solving = new Solving(figure);
    this.player = new Player(figure, {
      last: this.stops.length - 1,
      start: this.stops.findIndex((stop) => stop >= opensAt),
      name: (position) => `Iteration ${this.stops[position]}`,
    });
  }

  /** Gives the lanes as they ended. */
  async record(job: Job, show: Look['show'], { draw, atStop }: Screening): Promise<Lane[]> {
    const lanes = job.lanes.map((lane) => ({ ...lane, iterations: String(this.iterations) }));
    const shots: Shot[] = [];
    let shot = await this.solving.start({ ...job, lanes }, show, 0);
    for (const stop of this.stops) {
      if (stop > 0 && shot.state !== 'ended') shot = await this.solving.advance(stop);
      await atStop?.(stop);
      shots.push(shot);
      // Until the position on show is reached, the old film stays up, and a moving slider does not cut this short.
      if (shots.length <= this.player.position && this.figure.onScreen) continue;
      this.player.show((position) => draw(shot.lanes, shots[position], this.stops[position] ?? 0));
      await this.figure.checkpoint();
    }
    return shot.lanes;
  }
}

/** One measure of a lane, by iteration. */
export function curveOf(lane: Lane | undefined, measure: (sample: Sample) => number | undefined): Point[] {
  return (lane?.samples ?? []).flatMap((sample): Point[] => {
    const value = measure(sample);
    return value === undefined ? [] : [[sample.iteration, value]];
  });
}

/** How many iterations a lane took to meet its tolerance, in words. */
export function outcome(lane: Lane | undefined): string {
  const iterations = lane?.samples.at(-1)?.iteration;
  if (lane?.status === 'diverged') return 'diverges';
  return lane?.status === 'converged' ? String(iterations) : `over ${iterations}`;
}

/** A lane's last measurement up to an iteration. */
export function sampleAt(lane: Lane | undefined, iteration: number): Sample | undefined {
  return lane?.samples.findLast((sample) => sample.iteration <= iteration);
}
