import { defineConfig } from 'vitest/config';
import cloud from './vitest.cloud.config.ts';

export default defineConfig({
  test: {
    ...cloud.test,
    include: ['test/built/*.test.ts'],
    globalSetup: [cloud.test?.globalSetup ?? [], 'test/built/support/global-setup.ts'].flat(),
  },
});
