import type { Context } from '../context.ts';
import { loadChangeTotal } from './freshness.ts';
import {
  createEmptyHead,
  getShardId,
  heads,
  listShardIds,
  loadChangesAfter,
  ShardMovedError,
  type Replica,
  type ReplicaEntry,
} from './log.ts';
import { readSnapshot } from './snapshot.ts';

const RECENT_CHANGES_PER_SHARD = 200;
const LOAD_ATTEMPTS = 3;

/** Something derived from a replica and kept up to date with it, such as a search index. */
export interface MirrorView<T> {
  /** `value` is undefined when the entry is removed, and `previous` when it is new. */
  apply(id: string, value: T | undefined, previous: T | undefined): void;
}

interface ShardState {
  id: string;
  epoch: number;
  seq: number;
  /** The ids of the last changes, ending with number `seq`. */
  recent: string[];
}

/** This instance's copy of a replica. Treat its values as read-only. */
export class ReplicaMirror<T> {
  readonly entries = new Map<string, T>();
  /** Rises with each change applied, for caches of things computed from the entries. */
  revision = 0;
  private readonly shards: ShardState[];
  private readonly views = new Map<unknown, MirrorView<T>>();
  private seenTotal = -1;
  private loading: Promise<void> | undefined;

  constructor(private readonly replica: Replica<T>) {
    this.shards = listShardIds(replica).map((id) => ({ id, epoch: 0, seq: 0, recent: [] }));
  }

  /** The one view of this class, built on first use. */
  view<V extends MirrorView<T>>(ViewClass: new () => V): V {
    let view = this.views.get(ViewClass);
    if (!view) {
      view = new ViewClass();
      for (const [id, value] of this.entries) view.apply(id, value, undefined);
      this.views.set(ViewClass, view);
    }
    return view as V;
  }

  /** How far each shard has been read. It means the same on every instance. */
  position(): number[] {
    return this.shards.map(({ seq }) => seq);
  }

  /** The ids changed since `position`, or undefined if that is too long ago to tell. */
  findChangedSince(position: readonly number[]): Set<string> | undefined {
    const changed = new Set<string>();
    for (const [at, { seq, recent }] of this.shards.entries()) {
      const behind = seq - (position[at] ?? 0);
      if (behind > recent.length) return undefined;
      if (behind > 0) for (const id of recent.slice(-behind)) changed.add(id);
    }
    return changed;
  }

  async revalidate(ctx: Context): Promise<void> {
    const total = await loadChangeTotal(ctx);
    // A load that is under way may have begun before the change, so the total is compared again after it.
    while (this.seenTotal < total) {
      await (this.loading ??= this.load(ctx, total).finally(() => (this.loading = undefined)));
    }
  }

  private async load(ctx: Context, total: number, attempt = 1): Promise<void> {
    try {
      // Fetched first and applied in one step, so that no reader sees half a transaction.
      for (const apply of await this.loadShards(ctx)) apply();
      this.seenTotal = total;
    } catch (error) {
      if (!(error instanceof ShardMovedError) || attempt === LOAD_ATTEMPTS) throw error;
      await this.load(ctx, total, attempt + 1);
    }
  }

  private async loadShards({ store }: Context): Promise<(() => void)[]> {
    const found = await store.getMany(heads, listShardIds(this.replica));
    const fetches = this.shards.map(async (shard, at) => {
      const head = found[at] ?? createEmptyHead();
      const afresh = head.epoch !== shard.epoch || shard.seq < head.snapshot.seq;
      const [snapshot, changes] = await Promise.all([
        afresh ? readSnapshot(store, shard.id, head) : undefined,
        loadChangesAfter(store, shard.id, head, afresh ? head.snapshot.seq : shard.seq),
      ]);
      return () => {
        if (snapshot) this.replace(shard, snapshot);
        for (const [id, value] of changes) this.set(id, value);
        const recent = [...(snapshot ? [] : shard.recent), ...changes.map(([id]) => id)];
        Object.assign(shard, {
          epoch: head.epoch,
          seq: head.seq,
          recent: recent.slice(-RECENT_CHANGES_PER_SHARD),
        });
      };
    });
    return Promise.all(fetches);
  }

  private replace(shard: ShardState, snapshot: ReplicaEntry[]): void {
    if (shard.seq > 0 || shard.epoch > 0) {
      const kept = new Set(snapshot.map(([id]) => id));
      for (const id of this.entries.keys()) {
        if (!kept.has(id) && getShardId(this.replica, id) === shard.id) this.set(id, null);
      }
    }
    for (const [id, value] of snapshot) this.set(id, value);
  }

  private set(id: string, stored: unknown): void {
    const value = (stored ?? undefined) as T | undefined;
    const previous = this.entries.get(id);
    if (value === undefined && previous === undefined) return;
    if (value === undefined) this.entries.delete(id);
    else this.entries.set(id, value);
    this.revision++;
    for (const view of this.views.values()) view.apply(id, value, previous);
  }
}

/** The tenant's copy of `replica`. It has this instance's writes at once, and others' within a second. */
export async function loadMirror<T>(ctx: Context, replica: Replica<T>): Promise<ReplicaMirror<T>> {
  const mirror = ctx.memoize(replica, () => new ReplicaMirror(replica));
  await mirror.revalidate(ctx);
  return mirror;
}
