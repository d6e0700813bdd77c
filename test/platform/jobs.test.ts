import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { listJobs, retryOrDismissJob } from '../../shared/platform/jobs/admin.ts';
import { enqueue, enqueueAlone } from '../../shared/platform/jobs/enqueue.ts';
import { defineJob, JobPauseError, PermanentJobError } from '../../shared/platform/jobs/job.ts';
import { LEASE_MS, runJob } from '../../shared/platform/jobs/runner.ts';
import { resumeInterruptedJobs, sweepJobs } from '../../shared/platform/jobs/sweep.ts';
import { defineCollection } from '../../shared/platform/store/collection.ts';
import { handDrivenPlatform } from '../support/platform.ts';

const job = defineJob('test.job', 'sync');
const marks = defineCollection()({ name: 'test_marks' });
let world, ctx;
beforeEach(() => void ({ ctx } = world = handDrivenPlatform()));
afterEach(() => world.close());

const stored = async (context = ctx) => (await listJobs(context, { offset: 0, limit: 10 })).data;

/** Starts the job and holds its handler until `release` is called. */
async function hold(id, afterwards = async () => undefined) {
  let release;
  const run = (own, running) =>
    new Promise((resolve) => (release = resolve)).then(() => afterwards(running, own));
  const ended = runJob(world.platform, [{ job, run }], id);
  await vi.waitUntil(() => release);
  return () => (release(), ended);
}

it('runs a job once, in its tenant and trace, however often its message comes', async () => {
  const other = world.instance('other').ctx;
  await enqueueAlone(other, job, 'payload');
  world.messages.push(world.messages[0]);
  const run = vi.fn();
  await world.drain({ job, run });
  expect(run.mock.calls).toMatchObject([
    [
      { tenant: 'other', traceId: other.traceId },
      { payload: 'payload', attempt: 1 },
    ],
  ]);
  expect(await stored(other)).toEqual([]);
});

it('has no job and no message when its transaction fails', async () => {
  const failing = ctx.store.transaction((tx) => {
    enqueue(ctx, tx, job, null);
    throw new Error('no');
  });
  await expect(failing).rejects.toThrow('no');
  expect([await stored(), world.messages]).toEqual([[], []]);
});

it('tries five times with growing waits, then lists the job as failed until it is retried', async () => {
  const { id } = await enqueueAlone(ctx, job, null);
  const times = [];
  const onFailed = vi.fn();
  await world.drain({
    job,
    onFailed,
    run: () => Promise.reject(new Error(`broke ${times.push(world.clock.now())}`)),
  });
  const waits = times.slice(1).map((time, at) => time - times[at]);
  [2000, 8000, 32_000, 128_000].forEach((least, at) => expect(waits[at]).toBeGreaterThanOrEqual(least));
  expect(await stored()).toMatchObject([{ status: 'failed', attempts: 5, error: 'broke 5' }]);
  expect(onFailed).toHaveBeenCalledOnce();

  await expect(retryOrDismissJob(world.instance('other').ctx, id, 'retried')).rejects.toThrow('not found');
  await retryOrDismissJob(ctx, id, 'retried');
  await world.drain({ job, run: async () => undefined });
  expect(await stored()).toEqual([]);
});

it.each([
  ['its last attempt', new Error('broke'), 5],
  ['a permanent failure', new PermanentJobError('broke'), 1],
])('lists a job as failed after %s, though reporting that keeps failing', async (_name, thrown, runs) => {
  await enqueueAlone(ctx, job, null);
  const [run, onFailed] = [vi.fn().mockRejectedValue(thrown), vi.fn().mockRejectedValue(new Error('too'))];
  await world.drain({ job, run, onFailed });
  expect(await stored()).toMatchObject([{ status: 'failed', error: 'broke' }]);
  expect(run).toHaveBeenCalledTimes(runs);
  expect(onFailed.mock.calls.map(([, , error]) => error)).toEqual(Array(4).fill('broke'));
});

it('reports a failure again when the first report is lost', async () => {
  await enqueueAlone(ctx, job, null);
  const onFailed = vi.fn().mockRejectedValueOnce(new Error('store down'));
  await world.drain({ job, onFailed, run: () => Promise.reject(new PermanentJobError('never')) });
  expect(onFailed).toHaveBeenCalledTimes(2);
  expect(await stored()).toMatchObject([{ status: 'failed', error: 'never' }]);
});

it('gives up at once on a permanent failure', async () => {
  await enqueueAlone(ctx, job, null);
  await world.drain({ job, run: () => Promise.reject(new PermanentJobError('never')) });
  expect(await stored()).toMatchObject([{ status: 'failed', attempts: 1 }]);
});

it('pauses and resumes from its checkpoint without using attempts', async () => {
  await enqueueAlone(ctx, job, null);
  const seen = [];
  await world.drain({
    job,
    async run(_ctx, { checkpoint = 0, attempt, save }) {
      seen.push([checkpoint, attempt]);
      await save(checkpoint + 1);
      if (checkpoint < 6) throw new JobPauseError(world.clock.now() + 60_000);
    },
  });
  expect(seen).toEqual([0, 1, 2, 3, 4, 5, 6].map((checkpoint) => [checkpoint, 1]));
});

it('does not run early when its message does', async () => {
  const { id } = await enqueueAlone(ctx, job, null, { delayMs: 60_000 });
  const run = vi.fn();
  world.messages.length = 0;
  await runJob(world.platform, [{ job, run }], id);
  expect(run).not.toHaveBeenCalled();
  await world.drain({ job, run });
  expect(run).toHaveBeenCalledOnce();
});

it('is sent by the sweep when it could not be published', async () => {
  vi.spyOn(world.queue, 'publish').mockRejectedValueOnce(new Error('queue down'));
  expect((await enqueueAlone(ctx, job, null)).publishError).toBe('queue down');
  world.clock.advance(60_000);
  await sweepJobs(world.platform);
  const run = vi.fn();
  await world.drain({ job, run });
  expect(run).toHaveBeenCalledOnce();
});

it.each([
  ['its lease runs out', () => (world.clock.advance(LEASE_MS + 60_000), sweepJobs(world.platform))],
  ['the one-machine host restarts', () => resumeInterruptedJobs(world.platform)],
])('passes to another worker when %s, and shuts the first out', async (_when, recover) => {
  const { id } = await enqueueAlone(ctx, job, null);
  const wroteLate = vi.fn();
  const release = await hold(id, ({ save }) => save('late').then(wroteLate));
  const run = vi.fn();
  await world.drain({ job, run });
  expect(run).not.toHaveBeenCalled();
  await recover();
  await world.drain({ job, run });
  await release();
  expect([run.mock.calls.length, wroteLate.mock.calls.length, await stored()]).toEqual([1, 0, []]);
});

it('folds waiting jobs of one key together, and runs once more if enqueued while running', async () => {
  await enqueueAlone(ctx, job, 'first', { key: 'k' });
  const { id } = await enqueueAlone(ctx, job, 'second', { key: 'k' });
  expect(await stored()).toMatchObject([{ payload: 'second' }]);
  const release = await hold(id);
  await enqueueAlone(ctx, job, 'third', { key: 'k' });
  const run = vi.fn();
  await world.drain({ job, run });
  expect(run).not.toHaveBeenCalled();
  await release();
  await world.drain({ job, run });
  expect(run.mock.calls.map(([, { payload }]) => payload)).toEqual(['third']);
});

it('lets a worker that has lost its lease write nothing', async () => {
  const { id } = await enqueueAlone(ctx, job, null);
  const release = await hold(id, (_running, own) => own.store.put(marks, 'by', 'the first'));
  world.clock.advance(LEASE_MS + 60_000);
  await world.drain({ job, run: (own) => own.store.put(marks, 'by', 'the second') });
  await release();
  expect([await ctx.store.get(marks, 'by'), await stored()]).toEqual(['the second', []]);
});

it('lets a slow worker finish while nobody has taken its job', async () => {
  const { id } = await enqueueAlone(ctx, job, null);
  const release = await hold(id, (_running, own) => own.store.put(marks, 'by', 'the first'));
  world.clock.advance(LEASE_MS + 60_000);
  await release();
  expect([await ctx.store.get(marks, 'by'), await stored()]).toEqual(['the first', []]);
});
