// A replica is a map of JSON values, derived from stored documents, that each instance keeps in memory so that lists
// and searches need not read every document. In the store it is a log of changes, split into shards by id; a shard is a
// snapshot, then segments of later changes, then the newest changes in its head document. A writer appends to the head
// in the transaction that changes the source document (publish.ts), so changes are numbered without gaps. An instance's
// copy (mirror.ts) catches up by applying the changes after the last number that it saw. A job folds the segments into
// a new snapshot (snapshot.ts), so that a cold start needs few reads.

import type { Context } from '../context.ts';
import { defineJob } from '../jobs/job.ts';
import { defineCollection } from '../store/collection.ts';
import type { StoreReader } from '../store/reader.ts';

export interface Replica<T> {
  name: string;
  /** Part of the stored format. More shards allow more writers at once, and cost a cold instance more reads. */
  shards: number;
  /** Every entry, from the documents that the replica is derived from. */
  scanSource(ctx: Context): AsyncIterable<readonly [id: string, value: T]>;
}

const declared: Replica<unknown>[] = [];

export function defineReplica<T>(replica: Replica<T>): Replica<T> {
  declared.push(replica);
  return replica;
}

/** The replicas of every module loaded so far. */
export const listDeclaredReplicas = (): readonly Replica<unknown>[] => declared;

/** A null value removes the entry. */
export type ReplicaEntry<T = unknown> = [id: string, value: T | null];

export interface ShardHead {
  /** Rises with anything that readers should notice. */
  version: number;
  /** Rises with each rebuild, after which readers load the whole shard again. */
  epoch: number;
  /** The number of the last change, which is the last in `tail`. */
  seq: number;
  /** Holds changes up to `seq`. */
  snapshot: { id: string; seq: number; parts: number };
  /** The number of the last change in each segment since the snapshot. */
  segments: number[];
  tail: ReplicaEntry[];
}

export const createEmptyHead = (): ShardHead => ({
  version: 0,
  epoch: 0,
  seq: 0,
  snapshot: { id: '', seq: 0, parts: 0 },
  segments: [],
  tail: [],
});

export const heads = defineCollection<ShardHead>()({
  name: 'replica_heads',
  fields: ({ version }) => ({ version }),
});
export const segments = defineCollection<ReplicaEntry[]>()({ name: 'replica_segments' });
/** Pieces of a shard's deflated snapshot, in base64. */
export const snapshotParts = defineCollection<string>()({ name: 'replica_snapshots' });

export const compactShard = defineJob<{ lane: string }>('replica.compact', 'sync');

export const listShardIds = ({ name, shards }: Replica<unknown>): string[] =>
  Array.from({ length: shards }, (_, shard) => `${name}:${shard}`);

/** FNV-1a. It is part of the stored format: one id's changes must stay in one shard to stay in order. */
export function getShardId({ name, shards }: Replica<unknown>, id: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  return `${name}:${(hash >>> 8) % shards}`;
}

export const toSegmentId = (shard: string, lastSeq: number): string => `${shard}:${lastSeq}`;

export const listPartIds = (shard: string, { id, parts }: ShardHead['snapshot']): string[] =>
  Array.from({ length: parts }, (_, part) => `${shard}:${id}:${part}`);

/** A compaction removed what the head pointed to. Reading the head again cures it. */
export class ShardMovedError extends Error {
  constructor(shard: string) {
    super(
      `Part of the index ${shard} is missing. If this lasts, rebuild it with POST /api/v1/admin/backfill.`,
    );
  }
}

/** The shard's changes after number `seq`, which must not be before its snapshot. */
export async function loadChangesAfter(
  store: StoreReader,
  shard: string,
  head: ShardHead,
  seq: number,
): Promise<ReplicaEntry[]> {
  if (head.seq <= seq) return [];
  const ids = head.segments.filter((last) => last > seq).map((last) => toSegmentId(shard, last));
  const sealed = await store.getMany(segments, ids);
  const changes = [...sealed, head.tail].flatMap((entries) => {
    if (!entries) throw new ShardMovedError(shard);
    return entries;
  });
  return changes.slice(seq - head.seq);
}
