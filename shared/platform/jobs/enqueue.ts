import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import type { Context } from '../context.ts';
import { deriveUuid } from '../digest.ts';
import { getErrorMessage } from '../errors.ts';
import type { Transaction } from '../store/transaction.ts';
import { findCurrentSpanId } from '../telemetry/spans.ts';
import { jobs, type JobRecord, type JobType } from './job.ts';

export interface EnqueueOptions {
  /**
   * Jobs of one type and key never run at once. Enqueueing one that is waiting changes only its payload
   * (and brings it forward if asked); enqueueing one that has begun makes it run once more afterwards.
   */
  key?: string;
  delayMs?: number;
}

export interface JobTicket {
  id: string;
  /** Set after the commit if the message could not be sent. The sweep will send it. */
  publishError?: string;
}

interface JobRequest {
  record: JobRecord;
  keyed: boolean;
  ticket: JobTicket;
}

/** Sends a job's message, and returns why if it could not. The sweep makes up for a lost one. */
export async function publishJob(
  ctx: Pick<Context, 'queue' | 'clock' | 'log'>,
  job: JobRecord,
): Promise<string | undefined> {
  try {
    await ctx.queue.publish(
      job.topic,
      { job: job.id },
      job.due_at > ctx.clock.now() ? job.due_at : undefined,
    );
    return undefined;
  } catch (error) {
    ctx.log.warn({ err: error, job_id: job.id }, 'A job could not be published; the sweep will send it');
    return getErrorMessage(error);
  }
}

function merge(existing: JobRecord | undefined, wanted: JobRecord): JobRecord {
  if (!existing || existing.status === 'failed') return wanted;
  const { payload, trace_id, span_id } = wanted;
  if (existing.status === 'running' || existing.checkpoint !== undefined) {
    const due_at = Math.min(wanted.due_at, existing.again?.due_at ?? Infinity);
    // The first to ask keeps the trace, so that asking again for the same thing writes nothing.
    return { ...existing, again: { trace_id, span_id, ...existing.again, payload, due_at } };
  }
  return { ...existing, payload, due_at: Math.min(existing.due_at, wanted.due_at) };
}

async function writeJobs(ctx: Context, tx: Transaction, wanted: JobRequest[]): Promise<void> {
  const keyedIds = wanted.filter(({ keyed }) => keyed).map(({ record }) => record.id);
  const existing = new Map((await tx.getMany(jobs, keyedIds)).map((job) => [job?.id, job]));
  const toAnnounce: JobRequest[] = [];
  for (const each of wanted) {
    const before = existing.get(each.record.id);
    const record = merge(before, each.record);
    if (JSON.stringify(record) !== JSON.stringify(before)) tx.put(jobs, record.id, record);
    // An overdue job's message may have been lost, and sending it again is harmless.
    const needsMessage = record.due_at !== before?.due_at || record.due_at <= ctx.clock.now();
    if (record.status === 'pending' && needsMessage) toAnnounce.push({ ...each, record });
  }
  tx.afterCommit(async () => {
    const send = async ({ record, ticket }: JobRequest) =>
      (ticket.publishError = await publishJob(ctx, record));
    await pMap(toAnnounce, send, { concurrency: 20 });
  });
}

/** Adds a job to `tx`, so that it exists if and only if the change does. */
export function enqueue<Payload, Checkpoint>(
  ctx: Context,
  tx: Transaction,
  type: JobType<Payload, Checkpoint>,
  payload: NoInfer<Payload>,
  { key, delayMs = 0 }: EnqueueOptions = {},
): JobTicket {
  const id = key === undefined ? randomUUID() : deriveUuid(ctx.tenant, type.name, key);
  const wanted = tx.gather(
    jobs,
    () => new Map<string, JobRequest>(),
    (finishing, all) => writeJobs(ctx, finishing, [...all.values()]),
  );
  const now = ctx.clock.now();
  const record: JobRecord = {
    id,
    tenant: ctx.tenant,
    type: type.name,
    topic: type.topic,
    payload,
    status: 'pending',
    attempts: 0,
    due_at: now + delayMs,
    trace_id: ctx.traceId,
    span_id: findCurrentSpanId(ctx.traceId),
    created_at: now,
  };
  const earlier = wanted.get(id);
  const ticket = earlier?.ticket ?? { id };
  wanted.set(id, { record: merge(earlier?.record, record), keyed: key !== undefined, ticket });
  return ticket;
}

/** `enqueue` in a transaction of its own. */
export const enqueueAlone = <Payload, Checkpoint>(
  ctx: Context,
  type: JobType<Payload, Checkpoint>,
  payload: NoInfer<Payload>,
  options?: EnqueueOptions,
): Promise<JobTicket> => ctx.store.transaction((tx) => enqueue(ctx, tx, type, payload, options));
