import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { isList, pick, type Mapping } from '../../shared/core/values.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { CommandError } from '../failure.ts';
import { getMappings, getText, isTrueAt } from './objects.ts';

const TIMEOUT_MS = 2 * MINUTE;
const CLUSTER_INFO = [
  'server',
  'tls-server-name',
  'insecure-skip-tls-verify',
  'certificate-authority-data',
  'proxy-url',
];

export interface ClusterLogin {
  token?: string;
  cert?: string;
  key?: string;
}

function parseLogin(output: string): ClusterLogin | undefined {
  try {
    const credential: unknown = JSON.parse(output);
    const [token, cert, key] = ['token', 'clientCertificateData', 'clientKeyData'].map((field) =>
      getText(credential, `status.${field}`),
    );
    return (token ?? cert) ? { token, cert, key } : undefined;
  } catch {
    return undefined;
  }
}

/** Runs a kubeconfig's `exec` command, such as gke-gcloud-auth-plugin, as kubectl does. */
export async function runCredentialPlugin(
  plugin: Mapping,
  folder: string,
  cluster: Mapping,
): Promise<ClusterLogin> {
  const name = getText(plugin, 'command') ?? '';
  const spec = {
    interactive: false,
    cluster: isTrueAt(plugin, 'provideClusterInfo') ? pick(cluster, CLUSTER_INFO) : undefined,
  };
  const given = getMappings(plugin, 'env').map((each) => [String(each.name), String(each.value)] as const);
  const env = {
    ...process.env,
    ...Object.fromEntries(given),
    KUBERNETES_EXEC_INFO: JSON.stringify({ apiVersion: plugin.apiVersion, kind: 'ExecCredential', spec }),
  };
  const command = /[/\\]/.test(name) ? resolve(folder, name) : name;
  const args = isList(plugin.args) ? plugin.args.map(String) : [];
  const { stdout } = await promisify(execFile)(command, args, { env, timeout: TIMEOUT_MS }).catch(
    (error: { code?: unknown; stderr?: string }) => {
      const problem =
        error.code === 'ENOENT'
          ? `is not installed. ${getText(plugin, 'installHint') ?? ''}`
          : `failed. ${error.stderr ?? ''}`;
      throw new CommandError(`The kubeconfig's credential plugin, ${name}, ${problem}`.trim());
    },
  );
  const login = parseLogin(stdout);
  if (!login) throw new CommandError(`The kubeconfig's credential plugin, ${name}, printed no credential`);
  return login;
}
