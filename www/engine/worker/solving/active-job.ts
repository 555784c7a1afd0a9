/** The job that a session has in hand, and the change from one job to the next. The pipeline decides what is redone. */
import { isFailure, type Job, type Limits, type Region, type Started } from '../../types.ts';
import type { Core, PipelineSession, Plans, Prepared } from '../core.ts';
import { limit } from '../pictures/open-file.ts';
import { hostOf, read, requestOf } from '../pictures/supply.ts';
import { patiently } from '../waiting.ts';
import { explained, makeRoom, withBudget } from './memory.ts';
import { clip } from './painter.ts';
import { planned, Race } from './race.ts';
import { warmUp } from './warm-up.ts';

let warmedUp = false;

export class ActiveJob {
  /** What is shown as the input, and the same before any blur or noise was added. */
  pictures?: { input: Prepared; truth?: Prepared };
  private session?: PipelineSession;
  /** The runs on the whole picture. They wait, as a warm start, while a preview is on show. */
  private full?: Race;
  private small?: { race: Race; region: Region };
  private inputPsnr?: number;

  constructor(private readonly core: Core) {}

  get race(): Race | undefined {
    return this.small?.race ?? this.full;
  }

  get preview(): Region | undefined {
    return this.small?.region;
  }

  /** Starts a job. A bad picture or setting throws before anything on show is given up. */
  async begin(asked: Job, limits: Limits): Promise<Started & { newInput: boolean }> {
    const job = withBudget(asked, limits);
    limit.mostPixels = limits.mostPixels;
    this.session ??= new this.core.wasm.PipelineSession(hostOf(this.core));
    const { session } = this;
    const plans = await this.plan(session, job);

    const input = plans.input();
    const newInput = !this.pictures?.input.isSameAs(input);
    if (newInput) this.dropRaces();
    this.dropPictures();
    this.pictures = { input, truth: plans.truth() };
    if (newInput) this.inputPsnr = plans.inputPsnr();

    const { problem, place, threads, pictureBytes, noteOnPlane } = plans.shared();
    const info = input.info();
    const picture = { ...info, notes: [...(noteOnPlane ? [noteOnPlane] : []), ...info.notes] };
    const decided = job.runs.map((_, index) => planned(plans, index));
    try {
      makeRoom(this.core, pictureBytes, decided, limits);
      const race = this.start(session, job, plans);
      await patiently(race.chooseProcessors());
      const runs = race.infos.map((run, index) => ({ ...run, ...decided[index] }));
      const { inputPsnr, preview } = this;
      return { problem, picture, place, runs, threads, newInput, inputPsnr, preview };
    } catch (error) {
      if (!isFailure(error)) throw error;
      this.free();
      throw { ...explained(error, job, decided), size: { width: picture.width, height: picture.height } };
    } finally {
      plans.free();
    }
  }

  /** Takes a replay back to its start, if it has passed this iteration. Tells whether it did. */
  rewindFor(iteration: number): boolean {
    return this.full?.rewindFor(iteration) ?? false;
  }

  private async plan(session: PipelineSession, job: Job): Promise<Plans> {
    const request = requestOf(job);
    for (;;) {
      const answer = session.plan(request);
      if (answer instanceof this.core.wasm.Plans) return answer;
      const reading = read(this.core, job.source, answer);
      if (!warmedUp)
        warmUp(
          this.core,
          job.runs.map((run) => ({ ...run, lambda: '30' })),
        );
      warmedUp = true;
      (await reading)(session);
    }
  }

  private start(session: PipelineSession, job: Job, plans: Plans): Race {
    const { start = 'cold' } = job;
    const region = clip(job.preview, plans.shared());
    const [solved] = this.full?.runs ?? [];
    if (region && !(solved && plans.keepsSolve(start, solved))) {
      const small = session.preview(plans, region);
      const earlier = this.small?.race.surrender();
      this.small = undefined;
      this.small = { race: new Race(this.core, small, { start }, earlier), region };
      return this.small.race;
    }
    const earlier = this.full?.surrender();
    this.full = undefined;
    this.dropRaces();
    this.full = new Race(this.core, plans.share(), job, earlier);
    return this.full;
  }

  private dropRaces(): void {
    this.small?.race.free();
    this.full?.free();
    this.small = this.full = undefined;
  }

  private dropPictures(): void {
    this.pictures?.input.free();
    this.pictures?.truth?.free();
    this.pictures = undefined;
  }

  free(): void {
    this.dropRaces();
    this.dropPictures();
    this.session?.free();
    this.session = undefined;
  }
}
