import type { PluginEntry } from '../../../schemas/config/plugins.ts';
import type { SettingSchema, SettingValue } from '../../../schemas/plugin-manifest.ts';
import type { PluginSetting, PluginStatus } from '../../../schemas/plugins.ts';
import { getOwn } from '../../core/values.ts';
import { can } from '../../platform/actor.ts';
import type { Context } from '../../platform/context.ts';
import { DEFAULT_TENANT } from '../../platform/platform.ts';
import { unseal } from '../../platform/plugins/sealing.ts';
import { isLoaded, loadInstalledPlugins, type InstalledPlugin, type LoadedPlugin } from '../load.ts';
import { loadCachedChoices, type StoredPluginSettings } from './choices.ts';

/** A plugin as one tenant has set it up. */
export interface PluginSetup<P extends InstalledPlugin = LoadedPlugin> {
  plugin: P;
  choices: StoredPluginSettings;
  enabled: boolean;
  status: PluginStatus;
  /** A secret one never has a `value`. */
  settings: PluginSetting[];
}

type FileSettings = Omit<PluginEntry, 'package'>;

/** portico.yaml's settings apply only to the default tenant, so that no other gets its credentials. */
const getFileSettings = (ctx: Context, { entry }: InstalledPlugin): FileSettings =>
  ctx.tenant === DEFAULT_TENANT ? entry : { enabled: false };

export const toSecretPath = (plugin: InstalledPlugin, name: string): string => `${plugin.id}/${name}`;

function resolveSetting(
  name: string,
  schema: SettingSchema,
  stated: FileSettings,
  choices: StoredPluginSettings,
) {
  if (schema.secret) {
    const saved = getOwn(choices.secrets, name) ? 'admin' : null;
    return { source: getOwn(stated.secrets ?? {}, name) ? 'file' : saved } as const;
  }
  const candidates = [
    { source: 'file', value: getOwn(stated.config ?? {}, name) },
    { source: 'admin', value: getOwn(choices.config, name) },
    { source: 'default', value: schema.default },
  ] as const;
  // A value that was saved for an earlier version of the plugin may be of another type.
  return candidates.find(({ value }) => typeof value === schema.type) ?? { source: null };
}

export const listMissingSettings = (settings: PluginSetting[]): string[] =>
  settings.filter(({ required, source }) => required && !source).map(({ name }) => name);

export function buildSetup<P extends InstalledPlugin>(
  ctx: Context,
  plugin: P,
  choices: StoredPluginSettings,
): PluginSetup<P> {
  const stated = getFileSettings(ctx, plugin);
  const enabled = choices.enabled ?? stated.enabled ?? true;
  if (!isLoaded(plugin)) return { plugin, choices, enabled, status: 'failed', settings: [] };
  const settings = Object.entries(plugin.manifest.portico.config).map(([name, schema]): PluginSetting => {
    const { type, title = null, description = null, required = false, secret = false } = schema;
    return {
      name,
      type,
      title,
      description,
      required,
      secret,
      ...resolveSetting(name, schema, stated, choices),
    };
  });
  const whenEnabled = listMissingSettings(settings).length > 0 ? 'needs_settings' : 'running';
  return { plugin, choices, enabled, status: enabled ? whenEnabled : 'disabled', settings };
}

export async function loadSetups(
  ctx: Context,
  read = loadCachedChoices,
): Promise<PluginSetup<InstalledPlugin>[]> {
  const plugins = await loadInstalledPlugins(ctx);
  return Promise.all(plugins.map(async (plugin) => buildSetup(ctx, plugin, await read(ctx, plugin.id))));
}

export const isRunning = (setup: PluginSetup<InstalledPlugin>): setup is PluginSetup =>
  setup.status === 'running';

export const canUsePlugin = (ctx: Context, { manifest }: LoadedPlugin): boolean =>
  manifest.portico.permissions.every((permission) => can(ctx.actor, permission));

export const getPlainSettings = ({ settings }: PluginSetup<InstalledPlugin>): Record<string, SettingValue> =>
  Object.fromEntries(settings.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value]])));

export async function loadSecretSettings(ctx: Context, setup: PluginSetup): Promise<Record<string, string>> {
  const { plugin, choices, settings } = setup;
  const values: Record<string, string> = {};
  for (const { name } of settings.filter(({ secret }) => secret)) {
    const reference = getOwn(getFileSettings(ctx, plugin).secrets ?? {}, name);
    const sealed = getOwn(choices.secrets, name);
    if (reference)
      values[name] = await ctx.secrets.get(reference, `The plugin setting ${toSecretPath(plugin, name)}`);
    else if (sealed) values[name] = await unseal(ctx, toSecretPath(plugin, name), sealed);
  }
  return values;
}
