import type { Repository } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { expireReplicas } from '../platform/replica/freshness.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { publish } from '../platform/replica/publish.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';

/** A repository as the crawler last saw it. */
export interface RepositoryRecord {
  repository: Repository;
  /** Of all that its last crawl depended on. Absent unless that crawl was whole, so that the next tries again. */
  fingerprint?: string;
  /** Set, to a new value each time, from when a recrawl is asked for until it is done. */
  recrawl?: string;
  /** Why what the catalog has from it may be out of date. */
  stale?: string;
  manifests: number;
  entities: number;
  documents: number;
  inferred: boolean;
  /** When GitHub said what `repository` holds, in epoch milliseconds. */
  seen_at: number;
  crawled_at?: string;
}

export const repositoryRecords = collectionOf<RepositoryRecord>()({ name: 'repositories' });

/** By repository id. It lets a crawl compare a whole listing with what it knows in a few reads. */
export const repositoryReplica = defineReplica<RepositoryRecord>({
  name: 'repositories',
  lanes: 4,
  async *source({ store }) {
    for await (const record of store.scan(repositoryRecords)) yield [String(record.repository.id), record];
  },
});

export function saveRepository(
  ctx: Context,
  tx: Transaction,
  id: number,
  record: RepositoryRecord | null,
): void {
  if (record) tx.put(repositoryRecords, String(id), record);
  else tx.delete(repositoryRecords, String(id));
  publish(ctx, tx, repositoryReplica, String(id), record);
}

/** With what other instances wrote a moment ago, such as a recrawl's reset. */
export async function knownRepositories(ctx: Context): Promise<RepositoryRecord[]> {
  expireReplicas(ctx);
  return [...(await mirrorOf(ctx, repositoryReplica)).entries.values()];
}

export const organizationOf = ({ owner }: Pick<Repository, 'owner'>): string => owner.toLowerCase();

/** By its login in lower case. */
export interface OrganizationRecord {
  /** The operations that wait for its next listing. */
  operations: string[];
  /** The repositories whose removal an admin has approved, for that listing to carry out. */
  approved: number[];
  listed_at?: string;
  skipped?: number;
  error?: string;
}

export const organizationRecords = collectionOf<OrganizationRecord>()({ name: 'github_organizations' });

export const organizationScope = (organization: string): string => `github:${organization}`;
