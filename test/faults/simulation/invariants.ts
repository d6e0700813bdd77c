import { expect } from 'vitest';
import { listOperations } from '../../../shared/operations/read.ts';
import { listJobs } from '../../../shared/platform/jobs/admin.ts';
import { listDeclaredReplicas } from '../../../shared/platform/replica/log.ts';
import { loadMirror } from '../../../shared/platform/replica/mirror.ts';

const EVERYTHING = { offset: 0, limit: 1000 };

export async function all<T>(items: AsyncIterable<T>): Promise<T[]> {
  const gathered = [];
  for await (const item of items) gathered.push(item);
  return gathered;
}

/** What must hold whatever the workload was. Each workload adds its own. */
export const platformInvariants = {
  async 'each index equals a rebuild from the store'({ warm, cold }) {
    for (const replica of listDeclaredReplicas()) {
      const rebuilt = JSON.parse(JSON.stringify(Object.fromEntries(await all(replica.scanSource(cold)))));
      for (const ctx of [cold, ...warm]) {
        const { entries } = await loadMirror(ctx, replica);
        expect(Object.fromEntries(entries), `${replica.name}, ${ctx === cold ? 'cold' : 'warm'}`).toEqual(
          rebuilt,
        );
      }
    }
  },

  async 'no job or operation is stuck'({ cold }) {
    expect((await listJobs(cold, EVERYTHING)).data).toEqual([]);
    const operations = (await listOperations(cold, EVERYTHING)).data;
    expect(operations.filter(({ finished_at }) => !finished_at)).toEqual([]);
  },
};
