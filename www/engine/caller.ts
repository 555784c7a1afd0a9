/** The page's side of the one-off calls. A call outlives its worker: the next one is asked again. */
import { type Endpoint, wrap } from 'comlink';
import type { Calls } from './calls.ts';
import { type Failure, isFailure } from './types.ts';

type Answers = {
  [Name in keyof Calls]: (...args: Parameters<Calls[Name]>) => Promise<Awaited<ReturnType<Calls[Name]>>>;
};

interface PendingCall {
  ask(worker: Answers): void;
  reject(failure: Failure): void;
}

export class Caller {
  private worker?: Answers;
  private readonly unanswered = new Set<PendingCall>();

  /** `onFault` is told when a call throws anything but a `Failure`, such as a trap. */
  constructor(private readonly onFault: (message: string) => void) {}

  get expectsReply(): boolean {
    return this.unanswered.size > 0;
  }

  /** Shares the worker's own port with the sessions, so that calls and jobs arrive in the order they were sent. */
  connect(endpoint: Endpoint): void {
    const worker = wrap<Calls>(endpoint);
    this.worker = worker;
    for (const pending of this.unanswered) pending.ask(worker);
  }

  disconnect(): void {
    this.worker = undefined;
  }

  call<Name extends keyof Calls>(
    name: Name,
    args: Parameters<Calls[Name]>,
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    return new Promise((resolve, reject) => {
      const ask = async (worker: Answers): Promise<void> => {
        try {
          resolve(await worker[name](...args));
        } catch (error) {
          if (!isFailure(error)) {
            // A worker that has been replaced has had its fault counted.
            if (worker === this.worker) this.onFault(String(error));
            return;
          }
          reject(error);
        }
        this.unanswered.delete(pending);
      };
      const pending = { ask, reject };
      this.unanswered.add(pending);
      if (this.worker) ask(this.worker);
    });
  }

  fail(failure: Failure): void {
    for (const pending of this.unanswered) pending.reject(failure);
  }
}
