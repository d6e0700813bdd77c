import type { PluginEntry } from '../../schemas/config/plugins.ts';
import type { SettingSchema, SettingValue } from '../../schemas/plugin-manifest.ts';
import type { PluginSetting, PluginStatus } from '../../schemas/plugins.ts';
import { entryOf } from '../core/values.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { DEFAULT_TENANT } from '../platform/platform.ts';
import { unseal } from '../platform/plugins/sealing.ts';
import { recentChoices, type Choices } from './choices.ts';
import { installedPlugins, isLoaded, type LoadedPlugin, type Plugin } from './load.ts';

/** A plugin as one tenant has set it up. */
export interface Setup<P extends Plugin = LoadedPlugin> {
  plugin: P;
  choices: Choices;
  enabled: boolean;
  status: PluginStatus;
  /** A secret one never has a `value`. */
  settings: PluginSetting[];
}

type Stated = Omit<PluginEntry, 'package'>;

/** portico.yaml speaks for the default tenant alone, so that no other borrows its credentials. */
const statedFor = (ctx: Context, { entry }: Plugin): Stated =>
  ctx.tenant === DEFAULT_TENANT ? entry : { enabled: false };

export const secretPlace = (plugin: Plugin, name: string): string => `${plugin.id}/${name}`;

function valueOf(name: string, schema: SettingSchema, stated: Stated, choices: Choices) {
  if (schema.secret) {
    const saved = entryOf(choices.secrets, name) ? 'admin' : null;
    return { source: entryOf(stated.secrets ?? {}, name) ? 'file' : saved } as const;
  }
  const candidates = [
    { source: 'file', value: entryOf(stated.config ?? {}, name) },
    { source: 'admin', value: entryOf(choices.config, name) },
    { source: 'default', value: schema.default },
  ] as const;
  // A value that was saved for an earlier version of the plugin may be of another type.
  return candidates.find(({ value }) => typeof value === schema.type) ?? { source: null };
}

export const missingSettings = (settings: PluginSetting[]): string[] =>
  settings.filter(({ required, source }) => required && !source).map(({ name }) => name);

export function setupOf<P extends Plugin>(ctx: Context, plugin: P, choices: Choices): Setup<P> {
  const stated = statedFor(ctx, plugin);
  const enabled = choices.enabled ?? stated.enabled ?? true;
  if (!isLoaded(plugin)) return { plugin, choices, enabled, status: 'failed', settings: [] };
  const settings = Object.entries(plugin.manifest.portico.config).map(([name, schema]): PluginSetting => {
    const { type, title = null, description = null, required = false, secret = false } = schema;
    return { name, type, title, description, required, secret, ...valueOf(name, schema, stated, choices) };
  });
  const whenEnabled = missingSettings(settings).length > 0 ? 'needs_settings' : 'running';
  return { plugin, choices, enabled, status: enabled ? whenEnabled : 'disabled', settings };
}

export async function setupsOf(ctx: Context, read = recentChoices): Promise<Setup<Plugin>[]> {
  const plugins = await installedPlugins(ctx);
  return Promise.all(plugins.map(async (plugin) => setupOf(ctx, plugin, await read(ctx, plugin.id))));
}

export const isRunning = (setup: Setup<Plugin>): setup is Setup => setup.status === 'running';

export const mayUse = (ctx: Context, { manifest }: LoadedPlugin): boolean =>
  manifest.portico.permissions.every((permission) => can(ctx.actor, permission));

export const plainSettings = ({ settings }: Setup<Plugin>): Record<string, SettingValue> =>
  Object.fromEntries(settings.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value]])));

export async function secretSettings(ctx: Context, setup: Setup): Promise<Record<string, string>> {
  const { plugin, choices, settings } = setup;
  const values: Record<string, string> = {};
  for (const { name } of settings.filter(({ secret }) => secret)) {
    const reference = entryOf(statedFor(ctx, plugin).secrets ?? {}, name);
    const sealed = entryOf(choices.secrets, name);
    if (reference)
      values[name] = await ctx.secrets.get(reference, `The plugin setting ${secretPlace(plugin, name)}`);
    else if (sealed) values[name] = await unseal(ctx, secretPlace(plugin, name), sealed);
  }
  return values;
}
