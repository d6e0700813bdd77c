import type { CatalogProvider } from '../../sdk/backend.ts';
import type { Context } from '../platform/context.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { defineJob } from '../platform/jobs/job.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';

export interface ProviderName {
  plugin: string;
  provider: string;
}

/** How a provider's last run went. */
export interface ProviderRun extends ProviderName {
  tenant: string;
  at: number;
  /** Of the last read that came to its end. */
  entities?: number;
  error?: string;
  /** Its plugin was not running. */
  paused?: boolean;
}

/** Global, because the sweep learns from it which tenants use a provider. */
export const providerRuns = collectionOf<ProviderRun>()({ name: 'plugin_provider_runs', global: true });

export const provideJob = defineJob<ProviderName>('plugins.provide', 'sync');

export const providerScope = ({ plugin, provider }: ProviderName): string => `plugin:${plugin}/${provider}`;
export const runId = (ctx: Context, name: ProviderName): string => `${ctx.tenant}/${providerScope(name)}`;
export const intervalMinutesOf = (provider: CatalogProvider): number => provider.intervalMinutes ?? 60;

export function requestRun(ctx: Context, tx: Transaction, { plugin, provider }: ProviderName): void {
  enqueue(ctx, tx, provideJob, { plugin, provider }, { key: providerScope({ plugin, provider }) });
}

export async function deleteProviderRuns(ctx: Context): Promise<void> {
  for await (const run of ctx.store.scan(providerRuns))
    if (run.tenant === ctx.tenant) await ctx.store.delete(providerRuns, runId(ctx, run));
}
