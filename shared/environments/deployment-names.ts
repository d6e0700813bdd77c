import type { Deployment } from '../../schemas/environments.ts';
import { catalogOf } from '../catalog/entity-index.ts';
import { rowById } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { formatReference } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { allEnvironments, findEnvironment } from './environment-list.ts';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** By id or by reference. */
export async function findComponent(ctx: Context, component: string): Promise<EntityRow> {
  if (UUID.test(component)) return rowById(ctx, component);
  const row = (await catalogOf(ctx)).resolve(component);
  if (!row) throw notFound(`Component ${component}`);
  return row;
}

/** A deployment keeps the names of its day, which are shown only once the component or environment is gone. */
export async function presentNames(ctx: Context) {
  const [catalog, environments] = await Promise.all([catalogOf(ctx), allEnvironments(ctx.store)]);
  const named = (deployment: Deployment): Deployment => {
    const entity = catalog.byId(deployment.component_id)?.entity;
    return {
      ...deployment,
      component: entity ? formatReference(entity) : deployment.component,
      environment: findEnvironment(environments, deployment.environment_id)?.name ?? deployment.environment,
    };
  };
  return { catalog, environments, named };
}
