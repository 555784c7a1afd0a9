/** The worker's side of a session: works in short slices, and reports when the page is ready for more. */
import {
  type Frames,
  isFailure,
  type Job,
  type Limits,
  type Look,
  type Pace,
  type PictureInfo,
  type SessionReply,
  type SessionRequest,
  type Update,
} from '../../types.ts';
import type { Core } from '../core.ts';
import { ActiveJob } from './active-job.ts';
import { buffersOf, Painter } from './painter.ts';
import { ENDLESS, type Race } from './race.ts';

/** A new setting waits at most this long to be noticed. */
const SLICE_MS = 10;
/** The least time between updates at full speed. With few cores, the page draws at the solver's expense. */
const UPDATE_MS = Math.max(33, 400 / (navigator.hardwareConcurrency || 1));
/** Frames may take this share of a running solve's time. */
const FRAME_SHARE = 0.03;
/** A file this small is often solved in this time. The page then draws once, after the run, and not on its cores. */
const HEAD_START = { mostPixels: 1e6, ms: 100 };
export const IDLE = Number.POSITIVE_INFINITY;

export class Runner {
  readonly active: ActiveJob;
  /** Only the newest job is kept. */
  private pending?: { serial: number; job: Job; limits: Limits };
  private current?: { serial: number; job: Job; picture: PictureInfo };
  private pace: Pace = { playing: true };
  private look: Look = { show: 'result' };
  /** The page has not yet acknowledged the last update. */
  private unacknowledged = false;
  /** What has changed since it was last sent to the page. */
  private unsent = { report: false, results: false, input: false, inputOverview: false };
  private due = { step: 0, update: 0, frames: 0 };
  private atFullSpeed = false;
  private seekingExact = false;

  constructor(
    private readonly core: Core,
    private readonly send: (reply: SessionReply, buffers?: ArrayBuffer[]) => void,
  ) {
    this.active = new ActiveJob(core);
  }

  handle(request: SessionRequest): void {
    switch (request.type) {
      case 'solve':
        this.pending = request;
        this.pace = request.pace;
        return;
      case 'shown':
        this.unacknowledged = false;
        return;
      case 'pace':
        this.pace = request.pace;
        break;
      case 'step':
        this.pace = {
          playing: true,
          watch: true,
          until: (this.pending ? 0 : (this.active.race?.iterations ?? 0)) + 1,
        };
        break;
      case 'look':
        this.unsent.inputOverview ||= request.look.stretch !== this.look.stretch;
        this.unsent.input = this.unsent.results = true;
        this.look = request.look;
        break;
    }
    this.unsent.report = true;
    this.due = { step: 0, update: 0, frames: 0 };
  }

  /** Does one slice of work, and tells how many milliseconds may pass before the next. */
  async work(): Promise<number> {
    try {
      if (this.pending) await this.begin(this.pending);
      if (this.pending) return 0;
      const { race } = this.active;
      if (!race || !this.current) return IDLE;
      const wait = await this.advance(race, this.current.job);
      const measuring = wait === IDLE && race.needsReference(this.pace.reference ?? false);
      if (measuring && race.seekExact(SLICE_MS)) this.unsent.report = true;
      await this.report(race, wait === IDLE);
      return measuring ? 0 : wait;
    } catch (error) {
      // The runs themselves fitted in memory, but the exact answer beside them does not.
      if (!isFailure(error)) throw error;
      this.look = { ...this.look, show: 'result' };
      this.active.free();
      this.send({ type: 'refused', serial: this.current?.serial ?? 0, failure: error, lost: true });
      return IDLE;
    }
  }

  private async begin({ serial, job, limits }: NonNullable<Runner['pending']>): Promise<void> {
    this.pending = undefined;
    try {
      const { newInput, ...started } = await this.active.begin(job, limits);
      const isWarm = job.start === 'slider' || job.start === 'warm';
      const isRestart = !isWarm && JSON.stringify(job.runs) === JSON.stringify(this.current?.job.runs);
      this.current = { serial, job, picture: started.picture };
      const input = this.unsent.input || newInput;
      this.unsent = {
        report: true,
        results: true,
        input,
        inputOverview: this.unsent.inputOverview || newInput,
      };
      // A slider or a new picture needs an answer at once.
      const update = isWarm || job.preview || newInput ? 0 : performance.now() + UPDATE_MS;
      this.due = { step: performance.now() + 1000 / (this.pace.perSecond ?? IDLE), update, frames: 0 };
      this.atFullSpeed = true;
      if ((newInput || isRestart) && this.gainsByHeadStart(job, started.picture))
        await this.active.race?.advance(ENDLESS, HEAD_START.ms, false, false);
      this.send({ type: 'started', serial, started });
    } catch (error) {
      if (!isFailure(error)) throw error;
      this.unsent.report = true;
      this.send({ type: 'refused', serial, failure: error, lost: !this.active.race });
    }
  }

  private gainsByHeadStart(job: Job, { width, height }: PictureInfo): boolean {
    const { playing, perSecond, until, watch } = this.pace;
    const isWatched = !playing || perSecond || until !== undefined || watch || this.look.show === 'error';
    return 'file' in job.source.origin && !isWatched && width * height <= HEAD_START.mostPixels;
  }

  private async advance(race: Race, job: Job): Promise<number> {
    const wasAtFullSpeed = this.atFullSpeed;
    this.atFullSpeed = false;
    if ((this.look.show === 'error' || job.exactTol !== undefined) && !race.exact?.ended()) {
      this.seekingExact = !race.seekExact(SLICE_MS);
      this.unsent.report = this.unsent.results = true;
      // Once it is found, this turn goes on, or a run that starts paused would never say so.
      if (this.seekingExact) return 0;
    }
    this.seekingExact = false;

    const { pace } = this;
    const { playing, until = ENDLESS, quickens, watch = false } = pace;
    if (this.active.rewindFor(until)) this.unsent.results = true;
    const perSecond = pace.perSecond && pace.perSecond + (quickens ? race.iterations + 1 : 0);
    const shouldStep = (): boolean =>
      playing && !race.ended && (race.iterations < until || race.isPostProcessing);
    const now = performance.now();
    if (shouldStep() && now >= this.due.step) {
      const behind = perSecond
        ? Math.floor((Math.min(now - this.due.step, 100) * perSecond) / 1000)
        : ENDLESS;
      await race.advance(
        Math.min(until, race.iterations + 1 + behind),
        SLICE_MS,
        watch,
        wasAtFullSpeed && !perSecond,
      );
      if (quickens) race.measureForChart();
      const isPaced = perSecond && !race.isPostProcessing;
      this.due.step = isPaced && this.pace === pace ? now + 1000 / perSecond : 0;
      this.atFullSpeed = !isPaced && shouldStep();
      this.unsent.report = this.unsent.results = true;
    }
    if (shouldStep()) return Math.max(0, this.due.step - performance.now());
    await race.measure();
    // A request may have arrived while the GPU was at work, or the measurement may have ended the solve.
    return this.pace === pace && !shouldStep() ? IDLE : 0;
  }

  private async report(race: Race, isIdle: boolean): Promise<void> {
    const { current, unsent, active } = this;
    const now = performance.now();
    const throttled = this.atFullSpeed || this.seekingExact;
    if (!current || !active.pictures || this.unacknowledged || !(unsent.report || (unsent.results && isIdle)))
      return;
    if (throttled && now < this.due.update) return;

    // A replay shows only the iterate that it pauses at.
    const skipsFrames = this.seekingExact || (current.job.replay && !isIdle);
    const wantsResults = unsent.results && !skipsFrames && (!throttled || now >= this.due.frames);
    if (wantsResults && this.look.show !== 'nothing') await race.fetch();
    const fetchMs = performance.now() - now;
    // Nothing below waits, so no request can slip in between painting and noting what is still unsent.
    let input: Frames | undefined;
    let results: Frames[] | undefined;
    if (this.look.show !== 'nothing') {
      const painter = new Painter(active.pictures.input, current.picture, this.look);
      if (unsent.input) input = painter.input(unsent.inputOverview);
      unsent.input = unsent.inputOverview = false;
      if (wantsResults) {
        const begun = performance.now();
        results = painter.results(race, isIdle || input?.overview !== undefined, active.preview);
        this.due.frames = begun + (fetchMs + performance.now() - begun) / FRAME_SHARE;
      }
    }
    // The overview of a large picture is skipped while it runs, so it is sent when the run pauses or ends.
    unsent.results = unsent.results && this.look.show !== 'nothing' && !(results && isIdle);
    unsent.report = false;

    const truth = throttled || active.preview ? undefined : active.pictures.truth;
    const runs = race.report().map((report, index) => {
      return {
        ...report,
        psnr: truth && race.runs[index]?.psnr(truth),
      };
    });
    const update: Update = {
      state: isIdle ? (race.ended ? 'ended' : 'paused') : 'running',
      runs,
      input,
      results,
      seekingExact: this.seekingExact,
      reference: race.reference,
      memoryBytes: this.core.memory.buffer.byteLength,
      helperTasks: race.helperTasks,
    };
    this.unacknowledged = true;
    this.due.update = now + UPDATE_MS;
    this.send({ type: 'update', serial: current.serial, update }, buffersOf([input, ...(results ?? [])]));
  }
}
