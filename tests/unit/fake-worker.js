/** The worker's end of the port, worked by the test. It answers nothing but pings until it is told to. */
import { expose } from 'comlink';
import { vi } from 'vitest';
import { Engine } from '../../www/engine/engine.ts';

const parameters = (...names) => names.map((name) => ({ name, words: [] }));
const problem = { words: { done: 'denoised' }, shrinks: true, favourite: 'aamm', parameters: [] };

export const CATALOGUE = {
  solvers: [
    { name: 'aamm', parameters: parameters('momentum') },
    { name: 'pdhg', parameters: parameters('momentum', 'tau') },
    { name: 'custom', parameters: parameters('rule') },
  ],
  problems: [problem],
  general: parameters('solver', 'mode', 'lambda', 'epsilon', 'texture', 'blur', 'tol'),
  page: parameters('sample', 'picture', 'noise', 'seed', 'zoom', 'show', 'speed', 'wipe'),
};

const NAMES = [CATALOGUE.general, CATALOGUE.page, ...CATALOGUE.solvers.map((solver) => solver.parameters)]
  .flat()
  .map(({ name }) => name);

/** Like the core, it respells a decimal comma, and refuses a negative number or an unknown name. */
function check([name, value]) {
  if (!NAMES.includes(name)) return `There is no setting called ${name}.`;
  return value.startsWith('-') ? `${name} must be positive.` : [name, value.replace(',', '.')];
}

/** Lets promises settle, and the clock run for this long. */
export const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);

class FakeWorker {
  /** All that the page has posted, but for pings and calls. */
  requests = [];
  /** `false` is a hang. */
  answersPings = true;
  /** What its pongs say: that it waits for a download. */
  waiting = false;
  isTerminated = false;
  calls = {
    check: (pairs) => pairs.map(check),
    encode: vi.fn(async (session, run) => {
      const { source, runs } = this.lastSolve(session).job;
      return { file: { size: 1, of: source.id, settings: runs[run] }, notes: [] };
    }),
  };
  /** Comlink's listeners, at the page's end and at the worker's. */
  #onAnswer;
  #onCall;
  #heldCalls;

  constructor() {
    expose(this.calls, {
      addEventListener: (_type, listener) => (this.#onCall = listener),
      postMessage: (reply) => this.reply(reply),
    });
  }

  addEventListener(_type, listener) {
    this.#onAnswer = listener;
  }

  postMessage(data) {
    const deliver = () => this.#onCall({ data });
    if (data.type === 'ping') queueMicrotask(() => this.answersPings && this.pong());
    else if (data.type !== 'APPLY') this.requests.push(data);
    else if (this.#heldCalls) this.#heldCalls.push(deliver);
    else queueMicrotask(deliver);
  }

  terminate() {
    this.isTerminated = true;
  }

  /** Calls wait from now on, until the function that this returns is called. */
  holdCalls() {
    this.#heldCalls = [];
    return () => {
      for (const deliver of this.#heldCalls) deliver();
      this.#heldCalls = undefined;
      return pass();
    };
  }

  reply(data) {
    this.onmessage?.({ data });
    this.#onAnswer?.({ data });
  }

  pong() {
    this.reply({ type: 'pong', waiting: this.waiting });
  }

  /** The number of threads that the page asked for. */
  get threads() {
    return this.requests[0].threads;
  }

  sent(type) {
    return this.requests.filter((request) => request.type === type);
  }

  lastSolve(session) {
    return this.sent('solve').findLast((request) => session === undefined || request.session === session);
  }

  becomeReady(info) {
    this.pong();
    this.reply({ type: 'ready', info: { catalogue: CATALOGUE, threads: this.threads, ...info } });
    return pass();
  }

  begin({ session, serial, job } = this.lastSolve(), picture = {}) {
    const started = {
      problem,
      picture: { width: 64, height: 48, depth: '8', notes: [], ...picture },
      place: { index: 0, count: 1 },
      preview: job.preview,
      runs: job.runs.map((run) => ({ settings: { solver: 'aamm', ...run }, numbers: {}, report: {} })),
    };
    this.reply({ type: 'started', session, serial, started });
  }

  update(update = {}, { session, serial, job } = this.lastSolve()) {
    const status = update.state === 'ended' ? 'converged' : undefined;
    const runs = job.runs.map(() => ({ status, samples: [] }));
    this.reply({ type: 'update', session, serial, update: { state: 'running', runs, ...update } });
    return pass();
  }

  /** Starts a job, by default the newest, and ends it. */
  finish(request = this.lastSolve(), picture = {}) {
    this.begin(request, picture);
    return this.update({ state: 'ended' }, request);
  }

  refuse(failure, lost = false, { session, serial } = this.lastSolve()) {
    this.reply({ type: 'refused', session, serial, failure, lost });
    return pass();
  }

  fault(message) {
    this.reply({ type: 'fault', message });
    return pass();
  }
}

/** An engine on a device with four cores. `workers` grows by each that it starts, and none is ready yet. */
export function fakeEngine() {
  const [workers, channels, restarts] = [[], [], []];
  vi.spyOn(navigator, 'hardwareConcurrency', 'get').mockReturnValue(4);
  vi.stubGlobal(
    'Worker',
    class extends FakeWorker {
      constructor() {
        super();
        this.channel = channels.at(-1);
        workers.push(this);
      }
    },
  );
  vi.stubGlobal(
    'BroadcastChannel',
    class {
      constructor() {
        channels.push(this);
      }
      close() {
        this.onmessage = undefined;
      }
    },
  );
  const engine = new Engine();
  engine.onRestart = (reason) => restarts.push(reason);
  return { engine, workers, restarts };
}
