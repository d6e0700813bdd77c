// A job is a record in the store, written in the same transaction as the change that needs it. A queue message only
// says which job to look at. A worker first takes a lease on the record, so a repeated message does nothing, and the
// job of a worker that died is free again when the lease ends. A job that succeeds is deleted, one that pauses resumes
// from its checkpoint, and one that throws is retried with backoff and then marked as failed. The sweep sends the
// message of any overdue job again. So a handler can run more than once, and must be safe to repeat.

import { randomUUID } from 'node:crypto';
import { createSystemActor } from '../actor.ts';
import { createContext, type Context } from '../context.ts';
import { getErrorMessage } from '../errors.ts';
import { platformLimits } from '../limits/platform.ts';
import { MINUTE, SECOND } from '../limits/units.ts';
import { DEFAULT_TENANT, getStore, type Platform } from '../platform.ts';
import { observeJob, type JobOutcome } from '../telemetry/jobs.ts';
import { getErrorFields } from '../telemetry/log-fields.ts';
import { publishJob } from './enqueue.ts';
import { JobPauseError, jobs, PermanentJobError, type JobHandler, type JobRecord } from './job.ts';
import { JobLease, LeaseLostError } from './lease.ts';

/** A worker that is still running when this ends may lose its job, and can then write nothing. */
export const LEASE_MS = 10 * MINUTE;
const WORKING_TIME_MS = 6 * MINUTE;
const CLOCK_SKEW_MS = SECOND;
const ON_FAILED_RETRIES = 3;
const getBackoffMs = (attempts: number) => 2 * SECOND * 4 ** (attempts - 1);

async function takeLease(platform: Platform, id: string): Promise<JobRecord | undefined> {
  const lease = randomUUID();
  return getStore(platform, DEFAULT_TENANT).transaction(async (tx) => {
    const job = await tx.get(jobs, id);
    const now = platform.clock.now();
    if (!job || job.status === 'failed') return undefined;
    // If the commit's reply was lost, the transaction runs again and finds the lease that it already took.
    if (job.lease === lease) return job;
    if (job.status === 'running' && job.due_at > now) return undefined;
    if (job.due_at > now + CLOCK_SKEW_MS) {
      tx.afterCommit(async () => void (await publishJob(platform, job)));
      return undefined;
    }
    const leased: JobRecord = {
      ...job,
      status: 'running',
      attempts: job.attempts + 1,
      due_at: now + LEASE_MS,
      lease,
    };
    tx.put(jobs, id, leased);
    return leased;
  });
}

/** Changes or deletes the job, unless another worker has taken it over. */
function updateLeased(ctx: Context, leased: JobRecord, change: (job: JobRecord) => JobRecord | undefined) {
  return ctx.store.transaction(async (tx) => {
    const job = await tx.get(jobs, leased.id);
    if (!job || job.lease !== leased.lease) return false;
    const next = change(job);
    if (next) tx.put(jobs, job.id, next);
    else tx.delete(jobs, job.id);
    if (next?.status === 'pending') tx.afterCommit(async () => void (await publishJob(ctx, next)));
    return true;
  });
}

const releaseLease = (job: JobRecord, changes: Partial<JobRecord>): JobRecord => ({
  ...job,
  status: 'pending',
  lease: undefined,
  ...changes,
});

/** The fresh run that was asked for while this one was under way, if any. */
const toNextRun = (job: JobRecord): JobRecord | undefined =>
  job.again &&
  releaseLease(job, { ...job.again, attempts: 0, again: undefined, checkpoint: undefined, error: undefined });

async function runHandler(
  ctx: Context,
  leased: JobRecord,
  lease: JobLease,
  handler: JobHandler | undefined,
): Promise<void> {
  if (leased.attempts > platformLimits.jobAttempts) {
    throw new PermanentJobError(leased.error ?? 'The worker stopped during each attempt');
  }
  // Not permanent: during an upgrade, a new function may enqueue before this worker is replaced.
  if (!handler) throw new Error(`The ${leased.topic} function has no handler for ${leased.type}`);
  const started = ctx.clock.now();
  await handler.run(ctx, {
    id: leased.id,
    payload: leased.payload,
    checkpoint: leased.checkpoint,
    attempt: leased.attempts,
    isOutOfTime: () => ctx.clock.now() - started > WORKING_TIME_MS,
    async save(checkpoint) {
      const due_at = ctx.clock.now() + LEASE_MS;
      if (await updateLeased(ctx, leased, (job) => ({ ...job, checkpoint, due_at }))) {
        lease.endsAt = due_at;
        return;
      }
      lease.isLost = true;
      throw new LeaseLostError();
    },
  });
}

async function handleThrown(
  platform: Platform,
  ctx: Context,
  leased: JobRecord,
  handler: JobHandler | undefined,
  thrown: unknown,
): Promise<JobOutcome> {
  const now = ctx.clock.now();
  const { attempts } = leased;
  if (thrown instanceof JobPauseError) {
    ctx.log.info({ reason: thrown.message }, 'Job paused');
    await updateLeased(ctx, leased, (job) =>
      releaseLease(job, { attempts: attempts - 1, due_at: Math.max(now, thrown.until) }),
    );
    return 'paused';
  }
  const error = getErrorMessage(thrown).slice(0, 2000);
  if (attempts < platformLimits.jobAttempts && !(thrown instanceof PermanentJobError)) {
    ctx.log.warn({ err: thrown }, 'Job will be tried again');
    await updateLeased(ctx, leased, (job) =>
      releaseLease(job, { error, due_at: now + getBackoffMs(attempts) }),
    );
    return 'retrying';
  }
  ctx.log.error(getErrorFields(platform, thrown), 'Job failed');
  try {
    await handler?.onFailed?.(ctx, leased.payload, error);
  } catch (unreported) {
    ctx.log.error(getErrorFields(platform, unreported), 'The failure of a job could not be recorded');
    // The store may be down only briefly. Unless `onFailed` succeeds, the work would show as running forever.
    if (attempts < platformLimits.jobAttempts + ON_FAILED_RETRIES) {
      const spent = Math.max(attempts, platformLimits.jobAttempts);
      await updateLeased(ctx, leased, (job) =>
        releaseLease(job, { attempts: spent, error, due_at: now + MINUTE }),
      );
      return 'retrying';
    }
  }
  await updateLeased(
    ctx,
    leased,
    (job) => toNextRun(job) ?? releaseLease(job, { status: 'failed', error, due_at: now }),
  );
  return 'failed';
}

/** Runs a job if it is due and free. It rejects only when the store does, and the message should then come again. */
export async function runJob(platform: Platform, handlers: readonly JobHandler[], id: string): Promise<void> {
  const leased = await takeLease(platform, id);
  if (!leased) return;
  const { tenant, type, trace_id: traceId } = leased;
  const lease = new JobLease(platform, leased);
  const guarded = { ...platform, driver: lease.toGuardedDriver() };
  const ofTenant = createContext(guarded, { tenant, actor: createSystemActor(type), traceId });
  const handler = handlers.find(({ job }) => job.name === type);
  await observeJob(platform, ofTenant, leased, async (log) => {
    const ctx = { ...ofTenant, log };
    try {
      await runHandler(ctx, leased, lease, handler);
    } catch (thrown) {
      // By the lease and not by the error, which the handler may have wrapped.
      if (lease.isLost) return 'interrupted';
      return handleThrown(platform, ctx, leased, handler, thrown);
    }
    await updateLeased(ctx, leased, toNextRun);
    return 'succeeded';
  });
}
