import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { TLSSocket } from 'node:tls';
import { scratchDir } from '../support/basics.ts';

const PAGE_SIZE = 2;
export const CLUSTER_TOKEN = 'cluster-token';
/** May read nothing itself, but may act as a member of `readers`. */
export const IMPERSONATOR_TOKEN = 'impersonator-token';

const NEW_CERTIFICATE = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';

/** The server's certificate comes from an intermediate, which is all that `ca.crt` holds. */
function signedByIntermediate(folder: string) {
  for (const options of [
    '-subj /CN=root -keyout root.key -out root.crt',
    '-subj /CN=intermediate -CA root.crt -CAkey root.key -keyout ca.key -out ca.crt',
    '-subj /CN=test -CA ca.crt -CAkey ca.key -keyout tls.key -out tls.crt -addext subjectAltName=IP:127.0.0.1',
  ])
    execFileSync('openssl', `${NEW_CERTIFICATE} ${options}`.split(' '), { cwd: folder, stdio: 'ignore' });
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  return { key: read('tls.key'), cert: read('tls.crt') };
}

function selfSigned(folder: string) {
  const [key, cert] = [join(folder, 'tls.key'), join(folder, 'ca.crt')];
  const request = `${NEW_CERTIFICATE} -subj /CN=test`;
  const files = ['-addext', 'subjectAltName=IP:127.0.0.1', '-keyout', key, '-out', cert];
  execFileSync('openssl', [...request.split(' '), ...files], { stdio: 'ignore' });
  return { key: readFileSync(key, 'utf8'), cert: readFileSync(cert, 'utf8') };
}

/** A Kubernetes API server on loopback that lists `objects` in small pages, to a token or a client certificate. */
export async function startApiServer(objects, { intermediate = false } = {}) {
  const folder = scratchDir();
  const tls = intermediate ? signedByIntermediate(folder) : selfSigned(folder);
  const impersonations: object[] = [];
  const requests: string[] = [];
  const faults: { match: RegExp; status: number; times: number }[] = [];

  function answer(url: URL): [number, object] {
    const fault = faults.find(({ match, times }) => times > 0 && match.test(url.pathname + url.search));
    if (fault && fault.times--) return [fault.status, { kind: 'Status', message: 'refused for the test' }];
    if (url.pathname === '/apis') {
      const versions = [...new Set<string>(objects.map(({ apiVersion }) => apiVersion))];
      const groups = versions.map((each) => ({
        name: each.split('/')[0],
        preferredVersion: { groupVersion: each },
      }));
      return [200, { groups }];
    }
    const [, apiVersion, namespace, resource] = /^\/apis?\/(.+?)(?:\/namespaces\/([^/]+))?\/(\w+)$/.exec(
      url.pathname,
    );
    const all = objects.filter(
      (each) =>
        each.apiVersion === apiVersion &&
        `${each.kind.toLowerCase()}s` === resource &&
        (!namespace || each.metadata.namespace === namespace),
    );
    const start = Number(url.searchParams.get('continue'));
    const end = start + PAGE_SIZE;
    const items = all.slice(start, end).map(({ apiVersion, kind, ...item }) => item);
    const metadata = { continue: end < all.length ? String(end) : '' };
    return [200, { apiVersion, kind: `${all[0]?.kind ?? ''}List`, metadata, items }];
  }

  const server = createServer(
    { ...tls, ca: tls.cert, requestCert: true, rejectUnauthorized: false },
    (request, response) => {
      requests.push(request.url);
      const actsAs = Object.fromEntries(
        Object.entries(request.headersDistinct).filter(([name]) => name.startsWith('impersonate-')),
      );
      if (actsAs['impersonate-user']) impersonations.push(actsAs);
      const isImpersonator = request.headers.authorization === `Bearer ${IMPERSONATOR_TOKEN}`;
      const isKnown =
        (isImpersonator && actsAs['impersonate-user'] && actsAs['impersonate-group']?.includes('readers')) ||
        request.headers.authorization === `Bearer ${CLUSTER_TOKEN}` ||
        (request.socket as TLSSocket).authorized;
      const [status, body] = isKnown
        ? answer(new URL(request.url, 'https://127.0.0.1'))
        : isImpersonator
          ? [403, { message: 'Forbidden' }]
          : [401, { message: 'Unauthorized' }];
      response
        .writeHead(status, { 'content-type': 'application/json', 'retry-after': '0' })
        .end(JSON.stringify(body));
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    url: `https://127.0.0.1:${port}`,
    port,
    folder,
    tls,
    requests,
    impersonations,
    faults,
    /** Gives the path of a kubeconfig that reaches this server with a token. */
    writeKubeconfig() {
      const path = join(folder, 'token.kubeconfig');
      const cluster = { server: `https://127.0.0.1:${port}`, 'certificate-authority': 'ca.crt' };
      const config = {
        'current-context': 'test',
        contexts: [{ name: 'test', context: { cluster: 'test', user: 'test' } }],
        clusters: [{ name: 'test', cluster }],
        users: [{ name: 'test', user: { token: CLUSTER_TOKEN } }],
      };
      writeFileSync(path, JSON.stringify(config));
      return path;
    },
    close: () => server.close(),
  };
}
