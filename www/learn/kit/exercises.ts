/** A lesson's exercises: a box that checks a number against the solver, and a tick for each that is done. */
import type { Engine } from '../../engine/engine.ts';
import type { Experiments } from '../../engine/experiments.ts';
import type { RunState } from '../../engine/session.ts';
import { isFailure, type Job } from '../../engine/types.ts';
import { button, h, setText, uniqueId } from '../../widgets/dom.ts';
import { significant } from '../../widgets/format.ts';
import { textBox } from '../../widgets/slider.ts';
import { readNumber } from '../../widgets/typed.ts';
import { experiment } from './experiment.ts';
import { type Checkpoint, FigureSession } from './figure-session.ts';
import { doneIn, markDone } from './progress.ts';

/** The ways to find an exercise's answer. */
export interface AnswerTools {
  experiment<Name extends keyof Experiments>(
    name: Name,
    ...numbers: Parameters<Experiments[Name]>
  ): Promise<ReturnType<Experiments[Name]>>;
  solve(job: Job): Promise<Checkpoint & { run: RunState | undefined }>;
}

export type Answers = Record<string, (tools: AnswerTools) => Promise<number | undefined>>;

function toolsOf(engine: Promise<Engine>): AnswerTools {
  return {
    experiment: (name, ...numbers) => experiment(engine, name, numbers),
    async solve(job) {
      const checkpoint = await new FigureSession({ engine, whenDropped: () => undefined }).start(
        job,
        'result',
      );
      return { ...checkpoint, run: checkpoint.runs[0] };
    },
  };
}

/** `question` holds the box's label, and in `data-within` how near is near enough. */
function addCheck(
  question: HTMLElement,
  solve: () => Promise<number | undefined>,
  onRight: () => void,
): void {
  const [id, within] = [uniqueId(), Number(question.dataset.within)];
  const box = textBox({ id });
  const verdict = h('span', { class: 'judgement', role: 'status' });
  let known: number | undefined;

  async function judge(): Promise<string> {
    if (box.value.trim() === '') return 'Type a number first.';
    const given = readNumber(box.value);
    if (typeof given === 'string') return given;
    setText(verdict, 'Solving…');
    known ??= await solve();
    if (known === undefined || !Number.isFinite(known)) throw new Error('The solver gave no number.');
    if (Math.abs(given - known) > within) return `Not yet: that is too ${given > known ? 'high' : 'low'}.`;
    onRight();
    return `Right. Your browser computes ${significant(known, 4)}.`;
  }

  const check = (): Promise<void> =>
    judge()
      .catch((error) => `This cannot be checked. ${isFailure(error) ? error.message : error}`)
      .then((words) => setText(verdict, words));
  box.addEventListener('keydown', ({ key }) => key === 'Enter' && check());
  box.addEventListener('input', () => setText(verdict, ''));
  const label = h('label', { for: id }, ...question.childNodes, within ? `, to within ${within}` : '');
  question.replaceChildren(label, box, button('Check', check), verdict);
}

export function setExercises(answers: Answers, engine: Promise<Engine>): void {
  const [lesson = '', tools] = [document.body.dataset.lesson, toolsOf(engine)];
  for (const item of document.querySelectorAll<HTMLElement>('[data-exercise]')) {
    const name = item.dataset.exercise ?? '';
    const tick = h('input', { type: 'checkbox', checked: doneIn(lesson).includes(name) });
    const note = h('span', { class: 'hint', role: 'status' });
    const keep = (): void =>
      setText(note, markDone(lesson, name, tick.checked) ? '' : 'This browser cannot keep your progress.');
    tick.addEventListener('change', keep);
    item.append(h('p', { class: 'done' }, h('label', {}, tick, 'Done'), note));

    const question = item.querySelector<HTMLElement>('.check');
    if (!question) continue;
    addCheck(
      question,
      async () => answers[name]?.(tools),
      () => {
        tick.checked = true;
        keep();
      },
    );
  }
}
