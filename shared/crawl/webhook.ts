import { createHmac, timingSafeEqual } from 'node:crypto';
import {
  CheckEvent,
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
import { findConfiguredOrganization } from '../platform/github/settings.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { requireValid } from '../platform/validation.ts';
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
    /** For a check that is re-run, or that a merge queue asks for. */
    onCheckRequest?: WebhookHook<CheckEvent>;
  }
}

async function hasValidSignature(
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
export async function requireSigningTenants(
  tenants: Context[],
  bytes: Uint8Array,
  signature: string | null,
): Promise<Context[]> {
  if (!signature)
    throw unauthenticated('X-Hub-Signature-256 is missing. Give the webhook a secret on GitHub.');
  const verdicts = await Promise.all(tenants.map((ctx) => hasValidSignature(ctx, bytes, signature)));
  const signed = tenants.filter((_, at) => verdicts[at]);
  if (signed.length > 0) return signed;
  throw unauthenticated('The signature does not match the secret that github.webhook_secret refers to');
}

const isOurs = (ctx: Context, { full_name }: EventRepository) =>
  findConfiguredOrganization(ctx, parseRepositoryName(full_name).owner) !== undefined;

/** Returns whether the event concerns this tenant. */
type EventHandler = (ctx: Context, tx: Transaction, payload: unknown) => Promise<boolean> | boolean;

const handlePush: EventHandler = (ctx, tx, payload) => {
  const event = requireValid(PushEvent, payload);
  const { repository, ref } = event;
  if (!isOurs(ctx, repository)) return false;
  const { default_branch } = repository;
  if (!default_branch || ref === `refs/heads/${default_branch}`) requestCrawl(ctx, tx, repository);
  for (const { onPush } of ctx.features) onPush?.(ctx, tx, event);
  return true;
};

const handleRepositoryChange: EventHandler = async (ctx, tx, payload) => {
  const { repository } = requireValid(RepositoryEvent, payload);
  // One that was transferred away already bears its new owner's name.
  if (!isOurs(ctx, repository) && !(await tx.get(repositoryRecords, String(repository.id)))) return false;
  requestCrawl(ctx, tx, repository);
  return true;
};

const handlePullRequest: EventHandler = (ctx, tx, payload) => {
  const event = requireValid(PullRequestEvent, payload);
  if (!isOurs(ctx, event.repository)) return false;
  for (const { onPullRequest } of ctx.features) onPullRequest?.(ctx, tx, event);
  return true;
};

const handleCheck: EventHandler = (ctx, tx, payload) => {
  const event = requireValid(CheckEvent, payload);
  if (!isOurs(ctx, event.repository) || !['rerequested', 'checks_requested'].includes(event.action))
    return false;
  for (const { onCheckRequest } of ctx.features) onCheckRequest?.(ctx, tx, event);
  return true;
};

const handleInstallation: EventHandler = (ctx, tx, payload) => {
  const { login = '' } = requireValid(InstallationEvent, payload).installation.account;
  if (!findConfiguredOrganization(ctx, login)) return false;
  requestListing(ctx, tx, login.toLowerCase(), startOperation(ctx, tx, 'crawl'));
  return true;
};

const EVENT_HANDLERS = new Map<string, EventHandler>([
  ['push', handlePush],
  ['repository', handleRepositoryChange],
  ['pull_request', handlePullRequest],
  ['check_run', handleCheck],
  ['check_suite', handleCheck],
  ['merge_group', handleCheck],
  ['installation', handleInstallation],
  ['installation_repositories', handleInstallation],
]);

/**
 * Enqueues a job that asks GitHub about what the event names, and uses nothing else in the payload. So a webhook that
 * comes twice, late or out of order ends in the same state.
 */
export async function acceptWebhookEvent(ctx: Context, event: string, payload: unknown): Promise<boolean> {
  const handle = EVENT_HANDLERS.get(event);
  return handle ? ctx.store.transaction((tx) => handle(ctx, tx, payload)) : false;
}
