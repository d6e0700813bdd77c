import type { FieldError } from '../../schemas/common.ts';
import type { PluginChange, PluginDetail, PluginSetting } from '../../schemas/plugins.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict, invalidFields, notFound } from '../platform/errors.ts';
import { pluginLimits } from '../platform/limits/plugins.ts';
import { seal } from '../platform/plugins/sealing.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import {
  evictChoices,
  loadChoices,
  NO_CHOICES,
  pluginChoices,
  type StoredPluginSettings,
} from './internal/choices.ts';
import { enqueueProvider } from './internal/provider-runs.ts';
import { buildSetup, isRunning, toSecretPath } from './internal/settings.ts';
import { describePlugin } from './list.ts';
import { isLoaded, loadInstalledPlugins, type InstalledPlugin } from './load.ts';

type Values = NonNullable<PluginChange['config']>;

async function requirePlugin(ctx: Context, id: string): Promise<InstalledPlugin> {
  const plugin = (await loadInstalledPlugins(ctx)).find((each) => each.id === id);
  if (!plugin) throw notFound(`The plugin ${id}`);
  return plugin;
}

function findSettingProblem(
  name: string,
  value: Values[string],
  settings: PluginSetting[],
): string | undefined {
  const setting = settings.find((each) => each.name === name);
  const names = settings.map((each) => each.name);
  if (!setting) return `is not a setting of this plugin${formatSuggestion(name, names)}`;
  // Otherwise an admin could change a URL, and have one of the installation's secrets sent there.
  if (setting.source === 'file') return 'is set in portico.yaml, and can be changed only there';
  if (value === null || value === '') return undefined;
  if (typeof value !== setting.type) return `must be a ${setting.type}`;
  const limit = pluginLimits.settingLength;
  return String(value).length > limit ? `must be at most ${limit} characters long` : undefined;
}

/** The values to keep, checked, with the secret ones encrypted. */
async function toStoredChoices(
  ctx: Context,
  plugin: InstalledPlugin,
  values: Values,
): Promise<StoredPluginSettings> {
  const { settings } = buildSetup(ctx, plugin, NO_CHOICES);
  const errors = Object.entries(values).flatMap(([name, value]): FieldError[] => {
    const problem = findSettingProblem(name, value, settings);
    return problem ? [{ field: `config.${name}`, message: `${name} ${problem}` }] : [];
  });
  if (errors.length > 0) throw invalidFields(errors);
  const stored: StoredPluginSettings = { config: {}, secrets: {} };
  for (const [name, given] of Object.entries(values)) {
    // A pasted value often brings a space or a line break along.
    const value = typeof given === 'string' ? given.trim() : given;
    if (value === null || value === '') continue;
    if (settings.some((each) => each.name === name && each.secret)) {
      stored.secrets[name] = await seal(ctx, toSecretPath(plugin, name), String(value));
    } else stored.config[name] = value;
  }
  return stored;
}

const omitNames = <T>(values: Record<string, T>, names: string[]) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));

function enqueueProviders(ctx: Context, tx: Transaction, plugin: InstalledPlugin): void {
  for (const { id } of isLoaded(plugin) ? plugin.providers : [])
    enqueueProvider(ctx, tx, { plugin: plugin.id, provider: id });
}

function recordChange(
  ctx: Context,
  tx: Transaction,
  plugin: InstalledPlugin,
  before: StoredPluginSettings,
  after: StoredPluginSettings,
): void {
  const toAuditState = (choices: StoredPluginSettings) => ({
    enabled: buildSetup(ctx, plugin, choices).enabled,
    config: choices.config,
    secrets: Object.fromEntries(
      Object.entries(choices.secrets).map(([name, sealed]) => [
        name,
        isSameValue(sealed, before.secrets[name]) ? 'set' : 'set anew',
      ]),
    ),
  });
  const [was, is] = [toAuditState(before), toAuditState(after)];
  const verb = was.enabled === is.enabled ? 'configured' : is.enabled ? 'enabled' : 'disabled';
  audit(ctx, tx, { action: `plugin.${verb}`, id: plugin.id, name: plugin.id, before: was, after: is });
}

export async function changePlugin(ctx: Context, id: string, change: PluginChange): Promise<PluginDetail> {
  const plugin = await requirePlugin(ctx, id);
  const named = Object.keys(change.config ?? {});
  if (!isLoaded(plugin) && named.length > 0)
    throw conflict(`The plugin ${id} could not be loaded: ${plugin.problem}`);
  const fresh = await toStoredChoices(ctx, plugin, change.config ?? {});
  await ctx.store.transaction(async (tx) => {
    const before = (await tx.get(pluginChoices, id)) ?? NO_CHOICES;
    const after = {
      enabled: change.enabled ?? before.enabled,
      config: { ...omitNames(before.config, named), ...fresh.config },
      secrets: { ...omitNames(before.secrets, named), ...fresh.secrets },
    };
    if (isSameValue(before, after)) return;
    tx.put(pluginChoices, id, after);
    recordChange(ctx, tx, plugin, before, after);
    tx.afterCommit(() => evictChoices(ctx, id));
    if ([before, after].some((choices) => isRunning(buildSetup(ctx, plugin, choices))))
      enqueueProviders(ctx, tx, plugin);
  });
  return describePlugin(ctx, plugin);
}

/** Runs a plugin's catalog providers now. */
export async function syncPlugin(ctx: Context, id: string): Promise<PluginDetail> {
  const setup = buildSetup(ctx, await requirePlugin(ctx, id), await loadChoices(ctx, id));
  if (!isRunning(setup)) throw conflict(`The plugin ${id} is not running`);
  if (setup.plugin.providers.length === 0) throw conflict(`The plugin ${id} has no catalog provider`);
  await ctx.store.transaction((tx) => {
    enqueueProviders(ctx, tx, setup.plugin);
    audit(ctx, tx, { action: 'plugin.synced', id, name: id });
  });
  return describePlugin(ctx, setup.plugin);
}
