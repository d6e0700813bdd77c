import { randomBytes, randomUUID } from 'node:crypto';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { defineCollection } from '../../shared/platform/store/collection.ts';
import type { StoreDriver } from '../../shared/platform/store/driver.ts';
import { StoreUsage } from '../../shared/platform/store/reader.ts';
import { Store } from '../../shared/platform/store/store.ts';
import { movableClock } from '../support/basics.ts';

const blobs = defineCollection()({ name: 'blobs' });
const everyones = defineCollection()({ name: 'everyones', global: true });
const items = defineCollection()({
  name: 'items',
  fields: ({ team, open, rank }) => ({ team, open, rank }),
  queries: {
    matching: { optional: ['team', 'open'] },
    rising: { optional: ['team', 'open'], orderBy: 'rank' },
    falling: { optional: ['team', 'open'], orderBy: 'rank', descending: true },
    ofTeam: { equal: ['team'], orderBy: 'rank' },
  },
  expiresAt: ({ until }) => until,
});
const misnamed = defineCollection()({ name: 'misnamed', fields: (document) => document });

const ITEMS = [
  { id: 'a', team: 'red', open: true, rank: 3 },
  { id: 'b', team: 'red', open: false, rank: 1 },
  { id: 'c', team: 'blue', open: true, rank: 10 },
  { id: 'd', team: 'red', open: true, rank: 3 },
  { id: 'e', team: null, open: true, rank: -0.5 },
  { id: 'f', team: 'red' },
  { id: 'g', team: 'blue', rank: null },
];

/** Text that deflates to about `bytes`. */
const noise = (bytes: number) => randomBytes(bytes).toString('base64');
const idsOf = (found) => found.map(({ id }) => id).join('');

/** What every store must do, seen as features see it. */
export function storeContract(driver: StoreDriver, { megabytesPerCommit = 10 } = {}) {
  let store, usage, clock;
  const storeFor = (tenant: string) => new Store(driver, { tenant, clock, usage });
  const putAll = (documents) =>
    store.transaction((tx) => documents.forEach((each) => tx.put(items, each.id, each)));
  beforeEach(() => {
    [usage, clock] = [new StoreUsage(), movableClock()];
    store = storeFor(randomUUID());
  });
  afterAll(() => driver.close());

  describe('documents', () => {
    it('are written, replaced whole and deleted', async () => {
      await store.put(items, 'x', { team: 'red', rank: 1, until: clock.now() + 1000 });
      await store.put(items, 'x', { open: true });
      clock.advance(2000);
      expect(await store.get(items, 'x')).toEqual({ open: true });
      expect(await store.list(items, 'matching', { equal: { team: 'red' } })).toEqual([]);
      await store.delete(items, 'x');
      await store.delete(items, 'x');
      expect(await store.get(items, 'x')).toBeUndefined();
    });

    it('come back in the order asked for, with gaps and repeats', async () => {
      await putAll(ITEMS);
      const found = await store.getMany(items, ['c', 'nope', 'a', 'c']);
      expect(found).toEqual([ITEMS[2], undefined, ITEMS[0], ITEMS[2]]);
      expect(await store.getMany(items, [])).toEqual([]);
    });

    it('hold any JSON unchanged', async () => {
      const deep = Array.from({ length: 30 }).reduce((inner) => ({ inner }), 'bottom');
      const odd = JSON.parse('{"a.b":1,"":2,"__x__":3,"__proto__":4}');
      const text = 'nul \0, half \ud83d, whole 🙂';
      const document = { grid: [[1, [2]], []], deep, odd, text, big: 2 ** 53, none: null };
      await store.put(blobs, 'x', document);
      expect(JSON.stringify(await store.get(blobs, 'x'))).toBe(JSON.stringify(document));
    });

    it('take any string as an id, each apart from the others', async () => {
      const ids = [
        '',
        ' a ',
        ' ',
        '.',
        '..',
        '__x__',
        'a/b',
        'a/b/c',
        'a%2f;b',
        'A',
        'a',
        '\0',
        '\ud83d',
        '\ud83e',
        '🙂',
      ];
      ids.push('é'.repeat(750), 'é'.repeat(751), `${'é'.repeat(751)}x`);
      await store.transaction((tx) => ids.forEach((id, at) => tx.put(items, id, { at })));
      expect(await store.getMany(items, ids)).toEqual(ids.map((_, at) => ({ at })));
      const seen = [];
      for (let page = { next: undefined }; seen.length === 0 || page.next; seen.push(...page.items)) {
        page = await store.query(items, 'matching', { limit: 1, after: page.next });
      }
      expect(seen).toHaveLength(ids.length);
    });

    it('may fill nearly 1 MiB once deflated, and no more', async () => {
      const [fits, repetitive] = [noise(1_000_000), 'x'.repeat(3_000_000)];
      await store.put(blobs, 'fits', fits);
      await store.put(blobs, 'repetitive', repetitive);
      expect(await store.getMany(blobs, ['fits', 'repetitive'])).toEqual([fits, repetitive]);
      await expect(store.put(blobs, 'fits', noise(1_050_000))).rejects.toMatchObject({ status: 413 });
      expect(await store.get(blobs, 'fits')).toBe(fits);
    });

    it('belong to one tenant, unless their collection is global', async () => {
      const [other, id] = [storeFor(`a/${randomUUID()}`), randomUUID()];
      await putAll(ITEMS);
      await store.put(everyones, id, 'shared');
      expect(await other.get(items, 'a')).toBeUndefined();
      expect(await other.list(items, 'rising')).toEqual([]);
      expect([await other.count(items, 'matching'), await other.sum(items, 'rank')]).toEqual([0, 0]);
      expect(await other.get(everyones, id)).toBe('shared');
    });

    it('read as absent once expired, without ending a listing early', async () => {
      const until = clock.now() + 60_000.5;
      await putAll(ITEMS.map((item) => ('ab'.includes(item.id) ? { ...item, until } : item)));
      expect(await store.get(items, 'a')).toMatchObject({ until });
      clock.advance(61_000);
      expect(await store.get(items, 'a')).toBeUndefined();
      expect(await store.transaction((tx) => tx.get(items, 'b'))).toBeUndefined();
      const first = await store.query(items, 'matching', { limit: 2 });
      expect(first.items).toEqual([]);
      expect(idsOf((await store.query(items, 'matching', { limit: 9, after: first.next })).items)).toBe(
        'cdefg',
      );
    });

    it.each([{ body: 1 }, { expires_at: 1 }, { 'a.b': 1 }, { list: [1] }, { rank: NaN }])(
      'cannot index %j',
      (fields) => expect(store.put(misnamed, 'x', fields)).rejects.toThrow(/cannot index|must be a string/),
    );
  });

  describe('queries', () => {
    beforeEach(() => putAll(ITEMS));

    it.each([
      ['matching', {}, 'abcdefg'],
      ['matching', { equal: { team: 'red' } }, 'abdf'],
      ['matching', { equal: { team: 'red', open: true } }, 'ad'],
      ['matching', { equal: { team: undefined, open: false } }, 'b'],
      ['matching', { equal: { team: null } }, 'e'],
      ['matching', { equal: { team: 'RED' } }, ''],
      ['rising', {}, 'ebadc'],
      ['falling', {}, 'cdabe'],
      ['falling', { equal: { team: 'red', open: true } }, 'da'],
      ['rising', { from: 3 }, 'adc'],
      ['rising', { to: 1 }, 'eb'],
      ['falling', { from: 1, to: 3 }, 'dab'],
      ['falling', { from: 4, to: 2 }, ''],
      ['ofTeam', { equal: { team: 'red' }, from: 2 }, 'ad'],
    ])('%s %j lists, counts and pages %j', async (query, selection, expected) => {
      expect(idsOf(await store.list(items, query, selection))).toBe(expected);
      expect(await store.count(items, query, selection)).toBe(expected.length);
      const first = await store.query(items, query, { ...selection, limit: 2 });
      const rest =
        first.next && (await store.query(items, query, { ...selection, limit: 9, after: first.next }));
      expect(idsOf([...first.items, ...(rest?.items ?? [])])).toBe(expected);
      expect(rest?.next).toBeUndefined();
      expect(idsOf((await store.query(items, query, { ...selection, offset: 1, limit: 2 })).items)).toBe(
        expected.slice(1, 3),
      );
    });

    it('order text by code point', async () => {
      const ranks = ['', '10', '9', 'Z', 'a', 'é', '\uffee', '🙂'];
      await putAll(ranks.map((rank) => ({ id: randomUUID(), team: 'text', rank })));
      const found = await store.list(items, 'ofTeam', { equal: { team: 'text' } });
      expect(found.map(({ rank }) => rank)).toEqual(ranks);
    });

    it('find exactly the value sought, however long or odd', async () => {
      const teams = [
        `${'x'.repeat(2000)}1`,
        `${'x'.repeat(2000)}2`,
        'a\0b',
        'a\0c',
        'half \ud83d',
        '"\'',
        '7',
        7,
      ];
      await putAll(teams.map((team, at) => ({ id: String(at), team })));
      for (const [at, team] of teams.entries()) {
        expect(idsOf(await store.list(items, 'matching', { equal: { team } }))).toBe(String(at));
      }
    });

    it('carry on from a cursor whose document is gone', async () => {
      const { next } = await store.query(items, 'rising', { limit: 3 });
      await store.delete(items, 'a');
      expect(idsOf((await store.query(items, 'rising', { limit: 9, after: next })).items)).toBe('dc');
    });

    it('scan past the size of a page', async () => {
      await putAll(Array.from({ length: 600 }, (_, at) => ({ id: `n${at}` })));
      const ids = new Set();
      for await (const { id } of store.scan(items)) ids.add(id);
      expect(ids.size).toBe(607);
    });

    it('sum a field', async () => expect(await store.sum(items, 'rank')).toBe(16.5));

    it.each([
      ['undeclared', {}, 'declares no query'],
      ['rising', { equal: { rank: 1 } }, 'no index for a filter on rank'],
      ['ofTeam', {}, 'needs a filter on team'],
      ['matching', { from: 1 }, 'no index for a range'],
    ])('refuse %s %j', async (query, selection, message) => {
      await expect(store.list(items, query, selection)).rejects.toThrow(message);
      await expect(store.count(items, query, selection)).rejects.toThrow(message);
    });

    it.each(['nonsense', '["a/b",1]', '["",1]', '[1,1]', '["a",{}]'])(
      'refuse the cursor %s',
      async (text) => {
        const after = Buffer.from(text).toString('base64url');
        await expect(store.query(items, 'rising', { limit: 1, after })).rejects.toMatchObject({
          status: 400,
        });
      },
    );
  });

  describe('transactions', () => {
    it('commit all or nothing, and then run what follows', async () => {
      const followed = [];
      const write = (failure?) =>
        store.transaction((tx) => {
          tx.put(blobs, 'one', 1);
          tx.put(blobs, 'two', 0);
          tx.put(blobs, 'two', 2);
          tx.afterCommit(async () => void followed.push(await store.getMany(blobs, ['one', 'two'])));
          if (failure) throw failure;
          return 'result';
        });
      const failure = new Error('changed my mind');
      await expect(write(failure)).rejects.toBe(failure);
      expect([await store.get(blobs, 'one'), followed]).toEqual([undefined, []]);
      expect([await write(), followed]).toEqual(['result', [[1, 2]]]);
    });

    it('refuse a read after a write', async () => {
      for (const read of [(tx) => tx.get(blobs, 'x'), (tx) => tx.list(items, 'rising')]) {
        const work = (tx) => (tx.put(blobs, 'x', 1), read(tx));
        await expect(store.transaction(work)).rejects.toThrow('all its reads before its first write');
      }
      expect(await store.get(blobs, 'x')).toBeUndefined();
    });

    it(`hold nearly ${megabytesPerCommit} MB, and never over 9.5 MiB`, async () => {
      const text = noise(950_000);
      const write = (count: number) =>
        store.transaction(
          (tx) => Array.from({ length: count }, (_, at) => tx.put(blobs, String(at), text)).length,
        );
      await expect(write(11)).rejects.toMatchObject({ status: 413 });
      expect(await store.get(blobs, '0')).toBeUndefined();
      await write(megabytesPerCommit);
      expect(await store.get(blobs, String(megabytesPerCommit - 1))).toBe(text);
    });

    it('lose no update when they collide', async () => {
      const add = () =>
        store.transaction(async (tx) => tx.put(blobs, 'n', ((await tx.get(blobs, 'n')) ?? 0) + 1));
      await Promise.all(Array.from({ length: 10 }, add));
      expect(await store.get(blobs, 'n')).toBe(10);
    });

    it('let only one act on what a query did not find', async () => {
      const claim = (id: string) =>
        store.transaction(async (tx) => {
          const taken = await tx.list(items, 'matching', { equal: { team: 'contested' } });
          if (taken.length === 0) tx.put(items, id, { id, team: 'contested' });
        });
      await Promise.all(['a', 'b', 'c'].map(claim));
      expect(await store.count(items, 'matching')).toBe(1);
    });
  });

  it('counts reads and writes as Firestore bills them', async () => {
    const cost = async (work) => {
      const { reads, writes } = usage;
      await work().catch(() => undefined);
      return [usage.reads - reads, usage.writes - writes];
    };
    expect(await cost(() => putAll(ITEMS))).toEqual([0, 7]);
    expect(await cost(() => store.getMany(items, ['a', 'nope']))).toEqual([2, 0]);
    expect(await cost(() => store.query(items, 'rising', { offset: 2, limit: 2 }))).toEqual([4, 0]);
    expect(await cost(() => store.list(items, 'matching', { equal: { team: 'none' } }))).toEqual([1, 0]);
    expect(await cost(() => store.count(items, 'matching'))).toEqual([1, 0]);
    expect(await cost(() => store.sum(items, 'rank'))).toEqual([1, 0]);
    expect(await cost(() => store.delete(items, 'a'))).toEqual([0, 1]);
    expect(await cost(() => store.transaction((tx) => (tx.put(blobs, 'x', 1), tx.get(blobs, 'x'))))).toEqual([
      0, 0,
    ]);
    expect(usage.byCollection).toEqual({ items: { reads: 9, writes: 8 } });
  });
}
