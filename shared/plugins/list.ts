import type { PluginDetail, PluginSummary, PluginUi, ProviderStatus } from '../../schemas/plugins.ts';
import type { Context } from '../platform/context.ts';
import { getErrorMessage } from '../platform/errors.ts';
import { loadChoices } from './internal/choices.ts';
import { getIntervalMinutes, providerRuns, toProviderRunId } from './internal/provider-runs.ts';
import {
  buildSetup,
  canUsePlugin,
  getPlainSettings,
  isRunning,
  listMissingSettings,
  loadSecretSettings,
  loadSetups,
  type PluginSetup,
} from './internal/settings.ts';
import { isLoaded, loadInstalledPlugins, type InstalledPlugin, type LoadedPlugin } from './load.ts';

function toSummary({ plugin, enabled, status }: PluginSetup<InstalledPlugin>) {
  const manifest = isLoaded(plugin) ? plugin.manifest : undefined;
  return {
    id: plugin.id,
    package: manifest?.name ?? plugin.entry.package,
    title: manifest?.title ?? plugin.id,
    description: manifest?.description ?? null,
    version: manifest?.version ?? null,
    type: manifest?.portico.type ?? null,
    enabled,
    status,
  };
}

function getUi(ctx: Context, setup: PluginSetup<InstalledPlugin>): PluginUi | null {
  if (!isRunning(setup) || !setup.plugin.uiUrl || !canUsePlugin(ctx, setup.plugin)) return null;
  const capabilities = setup.plugin.manifest.portico.capabilities.ui ?? {};
  return { url: setup.plugin.uiUrl, capabilities, config: getPlainSettings(setup) };
}

export const listPlugins = async (ctx: Context): Promise<PluginSummary[]> =>
  (await loadSetups(ctx)).map((setup) => ({ ...toSummary(setup), ui: getUi(ctx, setup) }));

async function loadProblem(ctx: Context, setup: PluginSetup<InstalledPlugin>): Promise<string | null> {
  if (!isLoaded(setup.plugin)) return setup.plugin.problem;
  if (setup.status === 'needs_settings')
    return `It needs a value for ${listMissingSettings(setup.settings).join(', ')}.`;
  return isRunning(setup) ? loadSecretSettings(ctx, setup).then(() => null, getErrorMessage) : null;
}

const loadProviderStatuses = (ctx: Context, plugin: LoadedPlugin): Promise<ProviderStatus[]> =>
  Promise.all(
    plugin.providers.map(async (provider) => {
      const run = await ctx.store.get(
        providerRuns,
        toProviderRunId(ctx, { plugin: plugin.id, provider: provider.id }),
      );
      return {
        id: provider.id,
        interval_minutes: getIntervalMinutes(provider),
        last_run_at: run && !run.paused ? new Date(run.at).toISOString() : null,
        entities: run?.entities ?? null,
        error: run?.error ?? null,
      };
    }),
  );

export async function describePlugin(ctx: Context, plugin: InstalledPlugin): Promise<PluginDetail> {
  const setup = buildSetup(ctx, plugin, await loadChoices(ctx, plugin.id));
  return {
    ...toSummary(setup),
    problem: await loadProblem(ctx, setup),
    capabilities: isLoaded(plugin) ? plugin.manifest.portico.capabilities : {},
    settings: setup.settings,
    providers: isLoaded(plugin) ? await loadProviderStatuses(ctx, plugin) : [],
  };
}

export const describePlugins = async (ctx: Context): Promise<PluginDetail[]> =>
  Promise.all((await loadInstalledPlugins(ctx)).map((plugin) => describePlugin(ctx, plugin)));
