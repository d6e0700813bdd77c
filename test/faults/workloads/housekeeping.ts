import { listDeclaredReplicas } from '../../../shared/platform/replica/log.ts';
import { loadMirror } from '../../../shared/platform/replica/mirror.ts';

/** Schedules, an admin's operations, and the reads that keep instances' indexes warm. */
export function housekeeping({ installation, random }) {
  const { request } = installation;
  const readIndexes = () =>
    installation.onFront((ctx) =>
      Promise.allSettled(listDeclaredReplicas().map((replica) => loadMirror(ctx, replica))),
    );
  const actions = [
    readIndexes,
    readIndexes,
    readIndexes,
    () => installation.fire('crawl'),
    () => installation.fire('crawl'),
    () => installation.fire(random.pick(['sync', 'sweep', 'daily'])),
    () => request('POST', 'admin/crawl'),
    () => request('POST', random.pick(['admin/recrawl', 'admin/backfill'])),
  ];
  return {
    act: () => random.pick(actions)(),
    async recover() {
      for (const { id } of (await request('GET', 'admin/jobs?status=failed&limit=100')).data) {
        await request('POST', `admin/jobs/${id}/retry`);
      }
      for (const { id } of (await request('GET', 'admin/removals')).data) {
        await request('POST', `admin/removals/${id}/approve`);
      }
    },
  };
}
