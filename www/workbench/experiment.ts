/** Everything that a link can hold, and how it divides among the lanes of a race. */
import type { Catalogue, Settings } from '../engine/types.ts';

/** Names and values as a link spells them. `2.solver` is the solver of a race's second lane. */
export type Experiment = Record<string, string>;

/** Changes to an experiment. `undefined` gives a setting back to its default. */
export type Patch = Record<string, string | undefined>;

export const MOST_LANES = 4;

export function patched(experiment: Experiment, patch: Patch): Experiment {
  return Object.fromEntries(
    Object.entries({ ...experiment, ...patch }).filter(
      (pair): pair is [string, string] => pair[1] !== undefined,
    ),
  );
}

export function laneKey(lane: number, name: string): string {
  return lane === 0 ? name : `${lane + 1}.${name}`;
}

export function splitKey(key: string): [lane: number, name: string] {
  const [, number, name] = key.match(/^([1-4])\.(.*)$/) ?? [];
  return name === undefined ? [0, key] : [Number(number) - 1, name];
}

/** Whether each lane of a race has this setting to itself. */
export function belongsToLane(catalogue: Catalogue, name: string): boolean {
  return (
    name === 'solver' ||
    catalogue.solvers.some(({ parameters }) => parameters.some((each) => each.name === name))
  );
}

/** Each lane's own settings. There is always one lane, and never an empty one after it. */
export function lanesOf(catalogue: Catalogue, experiment: Experiment): Settings[] {
  const lanes = Array.from({ length: MOST_LANES }, (): Settings => ({}));
  for (const [key, value] of Object.entries(experiment)) {
    const [lane, name] = splitKey(key);
    if (belongsToLane(catalogue, name)) Object.assign(lanes[lane] ?? {}, { [name]: value });
  }
  return lanes.filter((settings, lane) => lane === 0 || Object.keys(settings).length > 0);
}

/** The experiment with these lanes in place of its own. */
export function withLanes(catalogue: Catalogue, experiment: Experiment, lanes: Settings[]): Experiment {
  const shared = Object.entries(experiment).filter(([key]) => !belongsToLane(catalogue, splitKey(key)[1]));
  const own = lanes.flatMap((settings, lane) =>
    Object.entries(settings).map(([name, value]) => [laneKey(lane, name), value]),
  );
  return Object.fromEntries([...shared, ...own]);
}
