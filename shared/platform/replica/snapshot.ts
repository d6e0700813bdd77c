import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { toBatches } from '../../core/batches.ts';
import type { Context } from '../context.ts';
import { discardDocuments } from '../jobs/discard.ts';
import { defineJobHandler } from '../jobs/job.ts';
import type { StoreReader } from '../store/reader.ts';
import { expireReplicas } from './freshness.ts';
import {
  compactShard,
  createEmptyHead,
  getShardId,
  heads,
  listPartIds,
  listShardIds,
  loadChangesAfter,
  segments,
  ShardMovedError,
  snapshotParts,
  toSegmentId,
  type Replica,
  type ReplicaEntry,
  type ShardHead,
} from './log.ts';

const deflate = promisify(zlib.deflateRaw);
const inflate = promisify(zlib.inflateRaw);

/** Base64 of this much fits in one document. */
const PART_BYTES = 750_000;
const ENTRIES_PER_LINE = 500;

/** A snapshot is lines of JSON, each a list of entries, so that no one string holds a whole shard. */
export async function readSnapshot(
  store: StoreReader,
  shard: string,
  head: ShardHead,
): Promise<ReplicaEntry[]> {
  const parts = (await store.getMany(snapshotParts, listPartIds(shard, head.snapshot))).map((part) => {
    if (part === undefined) throw new ShardMovedError(shard);
    return Buffer.from(part, 'base64');
  });
  if (parts.length === 0) return [];
  const text = await inflate(Buffer.concat(parts), { chunkSize: 1 << 20 });
  const entries: ReplicaEntry[] = [];
  for (let start = 0, end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
    entries.push(...(JSON.parse(text.toString('utf8', start, end)) as ReplicaEntry[]));
  }
  return entries;
}

async function encodeSnapshot(entries: Iterable<ReplicaEntry>): Promise<string[]> {
  const lines = toBatches(entries, { count: ENTRIES_PER_LINE }).map((line) =>
    Buffer.from(`${JSON.stringify(line)}\n`),
  );
  if (lines.length === 0) return [];
  const packed = await deflate(Buffer.concat(lines));
  const parts: string[] = [];
  for (let at = 0; at < packed.length; at += PART_BYTES)
    parts.push(packed.toString('base64', at, at + PART_BYTES));
  return parts;
}

/** Saves `entries`, which hold the changes up to `basis.seq`. False if a later snapshot got there first. */
async function saveSnapshot(
  ctx: Context,
  shard: string,
  entries: Iterable<ReplicaEntry>,
  basis: ShardHead,
  rebuilt: boolean,
) {
  const parts = await encodeSnapshot(entries);
  const snapshot = { id: randomUUID(), seq: basis.seq, parts: parts.length };
  return ctx.store.transaction(async (tx) => {
    const head = (await tx.get(heads, shard)) ?? createEmptyHead();
    // If the commit's reply was lost, the transaction runs again, and must not discard its own snapshot.
    if (head.snapshot.id === snapshot.id) return true;
    if (head.epoch !== basis.epoch || head.snapshot.seq > basis.seq) return false;
    listPartIds(shard, snapshot).forEach((id, at) => tx.put(snapshotParts, id, parts[at] ?? ''));
    tx.put(heads, shard, {
      ...head,
      version: head.version + Number(rebuilt),
      epoch: head.epoch + Number(rebuilt),
      snapshot,
      segments: head.segments.filter((last) => last > basis.seq),
    });
    const folded = head.segments.filter((last) => last <= basis.seq).map((last) => toSegmentId(shard, last));
    discardDocuments(ctx, tx, snapshotParts, listPartIds(shard, head.snapshot));
    discardDocuments(ctx, tx, segments, folded);
    return true;
  });
}

export const compactShardHandler = defineJobHandler({
  job: compactShard,
  async run(ctx, { payload: { lane: shard } }) {
    const head = await ctx.store.get(heads, shard);
    if (!head?.segments.length) return;
    const entries = new Map(await readSnapshot(ctx.store, shard, head));
    for (const [id, value] of await loadChangesAfter(ctx.store, shard, head, head.snapshot.seq)) {
      if (value === null) entries.delete(id);
      else entries.set(id, value);
    }
    await saveSnapshot(ctx, shard, entries, head, false);
  },
});

/**
 * Rebuilds a replica from its source, and returns how many entries it has. Writers may carry on: what they
 * change during the scan is numbered after the heads read here, and so is replayed over the new snapshot.
 */
export async function rebuildReplica(ctx: Context, replica: Replica<unknown>): Promise<number> {
  const shards = listShardIds(replica);
  const before = await ctx.store.getMany(heads, shards);
  const byShard = new Map<string, ReplicaEntry[]>(shards.map((shard) => [shard, []]));
  let count = 0;
  for await (const [id, value] of replica.scanSource(ctx)) {
    byShard.get(getShardId(replica, id))?.push([id, value]);
    count++;
  }
  for (const [at, shard] of shards.entries()) {
    const installed = await saveSnapshot(
      ctx,
      shard,
      byShard.get(shard) ?? [],
      before[at] ?? createEmptyHead(),
      true,
    );
    if (!installed)
      throw new Error(`The index ${shard} was compacted during its rebuild, which must start again`);
  }
  expireReplicas(ctx);
  return count;
}
