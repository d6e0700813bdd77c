import type { SettingValue } from '../../../schemas/plugin-manifest.ts';
import type { Context } from '../../platform/context.ts';
import { pluginLimits } from '../../platform/limits/plugins.ts';
import type { SealedValue } from '../../platform/plugins/sealing.ts';
import { defineCollection } from '../../platform/store/collection.ts';

/** What a tenant's admins have chosen for one plugin. */
export interface StoredPluginSettings {
  enabled?: boolean;
  config: Record<string, SettingValue>;
  secrets: Record<string, SealedValue>;
}

export const NO_CHOICES: StoredPluginSettings = { config: {}, secrets: {} };

export const pluginChoices = defineCollection<StoredPluginSettings>()({ name: 'plugin_choices' });

const getCache = (ctx: Context) =>
  ctx.memoize(getCache, () => new Map<string, { at: number; choices: Promise<StoredPluginSettings> }>());

export const loadChoices = async (ctx: Context, id: string): Promise<StoredPluginSettings> =>
  (await ctx.store.get(pluginChoices, id)) ?? NO_CHOICES;

/** At most a few seconds old. */
export function loadCachedChoices(ctx: Context, id: string): Promise<StoredPluginSettings> {
  const at = ctx.clock.now();
  const kept = getCache(ctx).get(id);
  if (kept && Math.abs(at - kept.at) < pluginLimits.stateCacheMs) return kept.choices;
  const choices = loadChoices(ctx, id);
  choices.catch(() => evictChoices(ctx, id));
  getCache(ctx).set(id, { at, choices });
  return choices;
}

export function evictChoices(ctx: Context, id: string): void {
  getCache(ctx).delete(id);
}
