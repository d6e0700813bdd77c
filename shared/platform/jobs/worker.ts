import type { Platform } from '../platform.ts';
import type { QueueMessage } from '../queue/queue.ts';
import { ensureStorageReady } from '../store/format.ts';
import type { JobHandler } from './job.ts';
import { runJob } from './runner.ts';

/** One feature's share of a worker function. */
export interface FeatureWork {
  handlers?: JobHandler[];
  /** By their names in the table of functions. A schedule only enqueues jobs. */
  schedules?: Record<string, (platform: Platform) => Promise<void>>;
}

declare module '../feature.ts' {
  interface FeatureParts {
    crawlerWork: FeatureWork;
    moldRunnerWork: FeatureWork;
    syncWork: FeatureWork;
  }
}

/** Acts on one message. If it rejects, the message should be delivered again. */
export async function handleMessage(
  platform: Platform,
  work: readonly FeatureWork[],
  message: QueueMessage,
): Promise<void> {
  await ensureStorageReady(platform);
  if ('job' in message) {
    const handlers = work.flatMap((share) => share.handlers ?? []);
    return runJob(platform, handlers, message.job);
  }
  for (const { schedules = {} } of work) {
    if (Object.hasOwn(schedules, message.schedule)) await schedules[message.schedule]?.(platform);
  }
}
