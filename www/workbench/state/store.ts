/** The workbench's state, and every way of changing it. The panels read it and call it. */

import type { Engine } from '../../engine/engine.ts';
import { problemOf } from '../../engine/problems.ts';
import type { RunState, Session, Snapshot } from '../../engine/session.ts';
import {
  type Catalogue,
  type Failure,
  type Frames,
  isFailure,
  type Job,
  LARGE_PIXELS,
  type Pace,
  type Problem,
  type Settings,
  type Size,
  type SolverEntry,
} from '../../engine/types.ts';
import type { Notices } from '../../widgets/notices.ts';
import type { Viewer } from '../../widgets/viewer.ts';
import {
  belongsToRun,
  type Experiment,
  type Patch,
  patched,
  runKey,
  runsOf,
  withRuns,
} from '../links/experiment.ts';
import { readLink } from '../links/link.ts';
import { Address } from './address.ts';
import { carriedToSample } from './carry-over.ts';
import {
  type Cause,
  type Choices,
  completed,
  identity,
  jobOf,
  type OwnPicture,
  paceOf,
  SLOW_START,
  whyNoTiles,
} from './job.ts';
import { explainLink, explainRefusal } from './refusals.ts';
import { BAD_SETTING } from './wording.ts';

/** A run that ends within this never shows that it was running, which would only flicker. */
const DEBOUNCE_MS = 160;
const PREVIEW_PIXELS = 400_000;

/** What the store and the playback buttons know of the replay, which is downloaded when it is first used. */
export interface Playback {
  /** The earlier iteration that it is held at or playing from. */
  readonly held?: number;
  /** That, or the one that is pointed at. */
  readonly wanted?: number;
  readonly playing: boolean;
  hold(iteration?: number): void;
  play(): void;
  /** Takes the job's own frames, to show once no earlier iterate is in their place. */
  draw(picture: Size, input?: Frames, results?: Frames[]): Promise<void>;
}

export class Store {
  /** What the controls show. It runs ahead of the engine, and goes back if the engine refuses it. */
  choices: Choices = completed({ experiment: {} });
  /** The run that the controls edit and the status describes. */
  selected = 0;
  /** The last state of the job that is on show. */
  snapshot?: Snapshot;
  /** A newer job has been asked for, or a new worker has yet to report on this one. */
  busy = true;
  /** A job was asked for a moment ago, and the status keeps its text so as not to flicker. */
  debouncing = false;
  cancelled = false;
  /** There is nothing on show, for this reason. */
  failure?: Failure;
  /** It changes only what the viewer shows. The snapshot, and all that is saved, stay with the latest iterate. */
  replay?: Playback;
  /** The frames of the latest iterate, for a replay to come back to. A large picture's are not kept. */
  latestFrames?: Frames[];
  readonly session: Session;
  readonly address: Address;

  private accepted?: Choices;
  private job?: Job;
  private depth?: string;
  private readonly origins = new WeakMap<Job, { choices: Choices; cause: Cause }>();
  private readonly listeners = new Set<() => void>();
  /** Typed values that the worker has yet to check. */
  private readonly edits = new Set<{ key: string }>();
  /** How often each place in the race has lost its run. */
  private readonly replacements: number[] = [];
  private navigation = 0;
  private debounceTimer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly engine: Engine,
    readonly catalogue: Catalogue,
    readonly viewer: Viewer,
    readonly notices: Notices,
  ) {
    this.session = engine.session({
      onChange: (snapshot) => this.changed(snapshot),
      onFrames: (picture, input, results) => this.draw(picture, input, results),
      onInterrupt: () => {
        this.becomeBusy();
        this.notify();
      },
      onRefusal: (failure, refused, kept) => this.refused(failure, refused, kept),
    });
    this.address = new Address((hash, own) => this.follow(hash, own));
  }

  get experiment(): Experiment {
    return this.choices.experiment;
  }

  get runs(): Settings[] {
    return runsOf(this.catalogue, this.experiment);
  }

  /** The runs, each naming the solver that it was given by default. */
  get namedRuns(): Settings[] {
    return this.runs.map((run, index) => ({
      solver: this.snapshot?.runs[index]?.settings.solver ?? this.problem.favourite,
      ...run,
    }));
  }

  /** A typed value is on its way into the choices. */
  get isChecking(): boolean {
    return this.edits.size > 0;
  }

  /** The problem that the controls ask for. The snapshot has the one that is on show. */
  get problem(): Problem {
    // Only the engine knows whether there is a blur to find.
    if (this.experiment.blur === 'auto' && this.snapshot) return this.snapshot.problem;
    return problemOf(this.catalogue, this.experiment);
  }

  /** The selected run. */
  get run(): RunState | undefined {
    return this.snapshot?.runs[this.selected];
  }

  /** The selected run's solver. */
  get solver(): SolverEntry | undefined {
    return this.catalogue.solvers.find(({ name }) => name === this.effective('solver'));
  }

  get isLarge(): boolean {
    const { width = 0, height = 0 } = this.snapshot?.picture ?? {};
    return width * height > LARGE_PIXELS;
  }

  /** Calls back whenever anything changes. Returns a function that unsubscribes. */
  watch(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Resolves once the state meets a condition. */
  until(isMet: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      if (isMet()) return resolve();
      const stop = this.watch(() => {
        if (!isMet()) return;
        stop();
        resolve();
      });
    });
  }

  /** A setting as it was given, for the selected run. */
  given(name: string): string | undefined {
    return this.experiment[this.keyOf(name)];
  }

  /** A setting as it was given, or else as the engine decided it. */
  effective(name: string): string | undefined {
    const given = this.given(name);
    return given === undefined || given === 'auto'
      ? (this.run?.settings[name] ?? this.run?.numbers[name]?.toString())
      : given;
  }

  /** For work that acts on a run after an `await`. Returns a test of whether that place still holds the same run. */
  pinRun(run: number): () => boolean {
    const [{ navigation }, replacements] = [this, this.replacements[run]];
    return () =>
      navigation === this.navigation && replacements === this.replacements[run] && run < this.runs.length;
  }

  /** The same for the user's picture, and for a run on it if one is named. */
  pin(run?: number): () => boolean {
    const [{ navigation }, id] = [this, this.choices.own?.source.id];
    const isSameRun = run === undefined ? () => navigation === this.navigation : this.pinRun(run);
    return () => id === this.choices.own?.source.id && isSameRun();
  }

  /** Changes settings, those of a solver in one run. */
  set(patch: Patch, cause: Cause = 'choice', run = this.selected): void {
    const keyed = Object.entries(patch).map(([name, value]) => [this.keyOf(name, run), value]);
    this.choose({ ...this.choices, experiment: patched(this.experiment, Object.fromEntries(keyed)) }, cause);
  }

  /** Sets one setting from typed text. Empty text gives it back to the default. Valid text also applies `along`. */
  async type(name: string, text: string, along?: Patch): Promise<void> {
    const run = this.selected;
    const edit = { key: this.keyOf(name, run) };
    if (text.trim() === '') {
      this.dropEdits((key) => key === edit.key);
      this.set({ [name]: undefined });
      return;
    }
    const isCurrent = this.pin(belongsToRun(this.catalogue, name) ? run : undefined);
    this.edits.add(edit);
    const [checked = ''] = await this.engine
      .call('check', [[name, text]])
      .catch((failure: Failure) => [failure.message]);
    if (!this.edits.delete(edit)) return;
    if (typeof checked !== 'string' && isCurrent()) {
      this.set({ ...along, [name]: checked[1] }, 'typed', run);
      return;
    }
    const why =
      typeof checked === 'string' ? checked : `${name} was not set, as its picture or run has been replaced.`;
    this.notices.show({ topic: 'error', isError: true, lines: [why], plain: BAD_SETTING });
    this.notify();
  }

  setRuns(runs: Settings[], selected = this.selected, usual?: Pace): void {
    const spelled = (run?: Settings): string => JSON.stringify(run && Object.entries(run).sort());
    for (const [index, before] of this.namedRuns.entries()) {
      const after = runs[index] && { solver: before.solver ?? '', ...runs[index] };
      if (spelled(after) !== spelled(before)) this.replacements[index] = (this.replacements[index] ?? 0) + 1;
    }
    this.selected = selected;
    const choices = { ...this.choices, experiment: withRuns(this.catalogue, this.experiment, runs) };
    // A race that is set up while slow motion is paused waits at its start, so that a class can place its bets.
    const waits = this.experiment.speed === 'slow' && this.snapshot?.state === 'paused';
    this.choose(choices, 'choice', { ...paceOf(choices, usual), playing: !waits });
  }

  select(run: number): void {
    this.selected = run;
    this.notify();
  }

  /** Shows a sample, whole. */
  openSample(patch: Patch): void {
    this.choose({ experiment: patched(carriedToSample(this.choices), patch) }, 'choice');
  }

  /** Solves again if the result was kept too coarsely to be saved at this depth. */
  wantDepth(depth: string): void {
    const bits = (name = '0'): number => (name === 'float' ? 32 : Number(name));
    const kept = Math.max(bits(this.snapshot?.picture.depth), bits(this.snapshot?.job.depth));
    this.depth = depth || undefined;
    if (this.run?.tiles?.rounds && bits(depth) > kept) this.choose(this.choices, 'choice');
  }

  /** Changes how the run is looked at, and leaves the run alone unless its tiles cannot show that. */
  setView(patch: Patch): void {
    const choices = { ...this.choices, experiment: patched(this.experiment, patch) };
    if (this.run?.tiles && whyNoTiles(choices.experiment)) {
      this.choose(choices, 'choice');
      return;
    }
    this.choices = choices;
    if (!this.busy) this.address.write(this.choices, 'amend');
    this.notify();
  }

  choose(choices: Choices, cause: Cause, pace = paceOf(choices)): void {
    // A value that was typed earlier must not overwrite this one.
    if (cause !== 'link' && cause !== 'typed')
      this.dropEdits((key) => choices.experiment[key] !== this.experiment[key]);
    this.choices = completed(choices);
    this.selected = Math.min(this.selected, this.runs.length - 1);
    if (cause !== 'link') for (const topic of ['error', 'file']) this.notices.clear(topic);
    const job = jobOf(this.catalogue, this.choices);
    job.depth = this.depth;
    if (pace.watch) job.whole ??= 'Stepping';
    const isAlone = job.runs.length === 1 && this.experiment.speed !== 'slow';
    if (isAlone && cause !== 'link')
      job.start = cause === 'drag' || cause === 'slider' ? 'slider' : 'cold-solve';
    if (cause === 'drag' && this.isLarge && this.problem.shrinks)
      job.preview = this.viewer.region(PREVIEW_PIXELS / job.runs.length);

    // Letting go of a slider repeats its last value.
    const { job: last } = this;
    const repeats = last && cause === 'slider' && !last.preview && identity(last) === identity(job);
    this.job = repeats ? last : job;
    this.origins.set(this.job, { choices: this.choices, cause });
    if (!repeats) this.start(job, pace);
    else if (!this.busy && this.snapshot) this.changed(this.snapshot);
  }

  /** Pauses or resumes the job on show. A cancelled one is paused, and reported as stopped. */
  setPace(pace: Pace, cancelled = false): void {
    this.cancelled = cancelled;
    this.session.setPace(pace);
  }

  /** Applies a link. What is bad in it is named and skipped. */
  async follow(hash: string, own?: OwnPicture, welcome = false): Promise<void> {
    const navigation = ++this.navigation;
    const paceBefore = this.session.pace;
    this.becomeBusy();
    this.notify();
    try {
      const { experiment, skipped } = await readLink(this.engine, this.catalogue, hash);
      if (navigation !== this.navigation) return;
      // An address that was edited by hand has no history to say which picture it meant.
      const choices = {
        experiment,
        own: experiment.picture === 'own' ? (own ?? this.choices.own) : undefined,
      };
      explainLink(this.notices, choices, skipped);
      // A pause or a cancel that came meanwhile was meant for this job.
      const isHalted = this.session.pace !== paceBefore && !this.session.pace.playing;
      const { cancelled } = this;
      this.choose(choices, 'link', welcome ? SLOW_START : undefined);
      if (isHalted) this.setPace({ playing: false }, cancelled);
    } catch (error) {
      if (!isFailure(error)) throw error;
      this.fail(error);
    }
  }

  private keyOf(name: string, run = this.selected): string {
    return belongsToRun(this.catalogue, name) ? runKey(run, name) : name;
  }

  private dropEdits(isOutdated: (key: string) => boolean): void {
    for (const edit of this.edits) if (isOutdated(edit.key)) this.edits.delete(edit);
  }

  private becomeBusy(): void {
    if (!this.busy && this.snapshot?.state === 'ended') {
      this.debouncing = true;
      clearTimeout(this.debounceTimer);
      this.debounceTimer = setTimeout(() => {
        this.debouncing = false;
        this.notify();
      }, DEBOUNCE_MS);
    }
    this.busy = true;
  }

  private start(job: Job, pace: Pace): void {
    this.becomeBusy();
    this.cancelled = false;
    this.failure = undefined;
    this.session.solve(job, pace);
    this.notify();
  }

  private draw(picture: Size, input?: Frames, results?: Frames[]): Promise<void> {
    this.latestFrames =
      picture.width * picture.height > LARGE_PIXELS ? undefined : (results ?? this.latestFrames);
    return this.replay?.draw(picture, input, results) ?? this.viewer.show(picture, input, results);
  }

  private changed(snapshot: Snapshot): void {
    this.snapshot = snapshot;
    clearTimeout(this.debounceTimer);
    this.debouncing = false;
    this.busy = false;
    const origin = this.origins.get(snapshot.job);
    if (origin && origin.choices !== this.accepted) {
      this.accepted = origin.choices;
      // Only now, so that Back never leads to something that was refused.
      this.address.write(
        this.choices,
        origin.cause === 'link' ? 'amend' : origin.cause === 'drag' ? 'drag' : 'step',
      );
    }
    this.notify();
  }

  private refused(failure: Failure, refused: Job, kept: Job | undefined): void {
    const wanted = this.origins.get(refused);
    const earlier = kept && this.origins.get(kept);
    if (earlier) {
      const views = failure.kind === 'memory' ? ['wipe', 'axis'] : ['show', 'wipe', 'axis', 'speed'];
      const view = Object.entries(this.experiment).filter(([name]) => views.includes(name));
      this.choices = {
        ...earlier.choices,
        experiment: { ...earlier.choices.experiment, ...Object.fromEntries(view) },
      };
      this.job = kept;
      this.selected = Math.min(this.selected, this.runs.length - 1);
      if (wanted?.cause === 'link') this.address.write(this.choices, 'amend');
      this.notify();
    } else {
      this.fail(failure);
    }
    if (wanted && (earlier || failure.kind !== 'engine'))
      explainRefusal(this, failure, wanted.choices, wanted.cause);
  }

  private fail(failure: Failure): void {
    this.failure = failure;
    this.busy = false;
    this.notify();
  }

  /** Calls every watcher. */
  notify(): void {
    for (const listener of this.listeners) listener();
  }
}
