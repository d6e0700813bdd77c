import { EntityDraft } from '../../schemas/entity.ts';
import type { CatalogProvider } from '../../sdk/backend.ts';
import type { ClaimSource } from '../catalog/claim.ts';
import { setProblems, type StoredProblem } from '../catalog/problems.ts';
import { syncClaims } from '../catalog/sync-claims.ts';
import { keyOf } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { beforeDeadline } from '../platform/deadline.ts';
import { messageOf } from '../platform/errors.ts';
import { pluginLimits } from '../platform/limits/plugins.ts';
import { violations } from '../platform/validation.ts';
import { asJson, prepareCall, type Call } from './call.ts';
import { readChoices } from './choices.ts';
import { installedPlugins, isLoaded, type Plugin } from './load.ts';
import { providerRuns, providerScope, runId, type ProviderName, type ProviderRun } from './provider-runs.ts';
import { isRunning, setupOf, type Setup } from './settings.ts';

const ERROR_LENGTH = 1000;

type Outcome = Pick<ProviderRun, 'entities' | 'error' | 'paused'> & { problems?: StoredProblem[] };

/** While any plugin fails to load, it may be this one under a mistyped name, and nothing is given up. */
export function isRemoved(plugins: Plugin[], name: ProviderName): boolean {
  const plugin = plugins.find(({ id }) => id === name.plugin);
  if (!plugin) return plugins.every(isLoaded);
  return isLoaded(plugin) && !plugin.providers.some(({ id }) => id === name.provider);
}

async function ingest(provider: CatalogProvider, call: Call, signal: AbortSignal) {
  const drafts = new Map<string, EntityDraft>();
  const problems: StoredProblem[] = [];
  for await (const entity of provider.ingest({ ...call.context, signal })) {
    signal.throwIfAborted();
    if (drafts.size + problems.length >= pluginLimits.providerEntities)
      throw new Error(`It gave more than ${pluginLimits.providerEntities} entities`);
    const draft = { namespace: 'default', ...asJson({ ...entity }) };
    const faults = violations(EntityDraft, draft).map(({ message }) => message);
    if (faults.length === 0 && drafts.has(keyOf(draft))) faults.push('it was given twice');
    if (faults.length === 0) drafts.set(keyOf(draft), draft);
    else {
      const message = `The provider ${provider.id} gave "${draft.name}", which was left out: ${faults.join('; ')}`;
      problems.push({ severity: 'error', message: call.redact(message) });
    }
  }
  return { drafts: [...drafts.values()], problems };
}

async function read(ctx: Context, setup: Setup, provider: CatalogProvider) {
  const call = await prepareCall(ctx, setup);
  return beforeDeadline(pluginLimits.providerMs, (signal) => ingest(provider, call, signal)).catch(
    (error: unknown) => {
      throw new Error(call.noteFailure(error));
    },
  );
}

async function bringIn(ctx: Context, name: ProviderName, plugin: Plugin | undefined): Promise<Outcome> {
  const setup = plugin && setupOf(ctx, plugin, await readChoices(ctx, plugin.id));
  const provider = setup && isRunning(setup) && setup.plugin.providers.find(({ id }) => id === name.provider);
  if (!provider) return { paused: true };

  const found = await read(ctx, setup, provider).catch(messageOf);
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
  await syncClaims(ctx, providerScope(name), offered, { keeps: () => problems.length > 0 });
  return { entities: drafts.length, error: problems[0]?.message.slice(0, ERROR_LENGTH), problems };
}

/** Brings the catalog into line with one provider. Only a whole, sound read withdraws anything. */
export async function provide(ctx: Context, name: ProviderName): Promise<void> {
  const [scope, id, at] = [providerScope(name), runId(ctx, name), ctx.clock.now()];
  const plugins = await installedPlugins(ctx);
  if (isRemoved(plugins, name)) {
    await syncClaims(ctx, scope, []);
    await setProblems(ctx, { scope }, null);
    return ctx.store.delete(providerRuns, id);
  }
  const plugin = plugins.find((each) => each.id === name.plugin);
  const { problems = [], ...outcome } = await bringIn(ctx, name, plugin);
  const stale = outcome.paused
    ? `The plugin ${name.plugin} is not running`
    : outcome.error && `The plugin ${name.plugin} could not read all of its source`;
  await setProblems(ctx, { scope }, { problems, stale });
  const { entities } = (await ctx.store.get(providerRuns, id)) ?? {};
  await ctx.store.put(providerRuns, id, { ...name, tenant: ctx.tenant, at, entities, ...outcome });
}
