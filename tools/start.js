/** `npm start`: builds the site and serves it. */
import { requestedPort, serve } from './lib/server.js';
import { main } from './lib/shell.js';
import { buildSite, dist } from './lib/site.js';

await main(async () => {
  const port = requestedPort('npm start --');
  await buildSite();
  await serve(dist, port);
});
