import { organizations } from '../../access/records.ts';
import { createSystemActor } from '../../platform/actor.ts';
import { createContext, type Context } from '../../platform/context.ts';
import { MINUTE } from '../../platform/limits/units.ts';
import { DEFAULT_TENANT, getStore, type Platform } from '../../platform/platform.ts';
import { isRemoved } from './provide.ts';
import {
  enqueueProvider,
  getIntervalMinutes,
  provideJob,
  providerRuns,
  toProviderScope,
  type ProviderName,
  type ProviderRun,
} from './provider-runs.ts';
import { isRunning, loadSetups } from './settings.ts';

/** A run starts a little after its sweep, and would otherwise always miss the sweep at which it is due. */
const SLACK_MS = MINUTE;

async function loadDueProviders(ctx: Context, runs: ProviderRun[]): Promise<ProviderName[]> {
  const setups = await loadSetups(ctx);
  const plugins = setups.map(({ plugin }) => plugin);
  const unmatched = new Map(runs.map((run) => [toProviderScope(run), run]));
  const due: ProviderName[] = [];
  for (const { plugin } of setups.filter(isRunning)) {
    for (const provider of plugin.providers) {
      const name = { plugin: plugin.id, provider: provider.id };
      const last = unmatched.get(toProviderScope(name));
      unmatched.delete(toProviderScope(name));
      const wait = getIntervalMinutes(provider) * MINUTE - SLACK_MS;
      if (!last || last.paused || last.error || ctx.clock.now() >= last.at + wait) due.push(name);
    }
  }
  // Those that no longer run have their entities marked stale or withdrawn, once.
  return [...due, ...[...unmatched.values()].filter((run) => !run.paused || isRemoved(plugins, run))];
}

export async function scheduleProviders(platform: Platform): Promise<void> {
  const byTenant = new Map<string, ProviderRun[]>([[DEFAULT_TENANT, []]]);
  for await (const run of getStore(platform, DEFAULT_TENANT).scan(providerRuns)) {
    byTenant.set(run.tenant, [...(byTenant.get(run.tenant) ?? []), run]);
  }
  for (const [tenant, runs] of byTenant) {
    const ctx = createContext(platform, { tenant, actor: createSystemActor(provideJob.name) });
    if (runs.length > 0 && (await ctx.store.get(organizations, tenant))?.deleted) continue;
    const due = await loadDueProviders(ctx, runs);
    if (due.length > 0)
      await ctx.store.transaction((tx) => due.forEach((name) => enqueueProvider(ctx, tx, name)));
  }
}
