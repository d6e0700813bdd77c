import { beforeEach, describe, expect, it } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../shared/platform/limits/units.ts';
import { DOWNLOADS, LISTING, manifest, numbered, startCrawling, TREES } from './support.ts';

const staleFor = (reason: RegExp) => ({
  sources: [{ stale: true, stale_reason: expect.stringMatching(reason) }],
});
const FRESH = { sources: [{ stale: false }] };

describe('a failed or partial read removes nothing', () => {
  it('when page 2 of 3 of the listing fails', async () => {
    const { github, crawl, createServices, names, detail, after, operation, problems } =
      await startCrawling();
    createServices(['early']);
    for (const name of numbered(200, 'acme/fork')) github.createRepository(name, {}, { fork: true });
    createServices(['zulu']);
    await crawl();
    github.deleteRepository('acme/early');
    const recover = github.failWhen(LISTING, { skip: 1, status: 502, message: 'Bad Gateway' });
    const { id, status } = await crawl();
    expect(status).toBe('running');
    expect(await names()).toEqual(['early', 'zulu']);
    expect(await detail('zulu')).toMatchObject(staleFor(/502: Bad Gateway/));

    recover();
    await after(30 * SECOND);
    expect((await operation(id)).status).toBe('succeeded');
    expect([await names(), await problems()]).toEqual([['zulu'], []]);
  });

  it.each([
    { name: 'defaultBranchRef', type: 'NOT_FOUND' },
    { name: 'repositoryTopics', type: 'SERVICE_UNAVAILABLE' },
  ])('when $name of one repository fails, and only that one is stale', async (field) => {
    const { github, crawl, createServices, names, detail, after, problems } = await startCrawling();
    createServices(['broken', 'sound']);
    await crawl();
    createServices(['zulu']);
    github.breakField('acme/broken', field);
    await crawl();
    expect(await names()).toEqual(['broken', 'sound', 'zulu']);
    expect(await detail('broken')).toMatchObject(staleFor(/field is unavailable/));
    expect(await detail('sound')).toMatchObject(FRESH);

    github.breakField('acme/broken', null);
    await after(30 * SECOND);
    expect([await detail('broken'), await problems()]).toMatchObject([FRESH, []]);
  });

  it.each([false, true])('when the credentials are revoked (App: %s)', async (app) => {
    const { github, crawl, createServices, names, detail, admin, logs, deliver } = await startCrawling({
      app,
    });
    createServices(['a', 'b']);
    await crawl();
    github.revokeTokens();
    await deliver(github.commit('acme/a', { 'x.txt': 'x' }).webhook);
    const setting = app ? /Check github\.app/ : /Check github\.token/;
    expect(await crawl()).toMatchObject({
      status: 'failed',
      errors: [{ step: 'acme', message: expect.stringMatching(setting) }],
    });
    expect(await names()).toEqual(['a', 'b']);
    expect(await detail('b')).toMatchObject(staleFor(setting));
    expect((await admin.get('admin/integrations')).data.github.organizations).toMatchObject([
      { status: 'failing' },
    ]);
    expect((await admin.get('admin/repositories?status=stale')).data).toHaveLength(2);
    expect(JSON.stringify(logs)).not.toMatch(/gh[ps]_\w+|eyJ/);

    github.restoreTokens();
    expect((await crawl()).status).toBe('succeeded');
    for (const name of ['a', 'b']) expect(await detail(name)).toMatchObject(FRESH);
  });

  it('when a tree is truncated beyond what can be listed folder by folder', async () => {
    const { github, crawl, names, detail } = await startCrawling();
    const folders = numbered(120, 'dir').map((name) => [`${name}/a.txt`, name]);
    const manifests = { 'catalog-info.yaml': manifest('root'), 'zz/catalog-info.yaml': manifest('deep') };
    github.createRepository('acme/huge', {
      ...Object.fromEntries(folders),
      ...manifests,
      'old.yaml': manifest('old'),
    });
    await crawl();
    github.truncateTree('acme/huge', 3);
    github.commit('acme/huge', { 'new.yaml': manifest('new'), 'old.yaml': null });
    await crawl();
    expect(await names()).toEqual(['deep', 'new', 'old', 'root']);
    expect(await detail('deep')).toMatchObject(staleFor(/truncated/));

    github.truncateTree('acme/huge', null);
    await crawl();
    expect(await names()).toEqual(['deep', 'new', 'root']);
    expect(await detail('deep')).toMatchObject(FRESH);
  });

  it('and a truncated tree of few folders is read whole', async () => {
    const { github, crawl, detail } = await startCrawling();
    github.createRepository('acme/big', {
      'a/1.txt': '1',
      'a/2.txt': '2',
      'z/y/catalog-info.yaml': manifest('deep'),
    });
    github.truncateTree('acme/big', 1);
    await crawl();
    expect(await detail('deep')).toMatchObject(FRESH);
  });

  it.each([
    ['the tree', TREES, { status: 404 }],
    ['a download', DOWNLOADS, { drop: true }],
  ])('when %s fails, which stops no other repository', async (_, matcher, fault) => {
    const { github, crawl, createServices, names, detail, after } = await startCrawling();
    createServices(['flaky']);
    await crawl();
    github.commit('acme/flaky', { 'catalog-info.yaml': manifest('renamed') });
    createServices(['sound']);
    const isFlaky = ({ path, body }) =>
      /flaky/.test(path + body) && (path + body).includes(matcher.path ?? matcher.body);
    const mend = github.failWhen(isFlaky, fault);
    await crawl();
    expect(await names()).toEqual(['flaky', 'sound']);
    expect(await detail('flaky')).toMatchObject(staleFor(/could not be crawled/));
    mend();
    await after(MINUTE);
    expect(await names()).toEqual(['renamed', 'sound']);
  });
});

describe('large removals wait for an admin', () => {
  it('after an empty listing, and end by themselves if the repositories come back', async () => {
    const { github, crawl, createServices, names, detail, removals } = await startCrawling();
    createServices(['a', 'b']);
    await crawl();
    for (const name of ['a', 'b']) github.transfer(`acme/${name}`, 'elsewhere');
    await crawl();
    expect(await names()).toEqual(['a', 'b']);
    expect(await removals()).toMatchObject([{ source: 'acme', entities: 2 }]);
    expect(await detail('a')).toMatchObject(staleFor(/listed no repository/));

    for (const name of ['a', 'b']) github.transfer(`elsewhere/${name}`, 'acme');
    await crawl();
    expect(await removals()).toEqual([]);
    expect(await detail('a')).toMatchObject(FRESH);
  });

  it('when many repositories are gone, and then remove only those that still are', async () => {
    const { github, crawl, createServices, names, removals, run, admin, clientAs, problems } =
      await startCrawling();
    const all = numbered(10, 'svc');
    createServices(all);
    await crawl();
    for (const name of all.slice(2)) github.transfer(`acme/${name}`, 'elsewhere');
    await crawl();
    await crawl();
    expect(await names()).toEqual(all);
    const [held] = await removals();
    expect(held).toMatchObject({ entities: 8, reason: expect.stringContaining('25%') });

    const approve = `admin/removals/${held.id}/approve`;
    expect((await (await clientAs('platform-engineer')).post(approve)).status).toBe(403);
    github.transfer('elsewhere/svc-2', 'acme');
    expect((await run(approve)).entity_writes).toBe(7);
    expect([await names(), await removals(), await problems()]).toEqual([all.slice(0, 3), [], []]);
    expect((await admin.post(approve)).status).toBe(404);
    expect((await admin.get('admin/audit?action=removal.approved')).data).toHaveLength(1);
  });

  it('when one commit deletes many manifests, while its other changes apply', async () => {
    const { github, crawl, names, removals, run, deliver } = await startCrawling();
    const all = numbered(10, 'svc');
    github.createRepository(
      'acme/mono',
      Object.fromEntries(all.map((name) => [`${name}.yaml`, manifest(name)])),
    );
    await crawl();
    const deletions = Object.fromEntries(all.slice(1).map((name) => [`${name}.yaml`, null]));
    await deliver(github.commit('acme/mono', { ...deletions, 'svc-0.yaml': manifest('new') }).webhook);
    expect(await names()).toEqual(['new', ...all]);
    const [held] = await removals();
    expect(held).toMatchObject({ source: 'acme/mono', entities: 10 });
    await run(`admin/removals/${held.id}/approve`);
    expect([await names(), await removals()]).toEqual([['new'], []]);
  });

  it('when the small removals of one crawl add up', async () => {
    const { github, crawl, createServices, names, removals } = await startCrawling({
      github: { crawl: { infer: false } },
    });
    const all = numbered(12, 'svc');
    createServices(all);
    await crawl();
    for (const name of all) github.commit(`acme/${name}`, { 'catalog-info.yaml': null, 'a.txt': 'a' });
    await crawl();
    expect([(await names()).length, (await removals()).length]).toEqual([7, 7]);
  });

  it('but an ordinary deleted file takes its entity and search hits, and restoring it brings them back', async () => {
    const { github, crawl, names, found, detail, removals } = await startCrawling();
    github.createRepository('acme/shop', {
      'catalog-info.yaml': manifest('cart'),
      'b.yaml': manifest('abacus'),
    });
    await crawl();
    const { id } = (await detail('abacus')).entity;
    github.deleteFiles('acme/shop', ['b.yaml']);
    await crawl();
    expect([await names(), await found('abacus'), await removals()]).toEqual([['cart'], [], []]);
    github.commit('acme/shop', { 'b.yaml': manifest('abacus') });
    await crawl();
    expect([await found('abacus'), (await detail('abacus')).entity.id]).toEqual([['abacus'], id]);
  });
});

describe('rate limits', () => {
  it.each(['core', 'graphql'] as const)(
    'pause a crawl at the reserve of %s, until the reset',
    async (resource) => {
      const { github, crawl, createServices, names, after, operation } = await startCrawling();
      createServices(numbered(30, 'svc'));
      github.setQuota(resource, { limit: 200, remaining: 30, resetAt: new Date(Date.now() + HOUR / 2) });
      const paused = await crawl();
      expect(paused).toMatchObject({
        status: 'paused',
        paused: { reason: expect.stringContaining('kept for molds') },
      });
      // Requests that are under way when the reserve is reached still count.
      expect(github.quota(resource).remaining).toBeGreaterThanOrEqual(20 - 4);
      expect((await names()).length).toBeLessThan(30);

      github.clearRequests();
      await after(HOUR / 4);
      expect(github.requestCount()).toBe(0);
      github.setQuota(resource, { remaining: 200 });
      await after(HOUR / 4 + MINUTE);
      expect(await operation(paused.id)).toMatchObject({
        status: 'succeeded',
        progress: { total: 31, done: 31 },
        entity_writes: 30,
      });
    },
  );

  it('resume a listing at the page where a secondary limit stopped it', async () => {
    const { github, crawl, createServices, names, after, operation } = await startCrawling();
    for (const name of numbered(100, 'acme/fork')) github.createRepository(name, {}, { fork: true });
    createServices(['zulu']);
    github.secondaryLimit(600, ({ body }) => /query Repositories.*"after":"/s.test(body));
    const { id, status } = await crawl();
    expect(status).toBe('paused');
    github.clearRequests();
    await after(5 * MINUTE);
    expect(github.requestCount()).toBe(0);
    await after(6 * MINUTE);
    expect([(await operation(id)).status, await names(), github.requestCount(LISTING)]).toEqual([
      'succeeded',
      ['zulu'],
      1,
    ]);
  });

  it('hold back every repository during a secondary limit', async () => {
    const { github, crawl, createServices, names, after } = await startCrawling();
    createServices(numbered(20, 'svc'));
    github.secondaryLimit(600, TREES);
    await crawl();
    expect(github.requestCount(TREES)).toBeLessThan(10);
    await after(11 * MINUTE);
    expect(await names()).toHaveLength(20);
  });
});

describe('collectors', () => {
  let features;
  beforeEach(() => void (features = []));
  function addCollector(given) {
    features.push({
      parts: { collector: async () => ({ collector: { remove: async () => undefined, ...given } }) },
    });
  }

  it('see the files and entities, and hear of renames, recrawls and removals', async () => {
    const seen = [];
    addCollector({
      name: 'spy',
      async collect(_, { repository, forced, entities, read }) {
        const text = String(await read('note.txt'));
        seen.push([
          repository.full_name,
          forced,
          entities.map(({ draft, path }) => `${draft.name}@${path}`),
          text,
        ]);
        return {};
      },
      remove: async (_, { full_name }) => void seen.push(['removed', full_name]),
    });
    const { github, crawl, run, deliver } = await startCrawling({ features });
    github.createRepository('acme/shop', { 'catalog-info.yaml': manifest('cart'), 'note.txt': 'one' });
    await crawl();
    await crawl();
    await deliver(github.commit('acme/shop', { 'note.txt': 'two' }).webhook);
    await deliver(github.rename('acme/shop', 'store').webhook);
    await run('admin/recrawl');
    await deliver(github.deleteRepository('acme/store').webhook);
    const entities = ['cart@catalog-info.yaml'];
    expect(seen).toEqual([
      ['acme/shop', false, entities, 'one'],
      ['acme/shop', false, entities, 'two'],
      ['acme/store', false, entities, 'two'],
      ['acme/store', true, entities, 'two'],
      ['removed', 'acme/store'],
    ]);
  });

  it('that fail stop no other, join the failed jobs, and can be retried', async () => {
    let [isBroken, others] = [true, 0];
    addCollector({
      name: 'broken',
      collect: async () => (isBroken ? Promise.reject(new Error('out of ink')) : {}),
    });
    addCollector({ name: 'sound', collect: async () => (others++, {}) });
    const { crawl, createServices, names, problems, after, operation, admin, settle } = await startCrawling({
      features,
    });
    createServices(['cart']);
    const { id } = await crawl();
    expect([await names(), others]).toEqual([['cart'], 1]);
    expect(await problems()).toMatchObject([
      { message: expect.stringContaining('Collecting broken failed: out of ink') },
    ]);
    for (let attempt = 2; attempt <= 5; attempt++) await after(3 * MINUTE);
    expect(await operation(id)).toMatchObject({
      status: 'failed',
      progress: { total: 2, done: 2, failed: 1 },
    });
    const { data: failed } = await admin.get('admin/jobs?status=failed');
    expect(failed).toMatchObject([
      { type: 'crawl.repository', attempts: 5, error: expect.stringContaining('acme/cart') },
    ]);

    isBroken = false;
    expect((await admin.post(`admin/jobs/${failed[0].id}/retry`)).status).toBe(202);
    await settle();
    expect([await problems(), (await admin.get('admin/jobs?status=failed')).data]).toEqual([[], []]);
  });
});
