import type { Repository } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { expireReplicas } from '../platform/replica/freshness.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';

/** A repository as the crawler last saw it. */
export interface RepositoryRecord {
  repository: Repository;
  /** A digest of the last crawl's inputs. Absent if that crawl was incomplete, so that the next tries again. */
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

export const repositoryRecords = defineCollection<RepositoryRecord>()({ name: 'repositories' });

/** By repository id. It lets a crawl compare a whole listing with what it knows in a few reads. */
export const repositoryReplica = defineReplica<RepositoryRecord>({
  name: 'repositories',
  shards: 4,
  async *scanSource({ store }) {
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
  publishEntry(ctx, tx, repositoryReplica, String(id), record);
}

/** Refreshes the replica first, to see what other instances just wrote, such as a recrawl's reset. */
export async function loadKnownRepositories(ctx: Context): Promise<RepositoryRecord[]> {
  expireReplicas(ctx);
  return [...(await loadMirror(ctx, repositoryReplica)).entries.values()];
}

export const getOrganizationKey = ({ owner }: Pick<Repository, 'owner'>): string => owner.toLowerCase();

/** By its login in lower case. */
export interface OrganizationCrawl {
  /** The operations that wait for its next listing. */
  operations: string[];
  /** The repositories whose removal an admin has approved, for that listing to carry out. */
  approved: number[];
  listed_at?: string;
  skipped?: number;
  error?: string;
}

export const organizationCrawls = defineCollection<OrganizationCrawl>()({ name: 'github_organizations' });

export const toOrganizationScope = (organization: string): string => `github:${organization}`;
