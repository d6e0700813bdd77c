import { rmSync } from 'node:fs';
import { scratchDir } from './basics.ts';

/** Gives the run a temporary folder of its own, so that nothing outlives it, whichever test or program wrote it. */
export function setup() {
  // Each project of a run calls this, and a folder nested that deep has too long a path for Chromium's socket.
  if (process.env.PORTICO_TEST_TMP) return undefined;
  const folder = scratchDir();
  Object.assign(process.env, { PORTICO_TEST_TMP: folder, TMPDIR: folder, TMP: folder, TEMP: folder });
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
