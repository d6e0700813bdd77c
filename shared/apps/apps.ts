import type { Entity } from '../../schemas/entity.ts';
import type { LauncherApp } from '../../schemas/people.ts';
import { loadCatalog } from '../catalog/entity-index.ts';
import { foldCase, toEntityPath } from '../core/reference.ts';
import { isMapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { isHttpUrl } from '../platform/validation.ts';
import { findText } from '../teams/members.ts';

type AppSpec = Record<string, unknown>;

/** Any one of the groups will do. A requirement that cannot be read admits nobody. */
function isAllowed({ required_groups }: AppSpec, groups: ReadonlySet<string>): boolean {
  const required: unknown[] = [required_groups ?? []].flat();
  return (
    required.length === 0 ||
    required.some((group) => typeof group === 'string' && groups.has(foldCase(group)))
  );
}

function getAppUrl({ config }: Context, app: AppSpec): string | null {
  const [url, subdomain, domain] = [
    findText(app, 'url'),
    findText(app, 'subdomain'),
    config.lookup.apps_domain,
  ];
  if (url && isHttpUrl(url)) return new URL(url).href;
  return domain && subdomain && /^[a-z\d][a-z\d.-]*$/i.test(subdomain)
    ? `https://${subdomain}.${domain}/`
    : null;
}

function toApp(ctx: Context, entity: Entity, app: AppSpec): LauncherApp {
  const { id, name, title, description, owner_ref } = entity;
  return {
    id,
    name,
    title: title ?? name,
    description,
    url: getAppUrl(ctx, app),
    icon: findText(app, 'icon') ?? null,
    color: /^#([\da-f]{3}){1,2}$/i.exec(findText(app, 'color') ?? '')?.[0] ?? null,
    category: findText(app, 'category') ?? null,
    owner_ref,
    entity_path: toEntityPath(entity),
  };
}

/** The apps that the caller's groups allow, by category and then in the order that they ask for. */
export async function listApps(ctx: Context): Promise<LauncherApp[]> {
  const groups = new Set(ctx.actor.groups.map(foldCase));
  const apps: { app: LauncherApp; order: number }[] = [];
  for (const row of (await loadCatalog(ctx)).rows()) {
    const { app } = row.entity.spec;
    if (!isMapping(app) || app.visible === false || row.entity.lifecycle === 'end_of_life') continue;
    const order = typeof app.order === 'number' ? app.order : Number.MAX_SAFE_INTEGER;
    if (isAllowed(app, groups)) apps.push({ app: toApp(ctx, row.entity, app), order });
  }
  const compareCategories = ({ category: a }: LauncherApp, { category: b }: LauncherApp) =>
    a === null || b === null ? Number(a === null) - Number(b === null) : a.localeCompare(b, 'en');
  return apps.sort((a, b) => compareCategories(a.app, b.app) || a.order - b.order).map(({ app }) => app);
}
