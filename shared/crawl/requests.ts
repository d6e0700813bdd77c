// What is asked of a crawl is stored beside its job, and not in it: a keyed job keeps only its last payload,
// and a webhook and an operation may both be waiting for one repository.

import type { Repository } from '../core/repository.ts';
import { addStep } from '../operations/progress.ts';
import type { Context } from '../platform/context.ts';
import { enqueue, type JobTicket } from '../platform/jobs/enqueue.ts';
import { defineJob } from '../platform/jobs/job.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { organizationCrawls, toOrganizationScope, type OrganizationCrawl } from './records.ts';

/** How far a listing had come when it paused. */
export interface ListingCheckpoint {
  /** What the organization's record asked for when it began. */
  asked: Pick<OrganizationCrawl, 'operations' | 'approved'>;
  cursor: string | null;
  /** The repositories listed so far: the ids of those that are crawled, and how many are not. */
  seen: number[];
  skipped: number;
}

export const listOrganizationJob = defineJob<{ organization: string }, ListingCheckpoint>(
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
  /** How many entities may be removed without checking the removal limit again. */
  allowed_removals?: number;
  /** Rises each time that it is asked for again. */
  revision: number;
}

export const crawlRequests = defineCollection<CrawlRequest>()({ name: 'crawl_requests' });

export const toRepositoryStep = (id: number): string => `repository:${id}`;

type NewCrawlRequest = Omit<CrawlRequest, 'revision'>;

const mergeRequests = (earlier: CrawlRequest | undefined, request: NewCrawlRequest): CrawlRequest => ({
  ...request,
  operations: [...new Set([...(earlier?.operations ?? []), ...request.operations])],
  // A waiting webhook may tell of something newer than the listing.
  listed: earlier && !earlier.listed ? undefined : request.listed,
  allowed_removals: request.allowed_removals ?? earlier?.allowed_removals,
  revision: (earlier?.revision ?? 0) + 1,
});

/** Enqueues a crawl of one repository, which removes it if it is gone. */
export function requestCrawl(
  ctx: Context,
  tx: Transaction,
  { id, node_id, full_name }: Pick<Repository, 'id' | 'node_id' | 'full_name'>,
  {
    operations = [],
    ...rest
  }: Partial<Pick<CrawlRequest, 'operations' | 'listed' | 'allowed_removals'>> = {},
): void {
  const requests = tx.gather(
    crawlRequests,
    () => new Map<string, NewCrawlRequest>(),
    async (finishing, all) => {
      const found = await finishing.getMany(crawlRequests, [...all.keys()]);
      [...all].forEach(([key, request], at) =>
        finishing.put(crawlRequests, key, mergeRequests(found[at], request)),
      );
    },
  );
  requests.set(String(id), { id, node_id, full_name, operations, ...rest });
  for (const operation of operations) addStep(ctx, tx, operation, toRepositoryStep(id));
  enqueue(ctx, tx, crawlRepositoryJob, { id }, { key: String(id) });
}

/** Enqueues a listing of an organization, which then has each changed repository crawled. */
export function requestListing(
  ctx: Context,
  tx: Transaction,
  organization: string,
  operation: string,
  approved: number[] = [],
): JobTicket {
  tx.gather(
    toOrganizationScope(organization),
    () => null,
    async (finishing) => {
      const record = await finishing.get(organizationCrawls, organization);
      finishing.put(organizationCrawls, organization, {
        ...record,
        operations: [...(record?.operations ?? []), operation],
        approved: [...(record?.approved ?? []), ...approved],
      });
    },
  );
  addStep(ctx, tx, operation, toOrganizationScope(organization));
  return enqueue(ctx, tx, listOrganizationJob, { organization }, { key: organization });
}
