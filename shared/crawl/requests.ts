// What is asked of a crawl is stored beside its job, and not in it: a keyed job keeps only its last payload,
// and a webhook and an operation may both be waiting for one repository.

import type { Repository } from '../core/repository.ts';
import { addStep } from '../operations/progress.ts';
import type { Context } from '../platform/context.ts';
import { enqueue, type Ticket } from '../platform/jobs/enqueue.ts';
import { defineJob } from '../platform/jobs/job.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { organizationRecords, organizationScope, type OrganizationRecord } from './records.ts';

/** How far a listing had come when it paused. */
export interface ListingPlace {
  /** What the organization's record asked for when it began. */
  asked: Pick<OrganizationRecord, 'operations' | 'approved'>;
  cursor: string | null;
  /** The repositories listed so far: the ids of those that are crawled, and how many are not. */
  seen: number[];
  skipped: number;
}

export const listOrganizationJob = defineJob<{ organization: string }, ListingPlace>(
  'crawl.organization',
  'crawler',
);
export const crawlRepositoryJob = defineJob<{ id: number }>('crawl.repository', 'crawler');

export interface CrawlRequest {
  id: number;
  node_id: string;
  full_name: string;
  operations: string[];
  /** What a listing said, which saves asking again. */
  listed?: { repository: Repository; at: number };
  /** So many entities may go without another look at the share of the catalog that they are. */
  allowed_removals?: number;
  /** Rises each time that it is asked for again. */
  revision: number;
}

export const crawlRequests = collectionOf<CrawlRequest>()({ name: 'crawl_requests' });

export const repositoryStep = (id: number): string => `repository:${id}`;

type Wish = Omit<CrawlRequest, 'revision'>;

const merged = (earlier: CrawlRequest | undefined, wish: Wish): CrawlRequest => ({
  ...wish,
  operations: [...new Set([...(earlier?.operations ?? []), ...wish.operations])],
  // A waiting webhook may tell of something newer than the listing.
  listed: earlier && !earlier.listed ? undefined : wish.listed,
  allowed_removals: wish.allowed_removals ?? earlier?.allowed_removals,
  revision: (earlier?.revision ?? 0) + 1,
});

/** Has one repository brought up to date with GitHub, or removed if it is gone. */
export function requestCrawl(
  ctx: Context,
  tx: Transaction,
  { id, node_id, full_name }: Pick<Repository, 'id' | 'node_id' | 'full_name'>,
  {
    operations = [],
    ...rest
  }: Partial<Pick<CrawlRequest, 'operations' | 'listed' | 'allowed_removals'>> = {},
): void {
  const wishes = tx.gather(
    crawlRequests,
    () => new Map<string, Wish>(),
    async (finishing, all) => {
      const found = await finishing.getMany(crawlRequests, [...all.keys()]);
      [...all].forEach(([key, wish], at) => finishing.put(crawlRequests, key, merged(found[at], wish)));
    },
  );
  wishes.set(String(id), { id, node_id, full_name, operations, ...rest });
  for (const operation of operations) addStep(ctx, tx, operation, repositoryStep(id));
  enqueue(ctx, tx, crawlRepositoryJob, { id }, { key: String(id) });
}

/** Has an organization listed, and each repository that changed crawled. */
export function requestListing(
  ctx: Context,
  tx: Transaction,
  organization: string,
  operation: string,
  approved: number[] = [],
): Ticket {
  tx.gather(
    organizationScope(organization),
    () => null,
    async (finishing) => {
      const record = await finishing.get(organizationRecords, organization);
      finishing.put(organizationRecords, organization, {
        ...record,
        operations: [...(record?.operations ?? []), operation],
        approved: [...(record?.approved ?? []), ...approved],
      });
    },
  );
  addStep(ctx, tx, operation, organizationScope(organization));
  return enqueue(ctx, tx, listOrganizationJob, { organization }, { key: organization });
}
