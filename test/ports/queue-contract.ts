import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY } from '../../shared/platform/limits/units.ts';
import { TOPICS, type Queue, type QueueMessage, type QueueTopic } from '../../shared/platform/queue/queue.ts';

type Start = (
  consumer: (topic: QueueTopic, message: QueueMessage) => Promise<void>,
) => Promise<Pick<Queue, 'publish' | 'close'>>;

/** What every queue must do. `start` gives a queue that delivers to the consumer. */
export function queueContract(start: Start) {
  const received = [];
  const toRefuse = new Set();
  let queue;
  beforeAll(async () => {
    queue = await start(async (topic, message) => {
      received.push({ topic, message, at: Date.now() });
      if ('job' in message && toRefuse.delete(message.job)) throw new Error('not now');
    });
  });
  afterAll(() => queue.close());

  const arrivals = (job: string) => received.filter(({ message }) => message.job === job);
  const arrived = (job: string, times = 1) =>
    expect.poll(() => arrivals(job).length).toBeGreaterThanOrEqual(times);

  it.each(TOPICS)('delivers both kinds of message on %s, and on no other topic', async (topic) => {
    const [job, schedule] = [randomUUID(), randomUUID()];
    await Promise.all([queue.publish(topic, { job }), queue.publish(topic, { schedule })]);
    await arrived(job);
    await expect.poll(() => received.find(({ message }) => message.schedule === schedule)?.topic).toBe(topic);
    expect(arrivals(job).filter((arrival) => arrival.topic !== topic)).toEqual([]);
  });

  it('delivers all of a burst', async () => {
    const jobs = Array.from({ length: 30 }, () => randomUUID());
    await Promise.all(jobs.map((job) => queue.publish('crawler', { job })));
    await expect.poll(() => jobs.filter((job) => arrivals(job).length === 0)).toEqual([]);
  });

  it('delivers a message again when it is published again', async () => {
    const job = randomUUID();
    await queue.publish('sync', { job });
    await arrived(job);
    await queue.publish('sync', { job });
    await arrived(job, 2);
  });

  it('holds a message back until its time, and takes a repeat of it', async () => {
    const [job, at] = [randomUUID(), Date.now() + 1500.5];
    await Promise.all([queue.publish('mold-runner', { job }, at), queue.publish('mold-runner', { job }, at)]);
    await arrived(job);
    expect(arrivals(job)[0]).toMatchObject({ topic: 'mold-runner', message: { job } });
    expect(arrivals(job)[0].at).toBeGreaterThanOrEqual(at - 1);
  });

  it('delivers at once what is overdue, and takes what is months away', async () => {
    const [distant, overdue] = [randomUUID(), randomUUID()];
    await queue.publish('sync', { job: distant }, Date.now() + 90 * DAY);
    await queue.publish('sync', { job: overdue }, Date.now() - DAY);
    await arrived(overdue);
    expect(arrivals(distant)).toEqual([]);
  });

  it.each([
    ['an immediate', undefined],
    ['a delayed', 500],
  ])('delivers %s message again after its consumer failed', async (_, delayMs) => {
    const job = randomUUID();
    toRefuse.add(job);
    await queue.publish('sync', { job }, delayMs && Date.now() + delayMs);
    await arrived(job, 2);
  });
}
