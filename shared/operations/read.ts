import type { Page, Paging } from '../../schemas/common.ts';
import type { Operation } from '../../schemas/operations.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { operationRecords, tallies, type OperationRecord, type OperationTally } from './internal/records.ts';

const toIso = (time: number) => new Date(time).toISOString();

async function withProgress(ctx: Context, record: OperationRecord): Promise<Operation> {
  const shares = await ctx.store.list(tallies, 'ofOperation', { equal: { operation: record.id } });
  const sum = (count: (tally: OperationTally) => number) =>
    shares.reduce((total, tally) => total + count(tally), 0);
  const [open, done, failed] = [sum((t) => t.open.length), sum((t) => t.done), sum((t) => t.failed)];
  const pause = shares.find((t) => t.open.length > 0 && (t.paused?.until ?? 0) > ctx.clock.now())?.paused;
  const whileOpen = pause ? 'paused' : shares.some((t) => t.has_begun) ? 'running' : 'queued';
  const lastChange = Math.max(Date.parse(record.created_at), ...shares.map((t) => t.updated_at));
  return {
    ...record,
    status: open > 0 ? whileOpen : failed > 0 ? 'failed' : 'succeeded',
    progress: { total: open + done, done, failed },
    github_requests: sum((t) => t.github_requests),
    entity_writes: sum((t) => t.entity_writes),
    errors: shares.flatMap((t) => t.errors),
    paused: pause ? { until: toIso(pause.until), reason: pause.reason } : null,
    finished_at: open > 0 ? null : toIso(lastChange),
  };
}

export async function getOperation(ctx: Context, id: string): Promise<Operation> {
  const record = await ctx.store.get(operationRecords, id);
  if (!record) throw notFound(`Operation ${id}`);
  return withProgress(ctx, record);
}

/** Newest first. */
export async function listOperations(ctx: Context, { offset, limit }: Paging): Promise<Page<Operation>> {
  const [{ items }, total] = await Promise.all([
    ctx.store.query(operationRecords, 'recent', { offset, limit }),
    ctx.store.count(operationRecords, 'recent'),
  ]);
  const data = await Promise.all(items.map((record) => withProgress(ctx, record)));
  return { data, pagination: { offset, limit, total } };
}
