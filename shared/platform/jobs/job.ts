import type { Context } from '../context.ts';
import { platformLimits } from '../limits/platform.ts';
import type { QueueTopic } from '../queue/queue.ts';
import { defineCollection } from '../store/collection.ts';

/** A kind of background work. Whoever enqueues it needs this, and not its handler's code. */
export interface JobType<Payload, Checkpoint = never> {
  name: string;
  topic: QueueTopic;
  /** Never set: it only carries the types. */
  shapes?: { payload: Payload; checkpoint: Checkpoint };
}

export const defineJob = <Payload = null, Checkpoint = never>(
  name: string,
  topic: QueueTopic,
): JobType<Payload, Checkpoint> => ({ name, topic });

export interface JobRun<Payload, Checkpoint = never> {
  id: string;
  payload: Payload;
  /** What an earlier run of this job saved, if any. */
  checkpoint: Checkpoint | undefined;
  /** From 1. Pausing does not use an attempt up. */
  attempt: number;
  /** Saves the job's place and renews its lease. Throws if another worker has taken the job over. */
  save(checkpoint: Checkpoint): Promise<void>;
  /** True once the function's time is running out: save, then `throw new JobPauseError()`. */
  isOutOfTime(): boolean;
}

export interface JobHandler<Payload = unknown, Checkpoint = unknown> {
  job: JobType<Payload, Checkpoint>;
  /** May run twice, or die anywhere and run again, and must give the same result. */
  run(ctx: Context, run: JobRun<Payload, Checkpoint>): Promise<void>;
  /** Called when the last attempt has failed, before the job joins the failed list. It may be called again. */
  onFailed?(ctx: Context, payload: Payload, error: string): Promise<void>;
}

export const defineJobHandler = <Payload, Checkpoint>(handler: JobHandler<Payload, Checkpoint>): JobHandler =>
  handler;

/** Thrown to stop now and carry on from the last checkpoint at `until` (epoch milliseconds), or at once. */
export class JobPauseError extends Error {
  constructor(
    readonly until = 0,
    reason = 'paused',
  ) {
    super(reason);
  }
}

/** Thrown when another attempt could not help. */
export class PermanentJobError extends Error {}

export interface JobRecord {
  id: string;
  tenant: string;
  type: string;
  topic: QueueTopic;
  payload: unknown;
  checkpoint?: unknown;
  status: 'pending' | 'running' | 'failed';
  attempts: number;
  /** When a pending job should start, or a running job's lease ends, or a failed job failed. */
  due_at: number;
  lease?: string;
  /** Set when a keyed job is enqueued again after it has begun. */
  again?: Pick<JobRecord, 'payload' | 'due_at' | 'trace_id' | 'span_id'>;
  error?: string;
  trace_id: string;
  /** The span that enqueued it, when traces are exported. */
  span_id?: string;
  created_at: number;
}

/** Global, because a message names only the job. A finished job is deleted. */
export const jobs = defineCollection<JobRecord>()({
  name: 'jobs',
  global: true,
  fields: ({ tenant, status, due_at }) => ({
    tenant,
    status,
    due_at,
    open_due_at: status === 'failed' ? undefined : due_at,
  }),
  queries: {
    open: { orderBy: 'open_due_at' },
    ofTenant: { equal: ['tenant'], optional: ['status'], orderBy: 'due_at', descending: true },
  },
  expiresAt: (job) =>
    job.status === 'failed' ? job.due_at + platformLimits.failedJobRetentionMs : undefined,
});
