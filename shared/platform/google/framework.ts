import { randomUUID } from 'node:crypto';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { RequestListener, Server } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { invalid } from '../errors.ts';
import { toErrorResponse, type ApiHandler } from '../http/api.ts';
import type { Logger } from '../log.ts';

const REQUEST_START = 'http.server.request.start';

/**
 * Makes `api` the function that the Functions Framework serves. The framework's Express would inflate, parse
 * and log a body before any check of ours, so it is taken out just before the first request reaches it.
 */
export function toFrameworkFunction(api: ApiHandler, log: Logger): RequestListener {
  const respond = getRequestListener(api, {
    errorHandler: () => toErrorResponse(invalid('The address of the request is not valid'), randomUUID()),
  });
  const listener: RequestListener = (request, response) => void respond(request, response);

  const takeOver = (event: unknown) => {
    unsubscribe(REQUEST_START, takeOver);
    (event as { server: Server }).server.removeAllListeners('request').on('request', listener);
    // The framework would now end the process, and with it every other request of this instance.
    process.removeAllListeners('unhandledRejection');
    process.on('unhandledRejection', (err) =>
      log.error({ err }, 'A promise was rejected and nobody waited for it'),
    );
  };
  subscribe(REQUEST_START, takeOver);
  return listener;
}
