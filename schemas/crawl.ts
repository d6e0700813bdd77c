import { Type, type Static } from '@sinclair/typebox';
import { Enum, Nullable, Strict, Timestamp } from './common.ts';

export const RecrawlRequest = Strict({
  repositories: Type.Optional(
    Type.Array(
      Type.String({
        maxLength: 255,
        pattern: '^[A-Za-z0-9._-]+/[A-Za-z0-9._-]+$',
        patternErrorMessage: 'must be owner/repo, in letters, digits, dots, hyphens and underscores',
      }),
      {
        maxItems: 500,
        description: 'As `owner/repo`. Leave it out to recrawl all.',
      },
    ),
  ),
});

export const RecrawlStarted = Type.Object({
  message: Type.String(),
  scope: Enum(['tenant', 'filtered']),
  repositories: Type.Optional(Type.Array(Type.String())),
  reset_documents: Type.Integer({
    description: 'Documents that were not already waiting to be fetched again.',
  }),
  reset_repositories: Type.Integer(),
  operation_id: Type.String(),
  trigger_error: Type.Optional(
    Type.String({ description: 'The crawler could not be told; it starts by itself.' }),
  ),
});
export type RecrawlStarted = Static<typeof RecrawlStarted>;

export const RepositoryStatus = Enum(['current', 'pending', 'stale']);

export const CrawledRepository = Type.Object({
  id: Type.Integer(),
  full_name: Type.String(),
  url: Type.String(),
  default_branch: Nullable(Type.String()),
  commit: Nullable(Type.String()),
  private: Type.Boolean(),
  archived: Type.Boolean(),
  status: RepositoryStatus,
  stale_reason: Nullable(Type.String()),
  manifests: Type.Integer(),
  entities: Type.Integer(),
  documents: Type.Integer(),
  inferred: Type.Boolean(),
  crawled_at: Nullable(Timestamp),
});
export type CrawledRepository = Static<typeof CrawledRepository>;

export const HeldRemoval = Type.Object({
  id: Type.String(),
  source: Type.String({ description: 'An organization, or `owner/repo`.' }),
  reason: Type.String(),
  entities: Type.Integer(),
  repositories: Type.Array(Type.Object({ id: Type.Integer(), full_name: Type.String() })),
  held_at: Timestamp,
});
export type HeldRemoval = Static<typeof HeldRemoval>;

const Quota = Type.Object({
  resource: Type.String(),
  limit: Type.Integer(),
  remaining: Type.Integer(),
  reserve: Type.Integer({ description: 'Crawls pause when only this much is left.' }),
  reset_at: Timestamp,
});

export const OrganizationStatus = Type.Object({
  name: Type.String(),
  status: Enum(['ok', 'not_crawled', 'failing']),
  error: Nullable(Type.String()),
  repositories: Type.Integer(),
  skipped_repositories: Type.Integer({ description: 'Archived, forks, or left out by a pattern.' }),
  listed_at: Nullable(Timestamp),
  quota: Type.Array(Quota),
});
export type OrganizationStatus = Static<typeof OrganizationStatus>;

export const Integrations = Type.Object({
  identity_provider: Type.Object({ configured: Type.Boolean(), issuer: Nullable(Type.String()) }),
  github: Type.Object({
    configured: Type.Boolean(),
    api_url: Nullable(Type.String()),
    authentication: Nullable(Enum(['app', 'token'])),
    webhook_url: Type.String(),
    webhook_secret_set: Type.Boolean(),
    organizations: Type.Array(OrganizationStatus),
  }),
});
export type Integrations = Static<typeof Integrations>;

export const SetupProgress = Type.Object({
  identity_provider: Type.Boolean(),
  github: Type.Boolean(),
  first_crawl: Type.Boolean(),
});
export type SetupProgress = Static<typeof SetupProgress>;
