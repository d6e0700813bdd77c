import { readFile } from 'node:fs/promises';
import { request as send, type RequestListener } from 'node:http';
import { getMimeType } from 'hono/utils/mime';
import { forwardAsHostingDoes } from '../../../cli/serve/hosting.ts';
import { headersFor, rewriteFor } from '../../deploy/hosting-rules.ts';
import { builtPath } from './function-process.ts';

/** Cloud Run's limit on an answer that is not chunked. */
const ANSWER_BYTES = 32 * 1024 * 1024;

type InstanceOf = (name: string) => Promise<{ url: string }>;

async function forward(request, response, instance: ReturnType<InstanceOf>, added = {}) {
  const fail = (error: Error) => response.headersSent || response.writeHead(502).end(error.message);
  try {
    const { hostname, port } = new URL((await instance).url);
    const headers = {
      ...request.headers,
      host: 'function.run.app',
      'x-forwarded-host': request.headers.host,
    };
    const defined = Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
    const options = {
      hostname,
      port,
      path: request.url,
      method: request.method,
      headers: defined,
      agent: false,
    };
    const sent = send(options, (answer) => {
      if (Number(answer.headers['content-length']) > ANSWER_BYTES) {
        answer.resume();
        return void response.writeHead(500).end('Response size was too large');
      }
      for (const [name, value] of Object.entries({ ...answer.headers, ...added }))
        response.setHeader(name, value);
      answer.pipe(response.writeHead(answer.statusCode));
    });
    request.pipe(sent.on('error', fail));
  } catch (error) {
    fail(error);
  }
}

/** Firebase Hosting, as firebase.json sets it up. */
export const hostingProxy =
  (instanceOf: InstanceOf): RequestListener =>
  async (request, response) => {
    const { pathname } = new URL(request.url, 'http://hosting');
    const rewrite = rewriteFor(pathname);
    if (rewrite?.run) {
      forwardAsHostingDoes(request);
      const name = rewrite.run.serviceId.replace('portico-', '');
      return forward(request, response, instanceOf(name), headersFor(pathname));
    }
    for (const path of [pathname, rewrite?.destination].filter(Boolean)) {
      const file = await readFile(builtPath('web', path)).catch(() => undefined);
      if (file)
        return response
          .writeHead(200, { ...headersFor(pathname), 'Content-Type': getMimeType(path) })
          .end(file);
    }
    response.writeHead(404).end();
  };

/** Cloud Run's front for the workers, each at /<name>. */
export const workerProxy =
  (instanceOf: InstanceOf): RequestListener =>
  (request, response) =>
    forward(request, response, instanceOf(request.url.slice(1)));
