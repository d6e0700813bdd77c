import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { batches } from '../../core/batches.ts';
import type { Context } from '../context.ts';
import { handleJob } from '../jobs/job.ts';
import type { Reader } from '../store/reader.ts';
import { expireReplicas } from './freshness.ts';
import {
  changesAfter,
  compactLane,
  emptyHead,
  heads,
  laneIds,
  LaneMoved,
  laneOf,
  partIds,
  segmentId,
  segments,
  snapshotParts,
  type Entry,
  type Head,
  type Replica,
} from './log.ts';

const deflate = promisify(zlib.deflateRaw);
const inflate = promisify(zlib.inflateRaw);

/** Base64 of this much fits in one document. */
const PART_BYTES = 750_000;
const ENTRIES_PER_LINE = 500;

/** A snapshot is lines of JSON, each a list of entries, so that no one string holds a whole lane. */
export async function readSnapshot(store: Reader, lane: string, head: Head): Promise<Entry[]> {
  const parts = (await store.getMany(snapshotParts, partIds(lane, head.snapshot))).map((part) => {
    if (part === undefined) throw new LaneMoved(lane);
    return Buffer.from(part, 'base64');
  });
  if (parts.length === 0) return [];
  const text = await inflate(Buffer.concat(parts), { chunkSize: 1 << 20 });
  const entries: Entry[] = [];
  for (let start = 0, end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
    entries.push(...(JSON.parse(text.toString('utf8', start, end)) as Entry[]));
  }
  return entries;
}

async function encodeSnapshot(entries: Iterable<Entry>): Promise<string[]> {
  const lines = batches(entries, { count: ENTRIES_PER_LINE }).map((line) =>
    Buffer.from(`${JSON.stringify(line)}\n`),
  );
  if (lines.length === 0) return [];
  const packed = await deflate(Buffer.concat(lines));
  const parts: string[] = [];
  for (let at = 0; at < packed.length; at += PART_BYTES)
    parts.push(packed.toString('base64', at, at + PART_BYTES));
  return parts;
}

/** Makes `entries`, which hold the changes up to `seq`, the lane's snapshot. False if a later one got there first. */
async function install(ctx: Context, lane: string, entries: Iterable<Entry>, basis: Head, rebuilt: boolean) {
  const parts = await encodeSnapshot(entries);
  const snapshot = { id: randomUUID(), seq: basis.seq, parts: parts.length };
  return ctx.store.transaction(async (tx) => {
    const head = (await tx.get(heads, lane)) ?? emptyHead();
    if (head.epoch !== basis.epoch || head.snapshot.seq > basis.seq) return false;
    for (const id of partIds(lane, head.snapshot)) tx.delete(snapshotParts, id);
    partIds(lane, snapshot).forEach((id, at) => tx.put(snapshotParts, id, parts[at] ?? ''));
    for (const last of head.segments) if (last <= basis.seq) tx.delete(segments, segmentId(lane, last));
    tx.put(heads, lane, {
      ...head,
      version: head.version + Number(rebuilt),
      epoch: head.epoch + Number(rebuilt),
      snapshot,
      segments: head.segments.filter((last) => last > basis.seq),
    });
    return true;
  });
}

export const compactLaneHandler = handleJob({
  job: compactLane,
  async run(ctx, { payload: { lane } }) {
    const head = await ctx.store.get(heads, lane);
    if (!head?.segments.length) return;
    const entries = new Map(await readSnapshot(ctx.store, lane, head));
    for (const [id, value] of await changesAfter(ctx.store, lane, head, head.snapshot.seq)) {
      if (value === null) entries.delete(id);
      else entries.set(id, value);
    }
    await install(ctx, lane, entries, head, false);
  },
});

/**
 * Rebuilds a replica from its source, and returns how many entries it has. Writers may carry on: what they
 * change during the scan is numbered after the heads read here, and so is replayed over the new snapshot.
 */
export async function rebuildReplica(ctx: Context, replica: Replica<unknown>): Promise<number> {
  const lanes = laneIds(replica);
  const before = await ctx.store.getMany(heads, lanes);
  const byLane = new Map<string, Entry[]>(lanes.map((lane) => [lane, []]));
  let count = 0;
  for await (const [id, value] of replica.source(ctx)) {
    byLane.get(laneOf(replica, id))?.push([id, value]);
    count++;
  }
  for (const [at, lane] of lanes.entries()) {
    const installed = await install(ctx, lane, byLane.get(lane) ?? [], before[at] ?? emptyHead(), true);
    if (!installed)
      throw new Error(`The index ${lane} was compacted during its rebuild, which must start again`);
  }
  expireReplicas(ctx);
  return count;
}
