import type { CatalogProvider } from '../../../sdk/backend.ts';
import type { Context } from '../../platform/context.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { defineJob } from '../../platform/jobs/job.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import type { Transaction } from '../../platform/store/transaction.ts';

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
export const providerRuns = defineCollection<ProviderRun>()({ name: 'plugin_provider_runs', global: true });

export const provideJob = defineJob<ProviderName>('plugins.provide', 'sync');

export const toProviderScope = ({ plugin, provider }: ProviderName): string => `plugin:${plugin}/${provider}`;
export const toProviderRunId = (ctx: Context, name: ProviderName): string =>
  `${ctx.tenant}/${toProviderScope(name)}`;
export const getIntervalMinutes = (provider: CatalogProvider): number => provider.intervalMinutes ?? 60;

export function enqueueProvider(ctx: Context, tx: Transaction, { plugin, provider }: ProviderName): void {
  enqueue(ctx, tx, provideJob, { plugin, provider }, { key: toProviderScope({ plugin, provider }) });
}

export async function deleteProviderRuns(ctx: Context): Promise<void> {
  for await (const run of ctx.store.scan(providerRuns))
    if (run.tenant === ctx.tenant) await ctx.store.delete(providerRuns, toProviderRunId(ctx, run));
}
