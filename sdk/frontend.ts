import type { ComponentType } from 'react';
import type { Entity, Permission } from './common.ts';

/** @example { id: 'tags', title: 'Tags', component: ({ entity }) => <Badge>{entity.tags.length}</Badge> } */
export interface EntityPart {
  id: string;
  title: string;
  component: ComponentType<{ entity: Entity }>;
  /** By default, every entity. */
  appliesTo?: (entity: Entity) => boolean;
  /** Hides it from people without the permission. */
  permission?: Permission;
}

/** @example { path: '/schedules', title: 'Schedules', component: SchedulesPage } */
export interface UiRoute {
  /** Under `/plugins/<id>`, such as `/` or `/schedules`. It answers for everything below it too. */
  path: string;
  title: string;
  component: ComponentType;
  permission?: Permission;
}

export type MenuIcon = 'plug' | 'bell' | 'book' | 'chart' | 'cloud' | 'database' | 'shield' | 'wallet';

/** @example { label: 'On call', path: '/schedules', icon: 'bell' } */
export interface MenuItem {
  label: string;
  /** One of the plugin's routes, written in the same way. */
  path: string;
  icon?: MenuIcon;
  permission?: Permission;
}

/**
 * What a UI entry's `registerPlugin` receives.
 * @example export const registerPlugin = (sdk: UiSdk) => sdk.registerEntityTab(incidentsTab);
 */
export interface UiSdk {
  registerEntityTab(tab: EntityPart): void;
  /** Shown in a titled card beside an entity's overview. */
  registerEntityCard(card: EntityPart): void;
  registerRoute(route: UiRoute): void;
  /** Adds to the sidebar and the command palette. */
  registerMenuItem(item: MenuItem): void;
}
