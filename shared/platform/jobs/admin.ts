import type { Page, Paging } from '../../../schemas/common.ts';
import { audit } from '../audit.ts';
import type { Context } from '../context.ts';
import { conflict, notFound } from '../errors.ts';
import { publishJob } from './enqueue.ts';
import { jobs, type JobRecord } from './job.ts';

export async function listJobs(
  ctx: Context,
  { status, offset, limit }: Paging & { status?: JobRecord['status'] },
): Promise<Page<JobRecord>> {
  const equal = { tenant: ctx.tenant, status };
  const [{ items }, total] = await Promise.all([
    ctx.store.query(jobs, 'ofTenant', { equal, offset, limit }),
    ctx.store.count(jobs, 'ofTenant', { equal }),
  ]);
  return { data: items, pagination: { offset, limit, total } };
}

/** Gives a failed job a fresh set of attempts from its last checkpoint, or takes it off the list. */
export function retryOrDismissJob(
  ctx: Context,
  id: string,
  how: 'retried' | 'dismissed',
): Promise<JobRecord> {
  return ctx.store.transaction(async (tx) => {
    const job = await tx.get(jobs, id);
    if (job?.tenant !== ctx.tenant) throw notFound(`Job ${id}`);
    if (job.status !== 'failed')
      throw conflict(`Job ${id} is ${job.status}; only a failed job can be ${how}`);
    audit(ctx, tx, {
      action: `job.${how}`,
      id,
      name: job.type,
      before: { status: job.status, error: job.error },
    });
    if (how === 'dismissed') {
      tx.delete(jobs, id);
      return job;
    }
    const retried: JobRecord = { ...job, status: 'pending', attempts: 0, due_at: ctx.clock.now() };
    tx.put(jobs, id, retried);
    tx.afterCommit(async () => void (await publishJob(ctx, retried)));
    return retried;
  });
}
