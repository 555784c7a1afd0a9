#!/usr/bin/env node
/** `overrelax-lab`: serves the site that the package carries. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { requestedPort, serve } from './lib/server.js';
import { main, root } from './lib/shell.js';

await main(async () => {
  const port = requestedPort('overrelax-lab');
  const site = join(root, 'dist');
  if (!existsSync(join(site, 'index.html')))
    throw new Error(`The site is not built. Run “npm run build” in ${root}.`);
  await serve(site, port);
});
