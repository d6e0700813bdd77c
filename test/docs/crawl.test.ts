import { createHash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { collector } from '../../shared/docs/collector.ts';
import { readDoc } from '../../shared/docs/read.ts';
import { docsLimits } from '../../shared/platform/limits/docs.ts';
import { heads } from '../../shared/platform/replica/log.ts';
import { manifest, startCrawling } from '../crawl/support.ts';
import { EXAMPLES } from '../support/portico.ts';
import { PNG, SCRIPTED_SVG, shapeOf } from './support.ts';

/** A crawled private repository, acme/shop, that holds `files` and a manifest. */
async function startShop(files) {
  const portico = await startCrawling();
  const { admin, github } = portico;
  github.createRepository(
    'acme/shop',
    { 'catalog-info.yaml': manifest('shop'), ...files },
    { defaultBranch: 'trunk', visibility: 'private' },
  );
  await portico.crawl();
  const list = async () => (await admin.get('docs?limit=100')).data;
  return {
    ...portico,
    paths: async () => (await list()).map(({ path }) => path).sort(),
    page: async (path) =>
      (await admin.get(`docs/${(await list()).find((doc) => doc.path === path).id}`)).data,
    push: (changes) => portico.deliver(github.commit('acme/shop', changes).webhook),
  };
}
const imagesIn = ({ html }) => [...html.matchAll(/ src="([^"]+)"/g)].map(([, src]) => src);

test("an entity's docs are its README, its docs in the order of mkdocs.yml, its runbooks and its changelog", async () => {
  const { admin, crawl, detail, context } = await startCrawling({ reposDir: EXAMPLES });
  await crawl();
  const { id } = (await detail('payments-service')).entity;
  const { navigation } = (await admin.get(`docs/tree?entity_id=${id}`)).data;
  expect(shapeOf(navigation).slice(0, 7)).toEqual([
    'README',
    'Overview',
    'Architecture',
    'Guides',
    '  Taking a payment',
    '  Test cards',
    'Runbooks',
  ]);
  const { data } = await admin.get(`docs?entity_id=${id}`);
  expect(data.slice(-3).map(({ path }) => path.split('/')[0])).toEqual([
    'runbooks',
    'runbooks',
    'CHANGELOG.md',
  ]);
  expect((await admin.get('docs/collections?q=payments')).data).toMatchObject([{ entity: { id }, pages: 8 }]);
  expect((await admin.get('docs?repository=acme/mobile-app')).data).toMatchObject([{ path: 'README.md' }]);

  const [hit] = (await admin.get('search?q=settlement+file&type=doc')).data;
  expect(await readDoc(context(), hit.url)).toMatchObject({
    content: expect.stringContaining('## Idempotency'),
    entity: { id },
  });
});

test('the files that a Shoehorn manifest names or links to are docs, and follow the manifest', async () => {
  const shoehorn = `schemaVersion: 1
service: {id: shop, name: Shop, type: service}
owner: [{type: team, id: team-a}]
docs: {readme: {path: ABOUT.md}}
links: [{name: Design, url: ./notes/design.md}]
integrations:
  changelog: {path: HISTORY.md}
  runbooks: [{title: Outage, path: ops/outage.md, severity: critical}]
`;
  const { admin, detail, paths, push } = await startShop({
    'catalog-info.yaml': shoehorn,
    'ABOUT.md': '# About',
    'HISTORY.md': '# History',
    'notes/design.md': '# Why zeppelins',
    'notes/private.md': '# Named by nobody',
    'ops/outage.md': '# When it is down',
  });
  const { navigation } = (await admin.get(`docs/tree?entity_id=${(await detail('shop')).entity.id}`)).data;
  expect(shapeOf(navigation)).toEqual(['README', 'Design', 'Runbooks', '  Outage', 'History']);
  expect(navigation[3].severity).toBe('critical');
  expect((await admin.get('search?q=zeppelins')).data).toMatchObject([{ url: navigation[1].url }]);

  await push({ 'ops/outage.md': '# Changed' });
  expect(await paths()).toEqual(['ABOUT.md', 'HISTORY.md', 'notes/design.md', 'ops/outage.md']);
  await push({ 'catalog-info.yaml': shoehorn.replace(/links:[^]*/, '') });
  expect(await paths()).toEqual(['ABOUT.md']);
});

test('links lead to other docs or to GitHub, and follow a rename that downloads no doc', async () => {
  const shop = await startShop({
    'README.md': '# Shop',
    'docs/index.md':
      '[a](set%20up.md#first) [b](../README.md) [c](../src/main.go#L3) [d](../../../x.md) [e](/docs/deep/)',
    'docs/set up.md': '## First',
    'docs/deep/index.md': 'Deep',
  });
  const { html, source_url, edit_url, url } = await shop.page('docs/index.md');
  const [setUp, readme, deep] = await Promise.all(
    ['docs/set up.md', 'README.md', 'docs/deep/index.md'].map(shop.page),
  );
  const code = source_url.replace('docs/index.md', 'src/main.go#L3');
  expect(html).toContain(
    `<a href="${setUp.url}#user-content-first">a</a> <a href="${readme.url}">b</a> <a href="${code}"`,
  );
  expect(html).toContain(`<a>d</a> <a href="${deep.url}">e</a>`);
  expect(edit_url).toMatch(/\/acme\/shop\/edit\/trunk\/docs\/index\.md$/);
  expect([setUp.title, deep.title]).toEqual(['Set up', 'Deep']);

  const download = { body: createHash('sha1').update('blob 4\0Deep').digest('hex') };
  expect(shop.github.requestCount(download)).toBe(1);
  await shop.deliver(shop.github.rename('acme/shop', 'store').webhook);
  expect(await shop.page('docs/index.md')).toMatchObject({
    url,
    repository: 'acme/store',
    html: expect.stringContaining('/acme/store/blob/'),
  });
  expect(shop.github.requestCount(download)).toBe(1);
});

test('images are served from the store, by the type of their bytes, to those who may read docs', async () => {
  const large = Buffer.concat([PNG, randomBytes(1_500_000)]);
  const shop = await startShop({
    'README.md':
      '![a](<img/a b.jpg>)\n\n<img src="/img/b.svg">\n\n![c][ref] ![d](img/page.png) ![e](img/later.png)\n\n[ref]: img/large.png?raw=true',
    'img/a b.jpg': PNG,
    'img/b.svg': SCRIPTED_SVG,
    'img/large.png': large,
    'img/page.png': '<html><svg></svg></html>',
  });
  shop.github.clearRequests();
  const [png, svg, big, notAnImage, later] = imagesIn(await shop.page('README.md'));
  const { headers } = await shop.admin.get(png);
  expect([headers.get('content-type'), headers.get('x-content-type-options')]).toEqual([
    'image/png',
    'nosniff',
  ]);
  expect((await shop.admin.get(png, { 'if-none-match': headers.get('etag') })).status).toBe(304);
  expect((await shop.admin.get(svg)).headers.get('content-security-policy')).toMatch(
    /^default-src 'none';.* sandbox$/,
  );
  const bytes = await (await fetch(shop.url + big, { headers: shop.admin.headers })).arrayBuffer();
  expect(large.equals(Buffer.from(bytes))).toBe(true);
  expect((await shop.admin.get(notAnImage)).status).toBe(404);
  expect((await shop.anonymous.get(png)).status).toBe(401);
  expect(shop.github.requestCount()).toBe(0);

  await shop.push({ 'img/later.png': PNG, 'img/b.svg': null });
  expect([(await shop.admin.get(later)).status, (await shop.admin.get(svg)).status]).toEqual([200, 404]);
});

test('hits vanish with their file or repository, and return with the file', async () => {
  const shop = await startShop({ 'README.md': '# Shop', 'docs/zoo.md': 'The wombat sleeps.' });
  const { url } = await shop.page('docs/zoo.md');
  expect(await shop.found('wombat')).toEqual(['acme/shop/docs/zoo.md']);
  await shop.push({ 'docs/zoo.md': null });
  expect(await shop.found('wombat')).toEqual([]);
  expect((await shop.admin.get(url.slice(1))).status).toBe(404);
  await shop.push({ 'docs/zoo.md': 'The wombat sleeps.' });
  expect((await shop.admin.get('search?q=wombat')).data).toMatchObject([
    { url, snippet: 'The wombat sleeps.' },
  ]);
  await shop.deliver(shop.github.deleteRepository('acme/shop').webhook);
  expect([await shop.found('wombat'), (await shop.admin.get('docs/collections')).data]).toEqual([[], []]);
});

test('one pushed doc costs at most five requests and one doc write, and other pushes write none', async () => {
  const shop = await startShop({
    'mkdocs.yml': 'site_name: Shop',
    'docs/b.md': 'B ![](b.png)',
    'docs/b.png': PNG,
    'docs/c.md': 'C',
  });
  const writes = () =>
    Object.entries(shop.platform.usage.byCollection).flatMap(([name, { writes }]) =>
      /^doc/.test(name) ? [[name, writes]] : [],
    );
  const before = Object.fromEntries(writes());
  await shop.push({ 'main.go': 'package main' });
  expect(Object.fromEntries(writes())).toEqual(before);
  shop.github.clearRequests();
  await shop.push({ 'docs/a.md': `${'Many words. '.repeat(3000)}Lastly a numbat.` });
  expect(shop.github.requestCount()).toBeLessThanOrEqual(5);
  expect(Object.fromEntries(writes())).toMatchObject({
    docs: before.docs + 1,
    doc_images: before.doc_images,
  });
  expect(await shop.found('numbat')).toEqual(['acme/shop/docs/a.md']);
});

test('a partial listing removes no doc', async () => {
  const shop = await startShop({
    'README.md': '# Shop',
    'docs/a.md': 'A ![](z.png)',
    'docs/z.md': 'Z',
    'docs/z.png': PNG,
  });
  const before = await shop.page('docs/a.md');
  const repository = {
    id: shop.github.repository('acme/shop').id,
    name: 'shop',
    full_name: 'acme/shop',
    html_url: 'https://github.com/acme/shop',
  };
  const view = {
    repository,
    files: new Map(),
    complete: false,
    forced: true,
    entities: [],
    read: async () => undefined,
  };
  expect(await collector.collect(shop.context(), view)).toEqual({ documents: 3 });
  expect((await shop.page('docs/a.md')).navigation).toEqual(before.navigation);
  expect((await shop.admin.get(imagesIn(before)[0])).status).toBe(200);
});

test('mkdocs.yml is read as data, and a broken one or an oversized page keeps the last good copy', async () => {
  const mkdocs =
    'x: !!python/name:os.system\ny: !ENV [A, b]\nnav:\n  - Second: b.md\n  - Gone:\n    - gone.md\n  - Wiki: https://wiki.example\n';
  const shop = await startShop({ 'mkdocs.yml': mkdocs, 'docs/a.md': 'A', 'docs/b.md': 'B' });
  const shape = ['Second', 'Wiki', 'More', '  A'];
  expect(shapeOf((await shop.page('docs/a.md')).navigation)).toEqual(shape);
  await shop.push({ 'mkdocs.yml': 'nav: [', 'docs/a.md': 'x'.repeat(docsLimits.fileBytes + 1) });
  const page = await shop.page('docs/a.md');
  expect([page.content, shapeOf(page.navigation)]).toEqual(['A', shape]);
  expect((await shop.problems()).map(({ message }) => message).sort()).toEqual([
    'docs/a.md is not copied to the docs: it is over 1 MiB',
    expect.stringMatching(/^mkdocs.yml could not be read: .*line 1/),
  ]);
  await shop.push({ 'mkdocs.yml': null, 'docs/a.md': 'A' });
  expect(await shop.problems()).toEqual([]);
});

test.each([
  [{ exclude_repositories: ['ACME/sh*'] }, []],
  [{ exclude_repositories: ['shop'] }, []],
  [{ private_repositories: false }, []],
  [{ exclude_paths: ['docs/internal/**'] }, ['README.md']],
  [{ exclude_paths: ['/Docs/internal'] }, ['README.md']],
])('with %j, the docs are %j and the entity stays', async (settings, paths) => {
  const shop = await startShop({ 'README.md': '# Shop', 'docs/internal/pay.md': 'Salaries' });
  expect(await shop.found('salaries')).toHaveLength(1);
  Object.assign(shop.context().config.docs, settings);
  await shop.crawl();
  expect([await shop.paths(), await shop.found('salaries'), await shop.names()]).toEqual([
    paths,
    [],
    ['shop'],
  ]);
});

test('a backfill brings back a lost index of docs without asking GitHub', async () => {
  const shop = await startShop({ 'README.md': '# Shop', 'docs/zoo.md': 'The wombat sleeps.' });
  const before = await shop.page('docs/zoo.md');
  const { store } = shop.context();
  const shards = [...Array(16).keys()].flatMap((lane) => [`docs:${lane}`, `doc_sites:${lane}`]);
  for (const lane of shards) {
    const head = await store.get(heads, lane);
    if (head)
      await store.put(heads, lane, {
        ...head,
        version: head.version + 1,
        epoch: head.epoch + 1,
        seq: 0,
        tail: [],
      });
  }
  await shop.after(2000);
  expect(await shop.found('wombat')).toEqual([]);
  shop.github.clearRequests();
  await shop.run('admin/backfill');
  expect(await shop.found('wombat')).toEqual(['acme/shop/docs/zoo.md']);
  expect(await shop.page('docs/zoo.md')).toEqual(before);
  expect(shop.github.requestCount()).toBe(0);
});
