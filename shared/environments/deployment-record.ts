import type { Deployment, DeploymentStatus } from '../../schemas/environments.ts';
import { reportFactsChange } from '../catalog/changes.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { isUnderWay } from './transitions.pure.ts';

export const deployments = defineCollection<Deployment>()({
  name: 'deployments',
  fields: ({ component_id, environment_id, status, created_at }) => ({
    component_id,
    environment_id,
    status,
    created_at,
  }),
  queries: {
    recent: {
      optional: ['component_id', 'environment_id', 'status'],
      orderBy: 'created_at',
      descending: true,
    },
  },
});

/** The latest and the current deployment of one component in one environment. */
export interface DeploymentState {
  latest: Deployment;
  /** The newest that succeeded and was not rolled back. */
  current?: Deployment;
}

export const deploymentStates = defineCollection<DeploymentState>()({ name: 'deployment_standings' });

export const toStateId = (of: Pick<Deployment, 'component_id' | 'environment_id'>): string =>
  `${of.component_id}:${of.environment_id}`;

export const stateReplica = defineReplica<DeploymentState>({
  name: 'deployments',
  shards: 2,
  async *scanSource({ store }) {
    for await (const standing of store.scan(deploymentStates)) yield [toStateId(standing.latest), standing];
  },
});

type DeploymentFacts = Pick<
  Deployment,
  'id' | 'component_id' | 'component' | 'environment_id' | 'environment' | 'version' | 'status' | 'source'
> &
  Partial<Deployment>;

export function buildDeployment(
  ctx: Context,
  facts: DeploymentFacts,
  standing: DeploymentState | undefined,
): Deployment {
  // Later than the one before, even within a millisecond or on an instance whose clock is behind.
  const earliest = standing ? Date.parse(standing.latest.created_at) + 1 : 0;
  const now = new Date(Math.max(ctx.clock.now(), earliest)).toISOString();
  return {
    image: null,
    commit: null,
    url: null,
    description: null,
    deployed_by: ctx.actor.name,
    metadata: {},
    ...facts,
    created_at: now,
    updated_at: now,
    finished_at: isUnderWay(facts.status) ? null : now,
  };
}

export function withStatus(ctx: Context, deployment: Deployment, status: DeploymentStatus): Deployment {
  const now = getIsoNow(ctx.clock);
  const finished_at = deployment.finished_at ?? (isUnderWay(status) ? null : now);
  return { ...deployment, status, updated_at: now, finished_at };
}

/** The state after `deployment` is created or changed. */
export function toNextState(standing: DeploymentState | undefined, deployment: Deployment): DeploymentState {
  const pickNewer = (held: Deployment | undefined) =>
    !held || held.id === deployment.id || held.created_at < deployment.created_at ? deployment : held;
  return {
    latest: pickNewer(standing?.latest),
    current: deployment.status === 'succeeded' ? pickNewer(standing?.current) : standing?.current,
  };
}

export function saveState(ctx: Context, tx: Transaction, standing: DeploymentState): void {
  const id = toStateId(standing.latest);
  tx.put(deploymentStates, id, standing);
  publishEntry(ctx, tx, stateReplica, id, standing);
  reportFactsChange(ctx, tx);
}

interface DeploymentChange {
  before?: Deployment;
  after: Deployment;
  standing: DeploymentState | undefined;
}

/** Writes a deployment with its audit entry, and returns the new state. */
export function saveDeployment(ctx: Context, tx: Transaction, { before, after, standing }: DeploymentChange) {
  const next = toNextState(standing, after);
  tx.put(deployments, after.id, after);
  saveState(ctx, tx, next);
  const name = `${after.component} ${after.version} in ${after.environment}`;
  audit(ctx, tx, {
    action: before ? 'deployment.updated' : 'deployment.created',
    id: after.id,
    name,
    before,
    after,
  });
  return next;
}
