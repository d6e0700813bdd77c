import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseEnvelope } from '../../shared/platform/google/envelope.ts';
import { GoogleQueue } from '../../shared/platform/google/google-queue.ts';
import { DAY, HOUR, SECOND } from '../../shared/platform/limits/units.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { queueContract } from '../ports/queue-contract.ts';
import { movableClock } from '../support/basics.ts';
import { newProjectId, provisionQueues } from './support/queues.ts';

async function startQueue(consumer) {
  const [workers, clock] = [await listen(0), movableClock()];
  workers.answerWith(async (request, response) => {
    const handled = consumer(request.url.slice(1), parseEnvelope(await buffer(request)));
    response
      .writeHead(
        await handled.then(
          () => 204,
          () => 500,
        ),
      )
      .end();
  });
  const queues = await provisionQueues(newProjectId(), workers.url, clock);
  const queue = new GoogleQueue(queues.settings, clock);
  return {
    ...queues,
    clock,
    publish: queue.publish.bind(queue),
    close: () => queue.close().then(queues.close).then(workers.close),
  };
}

describe('Pub/Sub with Cloud Tasks', () => queueContract(startQueue));

describe('a task', () => {
  let queue;
  beforeAll(async () => void (queue = await startQueue(async () => undefined)));
  afterAll(() => queue.close());
  const tasksOf = (job) =>
    queue.tasks.created().filter(({ httpRequest }) => parseEnvelope(httpRequest.body).job === job);

  it('calls its worker as the invoker, and is made once however often it is asked for', async () => {
    const at = queue.clock.now() + HOUR;
    await queue.publish('crawler', { job: 'once' }, at);
    await queue.publish('crawler', { job: 'once' }, at);
    const { invoker, workers } = queue.settings;
    const { url } = workers.crawler;
    const httpRequest = {
      url,
      httpMethod: 'POST',
      oidcToken: { serviceAccountEmail: invoker, audience: url },
    };
    expect(tasksOf('once')).toMatchObject([{ dueAt: at, dispatchDeadline: { seconds: 600 }, httpRequest }]);
  });

  it('reaches a distant date in steps', async () => {
    const at = queue.clock.now() + 70 * DAY;
    for (let step = 0; step < 3; step++) {
      await queue.publish('sync', { job: 'distant' }, at);
      queue.clock.advance(tasksOf('distant')[step].dueAt - queue.clock.now());
    }
    expect(tasksOf('distant').at(-1).dueAt).toBe(at);
  });

  it('is made anew for a message that came early', async () => {
    const at = queue.clock.now() + HOUR;
    await queue.publish('sync', { job: 'early' }, at);
    queue.clock.advance(HOUR - 30 * SECOND);
    await queue.publish('sync', { job: 'early' }, at);
    expect(tasksOf('early')).toHaveLength(2);
  });

  it('that cannot be made is an error, as is a message for a missing topic', async () => {
    const { settings, clock } = queue;
    const workers = { sync: { ...settings.workers.sync, topic: 'missing' } };
    const lost = new GoogleQueue({ ...settings, workers, tasksQueue: `${settings.tasksQueue}-gone` }, clock);
    await expect(lost.publish('sync', { job: 'x' }, clock.now() + HOUR)).rejects.toThrow(
      'Queue does not exist',
    );
    await expect(lost.publish('sync', { job: 'x' })).rejects.toThrow('NOT_FOUND');
    await lost.close();
  });
});
