/** `npm run dev`: serves the site, and builds it again whenever its source changes. Its download is larger. */
import { watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { requestedPort, serve } from './lib/server.js';
import { main, root, say } from './lib/shell.js';
import { buildSite, dist } from './lib/site.js';

/** An editor may write a file in several steps. */
const SETTLE_MS = 200;
const GENERATED = join('engine', 'wasm');

await main(async () => {
  const port = requestedPort('npm run dev --');
  let isStale = false;
  for (const folder of ['crates', 'src', 'www', 'learn']) {
    watch(join(root, folder), { recursive: true }, (_, file) => {
      isStale ||= !file?.startsWith(GENERATED);
    });
  }
  await buildSite({ quick: true });
  await serve(dist, port);
  for (;;) {
    await sleep(SETTLE_MS);
    if (!isStale) continue;
    isStale = false;
    await buildSite({ quick: true }).then(
      () => say('Built. Reload the page.'),
      (error) => say(`${error.message}\nThe page stays as it was until the next change.`),
    );
  }
});
