/** The user's photo outlasts a reload, and arrives from the system's menus. */
import { expect, noisyBlocks, test, Workbench } from './site.js';

const SMALL = '#sample=chelsea&shrink=8';
const PHOTO = noisyBlocks(72, 48);

const recordsIn = (page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.open('overrelax').onsuccess = ({ target }) => {
          target.result.transaction('kept').objectStore('kept').getAll().onsuccess = ({ target }) =>
            resolve(target.result);
        };
      }),
  );

test('a reload and the plain address come back to the photo, a link wins over it, and it can be forgotten', async ({
  workbench,
  page,
}) => {
  const kept = page.locator('.kept');
  await workbench.visit(SMALL);
  await workbench.open(PHOTO, 'dusk.png');
  await workbench.type('Detail', '30');
  await expect(page).toHaveURL(/texture=0.3/);
  await expect(kept).toContainText(/dusk.png.* is kept on this device/);
  const link = new URL(page.url()).hash;
  for (const comeBack of [() => page.reload(), () => workbench.visit()]) {
    await comeBack();
    expect(await workbench.reaches()).toMatchObject({ width: 72 });
    await expect(workbench.box('Detail')).toHaveValue('30');
  }
  expect((await workbench.save()).name).toBe('dusk-denoised.png');

  expect(await workbench.visit(`${link}&shrink=8`)).toMatchObject({ width: 64 });
  await expect(page.locator('#notices')).toContainText('not in the link');
  await expect(workbench.box('Detail')).toHaveValue('30');
  await workbench.button('Reopen').click();
  await expect(workbench.status).toHaveAttribute('data-width', '72');

  expect(await recordsIn(page)).toMatchObject([{ version: 1 }, [expect.anything()]]);
  await workbench.button('Forget').click();
  await expect(kept).toContainText('Not kept');
  await workbench.type('Detail', '50');
  await expect(page).toHaveURL(/texture=0.5/);
  expect(await recordsIn(page)).toEqual([]);
  await page.reload();
  await expect(page.locator('#notices')).toContainText('Your picture is no longer open');
  await workbench.open(PHOTO);
  await expect(workbench.box('Detail')).toHaveValue('50');
});

// What a release has stored must open for ever. Never change this record.
const VERSION_1 = {
  version: 1,
  changedAt: 1,
  shown: 1,
  photos: [
    { name: 'dawn.png', source: { id: 'a' }, experiment: { picture: 'own', mode: 'restore' } },
    {
      name: 'dusk.png',
      source: { id: 'b', crop: { x: 8, y: 0, width: 60, height: 40 }, shrink: 2 },
      experiment: { picture: 'own', mode: 'restore', texture: '0.3' },
    },
  ],
};

test('photos that were kept in version 1 open, and a later version’s are passed over', async ({
  workbench,
  page,
}) => {
  await workbench.visit(SMALL);
  await page.evaluate(
    async ([listing, bytes]) => {
      const request = indexedDB.open('overrelax');
      request.onupgradeneeded = () => request.result.createObjectStore('kept');
      await new Promise((resolve) => (request.onsuccess = resolve));
      const store = request.result.transaction('kept', 'readwrite').objectStore('kept');
      const { buffer } = new Uint8Array(bytes);
      store.put(listing, 'a');
      store.put([new Blob([buffer]), buffer], 'a files');
      store.put({ ...listing, version: 2, changedAt: 2 }, 'later');
      await new Promise((resolve) => (store.transaction.oncomplete = resolve));
      localStorage.setItem('overrelax-1-kept', 'yes');
    },
    [VERSION_1, [...PHOTO]],
  );
  expect(await workbench.visit()).toMatchObject({ width: 30, height: 20 });
  await expect(workbench.box('Detail')).toHaveValue('30');
  await expect(page.getByText('dawn.png').first()).toBeVisible();
});

for (const [lack, prelude] of Object.entries({
  'no storage': () => {
    for (const name of ['indexedDB', 'localStorage'])
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException('Denied', 'SecurityError');
        },
      });
  },
  'no room': () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('Full', 'QuotaExceededError');
    };
  },
})) {
  test(`with ${lack} it says that the photo is not kept, and works on`, async ({ workbench, page }) => {
    await page.addInitScript(prelude);
    await workbench.visit(SMALL);
    await workbench.open(PHOTO);
    await expect(page.locator('.kept')).toContainText(new RegExp(`${lack}.*a reload will lose it`));
    expect((await workbench.result()).width).toBe(72);
  });
}

test('a killed tab comes back to its photo, but a photo that kills it again is only offered', async ({
  workbench,
  page,
  context,
  site,
}) => {
  await workbench.visit(SMALL);
  await workbench.open(PHOTO);
  await expect(page.locator('.kept')).toContainText('is kept');
  let victim = page;
  for (const width of ['72', '512']) {
    // The mark of a tab at work, which a small photo leaves up for too short a time.
    await victim.evaluate(() => localStorage.setItem('overrelax-1-at-work', 'a dead tab'));
    const next = new Workbench(await context.newPage(), site);
    await next.page.goto(site);
    await expect(next.status).toHaveAttribute('data-width', width);
    await expect(next.page.locator('#notices')).toContainText('It will now use less');
    victim = next.page;
  }
  await victim.getByRole('button', { name: 'Reopen' }).click();
  await expect(victim.locator('#status')).toHaveAttribute('data-width', '72');
});

test.describe(() => {
  test.use({ serviceWorkers: 'allow' });

  test('the installed app takes pictures from the share menu and from “Open with”', async ({
    workbench,
    page,
    site,
  }) => {
    await page.addInitScript(() => {
      Object.defineProperty(window, 'launchQueue', {
        value: { setConsumer: (consume) => (window.launch = consume) },
      });
    });
    await workbench.visit(SMALL);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    const {
      share_target: target,
      file_handlers: [handler],
    } = await (await page.request.get(`${site}site.webmanifest`)).json();
    expect(handler.accept['image/jpeg']).toContain('.jpg');

    // The system sends a form, as the manifest describes it.
    await page.goto('about:blank');
    await page.setContent(
      `<form method="${target.method}" enctype="${target.enctype}" action="${new URL(target.action, site)}">
        <input type="file" name="${target.params.files[0].name}"><button>Share</button></form>`,
    );
    await workbench.choose(PHOTO, 'shared.png');
    await workbench.button('Share').click();
    await expect(workbench.status).toHaveAttribute('data-width', '72');
    await expect(page).toHaveURL(`${site}#picture=own&mode=restore`);
    expect((await workbench.save()).name).toBe('shared-denoised.png');
    expect(await page.evaluate(() => caches.has('overrelax-1-shared'))).toBe(false);

    await page.evaluate(
      (bytes) =>
        launch({ files: [{ getFile: async () => new File([new Uint8Array(bytes)], 'opened.png') }] }),
      [...noisyBlocks(33, 20)],
    );
    await expect(workbench.status).toHaveAttribute('data-width', '33');
  });
});
