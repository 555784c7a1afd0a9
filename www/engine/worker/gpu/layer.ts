/** One layer of a run on the GPU: a copy of each of its fields, and the dispatches that work on them. */
import type { LayerInfo, RunHandle } from '../core.ts';
import type { Gpu } from './device.ts';

const [DATA, EVEN, ODD, PRIMAL] = [0, 1, 2, 3];
/** The numbers in one pass of `RunHandle.takePasses`. */
const PASS_LENGTH = 9;
/** A workgroup has this many squares on each side. */
const SIDE = 8;
/** The coarsest alignment that an adapter may ask of a uniform. */
const SLOT_BYTES = 256;
export const MOST_ITERATIONS = 32;
/** Two half-steps an iteration, then the gap of each part, and its total. */
const SLOTS = 2 * MOST_ITERATIONS + 3;
/** Fields cross in pieces of about this many numbers, so that wasm memory need not hold a second copy. */
const PIECE = 1 << 20;

function workgroups({ width, height }: LayerInfo): [number, number] {
  const along = (pixels: number): number => Math.ceil((Math.floor(pixels / 2) + 1) / SIDE);
  return [along(width), along(height)];
}

const fieldBytes = ({ width, height, channels }: LayerInfo): number => 4 * width * height * channels;

export function fits(limits: GPUSupportedLimits, layer: LayerInfo): boolean {
  return (
    fieldBytes(layer) <= Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize) &&
    Math.max(...workgroups(layer)) <= limits.maxComputeWorkgroupsPerDimension
  );
}

export class GpuLayer {
  private readonly buffers: GPUBuffer[] = [];
  private readonly fields: GPUBuffer[];
  private readonly uniforms: GPUBuffer;
  private readonly sums: GPUBuffer;
  private readonly sumReader: GPUBuffer;
  private readonly fieldReader: GPUBuffer;
  private readonly bindings = new Map<string, GPUBindGroup>();

  constructor(
    private readonly gpu: Gpu,
    private readonly run: RunHandle,
    private readonly index: number,
    private readonly layer: LayerInfo,
  ) {
    const { STORAGE, UNIFORM, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
    const buffer = (size: number, usage: number): GPUBuffer => {
      const made = gpu.device.createBuffer({ size, usage });
      this.buffers.push(made);
      return made;
    };
    const [across, down] = workgroups(layer);
    this.fields = Array.from({ length: layer.fields }, () =>
      buffer(fieldBytes(layer), STORAGE | COPY_SRC | COPY_DST),
    );
    this.uniforms = buffer(SLOTS * SLOT_BYTES, UNIFORM | COPY_DST);
    this.sums = buffer(4 * (1 + 2 * across * down), STORAGE | COPY_SRC);
    this.sumReader = buffer(4, MAP_READ | COPY_DST);
    this.fieldReader = buffer(fieldBytes(layer), MAP_READ | COPY_DST);
    for (const [field, target] of this.fields.entries()) {
      for (const { row, start, length } of this.pieces()) {
        gpu.device.queue.writeBuffer(target, 4 * start, run.exportRows(index, field, row, length));
      }
    }
  }

  /** Runs the passes that the solver has recorded, in one submission, and gives λG after them. */
  async submit(): Promise<number> {
    const { device, pipelines } = this.gpu;
    const { width, height, channels, radius, smoothing, hasPrimal } = this.layer;
    const encoder = device.createCommandEncoder();
    const compute = encoder.beginComputePass();
    const uniforms = new Float32Array((SLOTS * SLOT_BYTES) / 4);
    let slot = 0;
    const dispatch = (
      pipeline: GPUComputePipeline,
      fields: number[],
      numbers: number[],
      groups = workgroups(this.layer),
    ): void => {
      const shared = [width, height, channels, radius, smoothing, Number(hasPrimal)];
      uniforms.set([...shared, ...numbers], (slot * SLOT_BYTES) / 4);
      compute.setPipeline(pipeline);
      compute.setBindGroup(0, this.binding(fields), [slot++ * SLOT_BYTES]);
      compute.dispatchWorkgroups(...groups);
    };

    const passes = this.run.takePasses(this.index);
    for (let at = 0; at < passes.length; at += PASS_LENGTH) {
      const [part = 0, given = 0, current = 0, ahead = 0, ...rest] = passes.subarray(at, at + PASS_LENGTH);
      dispatch(pipelines.update, [given, current, ahead, DATA], [part, Number(ahead >= 0), ...rest]);
    }
    const primal = hasPrimal ? PRIMAL : DATA;
    dispatch(pipelines.gap, [ODD, EVEN, -1, primal], [0]);
    dispatch(pipelines.gap, [EVEN, ODD, -1, primal], [1]);
    dispatch(pipelines.total, [EVEN, ODD, -1, primal], [], [1, 1]);
    compute.end();
    device.queue.writeBuffer(this.uniforms, 0, uniforms);
    return this.read(encoder, this.sums, this.sumReader, ([sum = Number.NaN]) => sum);
  }

  /** Copies what the certificate needs back to the CPU. */
  async fetch(): Promise<void> {
    for (const [part, field] of this.fields
      .slice(EVEN, (this.layer.hasPrimal ? PRIMAL : ODD) + 1)
      .entries()) {
      await this.read(this.gpu.device.createCommandEncoder(), field, this.fieldReader, (values) => {
        for (const { row, start, length } of this.pieces()) {
          this.run.importRows(this.index, part, row, values.subarray(start, start + length));
        }
      });
    }
  }

  free(): void {
    for (const buffer of this.buffers) buffer.destroy();
  }

  private async read<T>(
    encoder: GPUCommandEncoder,
    from: GPUBuffer,
    reader: GPUBuffer,
    use: (values: Float32Array) => T,
  ): Promise<T> {
    encoder.copyBufferToBuffer(from, 0, reader, 0, reader.size);
    this.gpu.device.queue.submit([encoder.finish()]);
    await reader.mapAsync(GPUMapMode.READ);
    const result = use(new Float32Array(reader.getMappedRange()));
    reader.unmap();
    return result;
  }

  private *pieces(): Generator<{ row: number; start: number; length: number }> {
    const { width, height, channels } = this.layer;
    const rows = Math.ceil(PIECE / (width * channels));
    for (let row = 0; row < height; row += rows) {
      yield { row, start: row * width * channels, length: Math.min(rows, height - row) * width * channels };
    }
  }

  /** The given, current, extrapolated and primal fields. −1 binds the sums in a field's place. */
  private binding(fields: number[]): GPUBindGroup {
    const buffers = [DATA, ...fields].map((field) => ({ buffer: this.fields[field] ?? this.sums }));
    const entries = [{ buffer: this.uniforms, size: SLOT_BYTES }, ...buffers].map((resource, binding) => ({
      binding,
      resource,
    }));
    const group =
      this.bindings.get(String(fields)) ??
      this.gpu.device.createBindGroup({ layout: this.gpu.layout, entries });
    this.bindings.set(String(fields), group);
    return group;
  }
}
