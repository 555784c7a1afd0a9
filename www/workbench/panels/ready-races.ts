/** Races that are set up in one click, each to answer a question. */
import type { Settings } from '../../engine/types.ts';
import { button, h, prefersReducedMotion, setText } from '../../widgets/dom.ts';
import type { Axis } from '../curves/plots.ts';
import { SLOW_START } from '../state/job.ts';
import type { Store } from '../state/store.ts';

interface ReadyRace {
  question: string;
  entrants: string;
  runs: Settings[];
  /** Where counting iterations would not be fair. */
  axis?: Axis;
}

const RACES: ReadyRace[] = [
  {
    question: 'Can a stretched step beat momentum?',
    entrants: 'sor against aamm',
    runs: [{ solver: 'sor' }, { solver: 'aamm' }],
  },
  {
    question: 'Can there be too much momentum?',
    entrants: 'aamm’s own rule against β = 0, 0.6 and 0.95',
    runs: ['on', 'off', '0.6', '0.95'].map((momentum) => ({ solver: 'aamm', momentum })),
  },
  {
    question: 'How far should a step be stretched?',
    entrants: 'sor with ω = 1, 1.5, 1.8 and 1.99',
    runs: ['1', '1.5', '1.8', '1.99'].map((relaxation) => ({ solver: 'sor', relaxation })),
  },
  {
    question: 'How many inner steps are enough?',
    entrants: 'Exact squares against K = 1, 2 and 5',
    runs: [{ solver: 'aamm' }, ...['1', '2', '5'].map((inner) => ({ solver: 'aamm-inexact', inner }))],
  },
  {
    question: 'Do fewer iterations mean less time?',
    entrants: 'aamm, dual-fista, pdhg and admm-relaxed',
    runs: ['aamm', 'dual-fista', 'pdhg', 'admm-relaxed'].map((solver) => ({ solver })),
    axis: 'time',
  },
  {
    question: 'Is a line search worth its extra gradients?',
    entrants: 'bos against bosvs',
    runs: [{ solver: 'bos' }, { solver: 'bosvs' }],
    axis: 'gradients',
  },
  {
    question: 'Is one inner step better than several?',
    entrants: 'l-admm-g against i-admm-g',
    runs: [{ solver: 'l-admm-g' }, { solver: 'i-admm-g' }],
    axis: 'gradients',
  },
];

function keyOf(runs: Settings[]): string {
  return JSON.stringify(runs.map((run) => Object.entries(run).sort()));
}

/** Fills `list`. A race is known by its runs, so `question` is also shown to whoever opens its link. */
export function offerRaces(
  store: Store,
  list: HTMLElement,
  question: HTMLElement,
  onChosen: () => void,
): void {
  const start = ({ runs, axis }: ReadyRace): void => {
    // Threads that sleep between slow steps would add their waking to the time.
    store.setRuns(runs, 0, prefersReducedMotion() || axis === 'time' ? undefined : SLOW_START);
    store.setView({ axis });
    onChosen();
  };
  const offers = RACES.map((race) => {
    const label = [h('span', {}, race.question), h('span', { class: 'hint' }, race.entrants)];
    return { race, element: button(label, () => start(race)) };
  });
  list.append(...offers.map(({ element }) => element));

  let wasOpen = false;
  store.watch(() => {
    const { solvers } = store.problem;
    for (const { race, element } of offers)
      element.hidden = !race.runs.every(({ solver = '' }) => solvers.includes(solver));
    const key = keyOf(store.runs);
    const asked = RACES.find(({ runs }) => keyOf(runs) === key);
    question.hidden = !asked;
    setText(question, asked?.question ?? '');
    // It opens at the foot of the panel.
    if (!list.hidden && !wasOpen) list.scrollIntoView({ block: 'nearest' });
    wasOpen = !list.hidden;
  });
  store.notify();
}
