import {
  Bell,
  BookOpen,
  ChartLine,
  Cloud,
  Database,
  Plug,
  Shield,
  Wallet,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { PluginUi } from '../../schemas/plugins.ts';
import type { Entity } from '../../sdk/common.ts';
import type { EntityPart, MenuIcon } from '../../sdk/frontend.ts';
import { normalizePath } from '../../shared/plugins/paths.pure.ts';
import type { EntityProps, UiContributions } from '../app/feature.ts';
import { Boundary } from '../ui/boundary.tsx';
import { Card } from '../ui/card.tsx';
import { Page } from '../ui/page.tsx';
import { Loading } from '../ui/states.tsx';
import { loadRegistrations } from './registrations.ts';
import { ScopeContext } from './scope.ts';

const ICONS = new Map<MenuIcon | undefined, LucideIcon>([
  ['bell', Bell],
  ['book', BookOpen],
  ['chart', ChartLine],
  ['cloud', Cloud],
  ['database', Database],
  ['shield', Shield],
  ['wallet', Wallet],
]);
const ORDER = { tab: 70, card: 80, menu: 80 };

/** If a plugin's `appliesTo` throws, its tab or card is hidden and the entity page still works. */
const guardAppliesTo = (appliesTo: EntityPart['appliesTo']) => (entity: Entity) => {
  try {
    return appliesTo ? Boolean(appliesTo(entity)) : true;
  } catch (error) {
    console.warn("A plugin's appliesTo failed", error);
    return false;
  }
};

/** What one plugin adds to the portal. */
export async function loadContributions(id: string, ui: PluginUi): Promise<UiContributions> {
  const { tabs, cards, routes, menu, styles } = await loadRegistrations(ui);
  const scope = { id, config: ui.config };
  const toPagePath = (path: string) => `/plugins/${id}${normalizePath(path)}`;
  const withScope = (part: ReactNode, resetKey?: string) => (
    <ScopeContext value={scope}>
      {styles && <style>{styles}</style>}
      <Boundary resetKey={resetKey} fallback={<Loading />}>
        {part}
      </Boundary>
    </ScopeContext>
  );
  const toCommonFields = (part: EntityPart) => ({
    id: `${id}.${part.id}`,
    permission: part.permission,
    appliesTo: guardAppliesTo(part.appliesTo),
  });

  return {
    entityTabs: tabs.map((tab) => ({
      ...toCommonFields(tab),
      order: ORDER.tab,
      label: tab.title,
      component: ({ entity }: EntityProps) => withScope(<tab.component entity={entity} />, entity.id),
    })),
    entityCards: cards.map((card) => ({
      ...toCommonFields(card),
      order: ORDER.card,
      column: 'side',
      component: ({ entity }: EntityProps) => (
        <Card title={card.title}>{withScope(<card.component entity={entity} />, entity.id)}</Card>
      ),
    })),
    routes: routes.map((route) => ({
      path: toPagePath(route.path),
      permission: route.permission,
      component: () => <Page title={route.title}>{withScope(<route.component />)}</Page>,
    })),
    nav: menu.map(({ label, path, icon, permission }) => ({
      section: 'main',
      order: ORDER.menu,
      label,
      to: toPagePath(path),
      icon: ICONS.get(icon) ?? Plug,
      permission,
    })),
  };
}
