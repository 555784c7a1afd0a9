/** Finds the browsers that the tests and the benchmark drive, and installs them if need be. */
import { existsSync } from 'node:fs';
import { installDebianPackages, runNpmProgram } from './packages.js';
import { findProgram, say } from './shell.js';

const CHROMIUMS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

const FIREFOXES = [
  'firefox-esr',
  'firefox',
  '/Applications/Firefox.app/Contents/MacOS/firefox',
  'C:\\Program Files\\Mozilla Firefox\\firefox.exe',
];

/** Keeps Chromium from calling home. */
export const QUIET_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

/** The path of a Chromium. OVERRELAX_CHROMIUM overrides the search. */
export async function chromiumPath() {
  const found = process.env.OVERRELAX_CHROMIUM ?? findProgram(CHROMIUMS);
  if (found) return found;
  const own = (await import('@playwright/test')).chromium.executablePath();
  if (existsSync(own)) return own;
  const installed = installDebianPackages(['chromium']) && findProgram(CHROMIUMS);
  if (installed) return installed;
  say('Downloading Chromium');
  runNpmProgram('@playwright/test/cli.js', ['install', 'chromium', '--no-shell']);
  return own;
}

/** The path of a Firefox, if there is one or apt can install one. OVERRELAX_FIREFOX overrides the search. */
export function firefoxPath() {
  const found = process.env.OVERRELAX_FIREFOX ?? findProgram(FIREFOXES);
  return found ?? (installDebianPackages(['firefox-esr']) ? findProgram(FIREFOXES) : undefined);
}
