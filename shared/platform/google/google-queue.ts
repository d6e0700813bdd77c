import type { PubSub, Topic as PubSubTopic } from '@google-cloud/pubsub';
import type { CloudTasksClient } from '@google-cloud/tasks';
import type { Clock } from '../clock.ts';
import { sha256 } from '../digest.ts';
import { LEASE_MS } from '../jobs/runner.ts';
import { DAY, SECOND } from '../limits/units.ts';
import type { Queue, QueueMessage, QueueTopic } from '../queue/queue.ts';
import { encodeMessage, toEnvelope } from './envelope.ts';
import { buildClientOptions, hasStatus, QUICK_CALL } from './grpc.ts';
import { createLazy, type Lazy } from './lazy.ts';

/** Cloud Tasks refuses more than 30 days. The job runner sends an early message on again. */
const FURTHEST_MS = 29 * DAY;

export interface QueueSettings {
  projectId: string;
  /** Each topic's Pub/Sub name, and the address of its worker. */
  workers: Record<QueueTopic, { topic: string; url: string }>;
  /** As `projects/…/locations/…/queues/…`. */
  tasksQueue: string;
  /** The service account in whose name a task calls a worker. */
  invoker: string;
  tasksEmulatorHost?: string;
}

/**
 * Repeats of one delayed message share a task name, so only one is kept. Cloud Tasks refuses a name that has run, so
 * the name includes the wait's order of magnitude: a message that is delayed again gets a new one.
 */
const toTaskId = (topic: QueueTopic, message: QueueMessage, due: number, now: number) =>
  sha256(JSON.stringify([topic, message, due, Math.round(Math.log2(due - now))]));

/** Pub/Sub for what is due now, Cloud Tasks for the rest. */
export class GoogleQueue implements Queue {
  private readonly pubsub: Lazy<PubSub>;
  private readonly tasks: Lazy<CloudTasksClient>;
  private readonly topics = new Map<QueueTopic, PubSubTopic>();

  constructor(
    private readonly settings: QueueSettings,
    private readonly clock: Clock,
  ) {
    const { projectId, tasksEmulatorHost: emulatorHost } = settings;
    this.pubsub = createLazy(
      async () => new (await import('@google-cloud/pubsub')).default.PubSub({ projectId }),
    );
    this.tasks = createLazy(async () => {
      const { CloudTasksClient } = await import('@google-cloud/tasks');
      return new CloudTasksClient(await buildClientOptions({ projectId, emulatorHost }));
    });
  }

  publish(topic: QueueTopic, message: QueueMessage, at?: number): Promise<void> {
    const now = this.clock.now();
    if (at === undefined || at <= now) return this.publishNow(topic, message);
    return this.publishLater(topic, message, Math.ceil(Math.min(at, now + FURTHEST_MS)), now);
  }

  async close(): Promise<void> {
    await (await this.pubsub.started)?.close();
    await (await this.tasks.started)?.close();
  }

  private async publishNow(topic: QueueTopic, message: QueueMessage): Promise<void> {
    const pubsub = await this.pubsub.get();
    const publisher =
      this.topics.get(topic) ?? pubsub.topic(this.settings.workers[topic].topic, { gaxOpts: QUICK_CALL });
    this.topics.set(topic, publisher);
    await publisher.publishMessage({ data: encodeMessage(message) });
  }

  private async publishLater(
    topic: QueueTopic,
    message: QueueMessage,
    due: number,
    now: number,
  ): Promise<void> {
    const { tasksQueue, invoker, workers } = this.settings;
    const { url } = workers[topic];
    const task = {
      name: `${tasksQueue}/tasks/${toTaskId(topic, message, due, now)}`,
      scheduleTime: { seconds: Math.floor(due / SECOND), nanos: (due % SECOND) * 1e6 },
      dispatchDeadline: { seconds: LEASE_MS / SECOND },
      httpRequest: {
        httpMethod: 'POST' as const,
        url,
        headers: { 'Content-Type': 'application/json' },
        body: toEnvelope(message),
        oidcToken: { serviceAccountEmail: invoker, audience: url },
      },
    };
    try {
      await (await this.tasks.get()).createTask({ parent: tasksQueue, task }, QUICK_CALL);
    } catch (error) {
      if (!hasStatus(error, 'ALREADY_EXISTS')) throw error;
    }
  }
}
