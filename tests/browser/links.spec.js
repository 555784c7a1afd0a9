import { readFileSync } from 'node:fs';
import { expect, noisyBlocks, test, Workbench } from './site.js';

// These must open for ever. Add to the file, and never change or remove an entry.
for (const { link, state, width, psnr, shows } of JSON.parse(
  readFileSync(new URL('links.json', import.meta.url), 'utf8'),
)) {
  test(`the stored link ${link} still opens`, async ({ workbench, page }) => {
    expect(await workbench.visit(link, { state })).toMatchObject({ width });
    await expect(workbench.alert).toHaveCount(0);
    if (psnr) await expect(workbench.status).toContainText(`PSNR ${psnr} dB`);
    for (const text of shows) await expect(page.locator('main')).toContainText(text);
    expect(page.url().split('#')[1].split('&')).toEqual(expect.arrayContaining(link.slice(1).split('&')));
  });
}

test('the address holds the whole experiment, and opening it gives the same run and view', async ({
  workbench,
  page,
}) => {
  await workbench.visit();
  await workbench.unfold('Picture and noise');
  await workbench.button('Cat').click();
  await workbench.type('Added noise', '12');
  await workbench.type('Seed', '7');
  await workbench.button('Race another').click();
  await expect(page.locator('.pane')).toHaveCount(2);
  await workbench.reaches();
  for (const name of ['Edit run A', 'Removed', 'Zoom in', 'Time']) await workbench.button(name).click();
  await expect(page).toHaveURL(/#sample=chelsea&noise=12&seed=7&.*2\.solver=dual-fista.*axis=time/);
  const seen = async () => {
    const { ms: _, ...run } = await workbench.reaches();
    return [
      run,
      await workbench.shown(1),
      await page
        .locator('.result canvas')
        .first()
        .boundingBox()
        .then((box) => Math.round(box.width)),
    ];
  };
  const sent = await seen();
  await workbench.visit(new URL(page.url()).hash);
  expect(await seen()).toEqual(sent);
});

test('Back undoes one step, a whole drag being one, and Forward finds the user’s picture again', async ({
  workbench,
  page,
}) => {
  await workbench.visit('#lambda=10');
  const { x, y, width, height } = await workbench.slider('Strength').boundingBox();
  await page.mouse.move(x + width / 3, y + height / 2);
  await page.mouse.down();
  for (const share of [0.4, 0.45, 0.5]) {
    await page.mouse.move(x + share * width, y + height / 2);
    await workbench.reaches();
  }
  await page.mouse.up();
  await expect(page).toHaveURL(/lambda=25/);
  await workbench.open(noisyBlocks(40, 40));
  await page.goBack();
  await expect(workbench.status).toHaveAttribute('data-width', '512');
  await page.goBack();
  await expect(workbench.box('Strength')).toHaveValue('10');
  await page.goForward();
  await page.goForward();
  await expect(workbench.status).toHaveAttribute('data-width', '40');
});

test('both ends are told that a user’s own picture is not in the link', async ({
  workbench,
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await workbench.visit('#lambda=7');
  await workbench.open(noisyBlocks(40, 40), 'private.png');
  await workbench.button('Copy link').click();
  await expect(page.locator('#notices')).toContainText('Your own picture is not in it');
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(link).not.toContain('private');
  await workbench.visit(new URL(link).hash);
  await expect(page.locator('#notices')).toContainText('not in the link');
  await expect(workbench.box('Strength')).toHaveValue('7');
});

test('bad values are named and skipped, as text, and the rest applies', async ({ workbench, page }) => {
  const markup = encodeURIComponent('<img src=x onerror=alert(1)>');
  await workbench.visit(
    `#lambda=8&epsilon=-1&${markup}=1&sample=${markup}&threads=1e9&__proto__=x&2.lambda=3`,
  );
  for (const text of [
    'epsilon must be',
    'no setting called “<img src=x',
    'sample must be',
    'threads must be',
    'shared by all runs',
  ]) {
    await expect(workbench.alert).toContainText(text);
  }
  await expect(page.locator('#notices img')).toHaveCount(0);
  await expect(workbench.box('Strength')).toHaveValue('8');
});

test('a lesson’s number box reads what people type, or says why not', async ({ page, site }) => {
  await page.goto(`${site}learn/zigzag.html?figure=regimes&amp;momentum=0,25).`);
  const box = page.getByRole('textbox', { name: 'Momentum' });
  await expect(box).toHaveValue('0.25');
  await box.fill('1,000');
  await box.press('Enter');
  await expect(page.getByRole('alert')).toContainText('Write 1000 or 1.000.');
  await expect(box).toHaveValue('0.25');
});

test('a link with settings that clash shows the nearest that work', async ({ workbench }) => {
  await workbench.visit('#lambda=8&solver=primal-fista&epsilon=0');
  await expect(workbench.alert).toContainText('needs ε > 0');
  await expect(workbench.box('Softness')).toHaveValue('1');
});

test('extreme values leave the page in the user’s hands', async ({ workbench }) => {
  const runs = ['', '2.', '3.', '4.'].map((prefix) => `${prefix}solver=aadm&${prefix}inner=100`).join('&');
  await workbench.visit(
    `#sample=chelsea&lambda=1e6&tol=0&iterations=1e9&noise=255&zoom=64&x=1e9&y=0&threads=256&${runs}`,
    { state: 'running' },
  );
  await workbench.button('Pause').click();
  await workbench.reaches('paused');
});

test('the embed snippet works in a frame that is not isolated', async ({ workbench, page, serve }) => {
  await workbench.visit('#sample=camera&lambda=12');
  await workbench.unfold('Save and embed');
  const snippet = await workbench.box('Embed code').inputValue();
  const course = await serve((_, response) =>
    response.writeHead(200, { 'Content-Type': 'text/html' }).end(snippet),
  );
  await page.goto(course);
  const frame = page.frames()[1];
  const embedded = new Workbench(frame);
  expect(await embedded.reaches()).toMatchObject({ threads: 1, width: 512 });
  await expect(frame.locator('.masthead')).toBeHidden();
  for (const part of [
    embedded.slider('Strength'),
    frame.locator('.chart'),
    frame.getByRole('link', { name: 'Open in Overrelax' }),
  ]) {
    await expect(part).toBeInViewport({ ratio: 1 });
  }
});

test('the curves export as CSV and as a figure, and the run as an animation', async ({ workbench, page }) => {
  const run = await workbench.visit('#sample=chelsea&lambda=8&2.solver=pdhg');
  await workbench.unfold('Save and embed');
  const rows = (await workbench.save('Curves (CSV)')).bytes
    .toString()
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  expect(rows[0].slice(0, 5)).toEqual(['run', 'solver', 'iteration', 'ms', 'bound']);
  const last = rows.findLast(([letter]) => letter === 'A');
  expect([Number(last[2]), Number(last[4])]).toEqual([run.iterations, run.bound]);

  const figure = (await workbench.save('Figure (SVG)')).bytes.toString();
  expect(figure).not.toContain('var(');
  const words = await page.evaluate(
    (text) => new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('svg').textContent,
    figure,
  );
  expect(words).toMatch(/iterations.*B: pdhg.*λ = 8/);

  const frames = await page.evaluate(
    async (bytes) => {
      const decoder = new ImageDecoder({
        data: Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0)),
        type: 'image/gif',
      });
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      return decoder.tracks.selectedTrack.frameCount;
    },
    (await workbench.save('Animation (GIF)')).bytes.toString('base64'),
  );
  expect(frames).toBeGreaterThan(10);
});
