import type { Entity } from '../../schemas/entity.ts';
import type { App } from '../../schemas/people.ts';
import { catalogOf } from '../catalog/entity-index.ts';
import { entityPath, fold } from '../core/reference.ts';
import { isMapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { isHttpUrl } from '../platform/validation.ts';
import { textIn } from '../teams/members.ts';

type Launch = Record<string, unknown>;

/** Any one of the groups will do. A requirement that cannot be read admits nobody. */
function admits({ required_groups }: Launch, groups: ReadonlySet<string>): boolean {
  const required: unknown[] = [required_groups ?? []].flat();
  return (
    required.length === 0 || required.some((group) => typeof group === 'string' && groups.has(fold(group)))
  );
}

function addressOf({ config }: Context, app: Launch): string | null {
  const [url, subdomain, domain] = [textIn(app, 'url'), textIn(app, 'subdomain'), config.lookup.apps_domain];
  if (url && isHttpUrl(url)) return new URL(url).href;
  return domain && subdomain && /^[a-z\d][a-z\d.-]*$/i.test(subdomain)
    ? `https://${subdomain}.${domain}/`
    : null;
}

function present(ctx: Context, entity: Entity, app: Launch): App {
  const { id, name, title, description, owner_ref } = entity;
  return {
    id,
    name,
    title: title ?? name,
    description,
    url: addressOf(ctx, app),
    icon: textIn(app, 'icon') ?? null,
    color: /^#([\da-f]{3}){1,2}$/i.exec(textIn(app, 'color') ?? '')?.[0] ?? null,
    category: textIn(app, 'category') ?? null,
    owner_ref,
    entity_path: entityPath(entity),
  };
}

/** The apps that the caller's groups allow, by category and then in the order that they ask for. */
export async function listApps(ctx: Context): Promise<App[]> {
  const groups = new Set(ctx.actor.groups.map(fold));
  const apps: { app: App; order: number }[] = [];
  for (const row of (await catalogOf(ctx)).rows()) {
    const { app } = row.entity.spec;
    if (!isMapping(app) || app.visible === false || row.entity.lifecycle === 'end_of_life') continue;
    const order = typeof app.order === 'number' ? app.order : Number.MAX_SAFE_INTEGER;
    if (admits(app, groups)) apps.push({ app: present(ctx, row.entity, app), order });
  }
  const byCategory = ({ category: a }: App, { category: b }: App) =>
    a === null || b === null ? Number(a === null) - Number(b === null) : a.localeCompare(b, 'en');
  return apps.sort((a, b) => byCategory(a.app, b.app) || a.order - b.order).map(({ app }) => app);
}
