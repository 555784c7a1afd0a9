/** The npm package, packed and installed outside the checkout: in Node, in Vite and in a plain page. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { build, createServer } from 'vite';
import { staticFiles } from '../../tools/lib/server.js';
import { windows } from '../../tools/lib/shell.js';
import { expect, noisyBlocks, overrelax, references, root, test } from './site.js';

const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
const manual = readFileSync(join(root, 'docs/javascript.md'), 'utf8');
const example = (language) => manual.match(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``))[1];

// They share one installation, and write to it.
test.describe.configure({ mode: 'default' });

let project;
let library;
const inProject = (program, ...args) =>
  execFileSync(program, args, { cwd: project, encoding: 'utf8', shell: windows, timeout: 15_000 });
const write = (name, text) => writeFileSync(join(project, name), text);

test.beforeAll(async () => {
  project = mkdtempSync(join(tmpdir(), 'overrelax-'));
  write('package.json', '{ "type": "module" }');
  const packing = ['pack', '--silent', '--ignore-scripts', `--pack-destination=${project}`];
  const file = execFileSync('npm', packing, { cwd: root, encoding: 'utf8', shell: windows }).trim();
  inProject('npm', 'install', '--offline', '--silent', '--no-audit', `./${file}`);
  write('entry.js', "export * from 'overrelax';");
  library = await import(pathToFileURL(join(project, 'entry.js')));
});

test.afterAll(() => rmSync(project, { recursive: true }));

const grey = (side) => ({
  data: Uint8Array.from({ length: side * side }, (_, at) => (at * at * 7919) % 97),
  width: side,
  height: side,
});

test('the manual’s example runs in Node, which then exits, and the command is there too', () => {
  write('example.js', example('js'));
  expect(inProject(process.execPath, 'example.js')).toMatch(/^converged within 0\.0\d+ grey levels/);
  expect(inProject(join('node_modules', '.bin', 'overrelax-lab'), '--help')).toContain(
    'Usage: overrelax-lab',
  );
  expect(Object.keys(library)).toEqual(['denoise', 'restore']);
});

test('importing starts no worker, compiles nothing and sets no global', () => {
  write(
    'import.js',
    `const before = Reflect.ownKeys(globalThis).length;
    process.on('worker', () => console.log('a worker'));
    WebAssembly.compile = () => console.log('compiled');
    await import('overrelax');
    console.log(String(Reflect.ownKeys(globalThis).length - before));`,
  );
  expect(inProject(process.execPath, 'import.js')).toBe('0\n');
});

test('its types accept a right call, and refuse a wrong one', () => {
  write(
    'typed.ts',
    `import { denoise, restore } from 'overrelax';
    export const same: ImageData = (await restore(new ImageData(4, 4), { texture: 0.5, noiseKind: 'shot' })).picture;
    // @ts-expect-error
    await denoise({ data: [1], width: 1, height: 1 });
    // @ts-expect-error
    await denoise(same, { lambda: 'strong' });`,
  );
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  expect(inProject(process.execPath, tsc, '--strict', '--noEmit', '--module', 'nodenext', 'typed.ts')).toBe(
    '',
  );
});

test('floats meet the exact minimisers within the bound', async () => {
  expect(references.length).toBeGreaterThan(5);
  for (const { width, height, channels, input, solution, model, coupled, lambda, epsilon } of references) {
    const noisy = { data: Float64Array.from(input, (level) => level / 255), width, height, channels };
    const color = channels > 1 && coupled ? 'coupled' : 'per-channel';
    const { picture, status, bound } = await library.denoise(noisy, { model, color, lambda, epsilon });
    const errors = solution.map((exact, at) => 255 * picture.data[at] - exact);
    expect(status).toBe('converged');
    expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThanOrEqual(bound + 1e-4);
  }
});

test('it gives the command’s pixels and figures, watched or not, in tiles too', async () => {
  const [input, output] = ['noisy.png', 'clean.png'].map((name) => join(project, name));
  const file = noisyBlocks(200, 150, (x) => (x < 9 ? 0 : 255));
  writeFileSync(input, file);
  for (const [name, settings] of [
    ['denoise', { lambda: 12 }],
    ['denoise', { lambda: 6, memory: 0.5 }],
    ['denoise', { lambda: 12, backend: 'gpu' }],
    ['restore', { colorStrength: 3 }],
  ]) {
    const flags = Object.entries(settings).map((pair) => `--${pair.join('=').replace('Str', '-str')}`);
    const mode = name === 'restore' ? ['--mode=restore'] : [];
    const json = JSON.parse(overrelax(input, '-o', output, '--json', ...mode, ...flags));
    const seen = [];
    const onProgress = ({ picture }) => seen.push(picture());
    const result = await library[name](PNG.sync.read(file), { ...settings, onProgress });
    const fields =
      'status iterations bound energy lambda epsilon mode solver model color blur missing warnings';
    for (const field of fields.split(' ')) expect(result[field], field).toEqual(json[field]);
    expect(result.warnings.join().includes('ran on the CPU')).toBe('backend' in settings);
    expect(result.findings?.sigma).toBe(json.findings?.sigma);
    expect(PNG.sync.read(readFileSync(output)).data.equals(result.picture.data)).toBe(true);
    expect(await seen.at(-1)).toEqual(result.picture);
    expect(await seen[0]).not.toEqual(result.picture);
  }
});

test('a strength map gives the command’s pixels, and a bad one is named', async () => {
  const [input, map, output] = ['noisy.png', 'map.png', 'clean.png'].map((name) => join(project, name));
  const file = noisyBlocks(60, 40);
  const noisy = PNG.sync.read(file);
  const levels = Uint8Array.from({ length: 60 * 40 }, (_, at) => Math.max(0, 5 * (at % 60) - 50));
  const canvas = new PNG({ width: 60, height: 40 });
  for (const [at, level] of levels.entries()) canvas.data.set([level, level, level, 255], 4 * at);
  writeFileSync(input, file);
  writeFileSync(map, PNG.sync.write(canvas));
  for (const model of ['squares', 'isotropic', 'anisotropic']) {
    overrelax(input, '-o', output, '--lambda=20', `--model=${model}`, '--strength-map', map);
    for (const given of [{ strengthMap: canvas }, { 'strength-map': levels }]) {
      const { picture } = await library.denoise(noisy, { lambda: 20, model, ...given });
      expect(PNG.sync.read(readFileSync(output)).data.equals(picture.data)).toBe(true);
    }
  }
  for (const [strengthMap, words] of [
    [grey(8), 'The strength map is 8 pixels wide'],
    [noisy, 'must be grey'],
    [new Float32Array(60 * 40).fill(-1), 'holds -1'],
    [levels.subarray(1), 'strengthMap.data has 2399 samples'],
    ['map.png', 'The strengthMap must be'],
  ])
    await expect(library.denoise(noisy, { strengthMap })).rejects.toThrow(words);
});

// Add to these lists, and never take from them.
test('the result and the progress have every promised field', async () => {
  let progress;
  const result = await library.restore(grey(40), { onProgress: (latest) => (progress = latest) });
  for (const [holder, fields] of [
    [result, 'picture status bound claim iterations ms lambda epsilon mode solver model color blur'],
    [result, 'missing threads findings curve notes warnings energy'],
    [result.findings, 'specks kind sigma color colorStrength grain blocks'],
    [result.curve[0], 'iteration ms bound'],
    [progress, 'iteration ms bound fraction picture'],
  ]) {
    for (const field of fields.split(' ')) expect(holder[field], field).toBeDefined();
  }
});

test('each type comes back as it went in, with its holes', async () => {
  for (const [Samples, full, hole] of [
    [Uint8ClampedArray, 255, 255],
    [Uint16Array, 65535, 65535],
    [Float32Array, 1, Number.NaN],
  ]) {
    const data = Samples.of(9, 0, (100 * full) / 255, hole).subarray(1);
    const settings = { lambda: 10, epsilon: 0, model: 'anisotropic', missing: hole || undefined };
    const { picture, missing } = await library.denoise({ data, width: 3, height: 1 }, settings);
    expect(picture.data).toBeInstanceOf(Samples);
    expect([missing, picture.data[2]]).toEqual([1, hole]);
    for (const [at, level] of [10, 90].entries())
      expect((255 * picture.data[at]) / full).toBeCloseTo(level, 3);
  }
});

test('an abort or a throwing callback ends one call, and spares the others', async () => {
  const endless = { tol: 0, iterations: 1e6, lambda: 50, epsilon: 0 };
  const [running, queued] = [new AbortController(), new AbortController()];
  let stale;
  const onProgress = (progress) => {
    stale ??= progress;
    if (progress.iteration > 0) for (const each of [queued, running]) each.abort('enough');
  };
  const outcomes = await Promise.allSettled([
    library.denoise(grey(200), { ...endless, signal: running.signal, onProgress }),
    library.denoise(grey(200), { ...endless, signal: queued.signal }),
    library.denoise(grey(200), { ...endless, signal: AbortSignal.abort('never') }),
    library.denoise(grey(200), { ...endless, onProgress: () => JSON.parse('') }),
    library.denoise(grey(20)),
  ]);
  expect(outcomes.map(({ reason, value }) => value?.status ?? reason.name ?? reason)).toEqual([
    'enough',
    'enough',
    'never',
    'SyntaxError',
    'converged',
  ]);
  await expect(stale.picture()).rejects.toThrow('moved on');
});

test('bad input rejects with the usual error, and its cause', async () => {
  for (const [picture, settings, name, cause] of [
    [null, {}, 'TypeError', 'not Null'],
    [{ ...grey(2), data: [1, 2, 3, 4] }, {}, 'TypeError', 'not Array'],
    [{ ...grey(2), width: '2' }, {}, 'TypeError', 'width must be a number'],
    [{ ...grey(2), height: 0 }, {}, 'RangeError', 'height must be a whole number'],
    [{ ...grey(2), channels: 3 }, {}, 'RangeError', '4 samples for 2 × 2 × 3'],
    [{ ...grey(2), data: new Float32Array(4).fill(Number.NaN) }, {}, 'RangeError', 'no valid sample'],
    [grey(2), 20, 'TypeError', 'must be an object'],
    [grey(2), { lambda: [1] }, 'TypeError', 'lambda must be a number'],
    [grey(2), { lambda: -1 }, 'RangeError', 'lambda'],
    [grey(2), { lamda: 1 }, 'RangeError', 'no setting called'],
    [grey(2), { solver: 'aamm', model: 'isotropic' }, 'RangeError', 'aamm'],
    [grey(2), { signal: true }, 'TypeError', 'AbortSignal'],
  ]) {
    const error = await library.restore(picture, settings).catch((error) => error);
    expect([error.name, error.message]).toEqual([name, expect.stringContaining(cause)]);
  }
});

/** The manual's page has drawn its result once the canvas is opaque, and the noise has gone if it is nearly flat. */
async function expectCleanCanvas(page) {
  const greens = () =>
    page.locator('canvas').evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, 96, 64);
      return [...data].filter((level, at) => at % 4 === 1 && Math.abs(level - 125) < 10).length;
    });
  await expect.poll(greens).toBeGreaterThan(0.95 * 96 * 64);
}

test('a plain page takes threads where it is isolated, and the library from another origin', async ({
  page,
  serve,
}) => {
  write('index.html', example('html'));
  const elsewhere = await serve(staticFiles(project, { 'Access-Control-Allow-Origin': '*' }));
  for (const headers of [ISOLATED, {}]) {
    await page.goto(await serve(staticFiles(project, headers)));
    await expectCleanCanvas(page);
    const [threads, cores] = await page.evaluate(async (address) => {
      const { denoise } = await import(address);
      return [(await denoise(new ImageData(8, 8))).threads, Math.min(navigator.hardwareConcurrency, 16)];
    }, `${elsewhere}node_modules/overrelax/lib/overrelax.js`);
    expect(threads).toBe(headers === ISOLATED ? cores : 1);
  }
});

test('a Vite project needs no set-up, served or built', async ({ page, serve }) => {
  write('index.html', example('html').replace('./node_modules/overrelax/lib/overrelax.js', 'overrelax'));
  const config = { root: project, configFile: false, logLevel: 'error' };
  const server = await createServer({ ...config, server: { host: '127.0.0.1', port: 0, headers: ISOLATED } });
  try {
    await page.goto((await server.listen()).resolvedUrls.local[0]);
    await expectCleanCanvas(page);
  } finally {
    await page.goto('about:blank');
    await server.close();
  }
  await build(config);
  await page.goto(await serve(staticFiles(join(project, 'dist'), ISOLATED)));
  await expectCleanCanvas(page);
});
