// The installed command as a server: with a configuration of its own, or as the demo.

import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { startStandIns } from '../../../demo/stand-ins.ts';
import { listen } from '../../../shared/platform/local/listen.ts';
import { startProcess } from '../../cloud/support/processes.ts';
import { scratchDir } from '../../support/basics.ts';
import { bearerClient } from '../../support/client.ts';
import { commandIn } from './commands.ts';

export const INSTALLED = process.env.PORTICO_TEST_INSTALL;
export const INSTALLED_PLUGIN = '@acme/portico-plugin-oncall';

function serve(folder: string, settings: object, args: string[], ready: RegExp, env = {}) {
  const data = scratchDir();
  // Beside node_modules, where plugins are looked for.
  const config = join(folder, `${basename(data)}.yaml`);
  writeFileSync(config, JSON.stringify(settings));
  const all = ['serve', '--data', data, '--config', config, ...args];
  const started = startProcess(commandIn(folder), all, ready, {
    cwd: folder,
    env: { ...process.env, ...env },
  });
  return started.then((server) => ({ ...server, data }));
}

/** The counterpart of `startCloud`. */
export async function startInstalled({ configure }) {
  const reserved = await listen(0);
  const { url } = reserved;
  const standIns = await startStandIns({ publicUrl: url, dataDir: scratchDir() });
  const settings = structuredClone(standIns.settings);
  await configure(settings, standIns, standIns.secrets);
  await reserved.close();
  const server = await serve(INSTALLED, settings, ['--port', new URL(url).port], /listening on/, {
    PORTICO_SECRET_PORTICO: JSON.stringify(standIns.secrets),
    PORTICO_SECRET_PORTICO_PLUGIN_KEY: 'a key that is long enough for these tests',
  });
  return {
    url,
    github: standIns.github,
    logs: async () =>
      server
        .output()
        .split('\n')
        .filter((line) => line.startsWith('{'))
        .map((line) => JSON.parse(line)),
    async close() {
      await server.stop();
      await standIns.close();
    },
  };
}

/** Gives what `demo.json` holds, and a client with the admin's key. */
export async function startInstalledDemo(folder: string, settings = {}, args: string[] = []) {
  const server = await serve(folder, settings, ['--demo', '--port', '0', ...args], /running at/);
  const demo = JSON.parse(readFileSync(join(server.data, 'demo.json'), 'utf8'));
  return {
    ...demo,
    admin: bearerClient(demo.url, demo.admin_token),
    stop: server.stop,
    interrupt: server.interrupt,
  };
}
