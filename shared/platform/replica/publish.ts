import { batches, jsonBytes } from '../../core/batches.ts';
import type { Context } from '../context.ts';
import { enqueue } from '../jobs/enqueue.ts';
import { KIB, SECOND } from '../limits/units.ts';
import type { Transaction } from '../store/transaction.ts';
import { expireReplicas } from './freshness.ts';
import {
  compactLane,
  emptyHead,
  heads,
  laneOf,
  segmentId,
  segments,
  type Entry,
  type Head,
  type Replica,
} from './log.ts';

/** The head is rewritten by each change, so it stays small. */
const TAIL_BYTES = 12 * KIB;
const SEGMENT_BYTES = 768 * KIB;
/** Each one is a read for a cold instance. */
const SEGMENTS_BEFORE_COMPACTION = 4;
/** Lets a burst of writes pass, so that it costs one compaction and not many. */
const COMPACTION_DELAY_MS = 5 * SECOND;

function append(ctx: Context, tx: Transaction, lane: string, head: Head, entries: Entry[]): void {
  head.tail = head.tail.concat(entries);
  head.seq += entries.length;
  head.version++;
  if (jsonBytes(head.tail) > TAIL_BYTES) {
    let last = head.seq - head.tail.length;
    for (const segment of batches(head.tail, { count: Infinity, bytes: SEGMENT_BYTES, sizeOf: jsonBytes })) {
      last += segment.length;
      tx.put(segments, segmentId(lane, last), segment);
      head.segments.push(last);
    }
    head.tail = [];
    if (head.segments.length >= SEGMENTS_BEFORE_COMPACTION) {
      enqueue(ctx, tx, compactLane, { lane }, { key: lane, delayMs: COMPACTION_DELAY_MS });
    }
  }
  tx.put(heads, lane, head);
}

/** Sets, or with null removes, one entry of a replica. Call it in the transaction that changes the entry's source. */
export function publish<T>(
  ctx: Context,
  tx: Transaction,
  replica: Replica<T>,
  id: string,
  value: T | null,
): void {
  const byLane = tx.gather(
    heads,
    () => new Map<string, Entry[]>(),
    async (finishing, gathered) => {
      const lanes = [...gathered.keys()].sort();
      const found = await finishing.getMany(heads, lanes);
      lanes.forEach((lane, at) =>
        append(ctx, finishing, lane, found[at] ?? emptyHead(), gathered.get(lane) ?? []),
      );
      finishing.afterCommit(() => expireReplicas(ctx));
    },
  );
  const lane = laneOf(replica, id);
  const entries = byLane.get(lane) ?? [];
  entries.push([id, value]);
  byLane.set(lane, entries);
}
