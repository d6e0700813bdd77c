import { stringify } from 'yaml';
import { buildSnapshot } from '../../cli/kubernetes/snapshot.ts';
import type { Portico } from '../support/portico.ts';

interface WorkloadOptions {
  kind?: string;
  namespace?: string;
  image?: string;
  replicas?: number;
  ready?: number;
  labels?: Record<string, string>;
  annotations?: Record<string, string>;
  status?: object;
}

/** A workload as the Kubernetes API gives it. */
export function workload(name: string, options: WorkloadOptions = {}) {
  const { kind = 'Deployment', namespace = 'apps', image = `acme/${name}:v1`, replicas = 3 } = options;
  const { ready = replicas, labels, annotations, status } = options;
  const template = { spec: { containers: [{ name: 'app', image }] } };
  return {
    apiVersion: kind.endsWith('Job') ? 'batch/v1' : 'apps/v1',
    kind,
    metadata: { name, namespace, labels, annotations } as Record<string, unknown>,
    spec: kind === 'CronJob' ? { jobTemplate: { spec: { template } } } : { replicas, template },
    status: {
      replicas,
      updatedReplicas: replicas,
      readyReplicas: ready,
      availableReplicas: ready,
      ...status,
    },
  };
}

export const namespace = (name: string, labels = {}) => ({
  apiVersion: 'v1',
  kind: 'Namespace',
  metadata: { name, labels },
});

/** An Argo CD application that manages the Deployment of the same name. */
export const argoApplication = (name: string, repoURL: string, inNamespace = 'apps') => ({
  apiVersion: 'argoproj.io/v1alpha1',
  kind: 'Application',
  metadata: { name, namespace: 'argocd' },
  spec: { source: { repoURL } },
  status: { resources: [{ kind: 'Deployment', namespace: inNamespace, name }] },
});

/** Annotations under `shoehorn.dev/`. */
export const marked = (values: Record<string, string>) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [`shoehorn.dev/${key}`, value]));

export const manifest = (id: string, rest = {}, service = {}) =>
  stringify({ schemaVersion: 1, service: { id, name: id, ...service }, ...rest });

/** What tests do with clusters, through the API. */
export function clusterTools(portico: () => Portico) {
  const get = async (path: string) => (await portico().admin.get(path)).data;
  async function send(cluster: string, body: object) {
    const answer = await portico().admin.post(`kubernetes/clusters/${cluster}/snapshots`, body);
    await portico().settle();
    return answer;
  }
  const named = async (name: string) =>
    (await get('catalog/entities?limit=100')).filter((entity) => entity.name === name);
  async function detail(name: string) {
    const found = await named(name);
    if (found.length !== 1) throw new Error(`${found.length} entities are named ${name}`);
    return get(`catalog/entities/${found[0].id}`);
  }
  const entity = async (name: string) => (await detail(name)).entity;
  return {
    get,
    send,
    named,
    detail,
    entity,
    push: (cluster: string, objects: unknown[], settings = {}) =>
      send(cluster, { ...buildSnapshot(objects, {}), ...settings }),
    runtime: async (name: string) => get(`catalog/entities/${(await entity(name)).id}/runtime`),
    provenance: async (name: string) => get(`catalog/entities/${(await entity(name)).id}/provenance`),
    problems: async () => (await get('catalog/problems?limit=100')).map(({ message }) => message),
    writesTo: (collection: string) => portico().platform.usage.byCollection[collection]?.writes ?? 0,
    async removeClusters() {
      for (const { name } of await get('kubernetes/clusters'))
        await portico().admin.delete(`kubernetes/clusters/${name}`);
      await portico().settle();
    },
  };
}
