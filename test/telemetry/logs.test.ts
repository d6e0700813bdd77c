import { expect, onTestFinished, test } from 'vitest';
import { createContext } from '../../shared/platform/context.ts';
import { enqueueAlone } from '../../shared/platform/jobs/enqueue.ts';
import { defineJob, defineJobHandler, JobPauseError } from '../../shared/platform/jobs/job.ts';
import { startCrawling } from '../crawl/support.ts';
import { capturedLog } from '../support/basics.ts';
import { handDrivenPlatform } from '../support/platform.ts';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const chore = defineJob('test.chore', 'sync');

function loggedPlatform() {
  const driven = handDrivenPlatform();
  onTestFinished(driven.close);
  const { log, lines } = capturedLog();
  driven.platform.log = log;
  return { ...driven, finished: () => lines.filter(({ message }) => message === 'Job finished'), lines };
}

test("a request's trace id reaches the lines of its job, and of the jobs that follow", async () => {
  const { admin, createServices, settle, logs } = await startCrawling();
  createServices(['shop']);
  await admin.post('admin/crawl', undefined, { 'x-cloud-trace-context': `${TRACE}/1;o=1` });
  await settle();
  const traced = logs.filter(({ trace_id }) => trace_id === TRACE);
  expect(traced.map(({ path, job_type }) => path ?? job_type)).toEqual(
    expect.arrayContaining(['/api/v1/admin/crawl', 'crawl.organization', 'crawl.repository']),
  );
  expect(traced.filter(({ span_id, httpRequest }) => span_id ?? httpRequest)).toEqual([]);
});

test("a webhook's line shares its trace id with the crawl that it starts", async () => {
  const { github, createServices, deliver, logs } = await startCrawling();
  createServices(['shop']);
  await deliver(github.webhooks.push('acme/shop'));
  const { trace_id } = logs.find(({ message }) => message === 'Webhook');
  expect(logs).toContainEqual(expect.objectContaining({ trace_id, job_type: 'crawl.repository' }));
});

test('each run of a job ends with a line that says how it went, and every line names the job', async () => {
  const { ctx, drain, finished, lines } = loggedPlatform();
  const { id } = await enqueueAlone(ctx, chore, null);
  const troubles = [new JobPauseError(), new Error('Not yet')];
  const run = async ({ log }) => {
    log.info('At work');
    if (troubles.length > 0) throw troubles.shift();
  };
  await drain(defineJobHandler({ job: chore, run }));
  expect(finished()).toMatchObject([
    { outcome: 'paused', attempts: 1 },
    { outcome: 'retrying', attempts: 1 },
    { outcome: 'succeeded', attempts: 2, duration_ms: expect.any(Number), tenant: 'default' },
  ]);
  for (const line of lines)
    expect(line).toMatchObject({ job_id: id, job_type: chore.name, trace_id: ctx.traceId });
});

test('a job that is asked for again while it runs does so under the trace of the new request', async () => {
  const { platform, ctx, drain, finished } = loggedPlatform();
  const later = createContext(platform, { tenant: ctx.tenant, actor: ctx.actor, traceId: TRACE });
  await enqueueAlone(ctx, chore, null, { key: 'one' });
  const run = async () =>
    void (finished().length === 0 && (await enqueueAlone(later, chore, null, { key: 'one' })));
  await drain(defineJobHandler({ job: chore, run }));
  expect(finished().map(({ trace_id }) => trace_id)).toEqual([ctx.traceId, TRACE]);
});
