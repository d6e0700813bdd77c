import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

export const LOOPBACK = '127.0.0.1';

export interface HttpListener {
  url: string;
  /** Requests that come before this wait for it. */
  answerWith(handler: RequestListener): void;
  close(): Promise<void>;
}

const CLOSE_GRACE_MS = 3000;
const ADVICE: Record<string, string> = {
  EADDRINUSE: 'is already in use. Stop what is using it, or choose another with --port.',
  EACCES: 'needs more privileges than this user has. Choose one above 1023 with --port.',
  EADDRNOTAVAIL: "cannot be opened: --host is not one of this machine's addresses.",
};

/** Takes the port before there is anything to serve, because what is served needs to know its own address. */
export async function listen(port: number, host = LOOPBACK): Promise<HttpListener> {
  let handler: RequestListener | undefined;
  const early: Parameters<RequestListener>[] = [];
  const server = createServer((...exchange) => (handler ? handler(...exchange) : void early.push(exchange)));
  // Longer than the idle time of common proxies and clients, which would otherwise reuse a socket as it closes.
  server.keepAliveTimeout = 75_000;
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    const advice = ADVICE[error.code ?? ''];
    throw advice ? new Error(`Port ${port} on ${host} ${advice}`, { cause: error }) : error;
  });
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    answerWith(given) {
      handler = given;
      for (const exchange of early.splice(0)) given(...exchange);
    },
    async close() {
      const impatience = setTimeout(() => server.closeAllConnections(), CLOSE_GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(impatience);
    },
  };
}
