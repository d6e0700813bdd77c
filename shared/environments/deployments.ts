import { randomUUID } from 'node:crypto';
import type { Page } from '../../schemas/common.ts';
import type {
  CreateDeployment,
  Deployment,
  DeploymentQuery,
  DeploymentStatus,
  UpdateDeployment,
} from '../../schemas/environments.ts';
import { loadRowById } from '../catalog/lookup.ts';
import { requireOwnership } from '../catalog/ownership.ts';
import { formatReference } from '../core/reference.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { deriveUuid, isSameValue } from '../platform/digest.ts';
import { conflict, notFound, PorticoError } from '../platform/errors.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import { loadCurrentNames, requireComponent } from './deployment-names.ts';
import {
  buildDeployment,
  deployments,
  deploymentStates,
  saveDeployment,
  stateReplica,
  toStateId,
  withStatus,
} from './deployment-record.ts';
import { assertMetadataSize, findEnvironment, requireEnvironment } from './environment-list.ts';
import { getEnvironment } from './environments.ts';
import { NEXT_STATUSES } from './transitions.pure.ts';

export async function createDeployment(ctx: Context, input: CreateDeployment): Promise<Deployment> {
  assertMetadataSize(input);
  const { idempotency_key, ...facts } = input;
  const row = await requireComponent(ctx, input.component);
  await requireOwnership(ctx, row);
  const environment = await getEnvironment(ctx, input.environment);
  const ids = { component_id: row.entity.id, environment_id: environment.id };
  const names = { component: formatReference(row.entity), environment: environment.name };
  const id = idempotency_key ? deriveUuid(toStateId(ids), idempotency_key) : randomUUID();
  return ctx.store.transaction(async (tx) => {
    const first = idempotency_key ? await tx.get(deployments, id) : undefined;
    if (first && first.version !== input.version) {
      throw conflict(`This idempotency_key was used for version ${first.version}`, { id });
    }
    if (first) return first;
    const standing = await tx.get(deploymentStates, toStateId(ids));
    const after = buildDeployment(ctx, { ...facts, id, ...ids, ...names, source: 'api' }, standing);
    saveDeployment(ctx, tx, { after, standing });
    return after;
  });
}

async function loadDeployment(store: StoreReader, id: string): Promise<Deployment> {
  const deployment = await store.get(deployments, id.toLowerCase());
  if (!deployment) throw notFound(`Deployment ${id}`);
  return deployment;
}

export const getDeployment = async (ctx: Context, id: string): Promise<Deployment> =>
  (await loadCurrentNames(ctx)).named(await loadDeployment(ctx.store, id));

function assertTransition(from: DeploymentStatus, to: DeploymentStatus): void {
  const allowed = NEXT_STATUSES[from];
  // Repeating a status is no move, so that a pipeline may retry a step.
  if (from === to || allowed.includes(to)) return;
  const advice = allowed.length > 0 ? `It can become ${allowed.join(' or ')}.` : 'Record a new deployment.';
  const message = `A deployment that is ${from} cannot become ${to}. ${advice}`;
  throw new PorticoError(409, 'INVALID_TRANSITION', message, { details: { status: from, allowed } });
}

async function loadPreviousSuccess(store: StoreReader, { id, component_id, environment_id }: Deployment) {
  const equal = { component_id, environment_id, status: 'succeeded' };
  const { items } = await store.query(deployments, 'recent', { equal, limit: 2 });
  return items.find((each) => each.id !== id);
}

export async function updateDeployment(
  ctx: Context,
  id: string,
  input: UpdateDeployment,
): Promise<Deployment> {
  assertMetadataSize(input);
  if (!can(ctx.actor, 'entity:manage')) {
    const { component_id } = await loadDeployment(ctx.store, id);
    await requireOwnership(ctx, await loadRowById(ctx, component_id));
  }
  const updated = await ctx.store.transaction(async (tx) => {
    const before = await loadDeployment(tx, id);
    const { status = before.status } = input;
    assertTransition(before.status, status);
    if (isSameValue({ ...before, ...input }, before)) return before;
    const standing = await tx.get(deploymentStates, toStateId(before));
    if (status === 'rolled_back' && standing?.current?.id === before.id) {
      standing.current = await loadPreviousSuccess(tx, before);
    }
    const after = withStatus(ctx, { ...before, ...input }, status);
    saveDeployment(ctx, tx, { before, after, standing });
    return after;
  });
  return (await loadCurrentNames(ctx)).named(updated);
}

async function readQuery(ctx: Context, { component, environment, status }: DeploymentQuery) {
  const names = await loadCurrentNames(ctx);
  const equal = {
    component_id: component && (await requireComponent(ctx, component)).entity.id,
    environment_id: environment && requireEnvironment(names.environments, environment).id,
    status,
  };
  return { ...names, equal };
}

/** Newest first. */
export async function listDeployments(ctx: Context, query: DeploymentQuery): Promise<Page<Deployment>> {
  const { equal, named } = await readQuery(ctx, query);
  const { offset, limit } = query;
  const [{ items }, total] = await Promise.all([
    ctx.store.query(deployments, 'recent', { equal, offset, limit }),
    ctx.store.count(deployments, 'recent', { equal }),
  ]);
  return { data: items.map(named), pagination: { offset, limit, total } };
}

/** The latest deployment of each component in each environment, newest first. */
export async function listLatestDeployments(ctx: Context, query: DeploymentQuery): Promise<Page<Deployment>> {
  const { equal, named, catalog, environments } = await readQuery(ctx, query);
  const fields = ['component_id', 'environment_id', 'status'] as const;
  const latest = [...(await loadMirror(ctx, stateReplica)).entries.values()]
    .map((standing) => standing.latest)
    .filter((each) => fields.every((field) => !equal[field] || equal[field] === each[field]))
    .filter((each) => catalog.byId(each.component_id) && findEnvironment(environments, each.environment_id))
    .sort((a, b) => b.created_at.localeCompare(a.created_at));
  return mapPage(toPage(latest, query), named);
}
