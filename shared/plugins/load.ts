import type { Config } from '../../schemas/config/index.ts';
import type { PluginEntry } from '../../schemas/config/plugins.ts';
import type { PluginManifest } from '../../schemas/plugin-manifest.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { getOwn } from '../core/values.ts';
import { DeadlineError, withDeadline } from '../platform/deadline.ts';
import { getErrorMessage } from '../platform/errors.ts';
import { pluginLimits } from '../platform/limits/plugins.ts';
import type { Logger } from '../platform/log.ts';
import { getPluginSource, type PluginSource } from '../platform/plugins/source.ts';
import { registerBackend, type PluginBackend } from './internal/backend.ts';

export interface LoadedPlugin extends PluginBackend {
  id: string;
  entry: PluginEntry;
  manifest: PluginManifest;
  uiUrl?: string;
}

export interface SkippedPlugin {
  id: string;
  entry: PluginEntry;
  problem: string;
  /** A busy instance may be the cause, so it is worth another try. */
  timedOut: boolean;
}

export type InstalledPlugin = LoadedPlugin | SkippedPlugin;

/** `plugins/gitops` is a part of Portico's own API. */
const RESERVED_IDS = ['gitops'];

export const isLoaded = (plugin: InstalledPlugin): plugin is LoadedPlugin => 'manifest' in plugin;

/** `@acme/portico-plugin-oncall` and `./plugins/oncall` are both `oncall`. */
const toPluginId = (specifier: string) =>
  (specifier.split(/[/\\]/).findLast(Boolean) ?? '').toLowerCase().replace(/^((portico|forge)-)?plugin-/, '');

function* listSettingProblems({ config = {}, secrets = {} }: PluginEntry, manifest: PluginManifest) {
  const declared = manifest.portico.config;
  for (const [section, values] of Object.entries({ config, secrets })) {
    for (const [name, value] of Object.entries(values)) {
      const setting = getOwn(declared, name);
      const home = setting?.secret ? 'secrets' : 'config';
      if (!setting)
        yield `${section}.${name} is not one of its settings${formatSuggestion(name, Object.keys(declared))}`;
      else if (section !== home) yield `${section}.${name} belongs under ${home}`;
      else if (!setting.secret && typeof value !== setting.type)
        yield `config.${name} must be a ${setting.type}`;
    }
  }
}

async function loadPlugin(
  id: string,
  entry: PluginEntry,
  others: InstalledPlugin[],
  source: PluginSource,
): Promise<LoadedPlugin> {
  if (!/^[a-z0-9][\w.-]*$/.test(id)) throw new Error('Name it as its package is named, with no version');
  if (RESERVED_IDS.includes(id)) throw new Error(`The id ${id} is reserved`);
  const namesake = others.find((plugin) => plugin.id === id);
  if (namesake) throw new Error(`The id ${id} is taken by ${namesake.entry.package}`);

  const { manifest, uiUrl, importBackend } = await source(entry.package);
  const problems = [...listSettingProblems(entry, manifest)];
  if (problems.length > 0) throw new Error(`In portico.yaml, ${problems.join('; ')}`);
  const backend = importBackend
    ? await withDeadline(pluginLimits.loadMs, async () =>
        registerBackend(id, manifest, await importBackend()),
      )
    : { routes: [], actions: [], providers: [] };

  for (const other of others.filter(isLoaded)) {
    const taken = other.actions.find((action) => backend.actions.some((own) => own.id === action.id));
    if (taken) throw new Error(`The action ${taken.id} is taken by ${other.entry.package}`);
  }
  return { id, entry, manifest, uiUrl, ...backend };
}

const hasTimedOut = (plugin: InstalledPlugin) => !isLoaded(plugin) && plugin.timedOut;

function loadOrSkip(
  entry: PluginEntry,
  others: InstalledPlugin[],
  source: PluginSource,
): Promise<InstalledPlugin> {
  const id = toPluginId(entry.package);
  return loadPlugin(id, entry, others, source).catch((error: unknown) => ({
    id,
    entry,
    problem: getErrorMessage(error),
    timedOut: error instanceof DeadlineError,
  }));
}

/** Checks and loads each plugin. One that fails is skipped, with the reason. */
export async function loadPlugins(
  named: Config['plugins'],
  source: PluginSource,
): Promise<InstalledPlugin[]> {
  const plugins: InstalledPlugin[] = [];
  for (const each of named)
    plugins.push(await loadOrSkip(typeof each === 'string' ? { package: each } : each, plugins, source));
  return plugins;
}

/** Replaces plugins in the list as they load. It runs in the background, so that no request waits for them twice. */
function scheduleReload(plugins: InstalledPlugin[], source: PluginSource, log: Logger): void {
  if (!plugins.some(hasTimedOut)) return;
  const reload = async () => {
    for (const [index, late] of plugins.entries()) {
      if (!hasTimedOut(late)) continue;
      const others = plugins.filter((other) => other.id !== late.id);
      const plugin = (plugins[index] = await loadOrSkip(late.entry, others, source));
      if (isLoaded(plugin)) log.info({ plugin: late.entry.package }, 'A skipped plugin has loaded');
    }
    scheduleReload(plugins, source, log);
  };
  setTimeout(() => void reload(), pluginLimits.reloadMs).unref();
}

const loading = new WeakMap<Config['plugins'], Promise<InstalledPlugin[]>>();

/** The installation's plugins, which are loaded once and shared by its tenants. */
export function loadInstalledPlugins({
  config,
  log,
}: {
  config: Config;
  log: Logger;
}): Promise<InstalledPlugin[]> {
  let plugins = loading.get(config.plugins);
  if (plugins) return plugins;
  const source = getPluginSource();
  plugins = loadPlugins(config.plugins, source).then((all) => {
    for (const plugin of all) {
      if (!isLoaded(plugin))
        log.error({ plugin: plugin.entry.package, problem: plugin.problem }, 'A plugin was skipped');
    }
    scheduleReload(all, source, log);
    return all;
  });
  loading.set(config.plugins, plugins);
  return plugins;
}
