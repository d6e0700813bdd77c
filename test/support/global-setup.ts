import { rmSync } from 'node:fs';
import { scratchDir } from './basics.ts';

/** Gives the run a temporary folder of its own, so that nothing outlives it, whichever test or program wrote it. */
export function setup() {
  const folder = scratchDir();
  Object.assign(process.env, { TMPDIR: folder, TMP: folder, TEMP: folder });
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
