/** A fixed problem, a rule to edit, and a par that a built-in solver sets. */
import type { RunState } from '../../engine/session.ts';
import type { Settings, Source } from '../../engine/types.ts';
import { button, h, setText } from '../../widgets/dom.ts';
import { atMost } from '../../widgets/format.ts';
import type { Point } from '../../widgets/plot.ts';
import { RuleEditor } from '../../widgets/rule/editor.ts';
import { sampleSource } from '../../widgets/samples.ts';
import type { Figure } from '../kit/figure.ts';
import { FigureSession } from '../kit/figure-session.ts';
import { Graph } from '../kit/graph.ts';
import { colourOf, GREY } from '../kit/pen.ts';
import { iterationOf } from '../kit/recording.ts';
import { SMALL } from './examples.ts';

export interface Challenge {
  problem: { epsilon: string; tol: string };
  /** The rule that the reader starts from. */
  rule: string;
  /** Par is this `share` of the built-in solver's work. */
  rival: { name: string; settings: Settings; share: number };
}

const PHOTO: Source = { ...sampleSource('camera'), shrink: 4, noise: 20, seed: 1 };
/** A rule is given up once its work, or its count of iterations, is this many times par. */
const PATIENCE = 6;
/** Iterations between two looks at whether the run is still wanted. */
const STRIDE = 100;

const workOf = (run: RunState | undefined): number => run?.samples.at(-1)?.work ?? 0;
const curveOf = (run: RunState | undefined): Point[] =>
  (run?.samples ?? []).map(({ work = 0, bound }) => [work, bound]);

function verdictOn(run: RunState | undefined, par: number): string {
  if (run?.status === 'converged') return workOf(run) <= par ? 'Passed' : 'Over par';
  return run?.status === 'diverged' ? 'Diverges' : 'Not certified';
}

/** A reload keeps what was typed, where the browser allows that. */
function draft(id: string, text?: string): string | undefined {
  const key = `overrelax-1-rule-${id}`;
  try {
    if (text !== undefined) sessionStorage.setItem(key, text);
    return sessionStorage.getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function challenge(figure: Figure, { problem, rule: given, rival }: Challenge): void {
  const { id } = figure.element;
  let rule = draft(id) ?? given;
  const check = async (text: string) => (await figure.engine).call('checkRule', text);
  // A rule that cannot run is taken too, or the verdict on the one before would stand beside it.
  const plan = (text: string): void => {
    rule = text;
    draft(id, text);
    setText(copied, '');
    figure.changed();
  };
  const editor = new RuleEditor({
    label: `Your rule for ${figure.element.querySelector('figcaption b')?.textContent}`,
    check,
    onRule: plan,
    onMistake: plan,
  });
  editor.show(rule);
  const address = figure.linkable('rule', {
    read: () => rule,
    write(text) {
      rule = text;
      editor.show(text);
      figure.changed();
    },
  });

  const copied = h('span', { class: 'hint', role: 'status' });
  const copy = async (): Promise<void> => navigator.clipboard.writeText(address());
  const handIn = (): Promise<void> =>
    copy().then(
      () => setText(copied, 'Copied.'),
      () => setText(copied, 'It could not be copied. “Open alone” leads to the same address.'),
    );
  const buttons = [
    button('Copy link to hand in', handIn, { class: 'small' }),
    button('Start again', () => editor.show(given, false), { class: 'small' }),
  ];
  const desk = h('div', { class: 'panel broad' }, h('p', { class: 'title' }, 'Your rule'), editor.element);
  desk.append(h('div', { class: 'row' }, ...buttons, copied));
  figure.add({ element: desk });
  const graph = figure.add(new Graph(`At λ = 30 and ε = ${problem.epsilon}`));
  const report = figure.findings('Your work', 'Par', 'Your bound', 'Verdict');

  const solution = document.querySelector(`pre[data-solves="${id}"]`);
  const trySolution = (): void => {
    editor.show(solution?.textContent?.trim() ?? '', false);
    figure.element.scrollIntoView({ block: 'nearest' });
  };
  solution?.after(h('p', {}, button('Put it in the editor', trySolution, { class: 'small' })));

  const session = new FigureSession(figure);
  const start = (settings: Settings, until?: number) =>
    figure.unlessStale(() => {
      const runs = [{ ...SMALL, lambda: '30', ...problem, ...settings }];
      return session.start({ source: PHOTO, runs }, 'nothing', until);
    });
  let builtIn: RunState | undefined;

  figure.compute(async () => {
    const text = rule;
    builtIn ??= (await start(rival.settings)).runs[0];
    const [par, tol] = [Math.floor(rival.share * workOf(builtIn)), Number(problem.tol)];
    const show = (run: RunState | undefined, verdict: string | undefined): void => {
      const work = run?.status === 'converged' ? workOf(run) : '–';
      const bound = run?.samples.at(-1)?.bound;
      report(verdict && work, par, verdict && (bound === undefined ? '–' : atMost(bound)), verdict);
      graph.show({
        x: { label: 'work', domain: [0, Math.max(1.5 * par, Math.min(workOf(run), PATIENCE * par))] },
        y: { label: 'certified error (grey levels)', log: true, domain: [0.6 * tol, 200] },
        series: [
          { name: rival.name, colour: GREY, points: curveOf(builtIn) },
          { name: 'yours', colour: colourOf('custom'), points: curveOf(run) },
        ],
        rules: [
          { axis: 'x', at: par, label: 'par' },
          { axis: 'y', at: tol, label: `tolerance ${tol}` },
        ],
        description: `The certified error against work. Par is ${par}. ${verdict ?? 'Running'}.`,
      });
    };
    if ((await check(text)).mistake) return show(undefined, 'Cannot run');

    let checkpoint = await start(
      { solver: 'custom', rule: text, iterations: String(PATIENCE * par) },
      STRIDE,
    );
    while (checkpoint.state !== 'ended' && workOf(checkpoint.runs[0]) < PATIENCE * par) {
      show(checkpoint.runs[0], undefined);
      checkpoint = await figure.unlessStale(() => session.advance(iterationOf(checkpoint) + STRIDE));
    }
    show(checkpoint.runs[0], verdictOn(checkpoint.runs[0], par));
  });
}
