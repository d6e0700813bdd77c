import { get } from 'node:http';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { logins } from '../../shared/access/internal/logins.ts';
import { HOUR, MINUTE } from '../../shared/platform/limits/units.ts';
import { apiClient } from '../support/client.ts';
import { startPortico, type Portico } from '../support/portico.ts';
import { attemptSignIn, cookieBrowser, loginUrl, signIn } from '../support/sign-in.ts';

const DEV = 'dev@acme.example';
let portico: Portico;
let url: string;
beforeAll(async () => {
  portico = await startPortico();
  url = portico.url;
});
afterAll(() => portico.close());

const toCallback = (browser, email = DEV, query = {}) =>
  browser.followUntil(loginUrl(url, email, query), ({ pathname }) => pathname.endsWith('/auth/callback'));
const clientOf = (browser) => apiClient(url, { cookie: browser.cookieFor(url), origin: url });

describe('signing in', () => {
  test("the demo's provider prints nothing", async () => {
    const spies = (['warn', 'info', 'log'] as const).map((level) => vi.spyOn(console, level));
    await signIn(url, DEV);
    expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
    vi.restoreAllMocks();
  });

  test.each([
    ['admin@acme.example', 'admin'],
    ['lead@acme.example', 'platform-engineer'],
    [DEV, 'developer'],
    ['viewer@acme.example', 'viewer'],
  ])('%s is %s', async (email, role) => {
    const { data } = await (await signIn(url, email)).get('me');
    expect(data).toMatchObject({
      type: 'user',
      email,
      role,
      tenant: 'default',
      organizations: [{ id: 'default' }],
    });
    expect(data.groups).toContain('everyone');
  });

  test('the request to the provider has PKCE, state and a nonce, and the cookie is guarded', async () => {
    const { next, headers } = await cookieBrowser().visit(loginUrl(url, DEV));
    expect(Object.fromEntries(new URL(next).searchParams)).toMatchObject({
      response_type: 'code',
      code_challenge_method: 'S256',
      state: expect.stringMatching(/^.{43}$/),
      nonce: expect.stringMatching(/^.{43}$/),
      scope: 'openid profile email groups offline_access',
    });
    expect(headers.getSetCookie()).toEqual([
      expect.stringMatching(/^__session=[\w-]{43}; Path=\/; HttpOnly; SameSite=Lax$/),
    ]);
  });

  test('the cookie gets a new value, and the one from before is worth nothing', async () => {
    const browser = cookieBrowser();
    const callback = await toCallback(browser);
    const before = clientOf(browser);
    await browser.visit(callback);
    expect((await clientOf(browser).get('me')).status).toBe(200);
    expect((await before.get('me')).status).toBe(401);
  });

  test('a hint switches person in a browser that is signed in, and ends the first login', async () => {
    const browser = cookieBrowser();
    const first = await attemptSignIn(url, DEV, { browser });
    await browser.visit(loginUrl(url, 'lead@acme.example'));
    expect((await clientOf(browser).get('me')).data.email).toBe(DEV);
    const second = await attemptSignIn(url, 'lead@acme.example', { browser });
    expect((await second.client.get('me')).data.email).toBe('lead@acme.example');
    expect((await first.client.get('me')).status).toBe(401);
  });

  test('two tabs that begin together both finish', async () => {
    const browser = cookieBrowser();
    const one = await toCallback(browser, DEV, { return_to: '/one' });
    const two = await toCallback(browser, DEV, { return_to: '/two' });
    expect((await browser.visit(one)).next).toBe(`${url}/one`);
    expect((await browser.visit(two)).next).toBe(`${url}/two`);
  });

  test("another browser's callback is refused, and still works for the right one", async () => {
    const [right, wrong] = [cookieBrowser(), cookieBrowser()];
    const callback = await toCallback(right);
    await wrong.visit(loginUrl(url, DEV));
    expect((await wrong.visit(callback)).next).toContain('/auth-error?code=INVALID_STATE');
    expect((await cookieBrowser().visit(callback)).next).toContain('/auth-error?code=INVALID_STATE');
    expect((await right.visit(callback)).next).toBe(`${url}/`);
  });

  test.each([
    ['/catalog?kind=api#top', '/catalog?kind=api#top'],
    ['/docs/größe', '/docs/gr%C3%B6%C3%9Fe'],
    ['https://elsewhere.example/x', '/'],
    ['//elsewhere.example', '/'],
    ['/\\elsewhere.example', '/'],
    ['/\t/elsewhere.example', '/'],
    ['/.//elsewhere.example', '/'],
    ['javascript:alert(1)', '/'],
    ['http://[', '/'],
    ['/api/v1/auth/logout', '/'],
  ])('return_to %j leads to %s', async (return_to, path) => {
    const browser = cookieBrowser();
    const { headers } = await browser.visit(await toCallback(browser, DEV, { return_to }));
    expect(headers.get('location')).toBe(path);
  });

  test('someone who typed localhost is moved to the address that the cookie must be set for', async () => {
    const headers = { host: `localhost:${new URL(url).port}` };
    const answer = await new Promise<{ headers }>((resolve) =>
      get(loginUrl(url, DEV), { headers }, (r) => resolve(r.resume())),
    );
    expect(answer.headers.location).toBe(loginUrl(url, DEV));
  });

  test('neither the store nor the log holds the cookie or a token', async () => {
    const person = await signIn(url, DEV);
    const idToken = new URL(
      (await (await signIn(url, DEV)).post('auth/logout')).data.redirect_url,
    ).searchParams.get('id_token_hint');
    const kept = [JSON.stringify(portico.logs)];
    for await (const login of portico.context().store.scan(logins)) kept.push(JSON.stringify(login));
    expect(kept.length).toBeGreaterThan(1);
    expect(kept.join()).not.toContain(person.headers.cookie.split('=')[1]);
    expect(kept.join()).not.toContain(idToken.split('.')[0]);
  });
});

describe('signing out', () => {
  test("POST ends the login and gives the provider's page", async () => {
    const person = await signIn(url, DEV);
    await person.get('me');
    const { data, headers } = await person.post('auth/logout');
    const target = new URL(data.redirect_url);
    expect(target.origin + target.pathname).toBe(`${portico.identity.url}/session/end`);
    expect(target.searchParams.get('post_logout_redirect_uri')).toBe(url);
    expect(headers.get('set-cookie')).toMatch(/^__session=;.*Max-Age=0/);
    expect((await person.get('me')).status).toBe(401);
    expect((await person.post('auth/logout')).data).toEqual({ redirect_url: '/' });
    const [entry] = (await portico.admin.get('admin/audit?action=user.signed_out&limit=1')).data;
    expect(entry.actor.email).toBe(DEV);
  });

  test.each(['same-origin', 'none'])("a GET that is the person's own (%s) does the same", async (site) => {
    const person = await signIn(url, DEV);
    const { headers } = await person.get('auth/logout', { 'sec-fetch-site': site });
    expect(headers.get('location')).toContain(`${portico.identity.url}/session/end?`);
    expect((await person.get('me')).status).toBe(401);
  });

  test('another site cannot sign anyone out', async () => {
    const person = apiClient(url, { cookie: (await signIn(url, DEV)).headers.cookie });
    for (const sent of [
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
      { 'sec-fetch-site': 'none', 'sec-purpose': 'prefetch' },
      { referer: `${url}.elsewhere.example/` },
    ]) {
      const { headers } = await person.get('auth/logout', sent);
      expect([headers.get('location'), headers.get('set-cookie')]).toEqual(['/sign-out', null]);
    }
    expect(
      (await person.post('auth/logout', undefined, { origin: 'https://elsewhere.example' })).status,
    ).toBe(403);
    expect((await person.get('me')).status).toBe(200);
  });
});

describe('hardening', () => {
  test.each([['https://elsewhere.example'], ['null'], [undefined]])(
    'a cookie write from %s is refused',
    async (origin) => {
      const person = await signIn(url, DEV);
      const forged = apiClient(url, { cookie: person.headers.cookie, ...(origin && { origin }) });
      const { status, error } = await forged.post('auth/apikeys', { name: 'forged', role: 'viewer' });
      expect([status, error.code]).toEqual([403, 'INVALID_ORIGIN']);
      expect((await person.get('auth/apikeys')).data).toEqual([]);
      const line = portico.logs.find(({ request_id }) => request_id === error.request_id);
      expect(line).toMatchObject({ severity: 'WARNING', address: '127.0.0.1', code: 'INVALID_ORIGIN' });
    },
  );

  test('answers carry the protective headers and allow no other origin', async () => {
    const origin = { origin: 'https://elsewhere.example', 'access-control-request-method': 'GET' };
    const answers = [
      portico.admin.get('me', origin),
      portico.anonymous.send('OPTIONS', 'me', undefined, origin),
      portico.anonymous.get('auth/login'),
    ];
    for (const { headers } of await Promise.all(answers)) {
      expect(Object.fromEntries(headers)).toMatchObject({
        'strict-transport-security': expect.stringContaining('max-age=31536000'),
        'content-security-policy': expect.stringContaining("default-src 'none'"),
        'x-frame-options': 'DENY',
        'x-content-type-options': 'nosniff',
        'cache-control': 'no-store',
      });
      expect(headers.has('access-control-allow-origin')).toBe(false);
    }
  });

  test('a request is logged with its user and address', async () => {
    const { headers } = await (await signIn(url, DEV)).get('me');
    const line = portico.logs.find(({ request_id }) => request_id === headers.get('x-request-id'));
    expect(line).toMatchObject({ user: DEV, address: '127.0.0.1', status: 200 });
  });
});

describe('the life of a login', () => {
  test('it ends after an hour in which the page only polled', async () => {
    const [busy, idle] = [await signIn(url, DEV), await signIn(url, DEV)];
    for (let minutes = 0; minutes < 55; minutes += 11) {
      portico.clock.advance(11 * MINUTE);
      expect((await busy.get('me')).status).toBe(200);
      expect((await idle.get('events')).status).toBe(200);
      expect((await idle.get('me', { 'x-portico-background': 'true' })).status).toBe(200);
    }
    portico.clock.advance(6 * MINUTE);
    expect((await busy.get('me')).status).toBe(200);
    expect((await idle.get('me')).status).toBe(401);
  });

  test('it ends after a day however busy, having been refreshed all along', async () => {
    const person = await signIn(url, DEV);
    const statuses = [];
    for (let step = 0; step < 27; step++) {
      portico.clock.advance(0.9 * HOUR);
      statuses.push((await person.get('me')).status);
    }
    expect(statuses).toEqual([...Array(26).fill(200), 401]);
    expect(portico.logs.filter(({ message }) => message === 'A login could not be refreshed')).toEqual([]);
  });
});
