import { expect } from 'vitest';
import { entityRecords, isLive } from '../../../shared/catalog/record.ts';
import { toEntityRow } from '../../../shared/catalog/rows.ts';
import { docRecords } from '../../../shared/docs/record.ts';
import { auditLog } from '../../../shared/platform/audit.ts';
import { all } from '../simulation/invariants.ts';

/** Enough to seal a segment of the index with each write, so that a few of them bring on a compaction. */
const PADDING = Array.from({ length: 130 }, (_, at) => `${at}`.padEnd(255, 'x'));

/** Clients that each write one thing through the API, and remember what they were told. */
export function apiWrites({ installation: { request }, random }) {
  const isBulky = random.chance(0.25);
  const acknowledged = [];
  let serial = 0;

  /** `possible` is the last acknowledged value, and those of the unanswered writes since. Null is absent. */
  async function write(client, value, ...call) {
    client.possible.push(value);
    const answer = await request(...call);
    if (answer.ok) {
      client.possible = [value];
      acknowledged.push(answer.id);
    }
    return answer;
  }

  const entityClient = (name: string) => ({
    name,
    possible: [null],
    async change() {
      const found = await request('GET', `catalog/entities/by-name/service/default/${name}`);
      const description = `Write ${++serial}`;
      const fields = { description, ...(isBulky && { tags: PADDING }) };
      if (found.status === 404) {
        return write(this, description, 'POST', 'catalog/entities', { kind: 'service', name, ...fields });
      }
      if (!found.ok) return;
      const path = `catalog/entities/${found.data.entity.id}`;
      return random.chance(isBulky ? 0.05 : 0.25)
        ? write(this, null, 'DELETE', path)
        : write(this, description, 'PUT', path, fields);
    },
    async stored(ctx) {
      const record = await ctx.store.get(entityRecords, `service:default/${name}`);
      return isLive(record) ? toEntityRow(record).entity.description : null;
    },
  });

  const pageClient = {
    name: 'a written page',
    possible: [null],
    id: undefined,
    async change() {
      const page = { title: 'Handbook', content: `Write ${++serial}` };
      if (this.id) return write(this, page.content, 'PUT', `docs/${this.id}`, page);
      const { ok, data } = await write(this, page.content, 'POST', 'docs', page);
      if (ok) this.id = data.id;
    },
    async stored(ctx) {
      return (this.id && (await ctx.store.get(docRecords, this.id))?.content) ?? null;
    },
  };

  const clients = isBulky
    ? [entityClient('api-0')]
    : [entityClient('api-0'), entityClient('api-1'), pageClient];
  const turns = new Map();
  return {
    act() {
      const client = random.pick(clients);
      const turn = Promise.resolve(turns.get(client)).then(async () => {
        for (let writes = isBulky ? 3 : 1; writes > 0; writes--) await client.change();
      });
      turns.set(client, turn);
      return turn;
    },
    invariants: {
      async 'every acknowledged write is there'({ cold }) {
        for (const client of clients)
          expect(client.possible, client.name).toContain(await client.stored(cold));
      },
      async 'every acknowledged write has its audit entry'({ cold }) {
        const audited = new Set((await all(cold.store.scan(auditLog))).map(({ request_id }) => request_id));
        expect(acknowledged.filter((id) => !audited.has(id))).toEqual([]);
      },
    },
  };
}
