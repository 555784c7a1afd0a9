/** The worker's answers to one-off questions. */
import type { Calls } from '../calls.ts';
import { type Failure, isFailure } from '../types.ts';
import type { Core, RunHandle } from './core.ts';
import { linkOrRefuse } from './deferred.ts';
import { StackSaver, saveRun } from './saving.ts';
import { scanning } from './scanning.ts';
import type { Runner } from './solving/runner.ts';

export function answers(core: Core, runners: Map<number, Runner>): Calls {
  const { wasm } = core;
  const runOf = (session: number, index: number): RunHandle => {
    const active = runners.get(session)?.active;
    const run = active?.preview ? undefined : active?.race?.runs[index];
    if (!run) throw { kind: 'picture', message: 'There is no result yet.' } satisfies Failure;
    return run;
  };

  const deferred =
    <Args extends unknown[], Answer>(answer: (...args: Args) => Answer) =>
    (...args: Args): Answer => {
      linkOrRefuse(wasm);
      return answer(...args);
    };

  let saver: StackSaver | undefined;
  const dropSaver = (): void => {
    saver?.free();
    saver = undefined;
  };

  return {
    check: (pairs) =>
      pairs.map(([name, value]) => {
        try {
          if (name.trim().toLowerCase() === 'rule') linkOrRefuse(wasm);
          return wasm.checkSetting(name, value);
        } catch (error) {
          if (isFailure(error)) return error.message;
          throw error;
        }
      }),

    checkRule: deferred((text) => wasm.checkRule(text)),

    encode: deferred((session, index, source, options, stop) =>
      saveRun(core, () => runOf(session, index), source, options, stop),
    ),

    noisiest: deferred((session, index) => wasm.noisiestPoint(runOf(session, index))),

    saveStack: deferred(async (saving) => {
      if (saver?.saving.id !== saving?.id) dropSaver();
      if (!saving) return 0;
      saver ??= new StackSaver(core, saving);
      const outcome = await saver.work().catch((error) => {
        if (isFailure(error)) dropSaver();
        throw error;
      });
      if (typeof outcome !== 'number') dropSaver();
      return outcome;
    }),

    gapMap: (session, index) => runOf(session, index).gapMap(),

    scan: deferred(scanning(core)),

    experiment: deferred((name, numbers) => wasm.experiment(name, Float64Array.from(numbers))),
  };
}
