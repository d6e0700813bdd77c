import { expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { HOUR, MINUTE } from '../../shared/platform/limits/units.ts';
import { startOtherInstance } from './other-instance.ts';
import { startWithProvider } from './scripted-provider.ts';

async function limitedTo(rate_limits) {
  const site = await startWithProvider({}, { rate_limits });
  const other = await startOtherInstance(site.portico);
  onTestFinished(async () => void (await Promise.all([other.close(), site.close()])));
  return { ...site, other };
}
async function statuses(count: number, send: (index: number) => Promise<{ status: number }>) {
  const seen = [];
  for (let index = 0; index < count; index++) seen.push((await send(index)).status);
  return seen;
}

test('reads count per caller and instance, cost no write, and recover', async () => {
  const { portico, other } = await limitedTo({ read_per_minute: 3 });
  const { admin } = portico;
  expect(await statuses(4, () => admin.get('me'))).toEqual([200, 200, 200, 429]);
  const { headers, error } = await admin.get('me');
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
  expect(Number(headers.get('retry-after'))).toBeLessThanOrEqual(60);
  expect(error).toMatchObject({ code: 'RATE_LIMITED', message: expect.stringContaining('read_per_minute') });
  const lines = portico.logs.filter(({ request_id }) => request_id === error.request_id);
  expect(lines).toContainEqual(
    expect.objectContaining({
      severity: 'WARNING',
      address: '127.0.0.1',
      user: expect.stringMatching(/^key:/),
    }),
  );

  expect((await other.as(admin).get('me')).status).toBe(200);
  expect((await (await portico.clientAs('viewer')).get('me')).status).toBe(200);
  expect((await admin.post('auth/apikeys', { name: 'CI', role: 'viewer' })).status).toBe(201);
  expect(portico.platform.usage.byCollection.rate_windows).toBeUndefined();
  portico.clock.advance(MINUTE);
  expect((await admin.get('me')).status).toBe(200);
});

test('bad credentials count against the address, which does not hinder people behind it', async () => {
  const { portico } = await limitedTo({ read_per_minute: 2 });
  const guess = (index: number) => portico.anonymous.get('me', { authorization: `Bearer portico_${index}` });
  expect(await statuses(3, guess)).toEqual([401, 401, 429]);
  expect((await portico.admin.get('me')).status).toBe(200);
  expect(await statuses(3, () => portico.anonymous.get('health'))).toEqual([200, 200, 200]);
});

test('costly routes count over all instances', async () => {
  const { portico, other } = await limitedTo({ costly_per_minute: 3 });
  const send = (index: number) => (index % 2 ? portico.admin : other.as(portico.admin)).get('catalog/export');
  expect(await statuses(5, send)).toEqual([200, 200, 200, 429, 429]);
});

test('so does sign-in, to the exact number when the count is split among documents', async () => {
  const { portico, other } = await limitedTo({ sign_in_per_minute: 125 });
  const send = (_: unknown, index: number) =>
    (index % 2 ? portico.anonymous : other.as(portico.anonymous)).get('auth/login');
  const answers = await Promise.all(Array.from({ length: 130 }, send));
  expect(answers.filter(({ status }) => status === 429)).toHaveLength(5);
});

test('by default, 200 colleagues behind one address sign in at once', async () => {
  const { arrive } = await limitedTo({});
  for (let wave = 0; wave < 10; wave++) {
    const people = await Promise.all(Array.from({ length: 20 }, () => arrive()));
    expect(people.map(({ landed }) => landed.pathname)).toEqual(Array(20).fill('/'));
  }
});

// Unlike `portico serve`, the other instance believes the header, as a function that is called directly does.
const claiming = (index: number) => ({ 'fastly-client-ip': `10.0.${index >> 8}.${index & 255}` });

test('made-up addresses cost the store nothing beyond the total, and stop no login', async () => {
  const { portico, other, arrive } = await limitedTo({ sign_in_total_per_minute: 6 });
  const { client } = await arrive();
  const send = (index: number) =>
    other.as(portico.anonymous).get(index % 2 ? 'auth/login' : 'auth/callback?state=x', claiming(index));
  expect(await statuses(6, send)).toEqual(Array(6).fill(302));
  const spent = structuredClone(other.usage.byCollection);
  expect(await statuses(40, (index) => send(6 + index))).toEqual(Array(40).fill(429));
  expect(other.usage.byCollection).toEqual(spent);
  expect((await send(99)).error.message).toContain('sign_in_total_per_minute');
  expect((await other.as(client).get('me')).status).toBe(200);
  other.clock.advance(MINUTE);
  expect((await send(1)).status).toBe(302);
});

test('there is such a total by default, which one address cannot use up', async () => {
  const { portico, other } = await limitedTo({ sign_in_per_minute: 2 });
  const send = (index: number) => other.as(portico.anonymous).get('auth/callback', claiming(index));
  expect(await statuses(5, () => send(0))).toEqual([302, 302, 429, 429, 429]);
  let refused = 0;
  for (let wave = 0; wave < 49; wave++) {
    const answers = await Promise.all(Array.from({ length: 50 }, (_, at) => send(1 + 50 * wave + at)));
    refused += answers.filter(({ status }) => status === 429).length;
  }
  expect([refused, other.usage.byCollection.rate_windows.writes]).toEqual([52, 2400]);
});

const readLimit = ({ headers }) =>
  ['limit', 'remaining', 'reset', 'policy'].map((name) => headers.get(`ratelimit-${name}`));

test('successes, redirects and errors say what is left', async () => {
  const { portico, other } = await limitedTo({ read_per_minute: 2, sign_in_per_minute: 9 });
  const [admin, anonymous] = [portico.admin, portico.anonymous].map(other.as);
  expect(readLimit(await admin.get('me'))).toEqual(['2', '1', '60', '2;w=60']);
  other.clock.advance(MINUTE / 4);
  expect(readLimit(await admin.get('admin/users/nobody'))).toEqual(['2', '0', '45', '2;w=60']);
  const refused = await admin.get('me');
  expect([refused.status, ...readLimit(refused)]).toEqual([429, '2', '0', '45', '2;w=60']);
  expect(readLimit(await anonymous.get('auth/login'))).toEqual(['9', '8', '60', '9;w=60']);
  expect(readLimit(await anonymous.get('health'))).toEqual([null, null, null, null]);
});

test('a route has a limit of its own, for each caller over all instances', async () => {
  const { portico, other } = await limitedTo({
    routes: {
      'GET /api/v1/lookup/github': { per_minute: 2, per_hour: 3 },
      'GET /api/v1/users/{id}': { per_minute: 1 },
    },
  });
  const { admin } = portico;
  const look = (index: number) => (index % 2 ? admin : other.as(admin)).get(`lookup/github?q=${index}`);
  expect(await statuses(3, look)).toEqual([200, 200, 429]);
  expect((await admin.get('users')).status).toBe(200);
  expect((await (await portico.clientAs('viewer')).get('lookup/github')).status).toBe(200);
  expect(await statuses(2, (index) => admin.get(`users/${index}`))).toEqual([404, 429]);

  portico.clock.advance(2 * MINUTE);
  expect(readLimit(await look(1))).toEqual(['3', '0', expect.any(String), '3;w=3600']);
  expect((await look(1)).error.message).toContain('lookup/github"].per_hour allows 3');
  portico.clock.advance(HOUR);
  expect((await look(1)).status).toBe(200);
});

test('login is limited apart from the callback, and no other stranger causes a write', async () => {
  const names = ['auth/login', 'auth/options', 'users'];
  const routes = Object.fromEntries(names.map((name) => [`GET /api/v1/${name}`, { per_minute: 1 }]));
  const { portico, other } = await limitedTo({ routes });
  const get = (path: string) => statuses(2, () => other.as(portico.anonymous).get(path));
  expect([await get('auth/options'), await get('users')].flat()).toEqual([200, 429, 401, 401]);
  expect(other.usage.byCollection.rate_windows).toBeUndefined();
  expect([await get('auth/login'), await get('auth/callback')].flat()).toEqual([302, 429, 302, 302]);
});

test('a limit that would do nothing is refused, or named by the doctor', async () => {
  for (const routes of [{ 'lookup/github': { per_minute: 1 } }, { 'GET /api/v1/me': {} }])
    expect(() => parseConfig({ public_url: 'https://a.example', rate_limits: { routes } })).toThrow('routes');
  const names = ['GET /api/v1/users/:who', 'GET /api/v1/lookups', 'GET /api/v1/health'];
  const routes = Object.fromEntries(names.map((name) => [name, { per_hour: 1 }]));
  const { portico } = await limitedTo({ routes });
  expect((await portico.admin.post('admin/doctor')).data.checks).toContainEqual(
    expect.objectContaining({
      status: 'warning',
      message: expect.stringContaining('name GET /api/v1/lookups, GET /api/v1/health.'),
    }),
  );
});
