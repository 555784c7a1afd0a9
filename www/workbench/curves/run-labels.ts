/** How a run is named and marked, wherever it is shown. */
import type { RunState } from '../../engine/session.ts';
import type { Catalogue } from '../../engine/types.ts';
import type { Child } from '../../widgets/dom.ts';
import { RUN_LETTERS, raceColours, swatch } from '../../widgets/palette.ts';
import { titleOf } from '../../widgets/rule/title.ts';

/** The solver, with the settings of its own that were given. */
export function runName(catalogue: Catalogue, { settings }: RunState): string {
  if (settings.solver === 'custom')
    return ['custom', titleOf(settings.rule ?? '')].filter(Boolean).join(', ');
  const parameters = catalogue.solvers.find(({ name }) => name === settings.solver)?.parameters ?? [];
  const given = parameters
    .filter(({ name }) => name in settings)
    .map(({ name }) => `${name} ${settings[name]}`);
  return [settings.solver, ...given].join(', ');
}

export function runColours(catalogue: Catalogue, runs: RunState[]): string[] {
  return raceColours(
    catalogue,
    runs.map(({ settings }) => settings.solver),
  );
}

/** A run's marker, letter and name. The chart sets `--run-N` to the colour of its curve. */
export function runTitle(catalogue: Catalogue, run: RunState, index: number): Child[] {
  const mark = swatch(index, `var(--run-${index})`);
  return [mark, ` ${RUN_LETTERS[index]} ${runName(catalogue, run)}`];
}

/** One iteration of a rule can hide any number of steps, so a race with one is judged by work. */
export function countsWork(runs: RunState[] = []): boolean {
  return runs.some(({ settings }) => settings.solver === 'custom');
}
