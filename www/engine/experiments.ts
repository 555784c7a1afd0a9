/** The lessons' experiments, which `src/experiments` carries out: what each takes, and the rows that it gives. */

type Rows<Name extends string> = Record<Name, Float64Array>;

export interface Experiments {
  /** A summary is the RMS distance from the drawing, the total variation, and the largest jump. */
  smoothing(
    ...numbers: [lambda: number, epsilon: number, blur: number, noise: number, ...drawn: number[]]
  ): Rows<'noisy' | 'denoised' | 'blurred' | `${'noisy' | 'denoised' | 'blurred'}Summary` | 'flatShare'>;

  /**
   * `chosen` is the guess's energy, and the dual point's jump and energy. `verdict` is the gap, the bound that it
   * gives, and the true error.
   */
  twoPixels(
    jump: number,
    lambda: number,
    guess: number,
    dual: number,
  ): Rows<'guesses' | 'primal' | 'dualJumps' | 'dual' | 'chosen' | 'verdict'>;

  condition(lambda: number, epsilon: number): Rows<'condition'>;

  /** Each method's row is its energy above the minimum, by iteration. */
  averaging(
    ...numbers: [inner: number, noise: number, ...drawn: number[]]
  ): Rows<'noisy' | 'denoised' | 'plain' | 'single' | 'averaged' | 'unaveraged'>;

  /**
   * `path` is x, y and ȳ by iteration. `landmarks` is the critical β, the β that breaks it, and the paper's.
   * `rate` is for this β, for none, and for the critical one. `measuredRates` is for every tenth of `momenta`.
   */
  zigzag(
    condition: number,
    momentum: number,
    x: number,
    y: number,
  ): Rows<
    | 'path'
    | 'distances'
    | 'plainDistances'
    | 'contour'
    | 'landmarks'
    | 'rate'
    | 'momenta'
    | 'rates'
    | 'measuredRates'
  >;

  /**
   * An iteration has four points in `reflections` (before, mirrored, mirrored again, after) and three in
   * `projections` (x, y, ȳ), which start from `foot`. `rate` is for the relaxation and for the momentum.
   */
  crossing(
    angle: number,
    convexity: number,
    relaxation: number,
    momentum: number,
    x: number,
    y: number,
  ): Rows<
    | 'directions'
    | 'foot'
    | 'reflections'
    | 'projections'
    | 'rate'
    | 'relaxations'
    | 'relaxedRates'
    | 'momenta'
    | 'momentumRates'
  >;

  /** A square picture after each half-step, and how much of it is due to brightening the poked pixel. */
  halfSteps(
    ...numbers: [byLines: number, lambda: number, noise: number, poked: number, ...drawn: number[]]
  ): Rows<'pictures' | 'echoes' | 'bounds'>;

  /** Errors are squared. `promised` is empty outside the proven region, and `best` is τ, σ and θ. */
  pdhg(
    condition: number,
    tau: number,
    sigma: number,
    theta: number,
  ): Rows<'history' | 'minimiser' | 'errors' | 'promised' | 'rate' | 'best'>;

  /** `rates` has a row for each σ in `steps`. `proven` is in threes: τ, the least σ and the greatest. */
  stepMap(theta: number, least: number, most: number): Rows<'steps' | 'rates' | 'proven'>;

  /** `ratio` is τ′/τ. `landmarks` is plain ADMM's best τ, and accelerated ADMM's τ and ratio. */
  twins(tau: number, ratio: number): Rows<'admm' | 'pdhg' | 'plain' | 'apart' | 'provenRate' | 'landmarks'>;

  /** For each κ, the iterations per tenfold fall of ADMM, accelerated ADMM, PDHG and FISTA. */
  rates(beads: number): Rows<'conditions' | 'theory' | 'measured'>;

  /** `path` is x₂ and x₃ by iteration. `share` is the back substitution's α, or 0 for direct ADMM. */
  threeBlocks(share: number, second: number, third: number): Rows<'path' | 'distances' | 'radius'>;

  /** The spectral radius for each α, and that of direct ADMM. */
  threeBlockRadii(): Rows<'shares' | 'radii' | 'direct'>;

  /** Square pictures, with eight in `coils`. `psnr` is that of zero filling. */
  scan(radial: number): Rows<'truth' | 'coils' | 'spectrum' | 'zeroFilled' | 'share' | 'psnr'>;
}
