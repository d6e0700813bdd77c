import type { Context } from '../../platform/context.ts';
import { sha256 } from '../../platform/digest.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import type { GitOpsTarget } from '../target.ts';
import { toTargetId } from './state.ts';

export interface TrackedFile {
  sha: string;
  size: number;
  /** The digest of each entity as it was last synced, by key. */
  entities: Record<string, string>;
  /** The SHA of each file that it takes in with `$text` and the like. */
  includes?: [path: string, sha: string | null][];
  /** Its entity belongs to another source, such as a manifest. */
  copy?: boolean;
  error?: string;
}

/** The file that holds an entity, and the entity's digest at the last sync. */
export interface TrackedEntity {
  path: string;
  digest: string;
  copy?: boolean;
}

const SECTIONS = ['files', 'offers', 'held', 'restored', 'proposed'] as const;
type Shard = [section: (typeof SECTIONS)[number], id: string, value: unknown][];

const shards = defineCollection<Shard>()({ name: 'gitops_ledger' });
const SHARD_NAMES = Array.from('0123456789abcdef');

/** What the branch held at the last sync. Git and the catalog are each compared with it to find changes. */
export class GitOpsLedger {
  /** Every YAML file that could hold entities, by path. */
  readonly files = new Map<string, TrackedFile>();
  /** Digests pushed but not yet seen on the branch, by key, so that a pull can recognize our own changes. */
  readonly offers = new Map<string, string[]>();
  /** Entities whose files are gone, and whose deletion waits for an admin. */
  readonly held = new Map<string, TrackedEntity>();
  /** Entities that were made from copies, until their own source brings them. */
  readonly restored = new Map<string, true>();
  /** The SHA of each file that the open pull request changes, or null if it deletes it. */
  readonly proposed = new Map<string, string | null>();
  private readonly stored = new Map<string, string>();

  private constructor(private readonly id: string) {}

  static async load(ctx: Context, target: GitOpsTarget): Promise<GitOpsLedger> {
    const ledger = new GitOpsLedger(toTargetId(target));
    const ids = SHARD_NAMES.map((name) => `${ledger.id}:${name}`);
    const loaded = await ctx.store.getMany(shards, ids);
    for (const [at, id] of ids.entries()) {
      const shard = loaded[at] ?? [];
      ledger.stored.set(id, JSON.stringify(shard));
      for (const [section, key, value] of shard) (ledger[section] as Map<string, unknown>).set(key, value);
    }
    return ledger;
  }

  /** Writes the shards that have changed. */
  save(tx: Transaction): void {
    const all = new Map([...this.stored.keys()].map((id): [string, Shard] => [id, []]));
    for (const section of SECTIONS) {
      for (const [key, value] of this[section]) {
        all.get(`${this.id}:${sha256(key).charAt(0)}`)?.push([section, key, value]);
      }
    }
    for (const [id, shard] of all) {
      const text = JSON.stringify(shard);
      if (text === this.stored.get(id)) continue;
      tx.put(shards, id, shard);
      tx.afterCommit(() => void this.stored.set(id, text));
    }
  }

  /** By entity key. */
  indexByEntity(): Map<string, TrackedEntity> {
    return new Map(
      [...this.files].flatMap(([path, { entities, copy }]) =>
        Object.entries(entities).map(([key, digest]) => [key, { path, digest, copy }] as const),
      ),
    );
  }
}
