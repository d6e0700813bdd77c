import { subscribe } from 'node:diagnostics_channel';
import type { Config } from '../../../schemas/config/index.ts';
import { getApiUrl } from '../github/settings.ts';

/** Requests by their status, which is `none` for one that got no answer. */
export type StatusCounts = Map<string, number>;

interface Exchange {
  request: { origin: string | URL };
  response?: { statusCode: number };
}

const byOrigin = new Map<string, StatusCounts>();
const answered = new WeakSet<Exchange['request']>();

function count(message: unknown): void {
  const { request, response } = message as Exchange;
  const counts = byOrigin.get(String(request.origin).replace(/\/$/, ''));
  if (!counts || answered.has(request)) return;
  answered.add(request);
  const status = String(response?.statusCode ?? 'none');
  counts.set(status, (counts.get(status) ?? 0) + 1);
}

/** Counts this process's requests to each GitHub in the settings from now on, whichever client makes them. */
export function watchGitHub(config: Config): StatusCounts[] {
  const hosts = [config, ...Object.values(config.tenants)].flatMap(({ github }) => github ?? []);
  return [...new Set(hosts.map((github) => new URL(getApiUrl(github)).origin))].map((origin) => {
    if (byOrigin.size === 0)
      for (const event of ['headers', 'error']) subscribe(`undici:request:${event}`, count);
    const counts = byOrigin.get(origin) ?? new Map<string, number>();
    byOrigin.set(origin, counts);
    return counts;
  });
}
