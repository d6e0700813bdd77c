// The half of `npm run dev` that is restarted at each change.

import { join } from 'node:path';
import { startDemo } from '../../cli/serve/demo.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { PACKAGE_ROOT } from '../../shared/platform/local/package-root.ts';
import { createLogger } from '../../shared/platform/log.ts';

const [port, publicUrl = ''] = process.argv.slice(2);
const listener = await listen(Number(port));
const demo = await startDemo({
  // Sign-in returns to this address, and a write with the cookie must come from it, so it has to be Vite's.
  listener: { ...listener, url: publicUrl },
  dataDir: join(PACKAGE_ROOT, '.portico/dev'),
  log: createLogger({ level: 'warn' }),
});
console.log(`Portico is running at ${publicUrl}, with an admin API key in ${demo.demoPath}`);
