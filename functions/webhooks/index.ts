import { Type } from '@sinclair/typebox';
import { Data, JsonObject } from '../../schemas/common.ts';
import { acceptWebhookEvent, requireSigningTenants } from '../../shared/crawl/webhook.ts';
import { createTenantContexts } from '../../shared/platform/context.ts';
import { parseJsonBody } from '../../shared/platform/http/body.ts';
import { route, type Route } from '../../shared/platform/http/route.ts';
import { crawlLimits } from '../../shared/platform/limits/crawl.ts';
import { ensureStorageReady } from '../../shared/platform/store/format.ts';

/** Also takes a form-encoded `payload=…`, which is GitHub's default for a new webhook. */
function parsePayload(bytes: Uint8Array): unknown {
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (body.toString('latin1', 0, 'payload='.length) !== 'payload=') return parseJsonBody(body);
  return parseJsonBody(Buffer.from(new URLSearchParams(body.toString()).get('payload') ?? ''));
}

export const routes: Route[] = [
  route({
    method: 'POST',
    path: '/webhooks/github',
    summary: 'Take a webhook from GitHub, signed with X-Hub-Signature-256',
    access: 'public',
    // GitHub never sends a refused webhook again, and a burst of pushes comes from few addresses.
    rate: 'none',
    status: 202,
    rawBody: true,
    maxBodyBytes: crawlLimits.webhookBytes,
    body: JsonObject,
    response: Data(
      Type.Object({ accepted: Type.Boolean({ description: 'False for an event of no concern.' }) }),
    ),
    async handle({ ctx, platform, bytes, headers }) {
      const tenants = await requireSigningTenants(
        createTenantContexts(platform, 'webhook', ctx.traceId),
        bytes,
        headers.get('x-hub-signature-256'),
      );
      const [event, payload] = [headers.get('x-github-event') ?? '', parsePayload(bytes)];
      await ensureStorageReady(platform);
      const verdicts = await Promise.all(tenants.map((tenant) => acceptWebhookEvent(tenant, event, payload)));
      const accepted = verdicts.includes(true);
      ctx.log.info({ event, delivery_id: headers.get('x-github-delivery'), accepted }, 'Webhook');
      return { data: { accepted } };
    },
  }),
];
