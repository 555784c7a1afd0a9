/** The settings that are folded away. */
import { Choice } from '../../widgets/choice.ts';
import { h, setAttributes, setText } from '../../widgets/dom.ts';
import { count } from '../../widgets/format.ts';
import { quoted } from '../../widgets/notices.ts';
import { SAMPLES, type SampleName } from '../../widgets/samples.ts';
import type { Store } from '../state/store.ts';
import { type Field, field, fieldsFor, fold, settingSlider } from './fields.ts';

export function pictureFold(store: Store): HTMLElement {
  const names = Object.entries(SAMPLES).map(([name, { title }]): [string, string] => [name, title]);
  const samples = new Choice('Sample', names, (sample) => store.openSample({ sample }));
  const noise = settingSlider(
    store,
    'noise',
    { label: 'Added noise', symbol: 'σ', least: 0, most: 60, whole: true },
    0,
  );
  const about = h('p', { class: 'hint' });
  store.watch(() => {
    const { own } = store.choices;
    const { sample } = store.experiment;
    samples.set(sample);
    if (!store.snapshot || store.busy) return;
    const { width, height, depth, channels, hasAlpha, notes } = store.snapshot.picture;
    const found = store.run?.report.notes.map(({ text }) => text) ?? [];
    const kind = `${depth === 'float' ? 'float' : `${depth}-bit`} ${channels === 1 ? 'grey' : 'colour'}${hasAlpha ? ' with alpha' : ''}`;
    const origin = own ? quoted(own.name) : `Photo: ${SAMPLES[sample as SampleName].credit}`;
    setText(about, [`${origin}. ${width} × ${height}, ${kind}.`, ...(own ? notes : []), ...found].join(' '));
  });
  return fold(
    'Picture and noise',
    samples.element,
    about,
    ...fieldsFor(store, ['missing']),
    noise.element,
    ...fieldsFor(store, ['seed']),
  );
}

export function restoringFold(store: Store): HTMLElement {
  const texture = settingSlider(store, 'texture', { label: 'Texture', least: 0, most: 1, digits: 2 });
  store.watch(() => texture.disable(store.problem.isPointwise ? undefined : 'Not used with a blur.'));
  return fold(
    'Restoring',
    ...fieldsFor(store, ['mode']),
    h(
      'p',
      { class: 'hint' },
      'restore examines the noise and makes the best picture that it can. exact gives the minimiser alone.',
    ),
    texture.element,
    ...fieldsFor(store, ['specks', 'noise-kind', 'color-strength']),
  );
}

export function problemFold(store: Store): HTMLElement {
  const about = h('p', { class: 'hint', id: 'engine' });
  store.watch(() => {
    const { threads = 1, fallback } = store.engine.info ?? {};
    const { memoryBytes = 0, helperTasks, serial = 0 } = store.snapshot ?? {};
    const why = fallback ? `, because ${fallback}` : '';
    setText(
      about,
      `The engine has ${count(threads, 'thread')}${why}. It holds ${Math.round(memoryBytes / 1e6)} MB.`,
    );
    setAttributes(about, {
      'data-memory': memoryBytes,
      'data-helper-tasks': helperTasks,
      'data-job': serial,
    });
  });
  return fold(
    'Model and stopping',
    ...fieldsFor(store, ['model', 'color', 'tol', 'iterations', 'threads', 'backend', 'memory']),
    about,
    h(
      'p',
      { class: 'hint' },
      h('a', { href: './speed/' }, 'Measure this device'),
      ' · ',
      h('a', { href: './licenses.txt' }, 'Credits and licences'),
    ),
  );
}

export function solverFold(store: Store): HTMLElement {
  const list = h('div', { class: 'fold-body' });
  const source = h('p', { class: 'hint' });
  let shown: { name?: string; fields: Field[] } = { fields: [] };
  store.watch(() => {
    const { solver } = store;
    if (solver?.name !== shown.name) {
      const parameters = solver?.parameters.filter(({ name }) => !['inner', 'rule'].includes(name)) ?? [];
      shown = { name: solver?.name, fields: parameters.map((parameter) => field(store, parameter)) };
      const explained = shown.fields.map(({ element }, index) =>
        h('div', {}, element, h('p', { class: 'hint' }, parameters[index]?.help)),
      );
      list.replaceChildren(...explained);
      setText(source, solver ? `Source: ${solver.source}.` : '');
    }
    for (const { refresh } of shown.fields) refresh();
  });
  return fold('Momentum and steps', list, source);
}
