import { rmSync } from 'node:fs';
import { startStandIns } from '../../../demo/stand-ins.ts';
import { SCHEDULES } from '../../../functions/table.ts';
import { getSecretReaders } from '../../../scripts/deploy/secret-readers.ts';
import { parseConfig } from '../../../shared/platform/config/load.ts';
import { listen } from '../../../shared/platform/local/listen.ts';
import { PLUGIN_KEY_SECRET } from '../../../shared/platform/plugins/sealing.ts';
import { scratchDir } from '../../support/basics.ts';
import { apiClient, bearerClient } from '../../support/client.ts';
import { signIn } from '../../support/sign-in.ts';
import { functionEnvironment, startFunction } from './function-process.ts';
import { refusal } from './grpc-server.ts';
import { hostingProxy, workerProxy } from './proxies.ts';
import { newProjectId, provisionQueues } from './queues.ts';
import { startSecretManager } from './secret-manager-server.ts';

interface Options {
  /** Served by the GitHub stand-in. */
  reposDir?: string;
  /** Edits the settings of portico.yaml, and the keys of the default secret, before the start. */
  configure?: (settings, standIns, secrets: Record<string, string>) => void | Promise<void>;
  /** The Node that runs the functions. */
  node?: string;
}

/**
 * A deployment on loopback: the built functions, each in its own process and started by its first request,
 * behind firebase.json and on the emulators. A function can read only the secrets that a deploy would grant it.
 */
export async function startCloud({ reposDir, configure, node }: Options = {}) {
  const [projectId, dataDir] = [newProjectId(), scratchDir()];
  const [site, workers] = await Promise.all([listen(0), listen(0)]);
  const { url } = site;
  const standIns = await startStandIns({ publicUrl: url, dataDir, reposDir });
  const settings = structuredClone(standIns.settings);
  await configure?.(settings, standIns, standIns.secrets);
  const config = parseConfig(settings);

  const queues = await provisionQueues(projectId, workers.url);
  const secrets = {
    [config.secrets.default_name]: JSON.stringify(standIns.secrets),
    [PLUGIN_KEY_SECRET]: 'a key that is long enough for these tests',
  };

  const [started, secretManagers] = [[], []];
  async function launch(name: string) {
    const manager = await startSecretManager(projectId);
    secretManagers.push(manager);
    for (const [secret, value] of Object.entries(secrets)) {
      const isGranted = getSecretReaders(config)[secret].includes(name);
      manager.secrets.set(secret, isGranted ? value : refusal('PERMISSION_DENIED', 'Permission denied.'));
    }
    const env = {
      ...functionEnvironment(config, queues.settings),
      PORTICO_TASKS_EMULATOR_HOST: queues.tasks.host,
      PORTICO_SECRETS_EMULATOR_HOST: manager.host,
    };
    return startFunction(name, env, node);
  }
  function startInstance(name: string) {
    started.push(launch(name));
    return started.at(-1);
  }
  const serving = {};
  const instanceOf = (name: string) => (serving[name] ??= startInstance(name));
  site.answerWith(hostingProxy(instanceOf));
  workers.answerWith(workerProxy(instanceOf));

  return {
    url,
    projectId,
    github: standIns.github,
    identity: standIns.identity,
    okta: standIns.okta,
    tasks: queues.tasks,
    anonymous: apiClient(url),
    /** The instance that gets a function's requests, with its `url` and `output()`. */
    instanceOf,
    /** A further instance, which gets only what a test sends to its `url`. */
    startInstance,
    /** Signs in as the admin, and gives a client with a new API key. */
    async clientAs(role: string) {
      const { data } = await (
        await signIn(url, 'admin@acme.example')
      ).post('auth/apikeys', { name: role, role });
      return { ...bearerClient(url, data.key), key: data.key };
    },
    /** Fires a schedule, such as `crawl`. It does not wait for the work that follows. */
    fire: (schedule: string) => queues.fire(SCHEDULES.find(({ name }) => name === schedule).topic, schedule),
    /** Every line that any instance has logged. */
    async logs() {
      const lines = (await Promise.all(started)).flatMap(({ output }) => output().split('\n'));
      return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
    },
    async close() {
      await queues.close();
      await Promise.all([site.close(), workers.close()]);
      await Promise.allSettled(started.map(async (instance) => (await instance).stop()));
      await Promise.all([...secretManagers, standIns].map((each) => each.close()));
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}
