import { defineConfig } from 'vitest/config';
import { missingForEmulators } from './test/cloud/support/emulators.ts';

const missing = missingForEmulators();
if (missing)
  console.warn(`*** SKIPPED: the tests on Google's emulators, because ${missing} is not installed ***`);

export default defineConfig({
  test: {
    include: [missing ? 'test/cloud/no-emulator/*.test.ts' : 'test/cloud/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts', 'test/cloud/support/global-setup.ts'],
    testTimeout: 240_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 120_000, interval: 100 } },
    // Each file starts several processes of its own.
    maxWorkers: 1,
  },
});
