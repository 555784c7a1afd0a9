/**
 * What the page and the worker say to each other. Everything here is plain data. What comes from Rust is generated
 * from it by the build, and only named here.
 */
import type * as Rust from './wasm/solver/overrelax.js';

export type Catalogue = Rust.Catalogue;
export type Dial = Rust.Dial;
export type FileOptions = Rust.FileOptions;
export type Note = Rust.Note;
export type Parameter = Rust.Parameter;
export type PictureInfo = Rust.PictureInfo;
export type Place = Rust.Place;
export type Problem = Rust.ProblemInfo;
export type Region = Rust.Region;
export type RuleCheck = Rust.RuleCheck;
export type SolverEntry = Rust.Entry;
export type Span = Rust.Span;
export type Start = Rust.Start;
export type Status = Rust.Status;

/** Settings by their public names, with values as a link spells them. */
export type Settings = Record<string, string>;

export type Size = Pick<Region, 'width' | 'height'>;
export type Rectangle = Omit<Region, 'step'>;

/** A recipe for a picture. The page keeps it, so a new worker can always make the picture again. */
export interface Source {
  /** The same for the same origin, so that the worker need not decode it twice. */
  id: string;
  origin: { url: string } | { file: Blob } | (Size & { rgba: Uint8Array });
  /** Of a stack, from 0. The default is the first that has a valid sample. */
  plane?: number;
  crop?: Rectangle;
  shrink?: number;
  /** A blur to apply before the noise, as the settings `blur` and `border` spell it. */
  blurred?: { blur: string; border: string };
  noise?: number;
  seed?: number;
}

/** One to four runs on one problem. Every run carries the settings that they share. */
export interface Job {
  source: Source;
  runs: Settings[];
  /** How much it may take over from the last job. The default is nothing. */
  start?: Start;
  /** Solve only this part of a large picture, unless nothing has to be solved again. */
  preview?: Region;
  /** Measure the true error and both energies too, against a solve to this tolerance. */
  exactTol?: number;
  /** What needs the picture solved whole, however large it is, as the subject of a sentence. */
  whole?: string;
  /** The depth that the result will be saved at, if that is not the picture's own. */
  depth?: string;
  /** It repeats a job to show its iterates. Measuring ends no run, and the pace's `until` may lie behind it. */
  replay?: boolean;
}

export interface Limits {
  /** For a run that does not set `memory` itself. */
  budgetMb: number;
  /** A job that would take more is refused, where the device would not refuse it first. */
  ceilingMb?: number;
  mostPixels: number;
}

export interface Pace {
  playing: boolean;
  /** Pause at this iteration. */
  until?: number;
  /** Iterations per second. The default is full speed. */
  perSecond?: number;
  /** Each iteration adds one to `perSecond`, and is measured without changing where the run ends. */
  quickens?: boolean;
  /** Measure every iteration. Races and jobs with `exactTol` always do. */
  watch?: boolean;
  /** Once a deblur has ended, find its `reference` however long that takes. */
  reference?: boolean;
}

export type Show = 'result' | 'removed' | 'error';

export interface Look {
  /** `nothing` sends curves only. */
  show: Show | 'nothing';
  stretch?: boolean;
  /** Wanted sharper than the overview of a large picture. */
  detail?: Region;
}

/** How much the differences are amplified. */
export const GAINS = { removed: 2, error: 50 } as const;

/** A picture with more pixels than this is sent as an overview and a detail, and gets previews. */
export const LARGE_PIXELS = 2_200_000;

export interface Frame extends Size {
  region: Region;
  /** A PNG where the picture has a colour space of its own, for the browser to apply. */
  pixels: { rgba: Uint8ClampedArray<ArrayBuffer> } | { png: Uint8Array<ArrayBuffer> };
}

export interface Frames {
  overview?: Frame;
  detail?: Frame;
}

/** What was given to a run, and what was decided for it, with Rust's pairs as records. */
export interface RunInfo extends Omit<Rust.PlanInfo & Rust.RunInfo, 'settings' | 'numbers'> {
  settings: Settings;
  numbers: Record<string, number>;
}

export interface Started {
  problem: Problem;
  picture: PictureInfo;
  place: Place;
  /** In dB, where the clean picture is known. */
  inputPsnr?: number;
  runs: RunInfo[];
  threads: number;
  /** The part that is solved, if it is not the whole. */
  preview?: Region;
}

export interface IterationRecord extends Rust.IterationRecord {
  /** These three come with `exactTol`. */
  error?: number;
  primal?: number;
  dual?: number;
}

export interface Backend {
  name: 'cpu' | 'gpu';
  /** Why it is not on the GPU, where that was wanted. */
  because?: string;
}

export interface RunProgress extends Rust.Progress {
  samples: IterationRecord[];
  backend?: Backend;
  psnr?: number;
}

export interface Update {
  state: 'running' | 'paused' | 'ended';
  /** Each holds only the samples that are new. */
  runs: RunProgress[];
  input?: Frames;
  results?: Frames[];
  /** The exact answer, which the error is measured against, is still being solved. */
  seekingExact: boolean;
  /** A longer run of a deblur, if one has begun, and once it has ended the lowest energy that it found. */
  reference?: { energy?: number };
  memoryBytes: number;
  helperTasks: number;
}

export interface Failure extends Partial<Omit<Rust.Failure, 'kind'>> {
  kind: Rust.FailureKind | 'engine';
  message: string;
  /** Why it needed that much memory, for a reader who knows the settings. */
  reason?: string;
  /** The picture that did not fit in memory. */
  size?: Size;
}

export function isFailure(value: unknown): value is Failure {
  return typeof value === 'object' && value !== null && 'kind' in value && 'message' in value;
}

/** What the worker throws if the deferred part of the engine does not arrive. */
export const NOT_DOWNLOADED =
  'The part of Overrelax that this needs could not be downloaded. Check the connection, and try again.';

/** What any thread may tell the page, even while the worker is blocked: a fault, or why it is blocked. */
export type ThreadNews = string | { downloading: boolean };

export interface EngineInfo {
  catalogue: Catalogue;
  threads: number;
  /** Why there is only one thread, where more were hoped for. */
  fallback?: string;
  /** The threads were granted less memory than one thread might have. */
  scarceMemory?: boolean;
}

export type SessionRequest =
  | { type: 'solve'; serial: number; job: Job; pace: Pace; limits: Limits }
  | { type: 'pace'; pace: Pace }
  | { type: 'look'; look: Look }
  | { type: 'step' | 'shown' | 'close' };

export type Request =
  | { type: 'start'; threads: number; faults: string }
  | { type: 'ping' }
  | { type: 'stop' }
  | (SessionRequest & { session: number });

export type SessionReply =
  | { type: 'started'; serial: number; started: Started }
  | { type: 'update'; serial: number; update: Update }
  /** `lost` says that the run before it was given up to make room. */
  | { type: 'refused'; serial: number; failure: Failure; lost: boolean };

export type Reply =
  | { type: 'ready'; info: EngineInfo }
  /** `waiting` says that it waits for something outside it, such as a download. */
  | { type: 'pong'; waiting: boolean }
  | { type: 'fault'; message: string }
  | (SessionReply & { session: number });
