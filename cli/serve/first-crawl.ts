import { setTimeout } from 'node:timers/promises';
import type { Operation } from '../../schemas/operations.ts';
import { listOperations } from '../../shared/operations/read.ts';
import { createSystemActor } from '../../shared/platform/actor.ts';
import { createContext } from '../../shared/platform/context.ts';
import { DEFAULT_TENANT } from '../../shared/platform/platform.ts';
import type { LocalHost } from './local-host.ts';

const POLL_MS = 250;

function describeCrawl({ status, progress: { done, total, failed }, paused, errors }: Operation): string {
  const counts = `${done} of ${total} steps done${failed ? `, ${failed} failed` : ''}`;
  if (paused) return `The crawl is waiting, with ${counts}: ${paused.reason}`;
  if (status === 'queued' || status === 'running') return `Crawling GitHub: ${counts}`;
  return `Crawled GitHub: ${counts}${errors[0] ? `. ${errors[0].step}: ${errors[0].message}` : ''}`;
}

/** Reports the crawl that a start sets off, until the server has nothing left to do. Gives the last report, if any. */
export async function followFirstCrawl(
  { platform, queue }: LocalHost,
  report: (progress: string) => void,
  signal: AbortSignal,
): Promise<string | undefined> {
  const ctx = createContext(platform, { tenant: DEFAULT_TENANT, actor: createSystemActor('serve') });
  for (;;) {
    await setTimeout(POLL_MS, undefined, { signal });
    const isIdle = queue.isIdle();
    const [crawl] = (await listOperations(ctx, { offset: 0, limit: 1 })).data;
    const isOld = crawl?.finished_at && Date.parse(crawl.finished_at) < performance.timeOrigin;
    const progress = crawl && !isOld ? describeCrawl(crawl) : undefined;
    if (isIdle) return progress;
    if (progress) report(progress);
  }
}
