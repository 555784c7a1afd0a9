/** What the library and its workers say to each other. */
import type { Findings, Measurement, Result } from './overrelax.d.ts';

export interface Modules {
  first: WebAssembly.Module;
  deferred: WebAssembly.Module;
  /** If it is shared. */
  memory?: WebAssembly.Memory;
}

export interface RawPicture {
  bytes: ArrayBuffer;
  width: number;
  height: number;
  channels: number;
}

export interface Task extends RawPicture {
  settings: [string, string][];
  strengthMap?: RawPicture;
}

export interface Standing {
  hasEnded: boolean;
  /** If it is of the picture as it stands. */
  measurement?: Measurement;
  fraction: number;
}

export type Account = Omit<Result, 'picture' | 'findings'> & { findings?: Findings };

/** A worker answers in the order in which it is asked. */
export interface Questions {
  /** Gives the address at which this many helpers are to join. */
  load(modules: Modules, helpers: number): Promise<number | undefined>;
  /** Makes the worker a helper, which answers no more. */
  help(modules: Modules, address: number): void;
  /** Once the helpers are there. */
  gather(): void;
  begin(task: Task): Standing;
  advance(): Standing;
  samples(): ArrayBuffer;
  account(): Account;
  /** Frees the picture and the run. */
  end(): void;
  dismiss(): void;
}

export type Question = [name: keyof Questions, ...args: unknown[]];

/** A refusal names a bad input. After a fault the worker is of no more use. */
export type Answer = { value: unknown } | { refusal: string } | { fault: string };
