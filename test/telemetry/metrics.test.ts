import { afterAll, beforeAll, expect, test } from 'vitest';
import { enqueueAlone } from '../../shared/platform/jobs/enqueue.ts';
import { defineJob } from '../../shared/platform/jobs/job.ts';
import { HOUR, MINUTE } from '../../shared/platform/limits/units.ts';
import { findMetrics } from '../../shared/platform/telemetry/metrics.ts';
import { startPortico } from '../support/portico.ts';
import { signIn } from '../support/sign-in.ts';

let portico;
beforeAll(async () => void (portico = await startPortico()));
afterAll(() => portico?.close());

async function scrape(): Promise<Record<string, number>> {
  const { status, text, headers } = await portico.admin.get('admin/metrics');
  expect([status, headers.get('content-type')]).toEqual([200, 'text/plain; version=0.0.4; charset=utf-8']);
  const samples = [...text.matchAll(/^([^#\n].*) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, name, value]) => [name, Number(value)]));
}

test('requests are counted and timed by route, before the first scrape as after it', async () => {
  const labels = 'method="GET",route="/api/v1/catalog/entities/:id"';
  await portico.admin.get('catalog/entities/one');
  await portico.anonymous.get('made/up/path');
  const busy = { method: 'GET', route: '/busy', status: 200, durationMs: 2 };
  for (let count = 0; count < 1500; count++) findMetrics(portico.platform).observe(busy);
  await scrape();
  await portico.admin.get('catalog/entities/two');
  expect(await scrape()).toMatchObject({
    [`portico_http_requests_total{${labels},status="404"}`]: 2,
    [`portico_http_request_duration_seconds_count{${labels}}`]: 2,
    'portico_http_requests_total{method="GET",route="unmatched",status="404"}': 1,
    'portico_http_request_duration_seconds_bucket{le="0.001",method="GET",route="/busy"}': 0,
    'portico_http_request_duration_seconds_bucket{le="0.0025",method="GET",route="/busy"}': 1500,
    process_resident_memory_bytes: expect.any(Number),
  });
});

test('jobs, store operations and GitHub requests are counted as they happened', async () => {
  const { github, clock, platform } = portico;
  github.createRepository('acme/shop', { 'README.md': '# Shop' });
  github.failNext({ path: '/git/trees/' }, { status: 502 });
  github.failNext({ path: '/git/trees/' }, { drop: true });
  await portico.fire('crawl');
  for (let waits = 0; waits < 2; waits++) {
    clock.advance(MINUTE);
    await portico.settle();
  }
  await scrape();
  expect(await scrape()).toMatchObject({
    'portico_job_runs_total{type="crawl.repository",outcome="retrying"}': 2,
    'portico_job_runs_total{type="crawl.repository",outcome="succeeded"}': 1,
    'portico_job_run_duration_seconds_count{type="crawl.repository"}': 3,
    'portico_github_requests_total{status="502"}': 1,
    'portico_github_requests_total{status="none"}': 1,
    'portico_github_requests_total{status="200"}': github.requestCount(({ status }) => status === 200),
    'portico_store_writes_total{collection="entities"}': 1,
    'portico_store_reads_total{collection="repositories"}': platform.usage.byCollection.repositories.reads,
  });
});

test('a job whose message was lost shows as overdue', async () => {
  const deaf = { ...portico.context(), queue: { publish: async () => undefined } };
  await enqueueAlone(deaf, defineJob('test.lost', 'sync'), null);
  expect((await scrape()).portico_jobs_overdue).toBe(0);
  portico.clock.advance(HOUR);
  await portico.settle();
  expect(await scrape()).toMatchObject({ portico_jobs_open: 1, portico_jobs_overdue: 1 });
});

test('only an admin of the default organization may read them', async () => {
  await signIn(portico.url, 'admin@acme.example');
  const created = await portico.admin.post('admin/organizations', {
    id: 'globex',
    name: 'Globex',
    owner: 'admin@acme.example',
  });
  expect(created.error).toBeUndefined();
  const outsider = await portico.clientAs('admin', { tenant: 'globex' });
  expect((await outsider.get('admin/jobs')).status).toBe(200);
  const refused = [portico.anonymous, await portico.clientAs('platform-engineer'), outsider];
  const answers = await Promise.all(refused.map((client) => client.get('admin/metrics')));
  expect(answers.map(({ status }) => status)).toEqual([401, 403, 403]);
});
