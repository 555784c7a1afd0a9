/** The MRI lesson's race. It is kept between calls, and begun again when a call does not follow on from them. */

import type { Calls } from '../calls.ts';
import { problemOf } from '../problems.ts';
import type { Core } from './core.ts';

export function scanning(core: Core): Calls['scan'] {
  let kept: { race: InstanceType<Core['wasm']['Scanning']>; radial: boolean; asked: number[] } | undefined;
  let solvers: string[] | undefined;
  return (radial, solver, gradients) => {
    solvers ??= problemOf(core.wasm.catalogue(), { blur: 'box:1' }).solvers;
    const index = solvers.indexOf(solver);
    if (kept?.radial !== radial || gradients < (kept.asked[index] ?? 0)) {
      const race = new core.wasm.Scanning(radial, core.threads);
      kept?.race.free();
      kept = { race, radial, asked: [] };
    }
    kept.asked[index] = gradients;
    return { ...kept.race.advance(index, gradients), magnitudes: kept.race.magnitudes(index) };
  };
}
