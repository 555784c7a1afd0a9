/** The page's side of a stream of jobs: one picture on show, and the runs on it. */
import { deviceLimits } from './limits.ts';
import type {
  Failure,
  Frames,
  IterationRecord,
  Job,
  Look,
  Pace,
  RunInfo,
  RunProgress,
  SessionReply,
  SessionRequest,
  Size,
  Started,
  Update,
} from './types.ts';

/** The page's record of a run, with all its samples so far. */
export type RunState = RunInfo & RunProgress;

/** A job as it stands. */
export interface Snapshot extends Started, Omit<Update, 'input' | 'results'> {
  job: Job;
  /** Rises with each job of the session. */
  serial: number;
  runs: RunState[];
}

export interface SessionListener {
  /** The newest job has moved on. After a refusal, the job before it is the newest again. */
  onChange?(snapshot: Snapshot): void;
  /** New pictures. They may be from a job that has been overtaken, which beats showing nothing. */
  onFrames?(picture: Size, input: Frames | undefined, results: Frames[] | undefined): Promise<void> | void;
  /** The worker is gone, and its results with it. The next one solves the newest job again. */
  onInterrupt?(): void;
  /** A job could not start. `kept` is the job that stays on show, if there is one. */
  onRefusal?(failure: Failure, refused: Job, kept: Job | undefined): void;
}

/** What a session needs of its engine. */
interface EnginePort {
  post(request: SessionRequest): void;
  failure(): Failure | undefined;
  /** Restarts the engine with as much memory as it can have. */
  restartForMemory(): void;
  /** Restarts it without telling the user. */
  restart(): void;
  forget(): void;
}

/** A worker's memory never shrinks. After a picture of more pixels than this, the next gets a new worker. */
const RESTART_PIXELS = 16_000_000;

/** Keeps an endless run from filling the page's memory. */
function thinned(samples: IterationRecord[]): IterationRecord[] {
  const last = samples.length - 1;
  return last < 12_000 ? samples : samples.filter((_, index) => index < 1000 || (last - index) % 2 === 0);
}

export class Session {
  /** The last job that started. */
  snapshot?: Snapshot;
  /** The last pace that was asked for. */
  pace: Pace = { playing: true };
  /** How often the worker has been lost under a job. */
  interruptions = 0;
  /** Jobs that the worker has yet to answer, by serial number. */
  private readonly unanswered = new Map<number, Job>();
  private serial = 0;
  private wanted: Look = { show: 'result' };
  private retriedForMemory?: Job;
  /** The source that the worker was last asked for. */
  private sourceId?: string;
  /** The job on show is running, or has been told something that it has yet to report on. */
  private updateDue = false;
  /** Updates that are being drawn. The worker holds back the next one meanwhile. */
  private drawing = 0;

  constructor(
    readonly id: number,
    private readonly listener: SessionListener,
    private readonly port: EnginePort,
  ) {}

  /** Drops whatever is running, and starts this. */
  solve(job: Job, pace: Pace = { playing: true }): void {
    this.pace = pace;
    this.unanswered.set(++this.serial, job);
    const failure = this.port.failure();
    const { job: shown, picture } = this.snapshot ?? {};
    const leaves = this.sourceId === shown?.source.id && this.sourceId !== job.source.id;
    this.sourceId = job.source.id;
    if (failure) this.fail(failure);
    else if (leaves && picture && picture.width * picture.height > RESTART_PIXELS) this.port.restart();
    else this.port.post({ type: 'solve', serial: this.serial, job, pace, limits: deviceLimits() });
  }

  setPace(pace: Pace): void {
    this.pace = pace;
    this.tell({ type: 'pace', pace });
  }

  /** One iteration, and then a pause. */
  step(): void {
    this.pace = { ...this.pace, playing: false };
    this.tell({ type: 'step' });
  }

  look(look: Look): void {
    if (JSON.stringify(look) === JSON.stringify(this.wanted)) return;
    this.wanted = look;
    this.tell({ type: 'look', look });
  }

  close(): void {
    this.port.post({ type: 'close' });
    this.port.forget();
  }

  /** Megapixels and megabytes being worked on, which make a slow answer more likely. */
  get load(): number {
    const { origin } = this.newest?.source ?? {};
    const bytes = origin && 'file' in origin ? origin.file.size : 0;
    return (bytes + (this.snapshot ? this.snapshot.picture.width * this.snapshot.picture.height : 0)) / 1e6;
  }

  /** Whether a healthy worker will send something soon. */
  get expectsReply(): boolean {
    return this.unanswered.size > 0 || (this.snapshot !== undefined && this.updateDue && this.drawing === 0);
  }

  private tell(request: SessionRequest): void {
    this.updateDue = true;
    this.port.post(request);
  }

  private get newest(): Job | undefined {
    return this.unanswered.get(this.serial) ?? this.snapshot?.job;
  }

  interrupt(): void {
    if (!this.newest) return;
    this.interruptions++;
    this.listener.onInterrupt?.();
  }

  /** Tells a new worker what to do. */
  resume(): void {
    this.port.post({ type: 'look', look: this.wanted });
    if (this.newest) this.solve(this.newest, this.pace);
  }

  /** Refuses a job that has not started, if there is another to go back to. */
  dropUnstarted(failure: Failure): boolean {
    const job = this.unanswered.get(this.serial);
    if (!job || !this.snapshot || job === this.snapshot.job) return false;
    this.unanswered.clear();
    this.listener.onRefusal?.(failure, job, this.snapshot.job);
    return true;
  }

  fail(failure: Failure): void {
    if (this.newest) this.listener.onRefusal?.(failure, this.newest, undefined);
  }

  receive(reply: SessionReply): void {
    if (reply.type === 'update') {
      this.updateDue = reply.update.state === 'running';
      this.drawing++;
      // The worker sends nothing more until then, so frames never queue up.
      this.update(reply.update).finally(() => {
        this.drawing--;
        this.port.post({ type: 'shown' });
      });
      return;
    }
    const job = this.unanswered.get(reply.serial) ?? this.snapshot?.job;
    for (const serial of this.unanswered.keys()) if (serial <= reply.serial) this.unanswered.delete(serial);
    if (!job) return;
    if (reply.type === 'started') {
      const runs = reply.started.runs.map((run) => ({
        ...run,
        status: undefined,
        progress: 0,
        isPostProcessing: false,
        samples: [],
        proxyTrace: [],
        tiles: run.report.tiles,
      }));
      this.updateDue = true;
      this.snapshot = {
        ...reply.started,
        job,
        serial: reply.serial,
        runs,
        state: 'running',
        seekingExact: false,
        memoryBytes: 0,
        helperTasks: 0,
      };
    } else if (this.unanswered.size === 0) {
      this.refused(job, reply.failure, reply.lost);
    }
  }

  private refused(job: Job, failure: Failure, lost: boolean): void {
    if (failure.kind === 'memory' && this.retriedForMemory !== job) {
      this.retriedForMemory = job;
      this.unanswered.set(++this.serial, job);
      this.port.restartForMemory();
      return;
    }
    if (lost && job === this.snapshot?.job) this.snapshot = undefined;
    const kept = this.snapshot?.job;
    if (lost && kept) this.solve(kept, this.pace);
    this.listener.onRefusal?.(failure, job, kept);
  }

  private async update({ input, results, runs, ...rest }: Update): Promise<void> {
    const { snapshot } = this;
    if (!snapshot) return;
    for (const [index, run] of snapshot.runs.entries()) {
      const report = runs[index];
      Object.assign(run, report, { samples: thinned(run.samples).concat(report?.samples ?? []) });
    }
    Object.assign(snapshot, rest);
    const { interruptions } = this;
    if (input || results) await this.listener.onFrames?.(snapshot.picture, input, results);
    const isCurrent = snapshot === this.snapshot && interruptions === this.interruptions;
    if (this.unanswered.size === 0 && isCurrent) this.listener.onChange?.(snapshot);
  }
}
