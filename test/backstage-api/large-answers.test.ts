import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { applyDrafts } from '../../shared/catalog/apply.ts';
import { MIB } from '../../shared/platform/limits/units.ts';
import { hostingProxy } from '../cloud/support/proxies.ts';
import { numbered } from '../crawl/support.ts';
import { apiClient } from '../support/client.ts';
import { startPortico } from '../support/portico.ts';

it('lists more than the 32 MiB that Cloud Run allows an answer of known length', async () => {
  const portico = await startPortico();
  onTestFinished(portico.close);
  const hosting = createServer(hostingProxy(async () => portico));
  onTestFinished(() => void hosting.close().closeAllConnections());
  await once(hosting.listen(0, '127.0.0.1'), 'listening');
  const client = apiClient(
    `http://127.0.0.1:${(hosting.address() as AddressInfo).port}`,
    portico.admin.headers,
  );

  const spec = Object.fromEntries(numbered(36, 'note').map((key) => [key, 'x'.repeat(4000)]));
  const names = numbered(240, 'service');
  await applyDrafts(
    portico.context(),
    names.map((name) => ({ kind: 'service', namespace: 'default', name, spec })),
  );

  const all = await client.get('/api/catalog/entities');
  expect(all.status).toBe(200);
  expect(all.text.length).toBeGreaterThan(32 * MIB);
  expect(all.body.map(({ metadata }) => metadata.name).sort()).toEqual(names.toSorted());
  expect((await client.get('/api/catalog/entities/by-query?limit=240')).body.items).toHaveLength(240);
  const page = await client.get('/api/catalog/entities?limit=220&fields=kind');
  expect([page.body.length, page.headers.get('link')]).toEqual([220, expect.stringContaining('after=')]);
});
