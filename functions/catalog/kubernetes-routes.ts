import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  Cluster,
  ClusterSnapshot,
  EntityRuntime,
  ListedWorkload,
  SnapshotReceipt,
  WorkloadQuery,
} from '../../schemas/kubernetes.ts';
import { loadRowById } from '../../shared/catalog/lookup.ts';
import { getCluster, listClusters, removeCluster } from '../../shared/kubernetes/clusters.ts';
import { listWorkloads, loadRuntime } from '../../shared/kubernetes/runtime.ts';
import { acceptSnapshot } from '../../shared/kubernetes/snapshots.ts';
import { route } from '../../shared/platform/http/route.ts';
import { kubernetesLimits } from '../../shared/platform/limits/kubernetes.ts';
import { toPage } from '../../shared/platform/paging.ts';

export const kubernetesRoutes = [
  route({
    method: 'POST',
    path: '/kubernetes/clusters/:cluster/snapshots',
    summary: "Report a cluster's workloads",
    access: 'kubernetes:push',
    status: 202,
    maxBodyBytes: kubernetesLimits.snapshotBytes,
    body: ClusterSnapshot,
    response: Data(SnapshotReceipt),
    handle: async ({ ctx, params, body }) => ({ data: await acceptSnapshot(ctx, params.cluster, body) }),
  }),
  route({
    method: 'GET',
    path: '/kubernetes/clusters',
    summary: 'List the clusters that have reported',
    access: 'deployment:read',
    query: Type.Object(pagingQuery(1000, 100)),
    response: PageOf(Cluster),
    handle: async ({ ctx, query }) => toPage(await listClusters(ctx), query),
  }),
  route({
    method: 'GET',
    path: '/kubernetes/clusters/:cluster',
    summary: 'Get a cluster',
    access: 'deployment:read',
    response: Data(Cluster),
    handle: async ({ ctx, params }) => ({ data: await getCluster(ctx, params.cluster) }),
  }),
  route({
    method: 'DELETE',
    path: '/kubernetes/clusters/:cluster',
    summary: 'Forget a cluster and its workloads',
    access: 'environment:write',
    status: 204,
    handle: ({ ctx, params }) => removeCluster(ctx, params.cluster),
  }),
  route({
    method: 'GET',
    path: '/kubernetes/workloads',
    summary: 'List workloads',
    access: 'deployment:read',
    query: WorkloadQuery,
    response: PageOf(ListedWorkload),
    handle: ({ ctx, query }) => listWorkloads(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/runtime',
    summary: 'Where an entity runs, and the status of its entity file',
    access: 'deployment:read',
    response: Data(EntityRuntime),
    async handle({ ctx, params }) {
      const [{ entity }, runtime] = await Promise.all([loadRowById(ctx, params.id), loadRuntime(ctx)]);
      return { data: runtime.get(entity.id) };
    },
  }),
];
