import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { startPortico } from '../support/portico.ts';

const READY = ['/ready', '/readyz', 'ready'];
const HEALTH = ['/health', '/healthz', 'health'];

let portico, storeFault;
beforeAll(async () => {
  portico = await startPortico({
    wrap(platform) {
      const get = (...args) => (storeFault ? Promise.reject(storeFault) : platform.driver.get(...args));
      return { ...platform, driver: Object.create(platform.driver, { get: { value: get } }) };
    },
  });
});
afterAll(() => portico?.close());

const ask = (paths: string[]) =>
  Promise.all(
    paths.map(async (path) => {
      const { status, data, error } = await portico.anonymous.get(path);
      return `${status} ${data?.status ?? error?.message}`;
    }),
  );

it('answers each probe itself, and not with the web app', async () => {
  expect(await ask([...HEALTH, ...READY])).toEqual(Array(6).fill('200 ok'));
  expect((await portico.anonymous.send('HEAD', '/healthz')).status).toBe(200);
  expect((await portico.anonymous.get('/health/live')).status).toBe(404);
});

it.each([
  [Object.assign(new Error('disk I/O error in /srv/portico.db'), { code: 'SQLITE_IOERR' }), 'SQLITE_IOERR'],
  [Object.assign(new Error('7 PERMISSION_DENIED: in project acme'), { code: 7 }), 'PERMISSION_DENIED'],
  [new Error('something private'), 'the log has the cause'],
])('is alive but not ready when the store says "%s"', async (fault, cause) => {
  storeFault = fault;
  onTestFinished(() => void (storeFault = undefined));
  expect(await ask(READY)).toEqual(Array(3).fill(`503 The store cannot be reached: ${cause}`));
  expect(await ask(HEALTH)).toEqual(Array(3).fill('200 ok'));
});

it('is not ready while the secret for sign-in has no value', async () => {
  const { oidc_client_secret } = portico.secrets;
  delete portico.secrets.oidc_client_secret;
  portico.clock.advance(2 * MINUTE);
  expect(await ask(['/ready'])).toEqual([expect.stringMatching(/^503 .*auth.client_secret has no value/)]);

  Object.assign(portico.secrets, { oidc_client_secret });
  portico.clock.advance(2 * MINUTE);
  expect(await ask(['/ready'])).toEqual(['200 ok']);
});

it('keeps /metrics behind a key, unless the settings open it', async () => {
  expect((await portico.anonymous.get('/metrics')).status).toBe(401);
  expect((await portico.admin.get('/metrics')).text).toContain('portico_http_requests_total');

  const open = await startPortico({
    configure: (settings) => void (settings.telemetry = { open_metrics: true }),
  });
  onTestFinished(open.close);
  expect((await open.anonymous.get('/metrics')).text).toContain('process_resident_memory_bytes');
  expect((await open.anonymous.get('admin/metrics')).status).toBe(401);
});
