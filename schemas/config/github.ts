import { Type, type Static } from '@sinclair/typebox';
import { HttpUrl, SecretRef, Strict } from '../common.ts';

const patterns = (description: string) =>
  Type.Array(Type.String({ minLength: 1, maxLength: 255 }), { default: [], description });

const CrawlSettings = Strict(
  {
    include: patterns(
      'Only these repositories are crawled: `name` or `owner/name`, with `*`. Empty means all.',
    ),
    exclude: patterns('Repositories that are never crawled, written like `include`.'),
    exclude_paths: patterns('Files that are never read, as globs from the root, such as `examples/**`.'),
    archived: Type.Boolean({ default: false, description: 'Also crawl archived repositories.' }),
    forks: Type.Boolean({ default: false, description: 'Also crawl forks.' }),
    infer: Type.Boolean({
      default: true,
      description: 'List a repository that has no manifest, as inferred.',
    }),
    strict: Type.Boolean({
      default: false,
      description: 'Leave out an entity whose manifest has any error.',
    }),
    max_removal_percent: Type.Number({
      minimum: 0,
      maximum: 100,
      default: 25,
      description: 'Removing more of the catalog than this waits for an admin.',
    }),
    quota_reserve_percent: Type.Number({
      minimum: 0,
      maximum: 90,
      default: 10,
      description: "The share of GitHub's hourly quota that crawls leave for molds and other work.",
    }),
  },
  { default: {} },
);

export const GitHubSettings = Strict({
  api_url: {
    ...HttpUrl,
    default: 'https://api.github.com',
    description: 'For Enterprise Server, https://HOST/api/v3.',
  },
  organizations: Type.Array(Type.String({ pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]*$' }), {
    description: 'The organizations whose repositories are read.',
  }),
  token: Type.Optional({ ...SecretRef, description: 'A personal access token. Not used when `app` is set.' }),
  app: Type.Optional(
    Strict(
      {
        id: Type.Integer({ minimum: 1 }),
        private_key: { ...SecretRef, default: { key: 'github_app_private_key' } },
      },
      { description: 'A GitHub App that is installed in each organization.' },
    ),
  ),
  webhook_secret: {
    ...SecretRef,
    default: { key: 'github_webhook_secret' },
    description: 'What GitHub signs its webhooks with.',
  },
  check_all_pull_requests: Type.Boolean({
    default: false,
    description: 'Also pass those that change no manifest, so that the check can be required.',
  }),
  crawl: CrawlSettings,
});
export type GitHubSettings = Static<typeof GitHubSettings>;
