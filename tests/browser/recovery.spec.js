import { expect, noisyBlocks, test, wholeChromium, withPrelude, workersOf } from './site.js';

// In the headless shell, an access out of bounds crashes the page where a browser would trap.
test.use(await wholeChromium());

const LINK = '#sample=chelsea&lambda=9&threads=2';
const WORKER = /solver-worker/;

const startFaults = {
  'no SharedArrayBuffer': [WORKER, () => delete self.SharedArrayBuffer],
  'no nested workers': [WORKER, () => delete self.Worker],
  'a pool whose start throws': [
    WORKER,
    () => {
      self.Worker = class {
        constructor() {
          throw new Error('no threads');
        }
      };
    },
  ],
  'a pool thread that throws': [
    /workerHelpers/,
    () => {
      throw new Error('no threads');
    },
  ],
  'a pool whose start hangs': [
    /workerHelpers/,
    () => {
      self.postMessage = () => undefined;
    },
  ],
  'shared memory refused': [
    WORKER,
    () => {
      WebAssembly.Memory = class {
        constructor() {
          throw new RangeError('no memory');
        }
      };
    },
  ],
};

for (const [fault, [script, prelude]] of Object.entries(startFaults)) {
  test(`with ${fault} it falls back to one thread, and says so quietly`, { tag: '@throws' }, async ({
    workbench,
    serve,
  }) => {
    expect(await workbench.visit(LINK, { url: await serve(withPrelude(script, prelude)) })).toMatchObject({
      threads: 1,
    });
    await expect(workbench.status).toContainText('one thread, as');
    await expect(workbench.alert).toHaveCount(0);
  });
}

/** Makes the worker's next slice of solving run `self.fault` first, and its next check `self.callFault`, on the real instance. */
function interceptSolver() {
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = async (...args) => {
    const { module, instance } = await instantiate(...args);
    const exports = { ...instance.exports };
    exports.runhandle_solve = (...args) => {
      self.fault?.(instance.exports);
      return instance.exports.runhandle_solve(...args);
    };
    exports.checkSetting = (...args) => {
      self.callFault?.(instance.exports);
      return instance.exports.checkSetting(...args);
    };
    return { module, instance: { exports } };
  };
}

const faults = {
  'a panic in the worker': 'wasm.causeFault(0, 0)',
  'a trap in the worker': 'wasm.causeFault(0, 1)',
  'a panic in a pool thread': 'wasm.causeFault(1, 0)',
  'a trap in a pool thread': 'wasm.causeFault(1, 1)',
  'a failed memory growth': 'wasm.__wbindgen_malloc(2 ** 31 - 8, 1); wasm.__wbindgen_malloc(2 ** 31 - 8, 1)',
  'a silent hang': 'for (;;);',
};

for (const [fault, code] of Object.entries(faults)) {
  test(`after ${fault} the engine restarts, with the picture and settings`, { tag: '@throws' }, async ({
    workbench,
    page,
    serve,
  }) => {
    await workbench.visit(LINK, { url: await serve(withPrelude(WORKER, interceptSolver)) });
    const before = await workbench.open(noisyBlocks(300, 200));
    const shown = await workbench.shown();
    await page
      .workers()
      .find((worker) => WORKER.test(worker.url()))
      .evaluate(`self.fault = (wasm) => { ${code} }; 0`);
    await workbench.button('Restart').click();
    await expect(page.locator('#notices')).toContainText(
      fault.includes('hang') ? 'stopped answering' : /restarted \((?!it stopped)/,
    );
    expect(await workbench.reaches()).toMatchObject({
      width: 300,
      threads: 2,
      iterations: before.iterations,
      bound: before.bound,
    });
    expect(await workbench.shown()).toEqual(shown);
  });
}

test('a download outlasts a worker that traps as it writes the file', { tag: '@throws' }, async ({
  workbench,
  page,
}) => {
  const started = workersOf(page);
  await workbench.visit(`${LINK}&shrink=4`);
  await started[0].evaluate(() => {
    self.Blob = class {
      constructor() {
        throw new WebAssembly.RuntimeError('a trap');
      }
    };
  });
  const { bytes } = await workbench.save();
  expect(started).toHaveLength(2);
  await workbench.visit(`${LINK}&shrink=4`);
  expect(bytes.equals((await workbench.save()).bytes)).toBe(true);
});

test('a call that traps restarts the engine, and is answered by the next worker', { tag: '@throws' }, async ({
  workbench,
  page,
  serve,
}) => {
  const started = workersOf(page);
  await workbench.visit(LINK, { url: await serve(withPrelude(WORKER, interceptSolver)) });
  await started[0].evaluate(() => {
    self.callFault = (wasm) => wasm.causeFault(0, 1);
  });
  await workbench.type('Strength', '7');
  await expect(page.locator('#notices')).toContainText('restarted (RuntimeError');
  await expect(page).toHaveURL(/lambda=7/);
  expect(started).toHaveLength(2);
});

test('a trap out of bounds, as Safari 26.2 has once threads grow the memory, drops to one thread at once', {
  tag: '@throws',
}, async ({ workbench, page, serve }) => {
  const started = workersOf(page);
  const outOfBounds = (wasm) => wasm.runhandle_ended(2 ** 32 - 64);
  const prelude = `() => {
    (${interceptSolver})();
    self.fault = (wasm) => wasm.memory.buffer instanceof SharedArrayBuffer && (${outOfBounds})(wasm);
  }`;
  expect(await workbench.visit(LINK, { url: await serve(withPrelude(WORKER, prelude)) })).toMatchObject({
    threads: 1,
  });
  await expect(workbench.status).toContainText('lost track of their memory');
  expect(started).toHaveLength(2);
});

test('a restart brings the pool’s threads out of their wait, where WebKit could not terminate them', {
  tag: '@throws',
}, async ({ workbench, page, serve }) => {
  await page.addInitScript(() => (Worker.prototype.terminate = () => undefined));
  const [solvers, helpers] = [workersOf(page), workersOf(page, /workerHelpers/)];
  await workbench.visit(LINK, { url: await serve(withPrelude(WORKER, interceptSolver)) });
  const pool = [...helpers];
  expect(pool.length).toBeGreaterThan(0);
  await solvers[0].evaluate(() => {
    self.fault = () => {
      throw new Error('a fault');
    };
  });
  await workbench.button('Restart').click();
  await expect(page.locator('#notices')).toContainText('restarted');
  // A timer fires only in a thread that is back in its event loop.
  for (const helper of pool)
    expect(await helper.evaluate(() => new Promise((resolve) => setTimeout(resolve, 0, 'free')))).toBe(
      'free',
    );
});

test('an engine that always fails is given up, and does not loop', { tag: '@throws' }, async ({
  workbench,
  page,
  serve,
}) => {
  await page.clock.install();
  await page.addInitScript(() => {
    window.workersStarted = 0;
    window.Worker = class extends Worker {
      number = ++window.workersStarted;
    };
  });
  const prelude = `() => { (${interceptSolver})(); self.fault = (wasm) => wasm.causeFault(0, 1); }`;
  await workbench.visit(LINK, { url: await serve(withPrelude(WORKER, prelude)), state: 'error' });
  await expect(workbench.status).toContainText('keeps failing');
  // Longer than any of the watchdog's limits.
  await page.clock.runFor(200_000);
  await workbench.button('Restart').click();
  expect(await page.evaluate(() => workersStarted)).toBe(3);
  await expect(workbench.status).toContainText('keeps failing');
});

test('a browser with no WebAssembly SIMD gets a plain explanation', async ({ workbench, page }) => {
  await page.addInitScript(() => {
    WebAssembly.validate = (bytes) => !bytes.includes(253);
  });
  await workbench.visit('', { state: 'error' });
  await expect(workbench.status).toContainText('no WebAssembly SIMD');
});

test('after 500 slider changes and 50 pictures the last setting is on show, and memory has stopped growing', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=9');
  const memory = [];
  for (let picture = 0; picture < 50; picture++) {
    const width = 500 + (picture % 5) * 20;
    await workbench.choose(noisyBlocks(width, 400));
    await expect(workbench.status).toHaveAttribute('data-width', String(width));
    await workbench.slider('Strength').evaluate(async (slider) => {
      for (let move = 0; move < 10; move++) {
        slider.value = 90 - 5 * move;
        slider.dispatchEvent(new Event('input'));
        await new Promise((resolve) => setTimeout(resolve, 2));
      }
      slider.dispatchEvent(new Event('change'));
    });
    memory.push(Number(await page.locator('#engine').getAttribute('data-memory')));
  }
  await workbench.reaches();
  expect(memory.at(-1)).toBeLessThanOrEqual(memory[24]);
  await expect(workbench.box('Strength')).toHaveValue('5.06');
  const shown = await workbench.shown();
  await workbench.button('Restart').click();
  await expect(workbench.status).toContainText('cold start');
  await workbench.reaches();
  expect(
    Math.max(...(await workbench.shown()).map((value, index) => Math.abs(value - shown[index]))),
  ).toBeLessThanOrEqual(1);
});
