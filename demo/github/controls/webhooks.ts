import { createHmac } from 'node:crypto';
import type { HubServices } from '../context.ts';
import { orThrow } from '../errors.ts';
import {
  toInstallReposWebhook,
  toInstallWebhook,
  toPullWebhook,
  toPushWebhook,
  toRepoWebhook,
} from '../json/webhooks.ts';
import { resolveCommit } from '../state/model.ts';
import type { HubDelivery, Webhook, WebhookControls } from '../types.ts';
import { requirePull, requireRepository } from './repositories.ts';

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

async function send(webhook: Webhook, url: string, secret: string): Promise<HubDelivery> {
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

export function createWebhookSender({ hub }: HubServices, secret: string): Omit<WebhookControls, 'webhooks'> {
  let deliveries = Promise.resolve<HubDelivery[]>([]);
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

export function createWebhookBuilders({ hub, credentials }: HubServices): WebhookControls['webhooks'] {
  const getRepo = (name: string) => requireRepository(hub, name);
  return {
    push(name, branch) {
      const repo = getRepo(name);
      const ref = `heads/${branch ?? repo.defaultBranch}`;
      const { sha, parents, author } = orThrow(resolveCommit(repo, ref), `${name} has no ${ref}`);
      return toPushWebhook(hub, repo, { ref, before: parents[0], after: sha, pusher: author.name });
    },
    repository: (name, action, changes) => toRepoWebhook(hub, getRepo(name), action, changes),
    pullRequest: (name, number, action) =>
      toPullWebhook(hub, getRepo(name), requirePull(getRepo(name), number), action),
    installation: (org, action) =>
      toInstallWebhook(hub, hub.ensureOrganization(org), credentials.appPermissions, action),
    installationRepositories: (org, { added = [], removed = [] }) =>
      toInstallReposWebhook(hub, hub.ensureOrganization(org), credentials.appPermissions, {
        added: added.map(getRepo),
        removed: removed.map(getRepo),
      }),
  };
}
