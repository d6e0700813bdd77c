import { EntityDraft } from '../../../schemas/entity.ts';
import type { CatalogProvider } from '../../../sdk/backend.ts';
import type { ClaimSource } from '../../catalog/claim.ts';
import { setProblems, type StoredProblem } from '../../catalog/problems.ts';
import { syncClaims } from '../../catalog/sync-claims.ts';
import { toEntityKey } from '../../core/reference.ts';
import type { Context } from '../../platform/context.ts';
import { withDeadline } from '../../platform/deadline.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { pluginLimits } from '../../platform/limits/plugins.ts';
import { listViolations } from '../../platform/validation.ts';
import { isLoaded, loadInstalledPlugins, type InstalledPlugin } from '../load.ts';
import { cloneAsJson, prepareCall, type PluginCall } from './call.ts';
import { loadChoices } from './choices.ts';
import {
  providerRuns,
  toProviderRunId,
  toProviderScope,
  type ProviderName,
  type ProviderRun,
} from './provider-runs.ts';
import { buildSetup, isRunning, type PluginSetup } from './settings.ts';

const ERROR_LENGTH = 1000;

type ProviderOutcome = Pick<ProviderRun, 'entities' | 'error' | 'paused'> & { problems?: StoredProblem[] };

/** A missing plugin is not taken as removed while any fails to load: that may be it, with a mistyped name. */
export function isRemoved(plugins: InstalledPlugin[], name: ProviderName): boolean {
  const plugin = plugins.find(({ id }) => id === name.plugin);
  if (!plugin) return plugins.every(isLoaded);
  return isLoaded(plugin) && !plugin.providers.some(({ id }) => id === name.provider);
}

async function ingest(provider: CatalogProvider, call: PluginCall, signal: AbortSignal) {
  const drafts = new Map<string, EntityDraft>();
  const problems: StoredProblem[] = [];
  for await (const entity of provider.ingest({ ...call.context, signal })) {
    signal.throwIfAborted();
    if (drafts.size + problems.length >= pluginLimits.providerEntities)
      throw new Error(`It gave more than ${pluginLimits.providerEntities} entities`);
    const draft = { namespace: 'default', ...cloneAsJson({ ...entity }) };
    const faults = listViolations(EntityDraft, draft).map(({ message }) => message);
    if (faults.length === 0 && drafts.has(toEntityKey(draft))) faults.push('it was given twice');
    if (faults.length === 0) drafts.set(toEntityKey(draft), draft);
    else {
      const message = `The provider ${provider.id} gave "${draft.name}", which was left out: ${faults.join('; ')}`;
      problems.push({ severity: 'error', message: call.redact(message) });
    }
  }
  return { drafts: [...drafts.values()], problems };
}

async function readProvider(ctx: Context, setup: PluginSetup, provider: CatalogProvider) {
  const call = await prepareCall(ctx, setup);
  return withDeadline(pluginLimits.providerMs, (signal) => ingest(provider, call, signal)).catch(
    (error: unknown) => {
      throw new Error(call.logFailure(error));
    },
  );
}

async function importEntities(
  ctx: Context,
  name: ProviderName,
  plugin: InstalledPlugin | undefined,
): Promise<ProviderOutcome> {
  const setup = plugin && buildSetup(ctx, plugin, await loadChoices(ctx, plugin.id));
  const provider = setup && isRunning(setup) && setup.plugin.providers.find(({ id }) => id === name.provider);
  if (!provider) return { paused: true };

  const found = await readProvider(ctx, setup, provider).catch(getErrorMessage);
  if (typeof found === 'string') {
    const message = `The provider ${provider.id} of the plugin ${name.plugin} failed: ${found}`;
    return {
      error: found.slice(0, ERROR_LENGTH) || 'It gave no reason',
      problems: [{ severity: 'error', message }],
    };
  }
  const { drafts, problems } = found;
  const label = `${setup.plugin.manifest.title ?? name.plugin} plugin`;
  const source: ClaimSource = { type: 'provider', provider: name.plugin, label };
  const offered = drafts.map((draft) => ({ draft, source }));
  // An entity that could not be read may be any of those that seem to have gone.
  await syncClaims(ctx, toProviderScope(name), offered, { keeps: () => problems.length > 0 });
  return { entities: drafts.length, error: problems[0]?.message.slice(0, ERROR_LENGTH), problems };
}

/** Syncs the catalog with one provider. Entities are removed only after a complete read with no errors. */
export async function syncProvider(ctx: Context, name: ProviderName): Promise<void> {
  const [scope, id, at] = [toProviderScope(name), toProviderRunId(ctx, name), ctx.clock.now()];
  const plugins = await loadInstalledPlugins(ctx);
  if (isRemoved(plugins, name)) {
    await syncClaims(ctx, scope, []);
    await setProblems(ctx, { scope }, null);
    return ctx.store.delete(providerRuns, id);
  }
  const plugin = plugins.find((each) => each.id === name.plugin);
  const { problems = [], ...outcome } = await importEntities(ctx, name, plugin);
  const stale = outcome.paused
    ? `The plugin ${name.plugin} is not running`
    : outcome.error && `The plugin ${name.plugin} could not read all of its source`;
  await setProblems(ctx, { scope }, { problems, stale });
  const { entities } = (await ctx.store.get(providerRuns, id)) ?? {};
  await ctx.store.put(providerRuns, id, { ...name, tenant: ctx.tenant, at, entities, ...outcome });
}
