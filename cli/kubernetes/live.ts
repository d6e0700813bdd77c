import type { GitOpsTool } from '../../schemas/kubernetes.ts';
import { sanitize, showProgress } from '../output.ts';
import { ClusterApi, ClusterApiError } from './cluster-api.ts';
import { loadClusterAccess, type KubeconfigOptions } from './kubeconfig.ts';
import { getMappings, getText } from './objects.ts';
import type { NamespaceFilter } from './snapshot.ts';

const WORKLOAD_RESOURCES = {
  apps: ['deployments', 'statefulsets', 'daemonsets'],
  batch: ['cronjobs', 'jobs'],
};

/** Read where they are installed, for the repository of each workload. */
const GITOPS_RESOURCES = [
  { tool: 'Argo CD', group: 'argoproj.io', resource: 'applications' },
  { tool: 'Flux', group: 'kustomize.toolkit.fluxcd.io', resource: 'kustomizations' },
  { tool: 'Flux', group: 'helm.toolkit.fluxcd.io', resource: 'helmreleases' },
  { tool: 'Flux', group: 'source.toolkit.fluxcd.io', resource: 'gitrepositories' },
] as const;

/** For optional reads: a 403 or 404 gives undefined, and a 403 also warns of the `loss`. */
const catchDenied = <T>(reading: Promise<T[]>, loss: string): Promise<T[] | undefined> =>
  reading.catch((error: unknown) => {
    if (!(error instanceof ClusterApiError) || ![403, 404].includes(error.status)) throw error;
    if (error.status === 403) console.error(sanitize(`Warning: ${loss}. ${error.message}`));
    return undefined;
  });

async function fetchGitOpsPaths(api: ClusterApi): Promise<{ tool: GitOpsTool; path: string }[]> {
  const groups = getMappings(await api.get('/apis'), 'groups');
  return GITOPS_RESOURCES.flatMap(({ tool, group, resource }) => {
    const installed = groups.find(({ name }) => name === group);
    return installed
      ? { tool, path: `/apis/${getText(installed, 'preferredVersion.groupVersion')}/${resource}` }
      : [];
  });
}

/** The namespaces, workloads, and Argo CD and Flux objects of a running cluster. */
export async function fetchCluster(
  options: KubeconfigOptions & NamespaceFilter,
): Promise<{ objects: unknown[]; unread: GitOpsTool[] }> {
  const api = new ClusterApi(await loadClusterAccess(options));
  const list = (path: string) => {
    showProgress(`Reading ${path}`);
    return api.list(path);
  };
  const scopes = options.namespace?.map((name) => `/namespaces/${encodeURIComponent(name)}`) ?? [''];
  const workloadPaths = Object.entries(WORKLOAD_RESOURCES).flatMap(([group, resources]) =>
    scopes.flatMap((scope) => resources.map((resource) => `/apis/${group}/v1${scope}/${resource}`)),
  );
  try {
    const lists = [(await catchDenied(list('/api/v1/namespaces'), "namespaces' labels are left out")) ?? []];
    for (const path of workloadPaths) lists.push(await list(path));
    const unread = new Set<GitOpsTool>();
    for (const { tool, path } of await fetchGitOpsPaths(api)) {
      const objects = await catchDenied(list(path), 'repositories are left out');
      if (objects) lists.push(objects);
      else unread.add(tool);
    }
    return { objects: lists.flat(), unread: [...unread] };
  } finally {
    showProgress('');
    await api.close();
  }
}
