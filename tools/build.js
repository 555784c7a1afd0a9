/** `npm run build`. */
import { main } from './lib/shell.js';
import { buildSite } from './lib/site.js';

await main(buildSite);
