import axe from 'axe-core';
import { expect, noisyBlocks, test } from './site.js';

const LINK = '#sample=chelsea&lambda=6';

async function violationsOf(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  return violations.map(({ id, impact, nodes }) => `${impact} ${id}: ${nodes.map(({ html }) => html)}`);
}

/** Two photos and a bad file, so that all of the Photo tab is there. */
async function openRoll(page) {
  const files = [noisyBlocks(64, 48), noisyBlocks(48, 64), Buffer.from('a shopping list')];
  await page
    .locator('#file')
    .setInputFiles(files.map((buffer, index) => ({ name: `${index}.png`, mimeType: 'image/png', buffer })));
  await expect(page.locator('.batch')).toContainText('2 of 3 ready, 1 left out');
}

const controlsOf = (page) =>
  page
    .locator('a, button, input, select, textarea, summary, [role=slider], .viewer')
    .locator('visible=true')
    .and(page.locator(':not(:disabled)'));

async function expectAllReached(page) {
  const controls = controlsOf(page);
  await page.evaluate(() =>
    addEventListener('focusin', ({ target }) => target.setAttribute('data-reached', '')),
  );
  // One more takes the focus through the browser's own controls, and one leaves where it began.
  for (let presses = (await controls.count()) + 1; presses >= 0; presses--) await page.keyboard.press('Tab');
  await expect(controls.and(page.locator(':not([data-reached])'))).toHaveCount(0, { timeout: 1000 });
}

for (const colorScheme of ['light', 'dark']) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ workbench, page }) => {
    await page.emulateMedia({ colorScheme });
    for (const link of [`${LINK}&nonsense=1`, `${LINK}&2.solver=pdhg&2.theta=0&iterations=60`]) {
      await workbench.visit(link);
      for (const summary of await page.locator('summary').all()) await summary.click();
      expect((await violationsOf(page)).filter((line) => /^(serious|critical)/.test(line))).toEqual([]);
    }
    await workbench.tab('Photo').click();
    await openRoll(page);
    expect(await violationsOf(page)).toEqual([]);
  });
}

test('the picture and the four controls are in view from a phone to a projector', async ({
  workbench,
  page,
}) => {
  await workbench.visit(LINK);
  for (const [width, height] of [
    [360, 640],
    [390, 844],
    [844, 390],
    [768, 1024],
    [1024, 600],
    [1920, 1080],
    [3840, 2160],
  ]) {
    await page.setViewportSize({ width, height });
    const controls = [
      ...['Strength', 'Softness', 'Inner steps'].map((name) => workbench.slider(name)),
      page.getByLabel('Solver', { exact: true }),
    ];
    for (const part of [...controls, workbench.button('Download'), page.locator('.viewer')])
      await expect(part, `${width}`).toBeInViewport({ ratio: 0.99, timeout: 2000 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
});

test('the keyboard reaches every control, and zooms and pans', async ({ workbench, page }) => {
  await workbench.visit(LINK);
  await page.locator('details').evaluateAll((folds) => folds.map((fold) => fold.setAttribute('open', '')));
  await expectAllReached(page);

  for (const key of ['+', '+', 'ArrowRight']) await page.locator('.viewer').press(key);
  await expect(page).toHaveURL(/zoom=[\d.]+&x=23\d/);
  await page.locator('.viewer').press('0');
  await expect(page).not.toHaveURL(/zoom/);

  await workbench.tab('Solver').press('ArrowLeft');
  await expect(workbench.tab('Photo')).toBeFocused();
  await openRoll(page);
  await expectAllReached(page);
});

test.describe('by touch', () => {
  test.use({ hasTouch: true, isMobile: true, viewport: { width: 390, height: 800 } });

  test('at 360 px every control is 44 px, and is in view with the picture, and with the curve in the Solver tab', async ({
    workbench,
    page,
  }) => {
    await page.setViewportSize({ width: 360, height: 640 });
    const faults = (companions) =>
      controlsOf(page).evaluateAll((controls, companions) => {
        const isInSight = (element) => {
          const { x, y, width, height } = element.getBoundingClientRect();
          return [y + 2, y + height - 2].every((at) =>
            element.contains(document.elementFromPoint(x + width / 2, at)),
          );
        };
        return controls.flatMap((control) => {
          control.focus();
          // A checkbox and the file chooser are touched by their labels.
          const target = control.matches('[type=file], .field [type=checkbox]') ? control.labels[0] : control;
          const { width, height } = target.getBoundingClientRect();
          const hidden = [target, ...companions.map((selector) => document.querySelector(selector))].filter(
            (part) => !isInSight(part),
          );
          const isSmall = Math.min(width, height) < 43.9;
          return isSmall || hidden.length > 0
            ? `${control.outerHTML}: ${width} × ${height}, hides ${hidden.map(({ className }) => className)}`
            : [];
        });
      }, companions);
    await workbench.visit('#sample=chelsea&shrink=4');
    await expect(workbench.slider('Inner steps')).toBeInViewport({ ratio: 0.99 });
    await page.locator('details').evaluateAll((folds) => folds.map((fold) => fold.setAttribute('open', '')));
    expect(await faults(['.screen', '.chart'])).toEqual([]);
    await openRoll(page);
    expect(await faults(['.screen'])).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test('a drag moves the wipe, and a pinch zooms', async ({ workbench, page, context }) => {
    await workbench.visit(LINK);
    const devtools = await context.newCDPSession(page);
    const stroke = async (...stages) => {
      for (const [index, xs] of [...stages, []].entries()) {
        const type = index === 0 ? 'touchStart' : xs.length > 0 ? 'touchMove' : 'touchEnd';
        await devtools.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: xs.map((x, id) => ({ x, y: 170, id })),
        });
      }
    };
    await stroke([195], [230], [290]);
    await expect(page).toHaveURL(/wipe=0\.7/);
    await stroke([100, 160], [80, 180], [40, 220]);
    await expect(page).toHaveURL(/zoom=2/);
  });
});

test('the status is announced when a run ends, and not at every frame', async ({ workbench, page }) => {
  // From the start, since a busy machine may let the run end before the test can look.
  await page.addInitScript(() => {
    window.announced = new Set();
    const spoken = () =>
      [...(document.querySelector('#status:not([data-state=loading])')?.children ?? [])]
        .filter((part) => !part.ariaHidden)
        .map((part) => part.textContent)
        .join('');
    new MutationObserver(() => window.announced.add(spoken())).observe(document, {
      subtree: true,
      childList: true,
    });
  });
  const { iterations } = await workbench.visit('#sample=chelsea&lambda=5&epsilon=1&speed=slow');
  expect(iterations).toBeGreaterThan(3);
  expect(await page.evaluate(() => [...window.announced].filter(Boolean))).toEqual([
    expect.stringMatching(/^Within 0.1/),
  ]);
});

test('with reduced motion the first run is not paced', async ({ workbench, page }) => {
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.pace) window.paced = message.pace.perSecond !== undefined;
      post.call(this, message);
    };
  });
  for (const [reducedMotion, paced] of [
    ['no-preference', true],
    ['reduce', false],
  ]) {
    await page.emulateMedia({ reducedMotion });
    await workbench.visit();
    expect(await page.evaluate(() => window.paced)).toBe(paced);
  }
});
