import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    dir: import.meta.dirname,
    environment: 'happy-dom',
    setupFiles: [`${import.meta.dirname}/setup.js`],
    allowOnly: false,
    pool: 'threads',
    restoreMocks: true,
    unstubGlobals: true,
  },
});
