// The body that a worker receives. Pub/Sub pushes this shape, and our tasks copy it.

import type { QueueMessage } from '../queue/queue.ts';

export const encodeMessage = (message: QueueMessage): Buffer => Buffer.from(JSON.stringify(message));

export const toEnvelope = (message: QueueMessage): Buffer =>
  Buffer.from(JSON.stringify({ message: { data: encodeMessage(message).toString('base64') } }));

/** Undefined for anything but one of our messages. */
export function parseEnvelope(body: Uint8Array): QueueMessage | undefined {
  try {
    const { message } = JSON.parse(Buffer.from(body).toString()) as { message: { data: string } };
    const { job, schedule } = JSON.parse(Buffer.from(message.data, 'base64').toString()) as Record<
      string,
      unknown
    >;
    if (typeof job === 'string') return { job };
    return typeof schedule === 'string' ? { schedule } : undefined;
  } catch {
    return undefined;
  }
}
