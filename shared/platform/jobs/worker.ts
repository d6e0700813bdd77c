import type { Platform } from '../platform.ts';
import type { Message } from '../queue/queue.ts';
import { storageReady } from '../store/format.ts';
import type { JobHandler } from './job.ts';
import { runJob } from './runner.ts';

/** One feature's share of a worker function. */
export interface Work {
  handlers?: JobHandler[];
  /** By their names in the table of functions. A schedule only enqueues jobs. */
  schedules?: Record<string, (platform: Platform) => Promise<void>>;
}

declare module '../feature.ts' {
  interface FeatureParts {
    crawlerWork: Work;
    moldRunnerWork: Work;
    syncWork: Work;
  }
}

/** Acts on one message. If it rejects, the message should be delivered again. */
export async function deliver(platform: Platform, work: readonly Work[], message: Message): Promise<void> {
  await storageReady(platform);
  if ('job' in message) {
    const handlers = work.flatMap((share) => share.handlers ?? []);
    return runJob(platform, handlers, message.job);
  }
  for (const { schedules = {} } of work) {
    if (Object.hasOwn(schedules, message.schedule)) await schedules[message.schedule]?.(platform);
  }
}
