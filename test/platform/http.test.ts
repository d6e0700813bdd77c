import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { forwardAsHostingDoes } from '../../cli/serve/hosting.ts';
import { GitHubRateLimitError } from '../../shared/platform/github/errors.ts';
import { scratchDir } from '../support/basics.ts';
import { startPortico } from '../support/portico.ts';

let portico, admin;
beforeAll(async () => {
  const webDir = join(scratchDir(), 'web');
  mkdirSync(join(webDir, 'assets'), { recursive: true });
  writeFileSync(join(webDir, 'index.html'), '<p>app</p>');
  writeFileSync(join(webDir, 'assets/app.js'), 'run()');
  writeFileSync(join(webDir, '../outside.txt'), 'private');
  portico = await startPortico({ webDir });
  ({ admin } = portico);
});
afterAll(() => portico.close());

const post = (body, headers = {}) => admin.post('catalog/entities', body, headers);

it.each([
  ['an unknown path', () => admin.get('nowhere'), 404, 'NOT_FOUND'],
  ['an unknown API version', () => admin.get('/api/v2/me'), 404, 'NOT_FOUND'],
  ['a badly encoded path', () => admin.get('catalog/entities/%zz'), 404, 'NOT_FOUND'],
  ['a wrong method', () => admin.patch('catalog/entities'), 405, 'METHOD_NOT_ALLOWED'],
  ['no credentials', () => portico.anonymous.get('catalog/entities'), 401, 'UNAUTHENTICATED'],
  ['malformed JSON', () => post('{"name": hunter2'), 400, 'INVALID_REQUEST'],
  ['a bare null', () => post('null'), 400, 'INVALID_REQUEST'],
  ['deep nesting', () => post('['.repeat(5000) + ']'.repeat(5000)), 400, 'INVALID_REQUEST'],
  ['a gzip body', () => post(gzipSync('{}'), { 'content-encoding': 'gzip' }), 415, 'UNSUPPORTED_ENCODING'],
  ['an oversized body', () => post(' '.repeat(3_000_000)), 413, 'PAYLOAD_TOO_LARGE'],
])('answers %s in the one error shape, uncached, and logs no body', async (_what, send, status, code) => {
  const answer = await send();
  const request_id = answer.headers.get('x-request-id');
  expect([answer.status, answer.error]).toMatchObject([
    status,
    { code, message: expect.any(String), request_id },
  ]);
  expect(answer.headers.get('cache-control')).toBe('no-store');
  expect(portico.logs.find((line) => line.request_id === request_id)).toMatchObject({
    status,
    address: '127.0.0.1',
  });
  expect(answer.text + JSON.stringify(portico.logs)).not.toContain('hunter2');
});

it('keeps the cause of an unexpected failure in the log and out of the answer', async () => {
  vi.spyOn(portico.platform.driver, 'query').mockRejectedValueOnce(new Error('disk on fire'));
  const { status, text, error } = await admin.get('catalog/entities/some-id');
  expect([status, text.includes('disk on fire')]).toEqual([500, false]);
  expect(portico.logs.find((line) => line.request_id === error.request_id)).toMatchObject({
    severity: 'ERROR',
    err: { message: 'disk on fire' },
  });
});

it("says when to come back while an outside service's rate limit lasts", async () => {
  vi.spyOn(portico.platform.driver, 'query').mockRejectedValueOnce(
    new GitHubRateLimitError(Date.UTC(2030, 0, 1)),
  );
  const { status, headers } = await admin.get('catalog/entities/some-id');
  expect([status, headers.get('retry-after')]).toEqual([503, 'Tue, 01 Jan 2030 00:00:00 GMT']);
});

it('serves the SPA for its own paths, and nothing outside its folder', async () => {
  const page = await portico.anonymous.get('/catalog/service/default/a.b');
  expect([page.text, page.headers.get('cache-control')]).toEqual(['<p>app</p>', 'no-cache']);
  expect(page.headers.get('content-security-policy')).toContain("script-src 'self';");
  expect((await portico.anonymous.get('/assets/app.js')).headers.get('cache-control')).toContain('immutable');
  expect((await portico.anonymous.get('/assets/gone.js')).status).toBe(404);
  expect((await portico.anonymous.get('/..%2Foutside.txt')).text).toBe('<p>app</p>');
});

it('passes on only the __session cookie, and an address that the caller did not choose', () => {
  const forwarded = (trustProxy) => {
    const headers = {
      cookie: 'a=1; __session=s; b=2',
      'fastly-client-ip': 'forged',
      'x-forwarded-for': 'forged, proxied',
    };
    const request = {
      headers,
      rawHeaders: Object.entries(headers).flat(),
      socket: { remoteAddress: 'socket' },
    };
    forwardAsHostingDoes(request, trustProxy);
    return request.rawHeaders.slice(2);
  };
  expect(forwarded(false)).toEqual(['cookie', '__session=s', 'fastly-client-ip', 'socket']);
  expect(forwarded(true).at(-1)).toBe('proxied');
});
