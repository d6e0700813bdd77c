import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { startLocalHost } from '../../cli/serve/local-host.ts';
import { setPluginFolder } from '../../cli/serve/plugins.ts';
import { startStandIns } from '../../demo/stand-ins.ts';
import { createApiKey } from '../../shared/access/api-keys.ts';
import { createSystemActor } from '../../shared/platform/actor.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { createContext } from '../../shared/platform/context.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { DEFAULT_TENANT } from '../../shared/platform/platform.ts';
import { listViolations } from '../../shared/platform/validation.ts';
import { capturedLog, movableClock, scratchDir, until } from './basics.ts';
import { apiClient, bearerClient } from './client.ts';
import { REPOSITORY_ROOT } from './material.ts';

export const EXAMPLES = join(REPOSITORY_ROOT, 'examples');

const FOLLOW_UP_MS = 10_000;

/** Turns an answer that breaks its route's schema into a 500, so every test also checks the OpenAPI document. */
function holdToSchema(route, answer) {
  if (!route.response) return;
  const [broken] = listViolations(route.response, JSON.parse(JSON.stringify(answer ?? null)));
  if (!broken) return;
  const message = `${route.method} ${route.path} broke its response schema: ${broken.message}`;
  console.error(message);
  throw new Error(message);
}

interface Options {
  /** Served by the GitHub stand-in. `EXAMPLES` is the demo company. */
  reposDir?: string;
  /** Edits the settings of portico.yaml, and the keys of the default secret, before the start. */
  configure?: (settings, standIns, secrets: Record<string, string>) => void | Promise<void>;
  webDir?: string;
  /** Where the plugins that `configure` names are installed. */
  pluginsDir?: string;
  /** Further features, as if functions/features.ts listed them. */
  features?: object[];
  /** Stands between the product and its ports, to inject faults. */
  wrap?: (platform) => typeof platform;
}

/** The whole product on loopback, beside the demo's stand-ins. No schedule fires unless the test fires it. */
export async function startPortico({
  reposDir,
  configure,
  webDir,
  pluginsDir,
  features = [],
  wrap = (platform) => platform,
}: Options = {}) {
  const dataDir = scratchDir();
  const listener = await listen(0);
  const { url } = listener;
  const standIns = await startStandIns({ publicUrl: url, dataDir, reposDir });
  const { secrets } = standIns;
  const settings = structuredClone({ ...standIns.settings, rate_limits: { enabled: false } });
  await configure?.(settings, standIns, secrets);

  const clock = movableClock();
  const { log, lines } = capturedLog();
  const env = {
    get PORTICO_SECRET_PORTICO() {
      return JSON.stringify(secrets);
    },
  };
  if (pluginsDir) setPluginFolder(pluginsDir);
  const host = await startLocalHost({
    listener,
    dataDir,
    config: parseConfig(settings),
    secretSource: createLocalSecrets(join(dataDir, 'secrets'), env),
    log,
    clock,
    webDir,
    wrap: (platform) => wrap({ ...platform, features: [...platform.features, ...features] }),
    schedules: false,
    inspect: holdToSchema,
  });

  const context = (tenant = DEFAULT_TENANT, actor = createSystemActor('test')) =>
    createContext(host.platform, { tenant, actor });

  /** A client with a new API key. It acts as a member of `groups`. */
  async function clientAs(role, { groups = [] as string[], tenant = DEFAULT_TENANT } = {}) {
    const { key } = await createApiKey(context(tenant, { ...createSystemActor('test'), groups }), {
      name: role,
      role,
    });
    return { ...bearerClient(url, key), key };
  }

  /** Waits until no job is running and none falls due in the next `withinMs`. */
  const settle = (withinMs = 0) => until('the jobs to end', 20, () => host.queue.isIdle(withinMs), 110_000);

  return {
    url,
    dataDir,
    host,
    platform: host.platform,
    github: standIns.github,
    identity: standIns.identity,
    okta: standIns.okta,
    secrets,
    clock,
    logs: lines,
    anonymous: apiClient(url),
    admin: await clientAs('admin'),
    clientAs,
    context,
    settle,
    /** Moves the clock on until the work that follows a change by a few seconds, such as scoring, is done too. */
    async rest() {
      for (await settle(); !host.queue.isIdle(FOLLOW_UP_MS); await settle()) clock.advance(FOLLOW_UP_MS / 2);
    },
    /** Fires a schedule, such as `crawl`, and waits for the work that follows. */
    async fire(schedule: string) {
      await host.fire(schedule);
      await settle();
    },
    async close() {
      await host.close();
      await standIns.close();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}
export type Portico = Awaited<ReturnType<typeof startPortico>>;
