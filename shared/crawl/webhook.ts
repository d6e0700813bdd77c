import { createHmac, timingSafeEqual } from 'node:crypto';
import {
  InstallationEvent,
  PullRequestEvent,
  PushEvent,
  RepositoryEvent,
  type EventRepository,
} from '../../schemas/webhooks.ts';
import { parseRepositoryName } from '../core/repository.ts';
import { startOperation } from '../operations/progress.ts';
import type { Context } from '../platform/context.ts';
import { unauthenticated } from '../platform/errors.ts';
import { configuredOrganization } from '../platform/github/settings.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { validated } from '../platform/validation.ts';
import { repositoryRecords } from './records.ts';
import { requestCrawl, requestListing } from './requests.ts';

/**
 * Told of a verified webhook from a configured organization, inside its transaction. It only enqueues, and its
 * job asks GitHub for the present state, since webhooks come twice and out of order.
 */
type WebhookHook<Event> = (ctx: Context, tx: Transaction, event: Event) => void;

declare module '../platform/feature.ts' {
  interface Feature {
    /** For a push to any branch or tag. */
    onPush?: WebhookHook<PushEvent>;
    onPullRequest?: WebhookHook<PullRequestEvent>;
  }
}

async function isSignedFor(
  { config, secrets, log }: Context,
  bytes: Uint8Array,
  signature: string,
): Promise<boolean> {
  if (!config.github) return false;
  // One tenant's unreadable secret must not cost the others their webhooks.
  const secret = await secrets.find(config.github.webhook_secret).catch((error: unknown) => {
    log.error({ err: error }, 'github.webhook_secret could not be read');
  });
  if (!secret) return false;
  const expected = Buffer.from(`sha256=${createHmac('sha256', secret).update(bytes).digest('hex')}`);
  const given = Buffer.from(signature);
  return given.length === expected.length && timingSafeEqual(given, expected);
}

/** The tenants whose secret signed these bytes. */
export async function signers(
  tenants: Context[],
  bytes: Uint8Array,
  signature: string | null,
): Promise<Context[]> {
  if (!signature)
    throw unauthenticated('X-Hub-Signature-256 is missing. Give the webhook a secret on GitHub.');
  const verdicts = await Promise.all(tenants.map((ctx) => isSignedFor(ctx, bytes, signature)));
  const signed = tenants.filter((_, at) => verdicts[at]);
  if (signed.length > 0) return signed;
  throw unauthenticated('The signature does not match the secret that github.webhook_secret refers to');
}

const isOurs = (ctx: Context, { full_name }: EventRepository) =>
  configuredOrganization(ctx, parseRepositoryName(full_name).owner) !== undefined;

/** Returns whether the event concerns this tenant. */
type Reaction = (ctx: Context, tx: Transaction, payload: unknown) => Promise<boolean> | boolean;

const push: Reaction = (ctx, tx, payload) => {
  const event = validated(PushEvent, payload);
  const { repository, ref } = event;
  if (!isOurs(ctx, repository)) return false;
  const { default_branch } = repository;
  if (!default_branch || ref === `refs/heads/${default_branch}`) requestCrawl(ctx, tx, repository);
  for (const { onPush } of ctx.features) onPush?.(ctx, tx, event);
  return true;
};

const repositoryChange: Reaction = async (ctx, tx, payload) => {
  const { repository } = validated(RepositoryEvent, payload);
  // One that was transferred away already bears its new owner's name.
  if (!isOurs(ctx, repository) && !(await tx.get(repositoryRecords, String(repository.id)))) return false;
  requestCrawl(ctx, tx, repository);
  return true;
};

const pullRequest: Reaction = (ctx, tx, payload) => {
  const event = validated(PullRequestEvent, payload);
  if (!isOurs(ctx, event.repository)) return false;
  for (const { onPullRequest } of ctx.features) onPullRequest?.(ctx, tx, event);
  return true;
};

const installation: Reaction = (ctx, tx, payload) => {
  const { login = '' } = validated(InstallationEvent, payload).installation.account;
  if (!configuredOrganization(ctx, login)) return false;
  requestListing(ctx, tx, login.toLowerCase(), startOperation(ctx, tx, 'crawl'));
  return true;
};

const REACTIONS = new Map<string, Reaction>([
  ['push', push],
  ['repository', repositoryChange],
  ['pull_request', pullRequest],
  ['installation', installation],
  ['installation_repositories', installation],
]);

/**
 * Enqueues a look at whatever the event names, and believes nothing else that it says. So a webhook that comes
 * twice, late or out of order ends in the same state.
 */
export async function acceptEvent(ctx: Context, event: string, payload: unknown): Promise<boolean> {
  const react = REACTIONS.get(event);
  return react ? ctx.store.transaction((tx) => react(ctx, tx, payload)) : false;
}
