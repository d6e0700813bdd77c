import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { connectGitHub } from '../../shared/platform/github/client.ts';
import { GitHubRateLimitError } from '../../shared/platform/github/errors.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { startCrawling } from './support.ts';

const SHOP = { owner: 'acme', repo: 'shop' };

describe('the GitHub client', () => {
  it('sorts failures, sends nothing twice, and quotes no token', async () => {
    const { github, context } = await startCrawling();
    github.createRepository('acme/shop');
    const { octokit } = await connectGitHub(context(), 'acme');
    const cases = [
      [{ status: 401, message: `Bad credentials ${github.token}` }, { reason: 'unauthenticated' }],
      [{ status: 403, message: 'Resource not accessible' }, { reason: 'denied' }],
      [{ status: 404 }, { reason: 'missing' }],
      [{ status: 409, message: 'Git Repository is empty.' }, { reason: 'empty' }],
      [{ status: 422 }, { reason: 'refused' }],
      [{ status: 502 }, { reason: 'transient' }],
      [{ drop: true }, { reason: 'transient' }],
      [{ status: 429 }, { until: expect.any(Number) }],
    ] as const;
    for (const [fault, expected] of cases) {
      github.failNext({}, fault);
      const error = await octokit.rest.repos.get(SHOP).catch((thrown) => thrown);
      expect(error).toMatchObject(expected);
      expect(inspect(error, { depth: null })).not.toContain(github.token);
    }
    expect(github.requestCount()).toBe(cases.length);
  });

  it.each(['core', 'graphql'] as const)(
    'says when an exhausted %s quota resets, and lets molds use the reserve',
    async (resource) => {
      const { github, context, clock } = await startCrawling();
      github.createRepository('acme/shop');
      github.setQuota(resource, { remaining: 2, resetAt: new Date(Date.now() + 30 * MINUTE) });
      const client = await connectGitHub(context(), 'acme');
      const call = () =>
        resource === 'core' ? client.octokit.rest.repos.get(SHOP) : client.graphql('{ viewer { login } }');
      await call();
      await call();
      const error = await call().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(GitHubRateLimitError);
      expect((error.until - clock.now()) / MINUTE).toBeCloseTo(30, 0);
      expect([client.requestCount, client.quotas[resource].remaining]).toEqual([3, 0]);
    },
  );

  it('follows a renamed repository, and no redirect to another host', async () => {
    const { github, context, url, logs } = await startCrawling();
    github.createRepository('acme/shop');
    github.rename('acme/shop', 'store');
    const { octokit } = await connectGitHub(context(), 'acme');
    expect((await octokit.rest.repos.get(SHOP)).data.name).toBe('store');
    github.failNext({}, { status: 302, headers: { location: `${url}/api/v1/me` } });
    await expect(octokit.rest.repos.get(SHOP)).rejects.toThrow(/another host/);
    expect(logs.filter(({ path }) => path === '/api/v1/me')).toEqual([]);
  });

  it('crawls an Enterprise Server as an App', async () => {
    const configure = (settings) => void (settings.github.api_url += '/api/v3/');
    const { crawl, createServices, names } = await startCrawling({ app: true, configure });
    createServices(['cart']);
    await crawl();
    expect(await names()).toEqual(['cart']);
  });

  it('says when the App is not installed, or its key is no key', async () => {
    const { context, secrets, after } = await startCrawling({ app: true });
    const viewer = async (organization: string) =>
      (await connectGitHub(context(), organization)).graphql('{ viewer { login } }');
    await expect(viewer('nowhere')).rejects.toThrow(/not installed in nowhere/);
    secrets.github_app_private_key = 'not a key';
    await after(2 * MINUTE);
    await expect(viewer('acme')).rejects.toThrow(/github\.app\.private_key is not a private key/);
  });
});
