/** Which problem some settings ask for, on the page and in the worker. The problem then says the rest. */
import type { Catalogue, Problem, Settings } from './types.ts';

export function problemOf({ problems }: Catalogue, settings: Settings | undefined): Problem {
  const isAskedFor = ({ parameters: [first] }: Problem): boolean =>
    first !== undefined && (settings?.[first.name] ?? first.words[0]) !== first.words[0];
  return problems.find(isAskedFor) ?? problems[0];
}
