import type { Config } from '../../schemas/config/index.ts';
import { listSecretReferences } from '../../shared/doctor/secret-references.ts';
import { PLUGIN_KEY_SECRET } from '../../shared/platform/plugins/sealing.ts';
import { formatFieldPath } from '../../shared/platform/validation.ts';
import { FUNCTIONS, type FunctionName } from '../build-functions.ts';

/** Who uses the secrets under a setting. The first match decides; admin is in each, to check them all. */
const READERS: [prefix: string, readers: FunctionName[]][] = [
  // Any function that a person calls may have to refresh their login.
  ['auth.', ['auth', 'catalog', 'lookup', 'forge', 'admin']],
  ['github.webhook_secret', ['webhooks', 'admin']],
  ['github.', ['catalog', 'lookup', 'forge', 'admin', 'crawler', 'mold-runner', 'sync']],
  ['directory.', ['auth', 'lookup', 'admin', 'sync']],
  ['lookup.', ['lookup', 'admin', 'sync']],
  ['forge.', ['forge', 'admin', 'mold-runner']],
];
const OTHER_READERS = FUNCTIONS.filter((name) => name !== 'auth' && name !== 'webhooks');
const PLUGIN_HOSTS: FunctionName[] = ['admin', 'mold-runner', 'sync'];

/** The secrets that a configuration refers to, each with the functions that need it. */
export function getSecretReaders(config: Config): Record<string, FunctionName[]> {
  const { default_name } = config.secrets;
  const readers = new Map<string, FunctionName[]>([
    [default_name, []],
    // It stays when the last plugin goes, or the settings that it sealed would be lost.
    [PLUGIN_KEY_SECRET, config.plugins.length > 0 ? PLUGIN_HOSTS : []],
  ]);
  for (const { path, ref } of listSecretReferences(config)) {
    const setting = formatFieldPath(path[0] === 'tenants' ? path.slice(2) : path);
    const needed = READERS.find(([prefix]) => setting.startsWith(prefix))?.[1] ?? OTHER_READERS;
    const name = ref.name ?? default_name;
    readers.set(name, [...new Set([...(readers.get(name) ?? []), ...needed])].sort());
  }
  return Object.fromEntries(readers);
}
