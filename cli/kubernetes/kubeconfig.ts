import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { isIPv6 } from 'node:net';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Mapping } from '../../shared/core/values.ts';
import { messageOf } from '../../shared/platform/errors.ts';
import { CommandFailure, EXIT } from '../failure.ts';
import { runCredentialPlugin, type Login } from './credential-plugin.ts';
import { readObjects } from './files.ts';
import { isTrueAt, mappingAt, mappingsAt, textAt } from './objects.ts';

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

export interface ClusterAccess extends Login {
  server: string;
  ca?: string;
  servername?: string;
  insecure?: boolean;
  proxy?: string;
}

export interface AccessOptions {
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
    throw new CommandFailure(`Cannot read the cluster's credentials: ${messageOf(error)}`, EXIT.error, {
      cause: error,
    });
  });

/** A PEM value, which is given in base64 as `<key>-data` or as a file. */
async function pemOf({ value, folder }: Entry, key: string): Promise<string | undefined> {
  const [data, file] = [textAt(value, `${key}-data`), textAt(value, key)];
  return data ? Buffer.from(data, 'base64').toString() : file && readText(resolve(folder, file));
}

async function loginOf(user: Entry, cluster: Mapping): Promise<Login> {
  const { value, folder } = user;
  const plugin = mappingAt(value, 'exec');
  if (plugin) return runCredentialPlugin(plugin, folder, cluster);
  const tokenFile = textAt(value, 'tokenFile');
  return {
    token: tokenFile
      ? (await readText(resolve(folder, tokenFile))).trim()
      : (textAt(value, 'token') ?? textAt(value, 'auth-provider.config.id-token')),
    cert: await pemOf(user, 'client-certificate'),
    key: await pemOf(user, 'client-key'),
  };
}

/** As with kubectl, the first file to define a name holds it. */
async function fromKubeconfig(paths: string[], wanted: string | undefined): Promise<ClusterAccess> {
  const files = await Promise.all(
    paths.map(async (path) => ({ content: (await readObjects(path))[0], folder: dirname(resolve(path)) })),
  );
  function entry(type: 'cluster' | 'user' | 'context', name: string | undefined): Entry {
    for (const { content, folder } of files) {
      const found = mappingsAt(content, `${type}s`).find((each) => each.name === name);
      if (found) return { value: mappingAt(found, type) ?? {}, folder };
    }
    const missing = name ? `${type} named "${name}"` : `current ${type}. Choose a context with --context`;
    throw new CommandFailure(`${paths.join(delimiter)} has no ${missing}`, EXIT.invalidInput);
  }
  const current = files.map(({ content }) => textAt(content, 'current-context')).find(Boolean);
  const context = entry('context', wanted ?? current).value;
  const cluster = entry('cluster', textAt(context, 'cluster'));
  const server = textAt(cluster.value, 'server') ?? '';
  if (!URL.canParse(server))
    throw new CommandFailure("The kubeconfig's cluster has no valid server", EXIT.invalidInput);
  const user = textAt(context, 'user');
  return {
    server: server.replace(/\/$/, ''),
    ca: await pemOf(cluster, 'certificate-authority'),
    servername: textAt(cluster.value, 'tls-server-name'),
    insecure: isTrueAt(cluster.value, 'insecure-skip-tls-verify'),
    proxy: textAt(cluster.value, 'proxy-url'),
    ...(user && (await loginOf(entry('user', user), cluster.value))),
  };
}

async function fromServiceAccount(host: string): Promise<ClusterAccess> {
  const { KUBERNETES_SERVICE_PORT: port = '443', PORTICO_SERVICE_ACCOUNT_DIR: folder = SERVICE_ACCOUNT } =
    process.env;
  return {
    server: `https://${isIPv6(host) ? `[${host}]` : host}:${port}`,
    ca: await readText(join(folder, 'ca.crt')),
    token: (await readText(join(folder, 'token'))).trim(),
  };
}

/** `--kubeconfig`, then `KUBECONFIG`, then `~/.kube/config`, then the pod's service account. */
export function findCluster({ kubeconfig, context }: AccessOptions): Promise<ClusterAccess> {
  const { KUBECONFIG: listed, KUBERNETES_SERVICE_HOST: host } = process.env;
  const usual = listed ? listed.split(delimiter) : [join(homedir(), '.kube', 'config')];
  const paths = kubeconfig ? [kubeconfig] : usual.filter((path) => existsSync(path));
  if (paths.length > 0) return fromKubeconfig(paths, context);
  // Somebody who names a kubeconfig or a context does not mean the cluster that they happen to be in.
  if (host && !listed && !context) return fromServiceAccount(host);
  throw new CommandFailure(
    `There is no kubeconfig at ${usual.join(' or ')}. Give one with --kubeconfig, or give kubectl's output with -f.`,
  );
}
