import type { PluginUi } from '../../schemas/plugins.ts';
import { api } from '../app/api.ts';
import type { UiContributions } from '../app/feature.ts';
import { queryClient } from '../app/queries.ts';

/** The query key under which the reason for skipping a plugin's UI is cached. */
export const toUiProblemKey = (id: string) => ['ui-problem', id];

async function loadOrSkipPlugin(id: string, ui: PluginUi): Promise<UiContributions> {
  queryClient.setQueryDefaults(toUiProblemKey(id), { gcTime: Infinity });
  try {
    const { loadContributions } = await import('./contributions.tsx');
    const contributions = await loadContributions(id, ui);
    queryClient.setQueryData(toUiProblemKey(id), null);
    return contributions;
  } catch (error) {
    console.warn(`The UI of the plugin ${id} was skipped`, error);
    queryClient.setQueryData(toUiProblemKey(id), error instanceof Error ? error.message : String(error));
    return {};
  }
}

export async function loadPlugins(): Promise<UiContributions> {
  const { data } = await api.get('plugins');
  const all = await Promise.all(data.flatMap(({ id, ui }) => (ui ? [loadOrSkipPlugin(id, ui)] : [])));
  return {
    entityTabs: all.flatMap((each) => each.entityTabs ?? []),
    entityCards: all.flatMap((each) => each.entityCards ?? []),
    routes: all.flatMap((each) => each.routes ?? []),
    nav: all.flatMap((each) => each.nav ?? []),
  };
}
