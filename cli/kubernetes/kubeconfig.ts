import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { isIPv6 } from 'node:net';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { isList, type Mapping } from '../../shared/core/values.ts';
import { getErrorMessage } from '../../shared/platform/errors.ts';
import { CommandError, EXIT } from '../failure.ts';
import { runCredentialPlugin, type ClusterLogin } from './credential-plugin.ts';
import { readKubeObjects } from './files.ts';
import { getMapping, getMappings, getText, isTrueAt } from './objects.ts';

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

export interface ClusterAccess extends ClusterLogin {
  server: string;
  ca?: string;
  servername?: string;
  insecure?: boolean;
  proxy?: string;
  /** The headers that ask to act as another user. */
  impersonation?: Record<string, string[]>;
}

export interface KubeconfigOptions {
  kubeconfig?: string;
  context?: string;
}

/** A cluster, user or context, and the folder against which its paths are resolved. */
interface Entry {
  value: Mapping;
  folder: string;
}

const readText = (path: string) =>
  readFile(path, 'utf8').catch((error: unknown) => {
    throw new CommandError(`Cannot read the cluster's credentials: ${getErrorMessage(error)}`, EXIT.error, {
      cause: error,
    });
  });

/** A PEM value, which is given in base64 as `<key>-data` or as a file. */
async function readPem({ value, folder }: Entry, key: string): Promise<string | undefined> {
  const [data, file] = [getText(value, `${key}-data`), getText(value, key)];
  return data ? Buffer.from(data, 'base64').toString() : file && readText(resolve(folder, file));
}

async function readLogin(user: Entry, cluster: Mapping): Promise<ClusterLogin> {
  const { value, folder } = user;
  const plugin = getMapping(value, 'exec');
  if (plugin) return runCredentialPlugin(plugin, folder, cluster);
  const tokenFile = getText(value, 'tokenFile');
  return {
    token: tokenFile
      ? (await readText(resolve(folder, tokenFile))).trim()
      : (getText(value, 'token') ?? getText(value, 'auth-provider.config.id-token')),
    cert: await readPem(user, 'client-certificate'),
    key: await readPem(user, 'client-key'),
  };
}

function toImpersonationHeaders(user: Mapping): Record<string, string[]> {
  const extra = Object.entries(getMapping(user, 'as-user-extra') ?? {});
  const given: [string, unknown][] = [
    ['user', user.as],
    ['uid', user['as-uid']],
    ['group', user['as-groups']],
    ...extra.map(([key, values]): [string, unknown] => [`extra-${encodeURIComponent(key)}`, values]),
  ];
  return Object.fromEntries(
    given.flatMap(([name, value]) => {
      const values = (isList(value) ? value : [value ?? '']).map(String).filter(Boolean);
      return values.length > 0 ? [[`impersonate-${name}`, values]] : [];
    }),
  );
}

/** As with kubectl, the first file to define a name holds it. */
async function readKubeconfig(paths: string[], wanted: string | undefined): Promise<ClusterAccess> {
  const files = await Promise.all(
    paths.map(async (path) => ({
      content: (await readKubeObjects(path))[0],
      folder: dirname(resolve(path)),
    })),
  );
  function requireEntry(type: 'cluster' | 'user' | 'context', name: string | undefined): Entry {
    for (const { content, folder } of files) {
      const found = getMappings(content, `${type}s`).find((each) => each.name === name);
      if (found) return { value: getMapping(found, type) ?? {}, folder };
    }
    const missing = name ? `${type} named "${name}"` : `current ${type}. Choose a context with --context`;
    throw new CommandError(`${paths.join(delimiter)} has no ${missing}`, EXIT.invalidInput);
  }
  const current = files.map(({ content }) => getText(content, 'current-context')).find(Boolean);
  const context = requireEntry('context', wanted ?? current).value;
  const cluster = requireEntry('cluster', getText(context, 'cluster'));
  const server = getText(cluster.value, 'server') ?? '';
  if (!URL.canParse(server))
    throw new CommandError("The kubeconfig's cluster has no valid server", EXIT.invalidInput);
  const userName = getText(context, 'user');
  const user = userName ? requireEntry('user', userName) : undefined;
  return {
    server: server.replace(/\/$/, ''),
    ca: await readPem(cluster, 'certificate-authority'),
    servername: getText(cluster.value, 'tls-server-name'),
    insecure: isTrueAt(cluster.value, 'insecure-skip-tls-verify'),
    proxy: getText(cluster.value, 'proxy-url'),
    impersonation: user && toImpersonationHeaders(user.value),
    ...(user && (await readLogin(user, cluster.value))),
  };
}

async function readServiceAccount(host: string): Promise<ClusterAccess> {
  const { KUBERNETES_SERVICE_PORT: port = '443', PORTICO_SERVICE_ACCOUNT_DIR: folder = SERVICE_ACCOUNT } =
    process.env;
  return {
    server: `https://${isIPv6(host) ? `[${host}]` : host}:${port}`,
    ca: await readText(join(folder, 'ca.crt')),
    token: (await readText(join(folder, 'token'))).trim(),
  };
}

/** `--kubeconfig`, then `KUBECONFIG`, then `~/.kube/config`, then the pod's service account. */
export function loadClusterAccess({ kubeconfig, context }: KubeconfigOptions): Promise<ClusterAccess> {
  const { KUBECONFIG: listed, KUBERNETES_SERVICE_HOST: host } = process.env;
  const usual = listed ? listed.split(delimiter) : [join(homedir(), '.kube', 'config')];
  const paths = kubeconfig ? [kubeconfig] : usual.filter((path) => existsSync(path));
  if (paths.length > 0) return readKubeconfig(paths, context);
  // Somebody who names a kubeconfig or a context does not mean the cluster that they happen to be in.
  if (host && !listed && !context) return readServiceAccount(host);
  throw new CommandError(
    `There is no kubeconfig at ${usual.join(' or ')}. Give one with --kubeconfig, or give kubectl's output with -f.`,
  );
}
