import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { createGitHubApi } from './app.ts';
import { createPeopleControls } from './controls/people.ts';
import { createRepositoryControls } from './controls/repositories.ts';
import { createTrafficControls } from './controls/traffic.ts';
import { createWebhookBuilders, createWebhookSender } from './controls/webhooks.ts';
import { createSecret, HubCredentials } from './credentials.ts';
import { FolderMirror } from './state/folders.ts';
import { Hub } from './state/hub.ts';
import { APP } from './state/model.ts';
import { HubTraffic } from './traffic.ts';
import type { GitHubStandIn, GitHubStandInOptions } from './types.ts';

export type * from './types.ts';

/** Makes each control, like a request, see the folders as they are now and save what it changes. */
function withCurrentState<T extends object>(hub: Hub, controls: T): T {
  const wrapped = Object.entries(controls).map(
    ([name, control]: [string, (...values: unknown[]) => unknown]) => [
      name,
      (...values: unknown[]) => {
        hub.begin();
        const result = control(...values);
        hub.save();
        return result;
      },
    ],
  );
  return Object.fromEntries(wrapped) as T;
}

/** Starts a GitHub of its own on loopback. `GitHubStandIn` describes what it can do. */
export async function startGitHubStandIn({
  reposDir,
  dataDir,
  port = 0,
}: GitHubStandInOptions = {}): Promise<GitHubStandIn> {
  if (reposDir && !statSync(reposDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(
      `${reposDir} is not a folder. Repositories are read from <folder>/<organization>/<repository>/.`,
    );
  }
  const hub = new Hub(dataDir);
  if (reposDir) hub.mirror = new FolderMirror(hub, resolve(reposDir));
  hub.begin();
  const credentials = new HubCredentials();
  const services = { hub, credentials, traffic: new HubTraffic() };

  const listener = getRequestListener(createGitHubApi(services).fetch, { overrideGlobalObjects: false });
  // Idle connections stay open, so that a slow client never reuses one just as it is being closed.
  const server = createServer(
    { keepAliveTimeout: 0 },
    (request, response) => void listener(request, response),
  );
  await once(server.listen(port, '127.0.0.1'), 'listening');
  hub.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const webhookSecret = createSecret();
  return {
    url: hub.url,
    token: credentials.personalToken,
    app: {
      id: APP.id,
      get privateKey() {
        return credentials.privateKey;
      },
    },
    webhookSecret,
    ...withCurrentState(hub, {
      organizations: () => [...hub.organizations.values()].map(({ login }) => login).sort(),
      ...createRepositoryControls(hub),
      ...createPeopleControls(hub),
      ...createTrafficControls(services),
    }),
    ...createWebhookSender(services, webhookSecret),
    webhooks: withCurrentState(hub, createWebhookBuilders(services)),
    async close() {
      hub.onWebhook = undefined;
      const closed = new Promise((done) => server.close(done));
      server.closeAllConnections();
      await closed;
    },
  };
}
