import { countJsonBytes, toBatches } from '../../core/batches.ts';
import type { Context } from '../context.ts';
import { enqueue } from '../jobs/enqueue.ts';
import { KIB, SECOND } from '../limits/units.ts';
import type { Transaction } from '../store/transaction.ts';
import { expireReplicas } from './freshness.ts';
import {
  compactShard,
  createEmptyHead,
  getShardId,
  heads,
  segments,
  toSegmentId,
  type Replica,
  type ReplicaEntry,
  type ShardHead,
} from './log.ts';

/** The head is rewritten by each change, so it stays small. */
const TAIL_BYTES = 12 * KIB;
const SEGMENT_BYTES = 768 * KIB;
/** Each one is a read for a cold instance. */
const SEGMENTS_BEFORE_COMPACTION = 4;
/** Lets a burst of writes pass, so that it costs one compaction and not many. */
const COMPACTION_DELAY_MS = 5 * SECOND;

function append(
  ctx: Context,
  tx: Transaction,
  shard: string,
  head: ShardHead,
  entries: ReplicaEntry[],
): void {
  head.tail = head.tail.concat(entries);
  head.seq += entries.length;
  head.version++;
  if (countJsonBytes(head.tail) > TAIL_BYTES) {
    let last = head.seq - head.tail.length;
    for (const segment of toBatches(head.tail, {
      count: Infinity,
      bytes: SEGMENT_BYTES,
      getSize: countJsonBytes,
    })) {
      last += segment.length;
      tx.put(segments, toSegmentId(shard, last), segment);
      head.segments.push(last);
    }
    head.tail = [];
    if (head.segments.length >= SEGMENTS_BEFORE_COMPACTION) {
      enqueue(ctx, tx, compactShard, { lane: shard }, { key: shard, delayMs: COMPACTION_DELAY_MS });
    }
  }
  tx.put(heads, shard, head);
}

/** Sets, or with null removes, one entry of a replica. Call it in the transaction that changes the entry's source. */
export function publishEntry<T>(
  ctx: Context,
  tx: Transaction,
  replica: Replica<T>,
  id: string,
  value: T | null,
): void {
  const byShard = tx.gather(
    heads,
    () => new Map<string, ReplicaEntry[]>(),
    async (finishing, gathered) => {
      const shards = [...gathered.keys()].sort();
      const found = await finishing.getMany(heads, shards);
      shards.forEach((shard, at) =>
        append(ctx, finishing, shard, found[at] ?? createEmptyHead(), gathered.get(shard) ?? []),
      );
      finishing.afterCommit(() => expireReplicas(ctx));
    },
  );
  const shard = getShardId(replica, id);
  const entries = byShard.get(shard) ?? [];
  entries.push([id, value]);
  byShard.set(shard, entries);
}
