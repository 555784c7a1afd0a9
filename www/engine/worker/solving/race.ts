/** The runs of one job, kept at the same iteration. */
import type { IterationRecord, Job, RunInfo, RunProgress, Start, Update } from '../../types.ts';
import type { Core, Plans, RunHandle } from '../core.ts';
import { Processor } from './processor.ts';

/** The largest iteration that the bindings can take. */
export const ENDLESS = 2 ** 32 - 1;

/** Samples times iterations that take a second or two. */
const CHEAP_SAMPLE_STEPS = 1e8;

/** What was given to a run and what was decided for it. */
export function planned(
  plans: Plans,
  index: number,
): Pick<RunInfo, 'settings' | 'whyNoEpsilon' | 'bytes' | 'overBudget'> {
  const info = plans.info(index);
  return { ...info, settings: Object.fromEntries(info.settings) };
}

export class Race {
  readonly runs: RunHandle[] = [];
  readonly infos: RunInfo[] = [];
  readonly shared: ReturnType<Plans['shared']>;
  /** A much tighter run of the same problem, which stands in for the minimiser. */
  exact?: RunHandle;
  private readonly processors: Processor[] = [];
  private readonly unsent: IterationRecord[][] = [];
  private readonly collected: number[] = [];
  private readonly exactTol?: number;
  private readonly isReplay: boolean;

  /** Takes over `plans`, and `earlier`, which the first run may start from. */
  constructor(
    private readonly core: Core,
    private readonly plans: Plans,
    { exactTol, replay = false, start = 'cold' }: Pick<Job, 'exactTol' | 'replay' | 'start'>,
    earlier?: RunHandle,
  ) {
    this.shared = plans.shared();
    this.exactTol = exactTol;
    this.isReplay = replay;
    try {
      this.start(start, earlier);
    } catch (error) {
      this.free();
      throw error;
    }
  }

  private start(start: Start, earlier?: RunHandle): void {
    const { plans } = this;
    for (let index = 0; index < plans.count(); index++) {
      const run = plans.start(index, start, index === 0 ? earlier : undefined);
      this.runs.push(run);
      this.processors.push(new Processor(run));
      const info = run.info();
      this.infos[index] = { ...planned(plans, index), ...info, numbers: Object.fromEntries(info.numbers) };
      this.unsent[index] = [];
      this.collected[index] = 0;
    }
  }

  /** Takes a replay that has passed this iteration back to its start, on the CPU. The exact answer is kept. */
  rewindFor(iteration: number): boolean {
    if (!this.isReplay || this.iterations <= iteration) return false;
    this.freeRuns();
    this.start('cold');
    return true;
  }

  async chooseProcessors(): Promise<void> {
    const { width, height } = this.shared;
    for (const processor of this.processors)
      await processor.choose(this.core, this.infos[0]?.settings.backend, width * height);
  }

  /** How many tasks the other threads have run. */
  get helperTasks(): number {
    return this.plans.helped();
  }

  /** Whether a run has been solved, and its result is not yet ready. That work takes no iterations. */
  get isPostProcessing(): boolean {
    return this.runs.some((run) => run.isSolved() && !run.ended());
  }

  get iterations(): number {
    return Math.max(...this.runs.map((run) => run.iterations()));
  }

  private get isTiled(): boolean {
    return this.infos[0]?.report.tiles !== undefined;
  }

  get ended(): boolean {
    return this.runs.every((run) => run.ended());
  }

  get reference(): Update['reference'] {
    if (!this.exact || this.shared.problem.bound.isOnPixels) return undefined;
    if (!this.exact.ended()) return {};
    const { samples } = this.exact.progress(0);
    return {
      energy: samples.reduce(
        (least, { energy = least }) => Math.min(least, energy),
        Number.POSITIVE_INFINITY,
      ),
    };
  }

  /** Whether a run with a loose bound has ended and lacks a reference. Unless it is `asked` for, it must be cheap. */
  needsReference(asked: boolean): boolean {
    if (!this.ended || this.exact?.ended() || this.shared.problem.bound.isOnPixels || this.isTiled)
      return false;
    const { width, height, channels, referenceIterations } = this.shared;
    return asked || width * height * channels * referenceIterations <= CHEAP_SAMPLE_STEPS;
  }

  /** Works on the exact answer for a while. Tells whether it is ready. */
  seekExact(budgetMs: number): boolean {
    this.exact ??= this.plans.startReference(this.exactTol);
    return this.exact.advance(ENDLESS, budgetMs);
  }

  /** Runs towards an iteration for about this long. `continuous` counts the time since the last call too. */
  async advance(until: number, budgetMs: number, watch: boolean, continuous: boolean): Promise<void> {
    const deadline = performance.now() + budgetMs;
    if (!this.isPostProcessing) await this.solve(until, budgetMs, watch, continuous);
    for (const run of this.runs) run.postProcess(deadline - performance.now());
  }

  private async solve(until: number, budgetMs: number, watch: boolean, continuous: boolean): Promise<void> {
    const [only, rival] = this.processors;
    if (only && !rival && (!watch || this.isTiled) && this.exactTol === undefined) {
      await only.advance(until, budgetMs, false, continuous);
      return;
    }
    const deadline = performance.now() + budgetMs;
    this.collectTruth();
    while (!this.ended && !this.isPostProcessing && this.iterations < until && performance.now() < deadline) {
      // A chart has no room for every iteration of a long run.
      const next = Math.min(until, this.iterations + 1 + Math.floor(this.iterations / 200));
      for (const processor of this.processors)
        await processor.advance(next, Number.POSITIVE_INFINITY, !this.isReplay, false);
      if (this.exactTol !== undefined) await this.fetch();
      this.collectTruth();
    }
  }

  /** Measures the iterate that a pause has stopped at. */
  async measure(): Promise<void> {
    if (this.isReplay) return this.measureForChart();
    await this.fetch();
    for (const processor of this.processors) await processor.advance(0, 0, true, false);
    this.collectTruth();
  }

  /** Measures the latest iterates for the curve alone, which ends no run. */
  measureForChart(): void {
    for (const { run, backend } of this.processors) if (backend.name === 'cpu') run.measureForChart();
  }

  async fetch(): Promise<void> {
    for (const processor of this.processors) await processor.fetch();
  }

  /** Each run's state, with the samples since the last report. */
  report(): RunProgress[] {
    return this.runs.map((run, index) => {
      const report = this.collect(run, index);
      const { backend } = this.processors[index] ?? {};
      return { ...report, backend, samples: this.unsent[index]?.splice(0) ?? [] };
    });
  }

  private collect(run: RunHandle, index: number): RunProgress {
    const report: RunProgress = run.progress(this.collected[index] ?? 0);
    this.collected[index] = (this.collected[index] ?? 0) + report.samples.length;
    this.unsent[index]?.push(...report.samples);
    return report;
  }

  private collectTruth(): void {
    const { exact } = this;
    if (this.exactTol === undefined || !exact) return;
    for (const [index, run] of this.runs.entries()) {
      const latest = this.collect(run, index).samples.at(-1);
      if (!latest) continue;
      [latest.primal, latest.dual] = run.energies();
      latest.error = run.distanceTo(exact);
    }
  }

  /** Frees everything but the first run, which the caller now owns. */
  surrender(): RunHandle | undefined {
    const first = this.runs.shift();
    this.free();
    return first;
  }

  private freeRuns(): void {
    for (const processor of this.processors.splice(0)) processor.release();
    for (const run of this.runs.splice(0)) run.free();
  }

  free(): void {
    this.freeRuns();
    this.exact?.free();
    this.exact = undefined;
    this.plans.free();
  }
}
