import { defineConfig } from 'vitest/config';

const JOURNEY = 'test/browser/journey.test.ts';
const SOAK = 'test/faults/{faults,invariants}.test.ts';

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    env: { METADATA_SERVER_DETECTION: 'none' },
    testTimeout: 120_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    maxWorkers: 2,
    // Loading the product again for each file would take as long as the tests do.
    isolate: false,
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['test/!(browser|built|cloud)/**/*.test.ts', JOURNEY],
          exclude: [SOAK],
        },
      },
      {
        extends: true,
        test: { name: 'browser', include: ['test/browser/**/*.test.ts'], exclude: [JOURNEY] },
      },
      // The simulation replaces time and zlib for its whole process.
      { extends: true, test: { name: 'soak', include: [SOAK], isolate: true } },
    ],
  },
});
