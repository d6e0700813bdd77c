import type { LucideIcon } from 'lucide-react';
import { lazy, type ComponentType } from 'react';
import type { EntityDetail } from '../../schemas/catalog-api.ts';
import type { Entity } from '../../schemas/entity.ts';
import type { Me } from '../../schemas/me.ts';
import type { Permission } from '../../schemas/permissions.ts';

interface Guarded {
  /** Hidden from people without it; a route shows them the forbidden state. */
  permission?: Permission;
}

export interface FeatureRoute extends Guarded {
  /** `/molds/$slug`; a final `/$` takes the rest of the path, as the parameter `_splat`. */
  path: string;
  component: ComponentType;
  /** Shown without a sign-in, and without the shell. */
  public?: boolean;
}

export interface PaletteCommand extends Guarded {
  label: string;
  to: string;
  icon: LucideIcon;
  keywords?: string[];
}

export interface NavItem extends PaletteCommand {
  section: 'main' | 'admin' | 'account';
  order: number;
}

interface Placed extends Guarded {
  id: string;
  order: number;
}

export interface EntityProps {
  entity: Entity;
  detail: EntityDetail;
}

interface EntityPart extends Placed {
  appliesTo?: (entity: Entity) => boolean;
  component: ComponentType<EntityProps>;
}
export interface EntityTab extends EntityPart {
  label: string;
}
export interface EntityCard extends EntityPart {
  /** `header` is for a badge beside the entity's name. */
  column?: 'main' | 'side' | 'header';
}

export interface HomeCard extends Placed {
  column?: 'top' | 'main' | 'side';
  component: ComponentType;
}

export interface UiContributions {
  routes?: FeatureRoute[];
  nav?: NavItem[];
  commands?: PaletteCommand[];
  entityTabs?: EntityTab[];
  entityCards?: EntityCard[];
  homeCards?: HomeCard[];
}

/** What `web/<folder>/feature.ts` exports as `feature`. */
export interface Feature extends UiContributions {
  /** Contributions known only at run time. Called after sign-in, and again on `refresh('contributions')`. */
  load?: (me: Me) => Promise<UiContributions>;
}

/** A named export as a component that is downloaded when it is first shown. */
export const lazyLoad = <Name extends string, Props extends object = object>(
  load: () => Promise<Record<NoInfer<Name>, ComponentType<Props>>>,
  name: Name,
): ComponentType<Props> => lazy<ComponentType<Props>>(async () => ({ default: (await load())[name] }));
