import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { App } from 'octokit';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { startGitHubStandIn } from '../../demo/github/index.ts';
import { personalClient } from './github-clients.ts';

const github = await startGitHubStandIn();
const { repos } = personalClient(github).rest;
const at = { owner: 'acme', repo: 'shop' };
github.createRepository('acme/shop', { 'README.md': 'hello' });
afterAll(() => github.close());

const statusOf = (request) =>
  request.then(
    ({ status }) => status,
    ({ status }) => status,
  );

describe('faults and limits', () => {
  beforeEach(() => github.clearRequests());

  it('fails the chosen requests and logs them', async () => {
    github.failNext({ method: 'GET', path: '/repos/acme/shop' }, { status: 502, skip: 1, times: 2 });
    for (let n = 0; n < 4; n++) await statusOf(repos.get(at));
    const restore = github.failWhen({});
    await statusOf(repos.get(at));
    restore();
    await repos.get(at);
    expect(github.requests().map(({ status }) => status)).toEqual([200, 502, 502, 200, 500, 200]);
  });

  it('fails a write before or after it takes effect', async () => {
    github.failNext({ body: 'early' });
    github.failNext({ body: 'late' }, { after: true });
    github.failNext({ body: 'dropped' }, { after: true, drop: true });
    for (const name of ['early', 'late', 'dropped'])
      await expect(repos.createInOrg({ org: 'acme', name })).rejects.toThrow();
    expect(github.repositories('acme')).toEqual(['acme/dropped', 'acme/late', 'acme/shop']);
    expect(github.requests().map(({ status }) => status)).toEqual([500, 500, 0]);
  });

  it('charges nothing for a 304, and refuses once the quota is spent', async () => {
    const resetAt = new Date('2100-01-01T00:00:00Z');
    github.setQuota('core', { remaining: 2, resetAt });
    const { headers } = await repos.get(at);
    expect(await statusOf(repos.get({ ...at, headers: { 'if-none-match': headers.etag } }))).toBe(304);
    github.edit('acme/shop', { description: 'Changed' });
    expect(await statusOf(repos.get({ ...at, headers: { 'if-none-match': headers.etag } }))).toBe(200);
    await expect(repos.get(at)).rejects.toMatchObject({
      status: 403,
      response: { headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '4102444800' } },
    });
    github.setQuota('core', { resetAt: new Date(0) });
    expect((await repos.get(at)).headers['x-ratelimit-remaining']).toBe('14999');
  });

  it('imposes a secondary limit and revokes tokens', async () => {
    github.secondaryLimit(30);
    await expect(repos.get(at)).rejects.toMatchObject({
      status: 403,
      response: { headers: { 'retry-after': '30' } },
    });
    github.revokeTokens();
    expect(await statusOf(repos.get(at))).toBe(401);
    github.restoreTokens();
    expect(await statusOf(repos.get(at))).toBe(200);
  });

  it('tells a browser what it has reached, and shows it no content', async () => {
    const { data } = await repos.getContent({ ...at, path: 'README.md' });
    const page = await (await fetch(data.url, { headers: { accept: 'text/html' } })).text();
    expect(page).toContain('stand-in');
    expect(page).not.toContain(data.sha);
    expect((await fetch(data.url)).status).toBe(401);
  });
});

describe('webhooks', async () => {
  const { webhooks } = new App({
    appId: 1,
    privateKey: 'unused',
    webhooks: { secret: github.webhookSecret },
  });
  const received = [];
  const receiver = createServer(async (request, response) => {
    const body = await text(request);
    const isSigned = await webhooks.verify(body, request.headers['x-hub-signature-256']);
    const { 'x-github-event': event, 'x-github-delivery': id } = request.headers;
    if (isSigned) received.push({ event, id, ...JSON.parse(body) });
    response.writeHead(isSigned ? 202 : 401).end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${receiver.address().port}/hook`;
  beforeEach(() => void received.splice(0));
  afterAll(() => void receiver.close());

  it('sends each change, signed and in order', async () => {
    github.sendWebhooksTo(url);
    const { sha } = github.commit('acme/shop', { 'new.txt': 'n', 'README.md': null });
    github.openPullRequest('acme/shop', { head: 'topic', files: { a: 'a' } });
    github.commit('acme/shop', { b: 'b' }, { branch: 'topic' });
    github.mergePullRequest('acme/shop', 1);
    await repos.update({ ...at, name: 'store' });
    await github.webhooksDelivered();
    github.sendWebhooksTo(null);
    expect(received).toMatchObject([
      {
        event: 'push',
        ref: 'refs/heads/main',
        after: sha,
        commits: [{ added: ['new.txt'], removed: ['README.md'] }],
      },
      { event: 'push', ref: 'refs/heads/topic', created: true, commits: [{ added: ['a'] }] },
      { event: 'pull_request', action: 'opened' },
      { event: 'push', ref: 'refs/heads/topic' },
      { event: 'pull_request', action: 'synchronize' },
      { event: 'push', ref: 'refs/heads/main', forced: false },
      { event: 'pull_request', action: 'closed', pull_request: { merged: true } },
      { event: 'repository', action: 'renamed', changes: { repository: { name: { from: 'shop' } } } },
    ]);
  });

  it('delivers by hand: late, twice or wrongly signed', async () => {
    github.createRepository('acme/brief', { a: 'a' });
    const added = github.webhooks.installationRepositories('acme', { added: ['acme/brief'] });
    const archived = github.archive('acme/brief').webhook;
    const deleted = github.deleteRepository('acme/brief').webhook;
    for (const webhook of [
      deleted,
      archived,
      archived,
      added,
      github.webhooks.installation('acme', 'suspend'),
    ]) {
      await github.deliver(webhook, url);
    }
    expect(received).toMatchObject([
      { action: 'deleted' },
      { action: 'archived', id: archived.id },
      { action: 'archived', id: archived.id },
      { repositories_added: [{ full_name: 'acme/brief' }] },
      { event: 'installation', installation: { id: github.installationId('acme') } },
    ]);
    expect((await github.deliver(deleted, url, { secret: 'wrong' })).status).toBe(401);
  });

  it('accepts no address but loopback', () => {
    expect(() => github.sendWebhooksTo('http://portal.invalid/hook')).toThrow('127.0.0.1');
  });
});
