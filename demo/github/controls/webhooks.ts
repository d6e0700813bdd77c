import { createHmac } from 'node:crypto';
import type { Services } from '../context.ts';
import { found } from '../errors.ts';
import {
  installationRepositoriesWebhook,
  installationWebhook,
  pullRequestWebhook,
  pushWebhook,
  repositoryWebhook,
} from '../json/webhooks.ts';
import { resolveCommit } from '../state/model.ts';
import type { Delivery, Webhook, WebhookControls } from '../types.ts';
import { existingPull, existingRepository } from './repositories.ts';

const ANSWER_WITHIN_MS = 10_000;
const MOST_DELIVERIES_KEPT = 1000;

function requireLoopback(url: string): void {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'http:' || !['127.0.0.1', 'localhost', '[::1]'].includes(hostname)) {
    throw new Error(
      `The GitHub stand-in sends webhooks to http://127.0.0.1 or http://localhost only, not to ${url}`,
    );
  }
}

async function send(webhook: Webhook, url: string, secret: string): Promise<Delivery> {
  requireLoopback(url);
  const body = JSON.stringify(webhook.payload);
  const response = await fetch(url, {
    method: 'POST',
    body,
    redirect: 'manual',
    signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
    headers: {
      'content-type': 'application/json',
      'user-agent': 'GitHub-Hookshot/stand-in',
      'x-github-event': webhook.event,
      'x-github-delivery': webhook.id,
      'x-hub-signature-256': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
    },
  }).catch(() => undefined);
  await response?.body?.cancel().catch(() => undefined);
  return { webhook, status: response?.status ?? 0 };
}

export function webhookSending({ hub }: Services, secret: string): Omit<WebhookControls, 'webhooks'> {
  let deliveries = Promise.resolve<Delivery[]>([]);
  return {
    sendWebhooksTo(url) {
      hub.onWebhook = undefined;
      if (url === null) return;
      requireLoopback(url);
      hub.onWebhook = (webhook) => {
        deliveries = deliveries.then(async (earlier) =>
          hub.onWebhook
            ? [...earlier.slice(-MOST_DELIVERIES_KEPT), await send(webhook, url, secret)]
            : earlier,
        );
      };
    },
    webhooksDelivered: () => deliveries,
    deliver: (webhook, url, options) => send(webhook, url, options?.secret ?? secret),
  };
}

export function webhookBuilders({ hub, credentials }: Services): WebhookControls['webhooks'] {
  const named = (name: string) => existingRepository(hub, name);
  return {
    push(name, branch) {
      const repo = named(name);
      const ref = `heads/${branch ?? repo.defaultBranch}`;
      const { sha, parents, author } = found(resolveCommit(repo, ref), `${name} has no ${ref}`);
      return pushWebhook(hub, repo, { ref, before: parents[0], after: sha, pusher: author.name });
    },
    repository: (name, action, changes) => repositoryWebhook(hub, named(name), action, changes),
    pullRequest: (name, number, action) =>
      pullRequestWebhook(hub, named(name), existingPull(named(name), number), action),
    installation: (org, action) =>
      installationWebhook(hub, hub.ensureOrganization(org), credentials.appPermissions, action),
    installationRepositories: (org, { added = [], removed = [] }) =>
      installationRepositoriesWebhook(hub, hub.ensureOrganization(org), credentials.appPermissions, {
        added: added.map(named),
        removed: removed.map(named),
      }),
  };
}
