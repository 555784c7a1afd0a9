import { defineConfig } from '@playwright/test';
import { headlessChromiumPath, QUIET_FLAGS } from '../../tools/lib/browsers.js';

export default defineConfig({
  outputDir: '../../test-results',
  forbidOnly: true,
  reporter: 'list',
  // A test mostly waits on one thread. More than two at once would starve the solver, which takes every core.
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 40_000 },
  use: {
    viewport: { width: 1280, height: 760 },
    // Otherwise it would isolate the pages that are meant to stay on one thread.
    serviceWorkers: 'block',
    actionTimeout: 60_000,
    // Headless Chromium would otherwise draw the page on an emulated GPU, with the solver's cores.
    launchOptions: { executablePath: await headlessChromiumPath(), args: [...QUIET_FLAGS, '--disable-gpu'] },
  },
});
