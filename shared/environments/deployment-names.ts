import type { Deployment } from '../../schemas/environments.ts';
import { loadCatalog } from '../catalog/entity-index.ts';
import { loadRowById } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { formatReference } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { findEnvironment, loadEnvironments } from './environment-list.ts';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** By id or by reference. */
export async function requireComponent(ctx: Context, component: string): Promise<EntityRow> {
  if (UUID.test(component)) return loadRowById(ctx, component);
  const row = (await loadCatalog(ctx)).resolve(component);
  if (!row) throw notFound(`Component ${component}`);
  return row;
}

/** `named` swaps in today's names. The recorded ones show only once the component or environment is gone. */
export async function loadCurrentNames(ctx: Context) {
  const [catalog, environments] = await Promise.all([loadCatalog(ctx), loadEnvironments(ctx.store)]);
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
