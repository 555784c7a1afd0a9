/** The page's handle on the worker. It starts it, watches it, and replaces it if it dies. */
import { Caller } from './caller.ts';
import type { Calls } from './calls.ts';
import { Session, type SessionListener } from './session.ts';
import { MOST_THREADS } from './shared-memory.ts';
import {
  type EngineInfo,
  type Failure,
  NOT_DOWNLOADED,
  type Reply,
  type Request,
  type ThreadNews,
} from './types.ts';
import { TICK_MS, Watchdog } from './watchdog.ts';

/** The smallest module with a SIMD instruction: one function, which returns `i8x16.splat(0)`. */
const SIMD_PROBE = Uint8Array.of(
  ...[0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11],
);
/** After this many faults in a row it drops to one thread, and after one more it gives up. */
const THREADED_TRIES = 2;
/** Faults are not in a row if a worker served well for this long between them. */
const HEALTHY_TICKS = 30;
/** How long a worker has to release its threads, before it is terminated. */
const STOP_MS = 250;
/** Safari 26.2 traps so once another thread has grown the memory, and would again after each restart. */
const GROWTH_TRAP = /out of bounds memory access|memory access out of bounds/i;

export class Engine {
  /** Settles when the first worker is up. It rejects with a `Failure` if none can be. */
  readonly ready: Promise<EngineInfo>;
  info?: EngineInfo;
  /** Told when a worker has been replaced. */
  onRestart?: (reason: string) => void;

  private worker?: Worker;
  private faults?: BroadcastChannel;
  /** A worker is `starting` once its script runs, and `live` once it has its core. */
  private phase: 'absent' | 'starting' | 'live' = 'absent';
  private gaveUp?: Failure;
  private readonly sessions = new Map<number, Session>();
  private readonly caller = new Caller((message) => this.fault(message));
  private readonly firstWorker: { resolve?(info: EngineInfo): void; reject?(failure: Failure): void } = {};
  private nextId = 1;
  private watchdog = new Watchdog();
  private faultsInARow = 0;
  /** Why this visit has given up threads for good. */
  private whyNoThreads?: string;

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
    setInterval(() => this.watch(), TICK_MS);
  }

  session(listener: SessionListener): Session {
    const id = this.nextId++;
    const session = new Session(id, listener, {
      post: (request) => this.post({ ...request, session: id }),
      failure: () => this.gaveUp,
      restartForMemory: () => this.restartForMemory(),
      restart: () => {
        this.stop();
        this.spawn();
      },
      forget: () => this.sessions.delete(id),
    });
    this.sessions.set(id, session);
    return session;
  }

  /** Rejects with a `Failure`. */
  call<Name extends keyof Calls>(
    name: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    return this.gaveUp ? Promise.reject(this.gaveUp) : this.caller.call(name, args);
  }

  /** A request is dropped while no worker is up, since each session sends its state again when one is. */
  private post(request: Request): void {
    if (this.phase === 'live') this.worker?.postMessage(request);
  }

  private get whyOneThread(): string | undefined {
    const keptFailing = this.faultsInARow >= THREADED_TRIES;
    return this.whyNoThreads ?? (keptFailing ? 'the threaded engine kept failing' : undefined);
  }

  private spawn(): void {
    const threads = this.whyOneThread
      ? 1
      : Math.min(Math.max(navigator.hardwareConcurrency || 1, this.threads), MOST_THREADS);
    this.faults = new BroadcastChannel(`overrelax-faults-${Math.random()}`);
    this.faults.onmessage = ({ data }: MessageEvent<ThreadNews>) => {
      if (typeof data === 'string') this.fault(data);
      else this.watchdog.isBlocked = data.downloading;
    };
    this.worker = new Worker(new URL('./worker/solver-worker.ts', import.meta.url), { type: 'module' });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      // While it starts, this is a pool thread that failed to start, and the worker falls back by itself.
      if (this.phase !== 'starting' || !event.message) this.fault(event.message || 'its script did not load');
    };
    this.worker.postMessage({ type: 'start', threads, faults: this.faults.name } satisfies Request);
  }

  private receive(reply: Reply): void {
    if (reply.type === 'pong') {
      if (this.phase === 'absent') this.phase = 'starting';
      const owesReply =
        this.phase === 'starting' ||
        this.caller.expectsReply ||
        [...this.sessions.values()].some((each) => each.expectsReply);
      this.watchdog.notePong(owesReply, reply.waiting);
      return;
    }
    // Comlink's answers pass here too, and count as progress.
    this.watchdog.noteProgress();
    if (reply.type === 'ready') {
      this.info = { ...reply.info, fallback: reply.info.fallback ?? this.whyOneThread };
      this.phase = 'live';
      for (const session of this.sessions.values()) session.resume();
      if (this.worker) this.caller.connect(this.worker);
      this.firstWorker.resolve?.(this.info);
    } else if (reply.type === 'fault') {
      this.fault(reply.message);
    } else if ('session' in reply) {
      this.sessions.get(reply.session)?.receive(reply);
    }
  }

  private watch(): void {
    if (this.phase === 'absent') return;
    const load = [...this.sessions.values()].reduce((sum, session) => sum + session.load, 0);
    if (this.watchdog.wantsPing) this.worker?.postMessage({ type: 'ping' } satisfies Request);
    const fault = this.watchdog.tick(load);
    if (fault) this.fault(fault);
  }

  /** Old pictures may have fragmented the memory, and it never shrinks. A new worker starts with all of it. */
  private restartForMemory(): void {
    if (this.info?.scarceMemory) this.whyNoThreads = 'this device grants threads too little memory';
    this.replace('it ran out of memory');
  }

  private fault(message: string): void {
    // The engine is not to blame, and the previous job does not need the download.
    if (message === NOT_DOWNLOADED && this.dropUnstarted(message)) {
      this.replace('a download failed');
      return;
    }
    this.faultsInARow = this.watchdog.healthyTicks < HEALTHY_TICKS ? this.faultsInARow + 1 : 1;
    if ((this.info?.threads ?? 1) > 1 && GROWTH_TRAP.test(message))
      this.whyNoThreads = 'this browser’s threads lost track of their memory';
    if (this.faultsInARow <= THREADED_TRIES) {
      this.replace(message);
      return;
    }
    if (this.dropUnstarted(`The engine failed three times on this (${message}).`)) this.replace(message);
    else
      this.giveUp(
        `The engine keeps failing (${message}). Reload the page to try again: the settings are in its address.`,
      );
  }

  /** A job that has never started may be the cause. Without it, the picture before it can come back. */
  private dropUnstarted(message: string): boolean {
    const sessions = [...this.sessions.values()];
    return sessions.filter((session) => session.dropUnstarted({ kind: 'engine', message })).length > 0;
  }

  private replace(reason: string): void {
    this.stop();
    this.spawn();
    this.onRestart?.(reason);
  }

  private stop(): void {
    const { worker } = this;
    if (worker) {
      // One fault can arrive by two routes, and must count once.
      worker.onmessage = worker.onerror = null;
      // Some versions of WebKit cannot terminate a thread that waits, so the worker is asked first.
      worker.postMessage({ type: 'stop' } satisfies Request);
      setTimeout(() => worker.terminate(), STOP_MS);
    }
    this.caller.disconnect();
    this.faults?.close();
    this.phase = 'absent';
    this.watchdog = new Watchdog();
    for (const session of this.sessions.values()) session.interrupt();
  }

  private giveUp(message: string): void {
    this.stop();
    this.gaveUp = { kind: 'engine', message };
    this.firstWorker.reject?.(this.gaveUp);
    this.caller.fail(this.gaveUp);
    for (const session of this.sessions.values()) session.fail(this.gaveUp);
  }
}
