import { systemClock } from '../clock.ts';
import { parseConfig } from '../config/load.ts';
import type { Feature } from '../feature.ts';
import { createLogger } from '../log.ts';
import { createPlatform, type Platform } from '../platform.ts';
import { FirestoreDriver } from './firestore-driver.ts';
import { GoogleQueue, type QueueSettings } from './google-queue.ts';
import { createSecretManager } from './secret-manager.ts';

/** What Terraform gives every function. */
export const CLOUD_VARIABLES = [
  'PORTICO_PROJECT',
  'PORTICO_CONFIG',
  'PORTICO_WORKERS',
  'PORTICO_TASKS_QUEUE',
  'PORTICO_INVOKER',
] as const;

/** The platform of a deployed function. It calls nothing and loads no client until a request needs one. */
export function createCloudPlatform(env: NodeJS.ProcessEnv, features: readonly Feature[]): Platform {
  const requireVariable = (name: (typeof CLOUD_VARIABLES)[number]) => {
    const value = env[name];
    if (!value) throw new Error(`The environment variable ${name} is not set. Deploy with: npm run deploy`);
    return value;
  };
  const projectId = requireVariable('PORTICO_PROJECT');
  const config = parseConfig(JSON.parse(requireVariable('PORTICO_CONFIG')));
  const queueSettings: QueueSettings = {
    projectId,
    workers: JSON.parse(requireVariable('PORTICO_WORKERS')) as QueueSettings['workers'],
    tasksQueue: requireVariable('PORTICO_TASKS_QUEUE'),
    invoker: requireVariable('PORTICO_INVOKER'),
    tasksEmulatorHost: env.PORTICO_TASKS_EMULATOR_HOST,
  };
  return createPlatform({
    features,
    projectId,
    config,
    driver: new FirestoreDriver(projectId),
    queue: new GoogleQueue(queueSettings, systemClock),
    secretSource: createSecretManager({ projectId, emulatorHost: env.PORTICO_SECRETS_EMULATOR_HOST }),
    log: createLogger({ level: config.log_level }),
  });
}
