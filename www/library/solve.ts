/** One picture's run, inside the worker. */
import * as wasm from '../engine/wasm/solver/overrelax.js';
import type { Account, RawPicture, Standing, Task } from './messages.ts';
import type { Measurement } from './overrelax.d.ts';

/** A signal is looked at this often. */
const SLICE_MS = 50;

const measurementOf = ({ iteration, ms, bound }: Measurement): Measurement => ({ iteration, ms, bound });

const pictureOf = ({ bytes, width, height, channels }: RawPicture): wasm.Picture =>
  wasm.Picture.fromSamples(width, height, channels, new Uint8Array(bytes));

function startRun({ settings, strengthMap, ...raw }: Task, poolThreads: number): [wasm.RunHandle, number] {
  const [picture, map] = [pictureOf(raw), strengthMap && pictureOf(strengthMap)];
  const host = { threads: poolThreads, hasGpu: false, wantsEnergy: true };
  const plans = wasm.PipelineSession.planOnce(host, picture, { origin: '', runs: [settings] }, map);
  try {
    // Safari traps if the memory grows under running threads.
    wasm.reserve(Math.min(plans.info(0).bytes, 2 ** 31 - 1), 0);
    return [plans.start(0, 'cold'), plans.shared().threads];
  } finally {
    plans.free();
  }
}

export class Solve {
  private readonly run: wasm.RunHandle;
  private readonly threads: number;
  private readonly byteLength: number;
  private readonly curve: Measurement[] = [];

  constructor(task: Task, poolThreads: number) {
    this.byteLength = task.bytes.byteLength;
    [this.run, this.threads] = startRun(task, poolThreads);
  }

  /** It pauses only where the run measures itself, so that watching changes no result. */
  advance(): Standing {
    this.run.advance(this.run.nextCheck(), SLICE_MS);
    return this.standing();
  }

  standing(): Standing {
    const { samples, progress, tiles, isPostProcessing } = this.run.progress(this.curve.length);
    this.curve.push(...samples.map(measurementOf));
    const hasEnded = this.run.ended();
    const isCurrent = samples.length > 0 || tiles || isPostProcessing || hasEnded;
    return { hasEnded, measurement: isCurrent ? this.curve.at(-1) : undefined, fraction: progress };
  }

  samples(): ArrayBuffer {
    const bytes = new Uint8Array(this.byteLength);
    this.run.copySamples(bytes);
    return bytes.buffer;
  }

  account(): Account {
    const { findings, ...outcome } = this.run.outcome();
    return {
      ...outcome,
      findings: findings && inCamelCase(findings),
      threads: this.threads,
      curve: this.curve,
    };
  }

  free(): void {
    this.run.free();
  }
}

function inCamelCase({ color_strength, ...rest }: wasm.NoiseFindings): Account['findings'] {
  return { ...rest, colorStrength: color_strength };
}
