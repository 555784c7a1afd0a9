/**
 * npm runs this when it packs the package or installs it from git. Both need the site built.
 * It also runs after a plain `npm ci` or `npm install` in a checkout, where nothing is needed yet.
 */
import { main } from './lib/shell.js';
import { buildSite } from './lib/site.js';

const isFromGit = process.env._PACOTE_NO_PREPARE_ !== undefined;
if (isFromGit || !['ci', 'install'].includes(process.env.npm_command ?? '')) await main(buildSite);
