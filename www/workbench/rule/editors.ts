/** An editor for each run of a race, kept in step with the store. */
import { h } from '../../widgets/dom.ts';
import { RUN_LETTERS } from '../../widgets/palette.ts';
import { type Edit, RuleEditor } from '../../widgets/rule/editor.ts';
import { STARTING_POINTS, startingPoint } from '../../widgets/rule/starting-points.ts';
import { titleOf } from '../../widgets/rule/title.ts';
import { patched, runKey } from '../links/experiment.ts';
import type { Store } from '../state/store.ts';

class RunEditor {
  readonly editor: RuleEditor;
  /** The last rule that the engine took, and the last that it was sent from here. */
  private taken?: string;
  private sent?: string;
  /** Whether this is still the run that the text was last edited for. */
  private isCurrent = (): boolean => true;

  constructor(
    private readonly store: Store,
    private readonly run: number,
  ) {
    this.editor = new RuleEditor({
      label: `The rule of run ${RUN_LETTERS[run]}`,
      check: (text) => store.engine.call('checkRule', text),
      onEdit: () => (this.isCurrent = store.pinRun(run)),
      onRule: (text, edit) => this.send(text.trim(), edit),
    });
  }

  /** Shows a rule that came from elsewhere. One that was refused stays in the editor, to be mended. */
  refresh(): void {
    const { store } = this;
    const rule = store.runs[this.run]?.rule ?? startingPoint('projected-gradient');
    if (rule === this.taken || (store.busy && this.taken !== undefined)) return;
    this.taken = rule;
    if (rule !== this.sent) this.editor.show(rule);
    this.sent = undefined;
  }

  private send(rule: string, edit: Edit): void {
    const { store, run } = this;
    const given = store.runs[run];
    // The run may have been replaced, or changed its solver, while the rule was checked.
    if (
      !given ||
      !this.isCurrent() ||
      (given.solver ?? store.snapshot?.runs[run]?.settings.solver) !== 'custom'
    )
      return;
    if (edit === 'typed' && rule === given.rule) return;
    this.sent = rule;
    const patch = { [runKey(run, 'solver')]: 'custom', [runKey(run, 'rule')]: rule };
    const choices = { ...store.choices, experiment: patched(store.experiment, patch) };
    store.choose(choices, edit);
  }
}

export function ruleEditors(store: Store): HTMLElement[] {
  const editors: RunEditor[] = [];
  const place = h('div');
  const rules = STARTING_POINTS.map(startingPoint);
  const menu = h(
    'select',
    { 'aria-label': 'Starting point' },
    h('option', { value: '' }, 'Start from…'),
    ...rules.map((rule) => h('option', { value: rule }, titleOf(rule))),
  );
  // The menu keeps its choice, so that the arrow keys can go through it.
  menu.addEventListener(
    'change',
    () => menu.value && editors[store.selected]?.editor.show(menu.value, false),
  );

  const refresh = (): void => {
    if (store.solver?.name !== 'custom') return;
    const selected = editors[store.selected] ?? new RunEditor(store, store.selected);
    editors[store.selected] = selected;
    selected.refresh();
    const { element, text } = selected.editor;
    if (place.firstChild !== element) place.replaceChildren(element);
    if (menu.value !== text) menu.value = rules.includes(text) ? text : '';
  };
  store.watch(refresh);
  // A rule with a mistake never reaches the store, and its starting point must be on offer again.
  menu.addEventListener('focus', refresh);
  refresh();
  return [h('div', { class: 'control-head' }, h('span', {}, 'Rule'), menu), place];
}
