/** These run on Chromium's software adapter, which is good for results and says nothing of speed. */
import {
  exactError,
  expect,
  noisyBlocks,
  openReference,
  references,
  test,
  wholeChromium,
  withPrelude,
} from './site.js';

test.use(await wholeChromium('--enable-unsafe-webgpu'));

const WORKER = /solver-worker/;
const SOLVERS = ['aamm', 'aamm-inexact', 'aadm', 'sor'];
const workerOf = (page) => page.workers().find((worker) => WORKER.test(worker.url()));

test('the shaders reach the exact minimisers', async ({ workbench }) => {
  await workbench.visit('#lambda=0');
  for (const reference of references.filter(
    ({ model, width, height }) => model === 'squares' && width * height > 1,
  )) {
    for (const solver of SOLVERS) {
      const run = await openReference(workbench, reference, `solver=${solver}&backend=gpu&tol=0.06`);
      expect(run.backend, `${reference.name}, ${solver}`).toBe('gpu');
      expect(await exactError(workbench, reference), `${reference.name}, ${solver}`).toBeLessThan(
        run.bound + 0.5 / 257,
      );
    }
  }
});

test('they follow the CPU’s iterates within rounding, in every colour mode', async ({ workbench, page }) => {
  await workbench.visit('#lambda=0');
  await workbench.open(noisyBlocks(67, 50));
  await workbench.unfold('Save and embed');
  await page.getByLabel('Depth').selectOption('16');
  for (const [index, color] of ['luma-chroma', 'coupled', 'per-channel'].entries()) {
    for (const solver of SOLVERS) {
      const on = async (backend) => {
        await workbench.follow(
          `#picture=own&lambda=25&epsilon=${index}&color=${color}&solver=${solver}&iterations=9&backend=${backend}`,
        );
        const run = await workbench.reaches('stopped');
        expect(run).toMatchObject({ backend, iterations: 9 });
        return { bound: run.bound, data: (await workbench.result()).data };
      };
      const [cpu, gpu] = [await on('cpu'), await on('gpu')];
      expect(gpu.bound / cpu.bound).toBeCloseTo(1, 4);
      // One step of 16 bits is 0.004 grey levels.
      expect(
        gpu.data.reduce((most, value, at) => Math.max(most, Math.abs(value - cpu.data[at])), 0),
      ).toBeLessThanOrEqual(1);
    }
  }
});

const keepDevice = () => {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...args) {
    self.device = await requestDevice.apply(this, args);
    return self.device;
  };
};

test('pause, step and a race work, and a device destroyed in mid-run loses nothing', async ({
  workbench,
  page,
  serve,
}) => {
  await workbench.visit('#lambda=0', { url: await serve(withPrelude(WORKER, keepDevice)) });
  await workbench.open(noisyBlocks(96, 64));
  await workbench.follow('#picture=own&lambda=20&backend=gpu&2.solver=aadm&speed=slow');
  await expect(workbench.status).toHaveAttribute('data-iterations', /[2-9]/);
  await workbench.button('Pause').click();
  const paused = await workbench.reaches('paused');
  const shown = await workbench.shown(1);
  await workbench.button('Step').click();
  await expect(workbench.status).toHaveAttribute('data-iterations', String(paused.iterations + 1));
  const stepped = await workbench.reaches('paused');
  expect(stepped.backend).toBe('gpu');
  expect(await workbench.shown(1)).not.toEqual(shown);

  await workerOf(page).evaluate(() => self.device.destroy());
  await workbench.button('Step').click();
  await expect(workbench.status).toContainText('on the CPU, as the GPU was lost');
  expect((await workbench.reaches('paused')).bound).toBeCloseTo(stepped.bound, 3);
  await workbench.button('Slow motion').click();
  await workbench.button('Run').click();
  expect(await workbench.reaches()).toMatchObject({ backend: 'cpu' });
});

const obstacles = {
  'this browser has no WebGPU': () => delete WorkerNavigator.prototype.gpu,
  'past this GPU’s limits': () =>
    Object.defineProperty(GPUSupportedLimits.prototype, 'maxStorageBufferBindingSize', {
      get: () => 1 << 16,
    }),
  'too little memory': () => {
    GPUDevice.prototype.popErrorScope = async () => new GPUOutOfMemoryError('full');
  },
  'failed the CPU’s check': () => {
    const { getMappedRange } = GPUBuffer.prototype;
    // A driver that claims a gap of zero.
    GPUBuffer.prototype.getMappedRange = function () {
      return this.size === 4 ? new ArrayBuffer(4) : getMappedRange.call(this);
    };
  },
};

for (const [reason, prelude] of Object.entries(obstacles)) {
  test(`the run goes on on the CPU, and says “${reason}”`, async ({ workbench, serve }) => {
    const run = await workbench.visit('#sample=chelsea&lambda=6&backend=gpu', {
      url: await serve(withPrelude(WORKER, prelude)),
    });
    expect(run.backend).toBe('cpu');
    expect(run.iterations).toBeGreaterThan(5);
    await expect(workbench.status).toContainText(reason);
  });
}

test('batches grow where reading back waits for a timer, as in Firefox', async ({
  workbench,
  page,
  serve,
}) => {
  const polled = () => {
    const { mapAsync } = GPUBuffer.prototype;
    self.readBacks = 0;
    GPUBuffer.prototype.mapAsync = async function (...args) {
      self.readBacks += Number(this.size === 4);
      await mapAsync.apply(this, args);
      // One early trip just catches the timer, and must not be taken for the rule.
      if (self.readBacks === 2) return;
      await new Promise((resolve) => setTimeout(resolve, Math.ceil(100 - (performance.now() % 100))));
    };
  };
  await workbench.visit('#lambda=0', { url: await serve(withPrelude(WORKER, polled)) });
  await workbench.open(noisyBlocks(40, 40));
  await workbench.follow(
    '#picture=own&lambda=100&epsilon=0&color=coupled&tol=0.15&iterations=96&backend=gpu',
  );
  expect(await workbench.reaches('stopped')).toMatchObject({ backend: 'gpu', iterations: 96 });
  expect(await workerOf(page).evaluate(() => self.readBacks)).toBeLessThan(96 / 2);
});

test('auto stays on the CPU when the browser never names its adapter', async ({ workbench, serve }) => {
  const mute = () => (GPU.prototype.requestAdapter = () => new Promise(() => undefined));
  await workbench.visit('#lambda=2', { url: await serve(withPrelude(WORKER, mute)) });
  expect(await workbench.open(noisyBlocks(1600, 1300))).toMatchObject({ backend: 'cpu', width: 1600 });
});

test('a solver with no shader says so', async ({ workbench }) => {
  expect(await workbench.visit('#sample=chelsea&lambda=6&backend=gpu&solver=pdhg')).toMatchObject({
    backend: 'cpu',
  });
  await expect(workbench.status).toContainText('this solver has no shader');
});

test('auto never loads the GPU’s code for a software adapter, and keeps the CPU when the GPU loses its trial', async ({
  workbench,
  page,
  serve,
}) => {
  const posingAsHardware = () =>
    Object.defineProperty(GPUAdapter.prototype, 'info', { get: () => ({ isFallbackAdapter: false }) });
  for (const [prelude, tried] of [
    [() => undefined, false],
    [posingAsHardware, true],
  ]) {
    const files = withPrelude(WORKER, prelude);
    let loaded = false;
    const url = await serve((request, response) => {
      loaded ||= /gpu-run|trial/.test(request.url);
      files(request, response);
    });
    await workbench.visit('#lambda=2', { url });
    expect(loaded).toBe(false);
    expect(await workbench.open(noisyBlocks(1600, 1300))).toMatchObject({ backend: 'cpu' });
    expect(loaded).toBe(tried);
    await expect(page.locator('#status')).not.toContainText('GPU');
  }
});

test('a visitor can measure the device and copy the table', async ({ page, context, serve }) => {
  test.slow();
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.goto(`${await serve()}speed/`);
  await page.getByRole('button', { name: 'Measure' }).click();
  await page.getByRole('button', { name: 'Copy the table' }).click({ timeout: 300_000 });
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /\| 512 × 512( \| [\d.]+ m?s){3} \|/,
  );
});
