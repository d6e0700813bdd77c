import type { PluginChange, PluginDetail } from '../../schemas/plugins.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';

export const toPluginPath = ({ id }: PluginDetail) => `admin/plugins/${encodeURIComponent(id)}` as const;

/** Saves a change to a plugin, then reloads its tabs, cards and menu items. */
export const usePluginChange = (plugin: PluginDetail, options?: Parameters<typeof useAction>[1]) =>
  useAction<PluginChange>((change) => api.patch(toPluginPath(plugin), change), {
    ...options,
    refreshes: ['admin/plugins', `plugins/${plugin.id}/`, 'contributions', 'forge/molds'],
  });
