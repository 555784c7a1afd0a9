/** An experiment as the text after `#`. `docs/links.md` is the format's promise. */
import type { Engine } from '../engine/engine.ts';
import type { Catalogue, Settings } from '../engine/types.ts';
import { pairsOf } from '../widgets/typed.ts';

/** Names and values as a link spells them. `2.solver` is the solver of a race's second lane. */
export type Experiment = Record<string, string>;

export const MOST_LANES = 4;

export function laneKey(lane: number, name: string): string {
  return lane === 0 ? name : `${lane + 1}.${name}`;
}

function splitKey(key: string): [lane: number, name: string] {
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

export function toHash(experiment: Experiment): string {
  const first = (key: string): number => ['seed', 'noise', 'picture', 'sample'].indexOf(key);
  const pairs = Object.entries(experiment).sort(([a], [b]) => first(b) - first(a));
  return `#${new URLSearchParams(pairs)}`.replaceAll('%3A', ':');
}

/** What is good in a link, and a sentence for each thing that is not. */
export async function readLink(
  engine: Engine,
  catalogue: Catalogue,
  hash: string,
): Promise<{ experiment: Experiment; skipped: string[] }> {
  const pairs = pairsOf(hash).map(([key, value]) => [...splitKey(key.trim()), value] as const);
  const checked = await engine.call(
    'check',
    pairs.map(([, name, value]) => [name, value]),
  );
  const experiment: Experiment = {};
  const skipped: string[] = [];
  for (const [index, result] of checked.entries()) {
    const lane = pairs[index]?.[0] ?? 0;
    if (typeof result === 'string') skipped.push(result);
    else if (lane > 0 && !belongsToLane(catalogue, result[0]))
      skipped.push(`${result[0]} is shared by all runs of a race, so it takes no number.`);
    else experiment[laneKey(lane, result[0])] = result[1];
  }
  return { experiment: withLanes(catalogue, experiment, lanesOf(catalogue, experiment)), skipped };
}
