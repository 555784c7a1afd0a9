/** Links and typed numbers as text, and which settings go with another picture. */
import { describe, expect, test } from 'vitest';
import { pairsOf, queryOf, readNumber } from '../../www/widgets/typed.ts';
import { readLink, toHash } from '../../www/workbench/links/link.ts';
import { carriedOver } from '../../www/workbench/state/carry-over.ts';
import { CATALOGUE, fakeEngine } from './fake-worker.js';
import { ownPicture } from './workbench.js';

async function read(hash) {
  const { engine, workers } = fakeEngine();
  await workers[0].becomeReady();
  return readLink(engine, CATALOGUE, hash);
}

test('an experiment comes back from its link, which names the picture first', async () => {
  const experiment = {
    blur: 'box:9',
    sample: 'camera',
    lambda: '1e+1',
    '2.rule': '# A\neach: xi = xi',
    seed: '3',
  };
  expect(toHash(experiment)).toMatch(/^#sample=camera&seed=3&blur=box:9&/);
  expect(await read(toHash(experiment))).toEqual({ experiment, skipped: [] });
});

test('each bad pair is named and skipped, and the rest applies', async () => {
  expect(await read('#lambda=8&epsilon=-1&__proto__=x&2.lambda=3')).toEqual({
    experiment: { lambda: '8' },
    skipped: [
      'epsilon must be positive.',
      'There is no setting called __proto__.',
      'lambda is shared by all runs of a race, so it takes no number.',
    ],
  });
});

test('the runs of a race close up', async () => {
  expect((await read('#solver=aamm&4.solver=pdhg&4.tau=2')).experiment).toEqual({
    solver: 'aamm',
    '2.solver': 'pdhg',
    '2.tau': '2',
  });
});

test('a link survives chat and mail programs, unless it was cut short', () => {
  for (const link of [
    '#lambda=1e+1&solver=pdhg',
    '#lambda=1e%2B1&amp;solver=pdhg.',
    '#lambda=1e+1&amp;amp;solver=pdhg).',
    '#lambda=1e+1&amp%3Bsolver=pdhg%3E,',
    '#lambda%3D1e%2B1%26solver%3dpdhg',
    '?lambda=1e+1&solver=pdhg%E2%80%9D%20',
    '#lambda=1e+1&&solver=pdhg&.',
  ]) {
    expect(Object.fromEntries(pairsOf(link)), link).toEqual({ lambda: '1e+1', solver: 'pdhg' });
  }
  expect([pairsOf(''), pairsOf('#lambda=3...'), pairsOf('?answers.')]).toEqual([
    [],
    [['lambda', '3...']],
    [['answers', '']],
  ]);
});

test('a rule survives a link, and the sentence around it', () => {
  const rule =
    '# A + B\neach: xi = project((xi + D(f - lambda * Dt(xi)) / (8 * lambda)) / (1 + epsilon / (8 * lambda)))';
  for (const end of ['', '.', ').'])
    expect(pairsOf(`#${queryOf([['2.rule', rule]])}${end}`)).toEqual([['2.rule', rule]]);
  expect(pairsOf('#rule=each:xi=project(xi+D(f))')).toEqual([['rule', 'each:xi=project(xi+D(f))']]);
  expect(pairsOf(queryOf([['rule', '# A & B']]))).toEqual([['rule', '# A ＆ B']]);
});

test('a number is read as people type it, or refused with the reason', () => {
  for (const text of ['-12.5', ' −12,5\u00a0', '–1.25E1', '－１２．５', '-\u0661\u0662\u066b\u06f5'])
    expect(readNumber(text), text).toBe(-12.5);
  for (const text of ['0x10', 'Infinity', '1 000', '1,2,3'])
    expect(readNumber(text)).toContain('not a number');
  expect([readNumber('0,125'), readNumber('1.500')]).toEqual([0.125, 1.5]);
  expect(readNumber('1.500', true)).toContain('Write 1500.');
});

describe('a photo that is opened', () => {
  const sample = { sample: 'camera', noise: '20', seed: '1', zoom: '2', threads: '2' };
  const settings = (experiment, linked, own) => carriedOver(CATALOGUE, { experiment, own }, linked);

  test('is restored afresh, whatever was tried on the picture before', () => {
    expect(settings({ ...sample, lambda: '50' }, {})).toEqual({ mode: 'restore', threads: '2' });
    expect(settings({ missing: '0' }, {}, ownPicture('a'))).toEqual({ mode: 'restore' });
  });

  test('keeps the objective that a link stated, but not the sample’s noise or view', () => {
    expect(settings({ ...sample, lambda: '7' }, { lambda: '6' })).toEqual({
      sample: 'camera',
      lambda: '7',
      threads: '2',
    });
  });

  test('keeps a rule, and not a blur that was only given to a sample', () => {
    expect(settings({ ...sample, solver: 'custom', rule: 'a' }, {})).toMatchObject({ rule: 'a' });
    expect(settings({ ...sample, blur: 'box:9' }, { lambda: '6' })).not.toHaveProperty('blur');
  });
});
