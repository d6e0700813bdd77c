/** Each worker function has one topic, of its own name. */
export const TOPICS = ['crawler', 'mold-runner', 'sync'] as const;
export type QueueTopic = (typeof TOPICS)[number];

/** Messages carry no work of their own, so losing or repeating one does no harm. */
export type QueueMessage = { job: string } | { schedule: string };

/** The queue port. Delivery is at least once, in no order. */
export interface Queue {
  /** `at` (epoch milliseconds) holds the message back until then. It may still arrive early. */
  publish(topic: QueueTopic, message: QueueMessage, at?: number): Promise<void>;
  close(): Promise<void>;
}
