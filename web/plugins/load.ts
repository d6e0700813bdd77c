import type { PluginUi } from '../../schemas/plugins.ts';
import { api } from '../app/api.ts';
import type { Contributions } from '../app/feature.ts';
import { queryClient } from '../app/queries.ts';

/** The query that holds why a plugin's UI was skipped in this browser. */
export const uiProblemKey = (id: string) => ['ui-problem', id];

async function orNothing(id: string, ui: PluginUi): Promise<Contributions> {
  queryClient.setQueryDefaults(uiProblemKey(id), { gcTime: Infinity });
  try {
    const { contributionsOf } = await import('./contributions.tsx');
    const contributions = await contributionsOf(id, ui);
    queryClient.setQueryData(uiProblemKey(id), null);
    return contributions;
  } catch (error) {
    console.warn(`The UI of the plugin ${id} was skipped`, error);
    queryClient.setQueryData(uiProblemKey(id), error instanceof Error ? error.message : String(error));
    return {};
  }
}

export async function loadPlugins(): Promise<Contributions> {
  const { data } = await api.get('plugins');
  const all = await Promise.all(data.flatMap(({ id, ui }) => (ui ? [orNothing(id, ui)] : [])));
  return {
    entityTabs: all.flatMap((each) => each.entityTabs ?? []),
    entityCards: all.flatMap((each) => each.entityCards ?? []),
    routes: all.flatMap((each) => each.routes ?? []),
    nav: all.flatMap((each) => each.nav ?? []),
  };
}
