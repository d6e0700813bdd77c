import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import {
  createEmptyHead,
  heads,
  listDeclaredReplicas,
  listShardIds,
} from '../../shared/platform/replica/log.ts';
import { DOWNLOADS, LISTING, manifest, numbered, startCrawling, TREES } from './support.ts';

async function withDocs(options = {}) {
  const portico = await startCrawling(options);
  for (const name of ['a', 'b']) {
    const files = {
      'catalog-info.yaml': manifest(name),
      'README.md': `# ${name}`,
      'docs/guide.md': '# Zeppelins',
    };
    portico.github.createRepository(`acme/${name}`, files);
  }
  await portico.crawl();
  portico.github.clearRequests();
  return portico;
}

describe('admin/recrawl', () => {
  it('fetches everything again, writes no unchanged entity, and counts each document once', async () => {
    const { github, admin, settle, operation } = await withDocs();
    let second;
    github.beforeNext(LISTING, async () => (second = await admin.post('admin/recrawl')));
    const first = await admin.post('admin/recrawl');
    await settle();
    expect(first.status).toBe(202);
    expect(first.body).toEqual({
      message: 'Recrawl started',
      scope: 'tenant',
      reset_documents: 4,
      reset_repositories: 2,
      operation_id: expect.stringMatching(/^recrawl-/),
    });
    expect(second.body).toMatchObject({ reset_documents: 0, reset_repositories: 2 });
    for (const { body } of [first, second]) {
      expect(await operation(body.operation_id)).toMatchObject({
        type: 'recrawl',
        status: 'succeeded',
        entity_writes: 0,
      });
    }
    expect(github.requestCount(DOWNLOADS)).toBeGreaterThanOrEqual(2);
    expect((await admin.get('admin/audit?action=operation.started')).data).toHaveLength(3);
  });

  it('fetches only the repositories named, and none of another tenant', async () => {
    const { github, admin, settle, clientAs } = await withDocs();
    const repositories = ['ACME/b', 'acme/unknown'];
    const outsider = await clientAs('admin', { tenant: 'globex' });
    expect((await outsider.post('admin/recrawl', { repositories })).body).toMatchObject({
      reset_repositories: 0,
    });
    const { body } = await admin.post('admin/recrawl', { repositories });
    expect(body).toMatchObject({
      scope: 'filtered',
      repositories,
      reset_documents: 2,
      reset_repositories: 1,
    });
    await settle();
    expect(github.requests(TREES).map(({ path }) => path.split('/')[3])).toEqual(['b']);
    expect((await outsider.get(`admin/operations/${body.operation_id}`)).status).toBe(404);
  });

  it('refuses what is past its limits, and callers who may not', async () => {
    const { admin, anonymous, clientAs } = await startCrawling();
    const post = (repositories) => admin.post('admin/recrawl', { repositories });
    expect((await post(numbered(500, 'acme/r'))).status).toBe(202);
    expect((await post([`acme/${'r'.repeat(250)}`])).status).toBe(202);
    const refused = [
      post(numbered(501, 'acme/r')),
      post([`acme/${'r'.repeat(251)}`]),
      post(numbered(400, `acme/${'r'.repeat(200)}`)),
      ...['acme', 'acme/a/b', 'acme/a b', 'acme/a\n', 7].map((name) => post([name])),
      admin.post('admin/recrawl', '{"repositories":'),
      admin.post('admin/recrawl', { repos: ['acme/a'] }),
    ];
    for (const answer of await Promise.all(refused)) {
      expect(answer).toMatchObject({ status: 400, error: { code: 'INVALID_REQUEST' } });
    }
    expect((await anonymous.post('admin/recrawl')).status).toBe(401);
    expect((await (await clientAs('platform-engineer')).post('admin/recrawl')).status).toBe(403);
  });

  it('answers 202 when the crawler cannot be told, and the next tick does the work', async () => {
    let isDown = false;
    const wrap = (platform) => ({
      ...platform,
      queue: {
        publish: (...message) =>
          isDown ? Promise.reject(new Error('down')) : platform.queue.publish(...message),
      },
    });
    const { admin, github, clock, fire, operation } = await withDocs({ wrap });
    isDown = true;
    const { status, body } = await admin.post('admin/recrawl');
    isDown = false;
    expect([status, body.message, body.trigger_error]).toEqual([
      202,
      'Recrawl state reset; immediate trigger failed (will run on next scheduler tick)',
      'could not reach crawler service',
    ]);
    expect((await operation(body.operation_id)).status).toBe('queued');
    clock.advance(5 * MINUTE);
    await fire('sweep');
    expect([(await operation(body.operation_id)).status, github.requestCount(TREES)]).toEqual([
      'succeeded',
      2,
    ]);
  });
});

describe('admin/backfill', () => {
  it('rebuilds every index, docs included, with no call to GitHub', async () => {
    const { github, run, context, names, found, admin } = await withDocs();
    const { store } = context();
    const shards = listDeclaredReplicas().flatMap(listShardIds);
    for (const [at, head] of (await store.getMany(heads, shards)).entries()) {
      if (head)
        await store.put(heads, shards[at], {
          ...createEmptyHead(),
          version: head.version + 1,
          epoch: head.epoch + 1,
        });
    }
    await expect.poll(names).toEqual([]);
    expect(await found('zeppelins')).toEqual([]);

    const { status, progress } = await run('admin/backfill');
    expect([status, progress.done]).toEqual(['succeeded', listDeclaredReplicas().length + 1]);
    expect(await names()).toEqual(['a', 'b']);
    expect(await found('zeppelins')).toHaveLength(2);
    expect((await admin.get('admin/repositories')).data).toHaveLength(2);
    expect(github.requestCount()).toBe(0);
  });
});

describe('what an admin sees', () => {
  it('the steps of a first start, the repositories, the quota and the operations', async () => {
    const { admin, github, createServices, fire } = await startCrawling();
    expect((await admin.get('admin/setup')).data).toEqual({
      identity_provider: true,
      github: true,
      first_crawl: false,
    });
    createServices(['cart']);
    github.createRepository('acme/notes', { 'a.txt': 'a' });
    github.createRepository('acme/old', {}, { archived: true });
    await fire('crawl');
    expect((await admin.get('admin/setup')).data.first_crawl).toBe(true);
    expect((await admin.get('admin/repositories?q=NOTE')).data).toMatchObject([
      { full_name: 'acme/notes', status: 'current', inferred: true, manifests: 0, entities: 1 },
    ]);
    const [acme] = (await admin.get('admin/integrations')).data.github.organizations;
    expect(acme).toMatchObject({ status: 'ok', repositories: 2, skipped_repositories: 1 });
    expect(acme.quota[0]).toMatchObject({
      resource: 'core',
      remaining: github.quota('core').remaining,
      reserve: 1500,
    });
    expect((await admin.get('admin/operations')).data).toMatchObject([
      { started_by: 'schedule', status: 'succeeded' },
    ]);
  });

  it('what is missing when GitHub is not set up', async () => {
    const { admin, fire } = await startCrawling({ configure: (settings) => void delete settings.github });
    await fire('crawl');
    expect(await admin.post('admin/crawl')).toMatchObject({ status: 503, error: { code: 'NOT_CONFIGURED' } });
    expect((await admin.get('admin/integrations')).data.github).toMatchObject({
      configured: false,
      organizations: [],
    });
    expect((await admin.get('admin/operations')).data).toEqual([]);
  });

  it('a failed job that names the setting at fault, and can be dismissed', async () => {
    const { admin, crawl } = await startCrawling({ github: { token: { key: 'unset' } } });
    await crawl();
    const { data } = await admin.get('admin/jobs?status=failed');
    expect(data).toMatchObject([{ error: expect.stringContaining('github.token') }]);
    expect((await admin.delete(`admin/jobs/${data[0].id}`)).status).toBe(204);
    expect((await admin.get('admin/jobs?status=failed')).data).toEqual([]);
  });
});
