// Which function serves which paths, topic and schedules. The local host routes by this table,
// and tests hold firebase.json and Terraform to it.

import { DAY, HOUR, MINUTE } from '../shared/platform/limits/units.ts';
import type { QueueTopic } from '../shared/platform/queue/queue.ts';

const toV1Paths = (...names: string[]) => names.map((name) => `/api/v1/${name}`);

/** Each function serves its paths and everything under them. */
export const HTTP_FUNCTIONS = {
  auth: [...toV1Paths('auth', 'me', 'health', 'ready'), '/health', '/healthz', '/ready', '/readyz'],
  catalog: [
    ...toV1Paths('catalog', 'manifest', 'schemas', 'search', 'docs', 'events', 'scorecards'),
    ...toV1Paths('environments', 'deployments', 'kubernetes', 'mcp'),
    '/api/catalog',
  ],
  lookup: toV1Paths('lookup', 'profile', 'users', 'teams', 'apps'),
  forge: toV1Paths('forge'),
  admin: [...toV1Paths('admin', 'plugins', 'openapi.json'), '/metrics'],
  webhooks: toV1Paths('webhooks'),
};
export type HttpFunction = keyof typeof HTTP_FUNCTIONS;

/** Answers any other path under /api, so that it gets our JSON 404 and not the SPA. */
const FALLBACK_FUNCTION: HttpFunction = 'auth';

export const SCHEDULES: { name: string; topic: QueueTopic; cron: string; everyMs: number }[] = [
  { name: 'sweep', topic: 'sync', cron: '*/5 * * * *', everyMs: 5 * MINUTE },
  { name: 'crawl', topic: 'crawler', cron: '7 * * * *', everyMs: HOUR },
  { name: 'sync', topic: 'sync', cron: '37 * * * *', everyMs: HOUR },
  { name: 'daily', topic: 'sync', cron: '17 3 * * *', everyMs: DAY },
];

const PREFIXES = Object.entries(HTTP_FUNCTIONS).flatMap(([name, paths]) =>
  paths.map((prefix) => ({ name: name as HttpFunction, prefix: `${prefix}/` })),
);

/** Undefined for a path that belongs to the SPA. */
export function findHttpFunction(path: string): HttpFunction | undefined {
  const asFolder = `${path}/`;
  const found = PREFIXES.find(({ prefix }) => asFolder.startsWith(prefix));
  return found?.name ?? (asFolder.startsWith('/api/') ? FALLBACK_FUNCTION : undefined);
}
