/** The page's handle on the worker. It starts it, watches it, and replaces it if it dies. */
import { Session, type SessionListener } from './session.ts';
import type { Calls, EngineInfo, Failure, Reply, Request } from './types.ts';

/** The smallest module with a SIMD instruction: one function, which returns `i8x16.splat(0)`. */
const SIMD_PROBE = Uint8Array.of(
  ...[0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11],
);
/** More threads than this gain nothing on a picture that fits a screen. */
const MOST_THREADS = 16;
/** After this many faults in a row it drops to one thread, and after one more it gives up. */
const THREADED_TRIES = 2;
/** Faults further apart than this are not in a row. */
const FORGIVE_MS = 30_000;
/** How long the worker may stay silent: seconds, and more for each megabyte or megapixel in hand. */
const PATIENCE_SECONDS = 8;

interface Question {
  request: Request;
  resolve(value: unknown): void;
  reject(failure: Failure): void;
}

export class Engine {
  /** Settles when the first worker is up. It rejects with a `Failure` if none can be. */
  readonly ready: Promise<EngineInfo>;
  info?: EngineInfo;
  /** Told when a worker has been replaced. */
  onRestart?: (reason: string) => void;

  private worker?: Worker;
  private faults?: BroadcastChannel;
  private live = false;
  private gaveUp?: Failure;
  private readonly sessions = new Map<number, Session>();
  private readonly questions = new Map<number, Question>();
  private readonly firstWorker: { resolve?(info: EngineInfo): void; reject?(failure: Failure): void } = {};
  private nextId = 1;
  private silentSeconds = 0;
  private recentFaults: number[] = [];

  /** `threads` raises the size of the pool above the number of cores. */
  constructor(private readonly threads = 0) {
    this.ready = new Promise((resolve, reject) => Object.assign(this.firstWorker, { resolve, reject }));
    if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(SIMD_PROBE)) {
      this.giveUp(
        'This browser has no WebAssembly SIMD, which Overrelax needs. Chrome 91, Firefox 89, Safari 16.4 and ' +
          'later versions have it, unless a security setting turns it off.',
      );
      return;
    }
    this.spawn();
    // It counts ticks, not time, so that a sleeping laptop is not taken for a hung worker.
    setInterval(() => this.watch(), 1000);
  }

  session(listener: SessionListener): Session {
    const id = this.nextId++;
    const session = new Session(id, listener, {
      post: (request) => this.post({ ...request, session: id }),
      failure: () => this.gaveUp,
      restart: (reason) => this.replace(reason),
      forget: () => this.sessions.delete(id),
    });
    this.sessions.set(id, session);
    return session;
  }

  /** Rejects with a `Failure`. */
  call<Name extends keyof Calls>(
    name: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.gaveUp) return reject(this.gaveUp);
      const request: Request = { type: 'call', id: this.nextId++, name, args };
      this.questions.set(request.id, { request, resolve, reject });
      this.post(request);
    });
  }

  /** What is said while no worker is up is said again when one is. */
  private post(request: Request): void {
    if (this.live) this.worker?.postMessage(request);
  }

  private spawn(): void {
    const threaded = this.recentFaults.length < THREADED_TRIES;
    const threads = threaded
      ? Math.min(Math.max(navigator.hardwareConcurrency || 1, this.threads), MOST_THREADS)
      : 1;
    this.faults = new BroadcastChannel(`overrelax-faults-${Math.random()}`);
    this.faults.onmessage = ({ data }) => this.fault(String(data));
    this.worker = new Worker(new URL('./worker/solver-worker.ts', import.meta.url), { type: 'module' });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      // Before it is live, this is a pool thread that failed to start, and the worker falls back by itself.
      if (this.live || !event.message) this.fault(event.message || 'its script did not load');
    };
    this.worker.postMessage({ type: 'start', threads, faults: this.faults.name } satisfies Request);
  }

  private receive(reply: Reply): void {
    this.silentSeconds = 0;
    if (reply.type === 'ready') {
      const stalled =
        this.recentFaults.length >= THREADED_TRIES ? 'the threaded engine kept failing' : undefined;
      this.info = { ...reply.info, fallback: reply.info.fallback ?? stalled };
      this.live = true;
      for (const session of this.sessions.values()) session.resume();
      for (const { request } of this.questions.values()) this.post(request);
      this.firstWorker.resolve?.(this.info);
    } else if (reply.type === 'fault') {
      this.fault(reply.message);
    } else if (reply.type === 'answer') {
      const question = this.questions.get(reply.id);
      this.questions.delete(reply.id);
      if (reply.failure) question?.reject(reply.failure);
      else question?.resolve(reply.value);
    } else if (reply.type !== 'pong') {
      this.sessions.get(reply.session)?.receive(reply);
    }
  }

  private watch(): void {
    if (!this.live) return;
    const load = [...this.sessions.values()].reduce((sum, session) => sum + session.load, 0);
    if (this.silentSeconds === 0) this.post({ type: 'ping' });
    if (++this.silentSeconds > PATIENCE_SECONDS + load) this.fault('it stopped answering');
  }

  private fault(message: string): void {
    const now = performance.now();
    this.recentFaults =
      now - (this.recentFaults.at(-1) ?? 0) < FORGIVE_MS ? [...this.recentFaults, now] : [now];
    if (this.recentFaults.length <= THREADED_TRIES) {
      this.replace(message);
      return;
    }
    // A job that has never started may be the cause. Without it, the picture before it can come back.
    const failure: Failure = {
      kind: 'engine',
      message: `The engine failed three times on this (${message}).`,
    };
    const dropped = [...this.sessions.values()].filter((session) => session.dropUnstarted(failure));
    if (dropped.length > 0) this.replace(message);
    else
      this.giveUp(
        `The engine keeps failing (${message}). Reload the page to try again: the settings are in its address.`,
      );
  }

  private replace(reason: string): void {
    this.stop();
    this.spawn();
    this.onRestart?.(reason);
  }

  private stop(): void {
    // One fault can arrive by two routes, and must count once.
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.faults?.close();
    this.live = false;
    this.silentSeconds = 0;
  }

  private giveUp(message: string): void {
    this.stop();
    this.gaveUp = { kind: 'engine', message };
    this.firstWorker.reject?.(this.gaveUp);
    for (const question of this.questions.values()) question.reject(this.gaveUp);
    for (const session of this.sessions.values()) session.fail(this.gaveUp);
  }
}
