/** Records jobs on a picture at many iterations, so that a player can scrub through them at once. */
import type { Figure } from './figure.ts';
import { FigureSession } from './figure-session.ts';
import { Memo } from './memo.ts';
import { Player } from './player.ts';
import { Recording, type RecordingOptions } from './recording.ts';

export interface RecorderOptions {
  iterations: number;
  /** The iteration that the player opens at, which by default is the last. */
  opensAt?: number;
  /** As many iterations as take a few milliseconds. */
  preview: number;
}

type Draw = (iteration: number) => void;

/** Reads the recordings so far, and returns a function that draws an iteration. */
export type Renderer = (recordings: Recording[], unfinished: boolean) => Draw | Promise<Draw>;

/** Drawing more often than this would only hold the recording up. */
const RENDER_MS = 60;
/** A recording without pictures pauses only at every sixth stop. */
const CURVE_STRIDE = 6;

export class Recorder {
  private readonly player: Player;
  private readonly sessions: FigureSession[] = [];
  private readonly recordings = new Memo<Recording>(8);
  /** Every iteration at first, and then ever fewer. */
  private readonly stops = [0];

  constructor(
    private readonly figure: Figure,
    private readonly options: RecorderOptions,
  ) {
    const { iterations, opensAt = iterations } = options;
    for (let stop = 0; stop < iterations; this.stops.push(stop)) {
      stop = Math.min(iterations, stop + 1 + Math.floor(stop / 20));
    }
    this.player = new Player(figure, {
      last: this.stops.length - 1,
      start: this.stops.findIndex((stop) => stop >= opensAt),
      name: (position) => `Iteration ${this.stops[position]}`,
    });
  }

  /** Shows the jobs as they are recorded. One that was finished lately is not solved again. */
  async record(plans: RecordingOptions[], renderer: Renderer): Promise<void> {
    const { figure, player, stops, options } = this;
    const tracks = plans.map(({ job, ...plan }, index) => {
      const runs = job.runs.map((run) => ({ ...run, iterations: String(options.iterations) }));
      this.sessions[index] ??= new FigureSession(figure);
      return {
        recording: this.recordings.get(
          [job, plan.show],
          () => new Recording({ ...plan, job: { ...job, runs } }),
        ),
        session: this.sessions[index],
        stride: plan.show === 'nothing' ? CURVE_STRIDE : 1,
      };
    });
    const unfinished = () => tracks.filter(({ recording }) => !recording.done);
    let due = 0;
    const render = async (): Promise<void> => {
      const recordings = tracks.map(({ recording }) => recording);
      const draw = await renderer(recordings, unfinished().length > 0);
      player.show((position) => draw(stops[position] ?? 0));
      due = performance.now() + RENDER_MS;
    };

    const previewIteration = Math.min(options.preview, stops[player.position] ?? 0);
    await Promise.all(
      unfinished().map(({ recording, session }) => recording.preview(session, previewIteration)),
    );
    await render();
    for (const [position, stop] of stops.entries()) {
      const pausing = unfinished().filter(({ stride }) => (stops.length - 1 - position) % stride === 0);
      if (pausing.length === 0) continue;
      await figure.unlessStale(() =>
        Promise.all(pausing.map(({ recording, session }) => recording.record(session, stop))),
      );
      if (unfinished().length === 0 || performance.now() > due) await render();
    }
  }
}
