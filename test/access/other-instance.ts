import { getRequestListener } from '@hono/node-server';
import { loadAllRoutes } from '../../functions/registry.ts';
import { gate } from '../../shared/access/gate.ts';
import { createApi } from '../../shared/platform/http/api.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { StoreUsage } from '../../shared/platform/store/reader.ts';
import { apiClient, type ApiClient } from '../support/client.ts';
import type { Portico } from '../support/portico.ts';

/** A second instance on the same store, with nothing in its memory. Its clock stands still until it is moved. */
export async function startOtherInstance(portico: Portico) {
  const listener = await listen(0);
  let now = portico.clock.now();
  const clock = { now: () => now, advance: (ms: number) => void (now += ms) };
  const platform = { ...portico.platform, clock, memory: new Map(), usage: new StoreUsage() };
  const api = createApi({ platform, routes: await loadAllRoutes(), gate });
  listener.answerWith(getRequestListener((request, env) => api(request, env)));
  /** The same caller, sent to this instance. */
  const as = (client: ApiClient) => apiClient(listener.url, client.headers);
  return { as, clock, usage: platform.usage, close: listener.close };
}
