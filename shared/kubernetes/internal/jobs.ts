import type { Context } from '../../platform/context.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { defineJob } from '../../platform/jobs/job.ts';
import type { Transaction } from '../../platform/store/transaction.ts';

export const syncJob = defineJob('kubernetes.sync', 'sync');
export const watchClusterJob = defineJob<{ cluster: string }>('kubernetes.watch-cluster', 'sync');
export const fetchEntityFileJob = defineJob<{ id: string }>('kubernetes.fetch-entity-file', 'crawler');

/** One job serves all of a tenant's clusters, because an entity is made from its workloads in all of them. */
export const requestClusterSync = (ctx: Context, tx: Transaction): void =>
  void enqueue(ctx, tx, syncJob, null, { key: 'all' });

export const requestClusterWatch = (ctx: Context, tx: Transaction, cluster: string, delayMs = 0): void =>
  void enqueue(ctx, tx, watchClusterJob, { cluster }, { key: cluster, delayMs });

export const requestFileFetch = (ctx: Context, tx: Transaction, id: string): void =>
  void enqueue(ctx, tx, fetchEntityFileJob, { id }, { key: id });
