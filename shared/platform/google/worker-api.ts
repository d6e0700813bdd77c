import { randomUUID } from 'node:crypto';
import { invalid } from '../errors.ts';
import { toErrorResponse, type ApiHandler } from '../http/api.ts';
import { readBody } from '../http/body.ts';
import { handleMessage, type FeatureWork } from '../jobs/worker.ts';
import { KIB } from '../limits/units.ts';
import type { Platform } from '../platform.ts';
import { parseEnvelope } from './envelope.ts';

const ENVELOPE_BYTES = 64 * KIB;

/**
 * Takes pushes from Pub/Sub and calls from Cloud Tasks; Cloud Run has already checked who is calling. After any answer
 * but 204 the message is delivered again, and finally dead-lettered.
 */
export const createWorkerApi =
  (platform: Platform, work: readonly FeatureWork[]): ApiHandler =>
  async (request) => {
    try {
      const message = parseEnvelope(await readBody(request, ENVELOPE_BYTES));
      if (!message) throw invalid('The body is not a message for this worker');
      await handleMessage(platform, work, message);
      return new Response(null, { status: 204 });
    } catch (error) {
      const requestId = randomUUID();
      platform.log.error({ err: error, request_id: requestId }, 'A message could not be handled');
      return toErrorResponse(error, requestId);
    }
  };
