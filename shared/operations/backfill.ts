import type { OperationStarted } from '../../schemas/operations.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { defineJob, defineJobHandler, JobPauseError, type JobHandler } from '../platform/jobs/job.ts';
import type { Replica } from '../platform/replica/log.ts';
import { rebuildReplica } from '../platform/replica/snapshot.ts';
import { addStep, reportStep, startOperation } from './progress.ts';

const backfill = defineJob<{ operation: string }, { rebuilt: string[] }>('index.backfill', 'sync');

/** A placeholder that keeps the operation open until the worker has added a step for each index. */
const FIRST_STEP = 'indexes';
const toStepId = ({ name }: Replica<unknown>) => `index:${name}`;

export function startBackfill(ctx: Context): Promise<OperationStarted> {
  return ctx.store.transaction((tx) => {
    const operation = startOperation(ctx, tx, 'backfill');
    addStep(ctx, tx, operation, FIRST_STEP);
    enqueue(ctx, tx, backfill, { operation });
    audit(ctx, tx, { action: 'operation.started', id: operation, name: 'backfill' });
    return { message: 'Backfill started', operation_id: operation };
  });
}

/** Rebuilds every index from the store. */
export const createBackfillHandler = (loadReplicas: () => Promise<readonly Replica<unknown>[]>): JobHandler =>
  defineJobHandler({
    job: backfill,
    async run(ctx, run) {
      const { operation } = run.payload;
      const rebuilt = run.checkpoint?.rebuilt ?? [];
      const remaining = (await loadReplicas()).filter(({ name }) => !rebuilt.includes(name));
      await ctx.store.transaction((tx) => {
        for (const replica of remaining) addStep(ctx, tx, operation, toStepId(replica));
        reportStep(ctx, tx, operation, FIRST_STEP, { ended: true });
      });
      for (const replica of remaining) {
        if (run.isOutOfTime()) throw new JobPauseError();
        await rebuildReplica(ctx, replica);
        await ctx.store.transaction((tx) =>
          reportStep(ctx, tx, operation, toStepId(replica), { ended: true }),
        );
        rebuilt.push(replica.name);
        await run.save({ rebuilt });
      }
    },
    async onFailed(ctx, { operation }, message) {
      const steps = [FIRST_STEP, ...(await loadReplicas()).map(toStepId)];
      await ctx.store.transaction((tx) => {
        for (const step of steps)
          reportStep(ctx, tx, operation, step, { ended: true, error: { step, message } });
      });
    },
  });
