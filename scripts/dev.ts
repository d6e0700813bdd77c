// `npm run dev`: the demo behind Vite. Vite reloads the web app, and tsx restarts the server.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { listen, LOOPBACK } from '../shared/platform/local/listen.ts';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';

// The server needs a port that stays the same through its restarts.
const api = await listen(0);
await api.close();

const vite = await createServer({
  configFile: join(PACKAGE_ROOT, 'vite.config.ts'),
  clearScreen: false,
  server: { host: LOOPBACK, proxy: { '/api/': api.url } },
});
await vite.listen();
const publicUrl = new URL(vite.resolvedUrls?.local[0] ?? '').origin;

const tsx = fileURLToPath(import.meta.resolve('tsx/cli'));
const server = join(import.meta.dirname, 'dev/server.ts');
const watcher = spawn(
  process.execPath,
  [tsx, 'watch', '--clear-screen=false', server, new URL(api.url).port, publicUrl],
  { stdio: 'inherit' },
);
// Ctrl-C reaches the watcher by itself, so this process only waits for it to end.
process.on('SIGINT', () => undefined).on('SIGTERM', () => watcher.kill());
await once(watcher, 'exit');
await vite.close();
