import * as react from 'react';
import * as reactDom from 'react-dom';
import * as jsxRuntime from 'react/jsx-runtime';
import type { PluginUi } from '../../schemas/plugins.ts';
import type { EntityPart, MenuItem, UiRoute, UiSdk } from '../../sdk/frontend.ts';
import { HOST_GLOBAL, type HostModule } from '../../sdk/host-modules.ts';
import { listMismatches } from '../../shared/plugins/capabilities.pure.ts';
import { isUnder } from '../../shared/plugins/paths.pure.ts';
import { kit } from './kit.tsx';

export interface UiRegistrations {
  tabs: EntityPart[];
  cards: EntityPart[];
  routes: UiRoute[];
  menu: MenuItem[];
  styles: string;
}

interface UiBundle {
  registerPlugin: (sdk: UiSdk) => unknown;
  styles: string;
}

const hostModules: Record<HostModule, object> = {
  react,
  'react-dom': reactDom,
  'react/jsx-runtime': jsxRuntime,
  'portico/plugin/ui': kit,
};
Reflect.set(globalThis, HOST_GLOBAL, hostModules);

/** `texts` must be strings, because the portal renders them outside the plugin's error boundary. */
function createRegistrar<T>(list: T[], ...texts: (keyof T & string)[]) {
  return (item: T) => {
    const missing = texts.find((key) => typeof item[key] !== 'string');
    if (missing) throw new Error(`It registered something without a text as its ${missing}`);
    list.push(item);
  };
}

/** Runs a plugin's UI entry, and throws if what it registers does not match its manifest. */
export async function loadRegistrations({ url, capabilities }: PluginUi): Promise<UiRegistrations> {
  const { registerPlugin, styles } = (await import(/* @vite-ignore */ url)) as UiBundle;
  const found: UiRegistrations = { tabs: [], cards: [], routes: [], menu: [], styles };
  await registerPlugin({
    registerEntityTab: createRegistrar(found.tabs, 'id', 'title'),
    registerEntityCard: createRegistrar(found.cards, 'id', 'title'),
    registerRoute: createRegistrar(found.routes, 'path', 'title'),
    registerMenuItem: createRegistrar(found.menu, 'path', 'label'),
  });
  const problems = [
    ...listMismatches(capabilities, {
      entityTabs: found.tabs.map(({ id }) => id),
      entityCards: found.cards.map(({ id }) => id),
      routes: found.routes.map(({ path }) => path),
    }),
    ...found.menu
      .filter((item) => !found.routes.some(({ path }) => isUnder(item.path, path)))
      .map(({ label }) => `The menu item "${label}" leads to none of its routes`),
  ];
  if (problems.length > 0) throw new Error(problems.join('; '));
  return found;
}
