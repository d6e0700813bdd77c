import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { startStandIns } from '../../demo/stand-ins.ts';
import { createApiKey } from '../../shared/access/api-keys.ts';
import { createSystemActor } from '../../shared/platform/actor.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { createContext } from '../../shared/platform/context.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { PACKAGE_ROOT } from '../../shared/platform/local/package-root.ts';
import { DEFAULT_TENANT, type Platform } from '../../shared/platform/platform.ts';
import { readConfigFile } from './config-file.ts';
import { startLocalHost, type LocalHost, type LocalHostOptions } from './local-host.ts';

interface DemoFile {
  url: string;
  github_url: string;
  github_token: string;
  admin_token: string;
}

export interface DemoOptions extends Pick<LocalHostOptions, 'listener' | 'dataDir' | 'log'> {
  reposDir?: string;
  /** Its top-level keys replace the demo's. */
  configFile?: string;
}

const readDemoFile = (path: string): Promise<Partial<DemoFile>> =>
  readFile(path, 'utf8')
    .then((text) => JSON.parse(text) as DemoFile)
    .catch(() => ({}));

/** The last run's key if it still works, so that scripts that hold it carry on. */
async function ensureAdminToken(
  platform: Platform,
  url: string,
  previous: string | undefined,
): Promise<string> {
  if (previous) {
    const answer = await fetch(`${url}/api/v1/me`, { headers: { authorization: `Bearer ${previous}` } });
    if (answer.ok) return previous;
  }
  const ctx = createContext(platform, { tenant: DEFAULT_TENANT, actor: createSystemActor('demo') });
  return (await createApiKey(ctx, { name: 'Demo admin', role: 'admin' })).key;
}

/** Adds what the invented company would have pushed or imported, once its first crawl and sync are done. */
async function seedDemo({ queue, platform }: LocalHost, { url, admin_token }: DemoFile, signal: AbortSignal) {
  try {
    do await setTimeout(100, undefined, { signal });
    while (!queue.isIdle());
    await (await import('./seed-clusters.ts')).seedClusters(url, admin_token);
    await (await import('./seed-people.ts')).seedPeople(url, admin_token);
  } catch (error) {
    if (!signal.aborted)
      platform.log.error({ err: error }, "The demo's clusters and devices could not be added");
  }
}

/** The real product, beside stand-ins for GitHub, the identity provider and the directory. */
export async function startDemo({ listener, dataDir, log, reposDir, configFile }: DemoOptions) {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const demoPath = join(dataDir, 'demo.json');
  const previous = await readDemoFile(demoPath);
  const standIns = await startStandIns({
    publicUrl: listener.url,
    dataDir,
    reposDir: reposDir ?? join(PACKAGE_ROOT, 'examples'),
    githubPort: previous.github_url ? Number(new URL(previous.github_url).port) : undefined,
  });
  try {
    const { app } = standIns.github;
    // As a GitHub App, since only an App may write check runs.
    const settings = { ...standIns.settings, github: { ...standIns.settings.github, app: { id: app.id } } };
    const config = configFile ? await readConfigFile(configFile, settings) : parseConfig(settings);
    const env = {
      ...process.env,
      // A getter, as the App's key takes a moment to make and the first page does not need it.
      get PORTICO_SECRET_PORTICO() {
        return JSON.stringify({ ...standIns.secrets, github_app_private_key: app.privateKey });
      },
    };
    const secretSource = createLocalSecrets(join(dataDir, 'secrets'), env);
    const host = await startLocalHost({ listener, dataDir, config, secretSource, log });
    standIns.github.sendWebhooksTo(`${listener.url}/api/v1/webhooks/github`);

    const demo: DemoFile = {
      url: listener.url,
      github_url: standIns.github.url,
      github_token: standIns.github.token,
      admin_token: await ensureAdminToken(host.platform, listener.url, previous.admin_token),
    };
    // Renamed into place, so that whoever is waiting for the file never reads half of it.
    await writeFile(`${demoPath}.new`, `${JSON.stringify(demo, null, 2)}\n`, { mode: 0o600 });
    await rename(`${demoPath}.new`, demoPath);
    host.fire('crawl');
    host.fire('sync');
    const stopping = new AbortController();
    const seeded = reposDir ? undefined : seedDemo(host, demo, stopping.signal);
    return {
      demoPath,
      host,
      seeded,
      async close() {
        stopping.abort();
        await seeded;
        await host.close();
        await standIns.close();
      },
    };
  } catch (error) {
    await standIns.close();
    throw error;
  }
}
