import type { Deployment, DeploymentStatus } from '../../schemas/environments.ts';
import { reportFactsChange } from '../catalog/changes.ts';
import { audit } from '../platform/audit.ts';
import { isoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { publish } from '../platform/replica/publish.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { isUnderWay } from './transitions.pure.ts';

export const deployments = collectionOf<Deployment>()({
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

/** Where one component stands in one environment. */
export interface Standing {
  latest: Deployment;
  /** The newest that succeeded and was not rolled back. */
  current?: Deployment;
}

export const standings = collectionOf<Standing>()({ name: 'deployment_standings' });

export const standingId = (of: Pick<Deployment, 'component_id' | 'environment_id'>): string =>
  `${of.component_id}:${of.environment_id}`;

export const standingReplica = defineReplica<Standing>({
  name: 'deployments',
  lanes: 2,
  async *source({ store }) {
    for await (const standing of store.scan(standings)) yield [standingId(standing.latest), standing];
  },
});

type Facts = Pick<
  Deployment,
  'id' | 'component_id' | 'component' | 'environment_id' | 'environment' | 'version' | 'status' | 'source'
> &
  Partial<Deployment>;

export function newDeployment(ctx: Context, facts: Facts, standing: Standing | undefined): Deployment {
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
  const now = isoNow(ctx.clock);
  const finished_at = deployment.finished_at ?? (isUnderWay(status) ? null : now);
  return { ...deployment, status, updated_at: now, finished_at };
}

/** The standing once `deployment` is made or changed. */
export function standingWith(standing: Standing | undefined, deployment: Deployment): Standing {
  const newer = (held: Deployment | undefined) =>
    !held || held.id === deployment.id || held.created_at < deployment.created_at ? deployment : held;
  return {
    latest: newer(standing?.latest),
    current: deployment.status === 'succeeded' ? newer(standing?.current) : standing?.current,
  };
}

export function saveStanding(ctx: Context, tx: Transaction, standing: Standing): void {
  const id = standingId(standing.latest);
  tx.put(standings, id, standing);
  publish(ctx, tx, standingReplica, id, standing);
  reportFactsChange(ctx, tx);
}

interface DeploymentChange {
  before?: Deployment;
  after: Deployment;
  standing: Standing | undefined;
}

/** Writes a deployment with its audit entry, and returns the new standing. */
export function saveDeployment(ctx: Context, tx: Transaction, { before, after, standing }: DeploymentChange) {
  const next = standingWith(standing, after);
  tx.put(deployments, after.id, after);
  saveStanding(ctx, tx, next);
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
