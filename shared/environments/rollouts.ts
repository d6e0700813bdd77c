import type { Deployment } from '../../schemas/environments.ts';
import type { Context } from '../platform/context.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import {
  buildDeployment,
  deployments,
  deploymentStates,
  saveDeployment,
  toStateId,
  withStatus,
  type DeploymentState,
} from './deployment-record.ts';

/** A deployment as a cluster shows it. */
export type Rollout = Pick<
  Deployment,
  'id' | 'component_id' | 'component' | 'environment_id' | 'environment' | 'version' | 'image' | 'deployed_by'
> & { status: 'in_progress' | 'succeeded' | 'failed' };

export interface RolloutChanges {
  /** Deployments that were in progress, by id, and how they ended. */
  ended: { id: string; status: 'succeeded' | 'failed' }[];
  begun: Rollout[];
}

/** Whether a pipeline, or another cluster of the environment, has already recorded this rollout. */
function isKnown(standing: DeploymentState | undefined, rollout: Rollout): boolean {
  if (!standing || standing.latest.status === 'rolled_back')
    return standing?.current?.version === rollout.version;
  const { version, image, status } = standing.latest;
  const isSame = image ? image === rollout.image : version === rollout.version;
  return isSame && (status !== 'failed' || rollout.status === 'failed');
}

/** Reads and then writes, so it comes first in its transaction. */
export async function recordRollouts(
  ctx: Context,
  tx: Transaction,
  { ended, begun }: RolloutChanges,
): Promise<void> {
  const open = await tx.getMany(
    deployments,
    ended.map(({ id }) => id),
  );
  const ids = [...new Set([...open.flatMap((each) => each ?? []), ...begun].map(toStateId))];
  const found = await tx.getMany(deploymentStates, ids);
  const held = new Map(ids.map((id, at) => [id, found[at]]));
  const save = (after: Deployment, before?: Deployment) => {
    const id = toStateId(after);
    held.set(id, saveDeployment(ctx, tx, { before, after, standing: held.get(id) }));
  };
  for (const [at, { status }] of ended.entries()) {
    const before = open[at];
    if (before?.status === 'in_progress') save(withStatus(ctx, before, status), before);
  }
  for (const rollout of begun) {
    const standing = held.get(toStateId(rollout));
    if (!isKnown(standing, rollout))
      save(buildDeployment(ctx, { ...rollout, source: 'kubernetes' }, standing));
  }
}
