import { SECOND } from '../limits/units.ts';
import { DEFAULT_TENANT, getStore, type Platform } from '../platform.ts';
import { publishJob } from './enqueue.ts';
import { jobs } from './job.ts';

/** A job this little overdue most likely has a message on its way. */
const GRACE_MS = 30 * SECOND;

/** Sends again the message of each job that was never published or whose lease ran out. */
export async function sweepJobs(platform: Platform): Promise<void> {
  const now = platform.clock.now();
  const overdue = getStore(platform, DEFAULT_TENANT).queryAll(jobs, 'open', { to: now - GRACE_MS });
  for await (const job of overdue) await publishJob(platform, job);
  await platform.driver.purgeExpired?.(now);
}

/** For a host that knows no other worker is alive: resumes every unfinished job without waiting for its lease. */
export async function resumeInterruptedJobs(platform: Platform): Promise<void> {
  const store = getStore(platform, DEFAULT_TENANT);
  for (const job of await store.list(jobs, 'open')) {
    const resumed = job.status === 'running' ? { ...job, due_at: platform.clock.now() } : job;
    if (resumed !== job) await store.put(jobs, job.id, resumed);
    await publishJob(platform, resumed);
  }
}
