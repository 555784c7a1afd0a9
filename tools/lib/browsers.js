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
  const installed = findOrInstall(CHROMIUMS, ['chromium']);
  if (installed) return installed;
  say('Downloading Chromium');
  runNpmProgram('@playwright/test/cli.js', ['install', 'chromium', '--no-shell']);
  return own;
}

/**
 * Chromium's headless shell, or else the whole browser. The shell builds no window for each test, which halves the
 * cost of a short one. It is not used in place of a browser that OVERRELAX_CHROMIUM names.
 */
export async function headlessChromiumPath() {
  const { OVERRELAX_HEADLESS_SHELL: shell, OVERRELAX_CHROMIUM: named } = process.env;
  const name = 'chromium-headless-shell';
  return shell ?? named ?? findOrInstall([name], [name]) ?? chromiumPath();
}

/**
 * The path of a program, if it is there or apt can install it.
 * @param {string[]} names
 * @param {string[]} packages
 */
function findOrInstall(names, packages) {
  return findProgram(names) ?? (installDebianPackages(packages) ? findProgram(names) : undefined);
}

/**
 * A developer's machine may lack a browser, and its tests are then skipped. CI may not.
 * @param {string} name
 * @param {string | undefined} path
 */
function requiredInCi(name, path) {
  if (!path && process.env.CI) throw new Error(`${name} is missing, and CI must test in it.`);
  return path || undefined;
}

/** The path of a Firefox, if one can be had. OVERRELAX_FIREFOX overrides the search. */
export function firefoxPath() {
  return requiredInCi('Firefox', process.env.OVERRELAX_FIREFOX ?? findOrInstall(FIREFOXES, ['firefox-esr']));
}

/** The path of WebKitGTK's driver, if it and Xvfb can be had. OVERRELAX_WEBKIT overrides the search. */
export function webKitDriverPath() {
  const path = process.env.OVERRELAX_WEBKIT ?? findOrInstall(['WebKitWebDriver'], ['webkit2gtk-driver']);
  // It has no headless mode.
  return requiredInCi('WebKitGTK, with Xvfb,', path && findOrInstall(['Xvfb'], ['xvfb']) && path);
}
