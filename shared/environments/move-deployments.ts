import type { Context } from '../platform/context.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import {
  deployments,
  deploymentStates,
  saveState,
  stateReplica,
  toNextState,
  toStateId,
} from './deployment-record.ts';

/** Gives one entity's deployments to the entity that it has merged into. If it is cut short, it can run again. */
export async function moveDeployments(ctx: Context, fromId: string, toId: string): Promise<void> {
  for (const { id } of await ctx.store.list(deployments, 'recent', { equal: { component_id: fromId } })) {
    await ctx.store.transaction(async (tx) => {
      const before = await tx.get(deployments, id);
      if (!before) return;
      const moved = { ...before, component_id: toId };
      const standing = await tx.get(deploymentStates, toStateId(moved));
      tx.put(deployments, id, moved);
      saveState(ctx, tx, toNextState(standing, moved));
      tx.delete(deploymentStates, toStateId(before));
      publishEntry(ctx, tx, stateReplica, toStateId(before), null);
    });
  }
}
