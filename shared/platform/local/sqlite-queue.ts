import type { Clock } from '../clock.ts';
import { SECOND } from '../limits/units.ts';
import type { Logger } from '../log.ts';
import { TOPICS, type Queue, type QueueMessage, type QueueTopic } from '../queue/queue.ts';
import type { LocalDatabase } from './database.ts';

const POLL_MS = 100;
const REDELIVERY_MS = 2 * SECOND;
/** For each topic, so that a long crawl does not hold up a mold. */
const CONCURRENCY = 4;

export type QueueConsumer = (topic: QueueTopic, message: QueueMessage) => Promise<void>;
export interface QueueSchedule {
  name: string;
  topic: QueueTopic;
  everyMs: number;
}

/** A durable queue. A message stays in its table until a consumer has returned from it. */
export class SqliteQueue implements Queue {
  private readonly inFlight = new Map<number, { topic: QueueTopic; done: Promise<void> }>();
  private consumer: QueueConsumer | undefined;
  private timer: NodeJS.Timeout | undefined;
  private waking = false;

  constructor(
    private readonly database: LocalDatabase,
    private readonly clock: Clock,
    private readonly log: Logger,
  ) {
    database.exec(`
      CREATE TABLE IF NOT EXISTS messages (
        id INTEGER PRIMARY KEY AUTOINCREMENT, topic TEXT NOT NULL, body TEXT NOT NULL, due_at INTEGER NOT NULL,
        UNIQUE (topic, due_at, body));
      CREATE TABLE IF NOT EXISTS schedules (name TEXT PRIMARY KEY, fired_at INTEGER NOT NULL);`);
  }

  publish(topic: QueueTopic, message: QueueMessage, at = this.clock.now()): Promise<void> {
    return new Promise((resolve) => resolve(this.insert(topic, message, at)));
  }

  /** Starts delivering, and firing each schedule whose interval has passed since it last fired. */
  start(consumer: QueueConsumer, schedules: readonly QueueSchedule[] = []): void {
    this.consumer = consumer;
    const lastFiring = this.database.prepare('SELECT fired_at FROM schedules WHERE name = ?');
    const tick = () => {
      for (const schedule of schedules) {
        const last = lastFiring.get([schedule.name]) as { fired_at: number } | undefined;
        if (this.clock.now() - (last?.fired_at ?? 0) >= schedule.everyMs) this.fire(schedule);
      }
      this.dispatch();
    };
    this.timer = setInterval(() => this.runLoggingErrors(tick), POLL_MS);
  }

  /** Fires a schedule now, and starts its interval afresh. */
  fire({ name, topic }: QueueSchedule): void {
    const now = this.clock.now();
    this.insert(topic, { schedule: name }, now);
    this.database.prepare('INSERT OR REPLACE INTO schedules VALUES (?, ?)').run([name, now]);
  }

  /** True when nothing is being delivered and nothing falls due in the next `withinMs`. */
  isIdle(withinMs = 0): boolean {
    const due = this.database.prepare('SELECT 1 AS due FROM messages WHERE due_at <= ? LIMIT 1');
    return this.inFlight.size === 0 && !due.get([this.clock.now() + withinMs]);
  }

  /** Stops delivering, and resolves when the deliveries under way have ended. */
  async close(): Promise<void> {
    this.consumer = undefined;
    clearInterval(this.timer);
    await Promise.all([...this.inFlight.values()].map(({ done }) => done));
  }

  private insert(topic: QueueTopic, message: QueueMessage, at: number): void {
    // Replacing gives a duplicate message a new id, so it is delivered even if the first is in flight.
    this.database
      .prepare('INSERT OR REPLACE INTO messages (topic, body, due_at) VALUES (?, ?, ?)')
      .run([topic, JSON.stringify(message), Math.round(at)]);
    this.wake();
  }

  /** Through the event loop, so that a run of quick jobs cannot keep requests waiting. */
  private wake(): void {
    if (this.waking) return;
    this.waking = true;
    setImmediate(() => {
      this.waking = false;
      this.runLoggingErrors(() => this.dispatch());
    });
  }

  private runLoggingErrors(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.log.error({ err: error }, 'The queue could not use its database');
    }
  }

  private dispatch(): void {
    const { consumer } = this;
    if (!consumer) return;
    const select = this.database.prepare(
      'SELECT id, body FROM messages WHERE topic = ? AND due_at <= ? ORDER BY due_at LIMIT ?',
    );
    for (const topic of TOPICS) {
      const busy = [...this.inFlight.values()].filter((each) => each.topic === topic).length;
      if (busy >= CONCURRENCY) continue;
      const rows = select.all([topic, this.clock.now(), CONCURRENCY]) as { id: number; body: string }[];
      for (const { id, body } of rows
        .filter((row) => !this.inFlight.has(row.id))
        .slice(0, CONCURRENCY - busy)) {
        this.inFlight.set(id, {
          topic,
          done: this.deliver(consumer, id, topic, JSON.parse(body) as QueueMessage),
        });
      }
    }
  }

  private async deliver(
    consumer: QueueConsumer,
    id: number,
    topic: QueueTopic,
    message: QueueMessage,
  ): Promise<void> {
    const failed = await consumer(topic, message).then(
      () => false,
      (error: unknown) => {
        this.log.error({ err: error, topic }, 'A message will be delivered again');
        return true;
      },
    );
    this.runLoggingErrors(() => {
      if (failed) this.insert(topic, message, this.clock.now() + REDELIVERY_MS);
      this.database.prepare('DELETE FROM messages WHERE id = ?').run([id]);
    });
    this.inFlight.delete(id);
    this.wake();
  }
}
