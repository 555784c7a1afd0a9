/** Total-variation denoising with a certified error. The manual's page is docs/javascript.md. */

/** Full scale is 255 in 8 bits, 65535 in 16 and 1 in floats, as in a file. Settings count that as 255 grey levels. */
export type Samples = Uint8ClampedArray | Uint8Array | Uint16Array | Float32Array | Float64Array;

/** An `ImageData` is one. */
export interface Picture<Data extends Samples = Samples> {
  /** Interleaved, row by row. NaN marks a missing sample. */
  readonly data: Data;
  readonly width: number;
  readonly height: number;
  /** Grey, grey and alpha, RGB, or RGB and alpha. The default is what the length of `data` allows. */
  readonly channels?: number;
}

/** The certified bound at one iteration. */
export interface Measurement {
  iteration: number;
  /** The solver's time so far. */
  ms: number;
  bound: number;
}

export interface Progress<Form extends Picture = Picture> extends Measurement {
  /** A guess at the share of the work that is done, from 0 to 1. */
  fraction: number;
  /** A copy of this iterate. Ask for it before the callback returns or awaits. */
  picture(): Promise<Form>;
}

/** Any setting in docs/settings.md, by its name there or in camel case. `true` and `false` mean `on` and `off`. */
export interface Settings<Form extends Picture = Picture> {
  lambda?: number | 'auto';
  epsilon?: number;
  tol?: number;
  iterations?: number;
  model?: 'squares' | 'isotropic' | 'anisotropic';
  color?: 'coupled' | 'per-channel' | 'luma-chroma';
  solver?: string;
  blur?: string;
  missing?: number | 'auto' | 'none';
  texture?: number;
  threads?: number | 'auto';
  /** A grey picture of the same size, or only its samples, that multiplies λ. Full scale is 1, and floats may pass it. */
  strengthMap?: Picture | Samples;
  /** Stops the work. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called at each measurement. What it throws ends the work, and rejects the promise. */
  onProgress?(progress: Progress<Form>): void;
  [name: string]: unknown;
}

/** The model of the noise, in grey levels. docs/command-line.md explains each field. */
export interface Findings {
  specks: number;
  kind: 'even' | 'shot' | 'speckle';
  sigma: number;
  photon?: number;
  offset?: number;
  looks?: number;
  color: number;
  colorStrength: number;
  grain: number;
  blocks: boolean;
}

export interface Result<Form extends Picture = Picture> {
  /** A new picture in the input's form. Alpha and missing samples are as they were. */
  picture: Form;
  /** `converged` means that `bound` met `tol`, and nothing else does. */
  status: 'converged' | 'stopped' | 'diverged';
  /**
   * A proven bound on the RMS distance to the exact minimiser, in grey levels, before integers are rounded. After
   * `restore` or with a blur it is on the solve inside, and says nothing of `picture`.
   */
  bound: number;
  /** What the bound proves, in words. */
  claim: string;
  iterations: number;
  /** The solver's time. */
  ms: number;
  /** The objective at the solver's picture. */
  energy: number;
  /** This and the next five say what was solved, with every default filled in. */
  lambda: number;
  epsilon: number;
  mode: string;
  solver: string;
  model: string;
  color: string;
  /** The blur that was undone, as the setting spells it, or `none`. */
  blur: string;
  /** How many samples were missing. */
  missing: number;
  /** How many threads did the work. */
  threads: number;
  /** If the noise was examined. */
  findings?: Findings;
  curve: Measurement[];
  /** Sentences about what was found in the picture. */
  notes: string[];
  /** Sentences about the settings, and about a run that fell short. */
  warnings: string[];
}

/**
 * The certified minimiser of TV(u) + |u − picture|²/2λ. It rejects with a `TypeError` for an argument of the wrong
 * type, and with a `RangeError` for a bad value or a lack of memory.
 */
export function denoise<Form extends Picture>(
  picture: Form,
  settings?: Settings<Form>,
): Promise<Result<Form>>;

/** Examines the noise, and makes the best picture that it can. It is `denoise` with `mode` set to `restore`. */
export function restore<Form extends Picture>(
  picture: Form,
  settings?: Settings<Form>,
): Promise<Result<Form>>;
