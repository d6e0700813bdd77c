import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { defineReplica } from '../../shared/platform/replica/log.ts';
import { loadMirror } from '../../shared/platform/replica/mirror.ts';
import { publishEntry } from '../../shared/platform/replica/publish.ts';
import { compactShardHandler, rebuildReplica } from '../../shared/platform/replica/snapshot.ts';
import { defineCollection } from '../../shared/platform/store/collection.ts';
import { handDrivenPlatform } from '../support/platform.ts';

const notes = defineCollection()({ name: 'test_notes' });
let duringScan;
const replica = defineReplica({
  name: 'test-notes',
  shards: 2,
  async *scanSource({ store }) {
    for await (const { id, text } of store.scan(notes)) yield [id, text];
    await duringScan?.();
  },
});

const write = (ctx, entries) =>
  ctx.store.transaction((tx) => {
    for (const [id, text] of entries) {
      if (text === null) tx.delete(notes, id);
      else tx.put(notes, id, { id, text });
      publishEntry(ctx, tx, replica, id, text);
    }
  });

class Copy {
  entries = new Map();
  apply(id, value, previous) {
    expect(previous).toBe(this.entries.get(id));
    if (value === undefined) this.entries.delete(id);
    else this.entries.set(id, value);
  }
}
const seenBy = async ({ ctx }) => (await loadMirror(ctx, replica)).view(Copy).entries;

function newWorld() {
  const world = handDrivenPlatform();
  onTestFinished(() => world.close());
  return world;
}

it('ends equal on every instance after any run of writes, compactions, rebuilds and reads', async () => {
  const text = fc
    .tuple(fc.nat(99), fc.constantFrom(1, 5000, 20_000))
    .map(([n, size]) => `${n} `.repeat(size));
  const entries = fc.array(fc.tuple(fc.nat(12).map(String), fc.option(text, { freq: 4 })), { maxLength: 5 });
  const step = fc.record({
    does: fc.constantFrom('write', 'write', 'write', 'read', 'compact', 'rebuild'),
    by: fc.nat(2),
    entries,
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      const world = newWorld();
      const instances = [world.instance(), world.instance(), world.instance()];
      const model = new Map();
      const change = async (ctx, changes) => {
        await write(ctx, changes);
        for (const [id, value] of changes) {
          if (value === null) model.delete(id);
          else model.set(id, value);
        }
      };
      for (const { does, by, entries } of steps) {
        const { ctx } = instances[by];
        duringScan = () => change(world.ctx, entries);
        if (does === 'write') await change(ctx, entries);
        if (does === 'compact') await world.drain(compactShardHandler);
        if (does === 'rebuild') await rebuildReplica(ctx, replica);
        if (does === 'read') world.clock.advance(1000);
        if (does === 'read' || (does === 'write' && entries.length > 0))
          expect(await seenBy(instances[by])).toEqual(model);
      }
      world.clock.advance(1000);
      for (const instance of [...instances, world.instance()]) expect(await seenBy(instance)).toEqual(model);
    }),
    { seed: 7, numRuns: 40 },
  );
  duringScan = undefined;
});

it('loads a large lane in few reads, and revalidates in one', async () => {
  const world = newWorld();
  for (let batch = 0; batch < 20; batch++) {
    await write(
      world.ctx,
      Array.from({ length: 200 }, (_, n) => [`${batch}-${n}`, randomBytes(500).toString('hex')]),
    );
  }
  await world.drain(compactShardHandler);
  const cold = world.instance();
  expect((await seenBy(cold)).size).toBe(4000);
  const loaded = cold.platform.usage.reads;
  expect(loaded).toBeLessThanOrEqual(8);
  world.clock.advance(1000);
  await Promise.all([seenBy(cold), seenBy(cold), seenBy(cold)]);
  expect(cold.platform.usage.reads - loaded).toBe(1);
});

it('is mended by a rebuild, on warm instances too, and stays within its tenant', async () => {
  const world = newWorld();
  await write(world.ctx, [['real', 'text']]);
  await world.ctx.store.transaction((tx) => publishEntry(world.ctx, tx, replica, 'ghost', 'text'));
  const warm = world.instance();
  expect((await seenBy(warm)).size).toBe(2);
  await rebuildReplica(world.ctx, replica);
  world.clock.advance(1000);
  expect([...(await seenBy(warm)).keys()]).toEqual(['real']);
  expect((await seenBy(world.instance('other'))).size).toBe(0);
});
