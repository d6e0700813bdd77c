import type { PluginChange, PluginDetail } from '../../schemas/plugins.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';

export const pluginPath = ({ id }: PluginDetail) => `admin/plugins/${encodeURIComponent(id)}` as const;

/** The plugin's tabs, cards and menu items follow at once. */
export const usePluginChange = (plugin: PluginDetail, options?: Parameters<typeof useAction>[1]) =>
  useAction<PluginChange>((change) => api.patch(pluginPath(plugin), change), {
    ...options,
    refreshes: ['admin/plugins', `plugins/${plugin.id}/`, 'contributions', 'forge/molds'],
  });
