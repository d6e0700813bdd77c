import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseAllDocuments, stringify } from 'yaml';
import { ClusterApi } from '../../cli/kubernetes/cluster-api.ts';
import { loadClusterAccess } from '../../cli/kubernetes/kubeconfig.ts';
import { fetchCluster } from '../../cli/kubernetes/live.ts';
import { cliEnv, portico as run } from '../support/cli.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { startPortico, type Portico } from '../support/portico.ts';
import { CLUSTER_TOKEN, IMPERSONATOR_TOKEN, startApiServer } from './api-server.ts';
import { argoApplication, clusterTools, namespace, workload } from './support.ts';

const NAMES = ['a', 'b', 'c', 'd', 'e'];
const fluxObject = (group: string, kind: string) => ({
  apiVersion: `${group}.toolkit.fluxcd.io/v1`,
  kind,
  metadata: { name: 'x' },
});
const OBJECTS = [
  namespace('apps', { team: 'shop' }),
  ...NAMES.map((name) => workload(name)),
  workload('proxy', { kind: 'DaemonSet', namespace: 'kube-system' }),
  argoApplication('e', 'https://github.com/acme/e'),
  fluxObject('kustomize', 'Kustomization'),
  fluxObject('helm', 'HelmRelease'),
  fluxObject('source', 'GitRepository'),
];

let portico: Portico;
let cluster: Awaited<ReturnType<typeof startApiServer>>;
let agent: Record<string, string>;
const { get, entity } = clusterTools(() => portico);

beforeAll(async () => {
  [portico, cluster] = await Promise.all([startPortico(), startApiServer(OBJECTS)]);
  const wanted = { name: 'agent', role: 'platform-engineer', permissions: ['kubernetes:push'] };
  agent = cliEnv({ url: portico.url, key: (await portico.admin.post('auth/apikeys', wanted)).data.key });
  // No configuration of the machine that runs the tests may be picked up, here or in the command.
  vi.stubEnv('HOME', cluster.folder);
  vi.stubEnv('USERPROFILE', cluster.folder);
  vi.stubEnv('KUBECONFIG', join(cluster.folder, 'absent'));
  vi.stubEnv('KUBERNETES_SERVICE_HOST', '127.0.0.1');
  vi.stubEnv('KUBERNETES_SERVICE_PORT', String(cluster.port));
});
beforeEach(() => void (cluster.requests.length = cluster.faults.length = 0));
afterAll(async () => {
  vi.unstubAllEnvs();
  cluster.close();
  await portico.close();
});

function file(name: string, content: string | Buffer) {
  writeFileSync(join(cluster.folder, name), content);
  return join(cluster.folder, name);
}
function kubeconfig(
  user: object = { token: CLUSTER_TOKEN },
  trust: object = { 'certificate-authority': 'ca.crt' },
) {
  const config = {
    'current-context': 'test',
    contexts: [{ name: 'test', context: { cluster: 'test', user: 'test' } }],
    clusters: [{ name: 'test', cluster: { server: cluster.url, ...trust } }],
    users: [{ name: 'test', user }],
  };
  return file('config', stringify(config));
}
const deploymentsRead = async (options: object) =>
  (await fetchCluster(options)).objects
    .filter(({ kind }) => kind === 'Deployment')
    .map(({ metadata }) => metadata.name);
/** One request, so that none is still under way when it fails. */
async function listWith(path: string) {
  const api = new ClusterApi(await loadClusterAccess({ kubeconfig: path }));
  return api.list('/apis/apps/v1/deployments').finally(() => api.close());
}
async function push(args: string[], options: { env?: object; input?: string } = {}) {
  const result = await run(['k8s', 'push', ...args], { ...options, env: { ...agent, ...options.env } });
  await portico.settle();
  return result;
}
const base64 = (text: string) => Buffer.from(text).toString('base64');

describe('signing in to a cluster', () => {
  test('with a token, a token file or a client certificate', async () => {
    file('token', `${CLUSTER_TOKEN}\n`);
    const certificate = { 'client-certificate-data': base64(cluster.tls.cert), 'client-key': 'tls.key' };
    for (const user of [{ token: CLUSTER_TOKEN }, { tokenFile: 'token' }, certificate]) {
      const trust = { 'certificate-authority-data': base64(cluster.tls.cert) };
      expect(await deploymentsRead({ kubeconfig: kubeconfig(user, trust) })).toEqual(NAMES);
    }
  });

  test('whose authority is an intermediate, which vouches for no other cluster', async () => {
    const [own, other] = await Promise.all([1, 2].map(() => startApiServer(OBJECTS, { intermediate: true })));
    onTestFinished(() => [own, other].forEach((each) => each.close()));
    expect(await deploymentsRead({ kubeconfig: own.writeKubeconfig() })).toEqual(NAMES);
    const trust = { server: other.url, 'certificate-authority': join(own.folder, 'ca.crt') };
    await expect(listWith(kubeconfig(undefined, trust))).rejects.toThrow(/Cannot reach/);
    expect(other.requests).toEqual([]);
  });

  test('as somebody else', async () => {
    const token = IMPERSONATOR_TOKEN;
    await expect(listWith(kubeconfig({ token }))).rejects.toThrow(/403/);
    const user = {
      token,
      as: 'kim',
      'as-uid': '7',
      'as-groups': ['staff', 'readers'],
      'as-user-extra': { 'acme.example/project': ['a', 'b'] },
    };
    expect(await deploymentsRead({ kubeconfig: kubeconfig(user) })).toEqual(NAMES);
    expect(cluster.impersonations.at(-1)).toEqual({
      'impersonate-user': ['kim'],
      'impersonate-uid': ['7'],
      'impersonate-group': ['staff', 'readers'],
      'impersonate-extra-acme.example%2fproject': ['a', 'b'],
    });
  });

  test("with a credential plugin such as GKE's", async () => {
    const script = `const { spec } = JSON.parse(process.env.KUBERNETES_EXEC_INFO);
      console.log(JSON.stringify({ status: { token: spec.cluster.server && process.env.ISSUE } }));`;
    const exec = {
      apiVersion: 'client.authentication.k8s.io/v1beta1',
      command: process.execPath,
      args: ['-e', script],
      env: [{ name: 'ISSUE', value: CLUSTER_TOKEN }],
      provideClusterInfo: true,
    };
    expect(await deploymentsRead({ kubeconfig: kubeconfig({ exec }) })).toEqual(NAMES);
  });

  test.each([
    [
      { exec: { command: './no-such-plugin', installHint: 'Get it.' } },
      undefined,
      /is not installed. Get it./,
    ],
    [{ token: 'wrong' }, undefined, /401: Unauthorized/],
    [{ token: CLUSTER_TOKEN }, {}, /Cannot reach the cluster.*self.signed/],
  ])('fails clearly, case %#', async (user, trust, message) => {
    await expect(fetchCluster({ kubeconfig: kubeconfig(user, trust) })).rejects.toThrow(message);
  });

  test('a kubeconfig or context that is missing does not fall back to the cluster around it', async () => {
    await expect(fetchCluster({})).rejects.toThrow(/There is no kubeconfig at/);
    await expect(fetchCluster({ kubeconfig: kubeconfig(), context: 'other' })).rejects.toThrow(
      /no context named "other"/,
    );
    expect(cluster.requests).toEqual([]);
  });
});

describe('reading a cluster', () => {
  test('starts a list again when its pages expire, and retries a busy server', async () => {
    cluster.faults.push(
      { match: /continue=2/, status: 410, times: 1 },
      { match: /continue=4/, status: 429, times: 2 },
    );
    expect(await deploymentsRead({ kubeconfig: kubeconfig() })).toEqual(NAMES);
  });

  test('carries on with a warning where it may not read Argo CD, and can keep to one namespace', async () => {
    cluster.faults.push({ match: /applications/, status: 403, times: 1 });
    const warn = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    expect(await deploymentsRead({ kubeconfig: kubeconfig(), namespace: ['apps'] })).toEqual(NAMES);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('repositories are left out'));
    warn.mockRestore();
    expect(cluster.requests).toContain('/apis/apps/v1/namespaces/apps/deployments?limit=500');
  });

  test('says which tool it was refused a list of', async () => {
    cluster.faults.push({ match: /helmreleases/, status: 403, times: 1 });
    const warn = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    expect((await fetchCluster({ kubeconfig: kubeconfig() })).unread).toEqual(['Flux']);
    expect((await fetchCluster({ kubeconfig: kubeconfig() })).unread).toEqual([]);
    warn.mockRestore();
  });
});

describe('the command', { timeout: 180_000 }, () => {
  test("runs as the shipped CronJob does, within its role's rights to list", async () => {
    const shipped = parseAllDocuments(
      readFileSync(join(REPOSITORY_ROOT, 'deploy/kubernetes/agent.yaml'), 'utf8'),
    );
    const byKind = Object.fromEntries(shipped.map((document) => [document.get('kind'), document.toJS()]));
    const { args } = byKind.CronJob.spec.jobTemplate.spec.template.spec.containers[0];
    file('token', CLUSTER_TOKEN);
    const result = await push(args.slice(2), {
      env: { KUBECONFIG: '', PORTICO_SERVICE_ACCOUNT_DIR: cluster.folder },
    });
    expect(result).toMatchObject({
      code: 0,
      stdout: 'prod-eu: 5 workloads. The catalog is being updated.\n',
    });
    expect(await entity('e')).toMatchObject({ owner_ref: 'shop', scm: { repo: 'e' } });

    const granted = byKind.ClusterRole.rules.flatMap(({ apiGroups, resources, verbs }) =>
      resources.map((resource) => `${verbs} ${apiGroups}/${resource}`),
    );
    const used = cluster.requests
      .filter((url) => url !== '/apis')
      .map((url) => url.replace(/^\/api(?:s\/([^/]+))?\/[^/]+\/(\w+).*/, 'list $1/$2'));
    expect(new Set(used)).toEqual(new Set(granted));
  });

  test('sends nothing when a page cannot be read', async () => {
    cluster.faults.push({ match: /continue=4/, status: 500, times: 99 });
    const KUBECONFIG = [join(cluster.folder, 'absent'), kubeconfig()].join(delimiter);
    const result = await push(['--cluster', 'broken'], { env: { KUBECONFIG } });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('deployments with 500') });
    expect((await portico.admin.get('kubernetes/clusters/broken')).status).toBe(404);
  });

  test("reads kubectl's JSON and YAML, and reports what is malformed", async () => {
    const list = (...items: unknown[]) => ({ apiVersion: 'v1', kind: 'List', items });
    const yaml = file(
      'windows.yaml',
      Buffer.from(`\uFEFF${stringify(list(workload('from-yaml')))}`, 'utf16le'),
    );
    const input = JSON.stringify(list(workload('from-json'), { kind: 'Deployment', metadata: {} }));
    const result = await push(['--cluster', 'files', '-f', yaml, '-f', '-', '--team', 'apps=mapped'], {
      input,
    });
    expect(result).toMatchObject({ code: 0, stderr: 'Skipped workloads[2]: name is required\n' });
    expect(result.stdout).toContain('2 workloads, and 1 skipped');
    expect(await get('kubernetes/workloads?cluster=files')).toMatchObject([
      { name: 'from-json', team: 'mapped' },
      { name: 'from-yaml' },
    ]);
  });

  test('refuses empty or cut-off input, and tells a refused key by its exit code', async () => {
    const args = ['--cluster', 'refused', '-f', '-'];
    const whole = JSON.stringify(workload('cart'));
    const [empty, cut, locked] = await Promise.all([
      push(args, { input: '' }),
      push(args, { input: whole.slice(0, -20) }),
      push(args, { input: whole, env: { PORTICO_TOKEN: 'portico_wrong' } }),
    ]);
    expect(empty).toMatchObject({ code: 4, stderr: expect.stringContaining('--allow-empty') });
    expect(cut).toMatchObject({ code: 4, stderr: expect.stringContaining('not valid JSON or YAML') });
    expect(locked.code).toBe(2);
  });
});
