import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { HOUR, MINUTE } from '../../shared/platform/limits/units.ts';
import { startPortico, type Portico } from '../support/portico.ts';
import { argoApplication, clusterTools, manifest, marked, namespace, workload } from './support.ts';

const PATH = '.shoehorn/catalog.yaml';
let portico: Portico;
const { push, entity, detail, named, runtime, provenance, problems, writesTo, removeClusters } = clusterTools(
  () => portico,
);

beforeAll(async () => {
  // Only repositories named `crawled-…` are crawled, so that the rest reach the catalog by annotation alone.
  portico = await startPortico({
    configure: (settings) => void (settings.github.crawl = { include: ['crawled-*'] }),
  });
});
afterEach(async () => {
  portico.github.clearFaults();
  await removeClusters();
});
afterAll(() => portico.close());

/** A workload that Argo CD deploys from `acme/<repo>`. */
const deployed = (name: string, repo: string, annotations: Record<string, string>) => [
  workload(name, { annotations: marked(annotations) }),
  argoApplication(name, `git@${new URL(portico.github.url).hostname}:acme/${repo}.git`),
];
const statusOf = async (name: string) => (await runtime(name)).entity_file;
const targetsOf = async (name: string) =>
  (await detail(name)).relations
    .filter(({ direction, implied }) => direction === 'outgoing' && !implied)
    .map(({ type, target_ref }) => `${type} ${target_ref}`);
const downloads = () => portico.github.requestCount({ body: /on Blob/ });

describe('finding the file', () => {
  test('a relative path brings relations, links, runbooks, licences and interfaces', async () => {
    const integrations = {
      runbooks: [{ title: 'Restart Procedure', path: 'runbooks/restart.md', severity: 'high' }],
      changelog: { path: 'CHANGELOG.md' },
      licenses: [{ title: 'Datadog', vendor: 'Datadog', expires: '2027-01-01' }],
    };
    const interfaces = { http: { baseUrl: 'https://api.acme.example/checkout', openapi: 'openapi.yaml' } };
    const rest = {
      relations: [
        { type: 'depends_on', target: 'service:postgres' },
        { type: 'consumes_api', target: 'service:payment-provider' },
      ],
      links: [
        { name: 'Grafana', url: 'https://grafana.internal/d/checkout', icon: 'Grafana' },
        { name: 'API Docs', url: 'https://api.acme.example/checkout/docs', icon: 'API' },
      ],
      integrations,
      interfaces,
    };
    portico.github.createRepository('acme/checkout', {
      [PATH]: manifest('checkout-api', rest, { name: 'Checkout API', type: 'service' }),
    });
    await push('one', deployed('checkout-api', 'checkout', { entityFile: PATH }));
    expect(await entity('checkout-api')).toMatchObject({
      title: 'Checkout API',
      links: [{ title: 'Grafana' }, { title: 'API Docs' }],
      spec: { ...integrations, interfaces },
    });
    expect(await targetsOf('checkout-api')).toEqual([
      'dependsOn service:default/postgres',
      'consumesApi service:default/payment-provider',
    ]);
    expect(await statusOf('checkout-api')).toMatchObject({
      status: 'synced',
      error: null,
      sha: expect.any(String),
    });
    expect(await problems()).toEqual([]);
  });

  test("without Argo CD, or where its repository lacks the file, the crawled entity's is used", async () => {
    portico.github.createRepository('acme/deploy-config', { 'README.md': '' });
    portico.github.createRepository('acme/crawled-cart', {
      'meta/cart.txt': manifest('crawled-cart', { tags: ['found'] }),
    });
    await portico.fire('crawl');
    const objects = deployed('crawled-cart', 'deploy-config', { entityFile: 'meta/cart.txt' });
    for (const each of [objects.slice(0, 1), objects]) {
      await push('one', each);
      expect((await statusOf('crawled-cart')).status).toBe('synced');
      expect((await entity('crawled-cart')).tags).toEqual(['found']);
    }
  });

  test.each(['main', 'release/2.0'])('a full URL reads another repository, at %s', async (branch) => {
    if (!portico.github.repository('acme/shared'))
      portico.github.createRepository('acme/shared', { 'README.md': '' });
    portico.github.commit('acme/shared', { [PATH]: manifest('cart', { description: branch }) }, { branch });
    const entityFile = `${portico.github.url}/acme/shared/blob/${branch}/${PATH}`;
    await push('one', [workload('cart', { annotations: marked({ entityFile }) })]);
    expect((await entity('cart')).description).toBe(branch);
  });

  test('a fragment picks one service of a shared file, which is downloaded once', async () => {
    const service = (id: string, target: string) =>
      parse(manifest(id, { relations: [{ type: 'depends_on', target }] }));
    const services = [
      service('checkout-api', 'service:postgres'),
      service('payment-worker', 'service:checkout-api'),
    ];
    portico.github.createRepository('acme/mono', { '.shoehorn/platform.yaml': stringify({ services }) });
    const before = downloads();
    await push('one', [
      ...deployed('checkout-api', 'mono', { entityFile: '.shoehorn/platform.yaml#checkout-api' }),
      ...deployed('worker-v2', 'mono', { entityFile: '.shoehorn/platform.yaml#payment-worker' }),
      ...deployed('lost', 'mono', { entityFile: '.shoehorn/platform.yaml#nobody' }),
      ...deployed('vague', 'mono', { entityFile: '.shoehorn/platform.yaml' }),
    ]);
    expect(await targetsOf('checkout-api')).toEqual(['dependsOn service:default/postgres']);
    expect(await targetsOf('payment-worker')).toEqual(['dependsOn service:default/checkout-api']);
    expect(await named('worker-v2')).toEqual([]);
    expect((await statusOf('lost')).error).toMatch(
      /no entity named "nobody". It has checkout-api, payment-worker/,
    );
    expect((await statusOf('vague')).error).toMatch(/Choose one with #name/);
    expect(downloads() - before).toBe(1);
  });

  test.each([
    [
      'https://git.example.com/acme/shop/blob/main/a.yaml',
      /git.example.com is not the configured GitHub host/,
    ],
    ['https://github.com/acme/shop/blob/main/a.yaml', /github.com is not the configured GitHub host/],
    ['https://127.0.0.1/stranger/shop/blob/main/a.yaml', /"stranger" is not among github.organizations/],
    ['https://127.0.0.1/acme/shop', /must have the form/],
    ['file:///a.yaml', /not the address of a file on GitHub/],
    ['../other/a.yaml', /not a path inside a repository/],
    [PATH, /No repository is known/],
  ])('%s is refused without a request', async (entityFile, error) => {
    portico.github.clearRequests();
    await push('one', [workload('cart', { annotations: marked({ entityFile }) })]);
    expect(await statusOf('cart')).toMatchObject({ status: 'error', error: expect.stringMatching(error) });
    expect(portico.github.requestCount()).toBe(0);
  });

  test('a symlink is not followed', async () => {
    portico.github.createRepository(
      'acme/linked',
      { 'real.yaml': manifest('cart') },
      { symlinks: { 'link.yaml': 'real.yaml' } },
    );
    await push('one', deployed('cart', 'linked', { entityFile: 'link.yaml' }));
    expect((await statusOf('cart')).error).toBe('link.yaml was not found in acme/linked');
  });
});

describe('status', () => {
  test('is pending until the file has been fetched', async () => {
    portico.github.createRepository('acme/slow', { [PATH]: manifest('cart') });
    let release;
    portico.github.beforeNext({}, () => new Promise((resolve) => (release = resolve)));
    const pushed = push('one', deployed('cart', 'slow', { entityFile: PATH }));
    await expect
      .poll(() => statusOf('cart').catch(() => null), { timeout: 30_000 })
      .toMatchObject({ status: 'pending' });
    await expect.poll(() => release, { timeout: 30_000 }).toBeDefined();
    release();
    await pushed;
    expect((await statusOf('cart')).status).toBe('synced');
  });

  test('a wrong path, a broken file and an outage are errors that keep the data', async () => {
    portico.github.createRepository('acme/shaky', {
      [PATH]: manifest('cart', { tags: ['kept'] }),
      'bad.yaml': 'service: [\n',
    });
    async function expectKept(error: RegExp) {
      expect(await statusOf('cart')).toMatchObject({ status: 'error', error: expect.stringMatching(error) });
      expect((await entity('cart')).tags).toEqual(['kept']);
      expect(await problems()).toContainEqual(expect.stringMatching(error));
      const { sources } = await provenance('cart');
      expect(sources.find(({ type }) => type === 'entity_file')).toMatchObject({
        stale: true,
        raw: expect.stringContaining('kept'),
      });
    }
    const pointAt = (entityFile: string) => push('one', deployed('cart', 'shaky', { entityFile }));
    await pointAt(PATH);
    await pointAt('missing.yaml');
    await expectKept(/missing.yaml was not found in acme\/shaky/);
    await pointAt('bad.yaml');
    await expectKept(/bad.yaml, line \d/);

    const endOutage = portico.github.failWhen({ body: /shaky/ }, { status: 503 });
    await pointAt(PATH);
    await expectKept(/503/);
    endOutage();
    portico.clock.advance(MINUTE);
    await portico.settle();
    expect((await statusOf('cart')).status).toBe('synced');
  });
});

describe('fetching again', () => {
  test('when the annotation changes; and without one, what the file said is withdrawn', async () => {
    portico.github.createRepository('acme/two', {
      'a.yaml': manifest('cart', { tags: ['a'] }),
      'b.yaml': manifest('cart', { tags: ['b'] }),
    });
    for (const [annotations, tags] of [
      [{ entityFile: 'a.yaml' }, ['a']],
      [{ entityFile: 'b.yaml' }, ['b']],
      [{}, []],
    ] as const) {
      await push('one', deployed('cart', 'two', annotations));
      expect((await entity('cart')).tags).toEqual(tags);
    }
  });

  test('after six hours, and with no download if the SHA is the same', async () => {
    portico.github.createRepository('acme/timed', { [PATH]: manifest('cart', { tags: ['old'] }) });
    await push('one', deployed('cart', 'timed', { entityFile: PATH }));
    portico.github.commit('acme/timed', { [PATH]: manifest('cart', { tags: ['new'] }) });
    async function after(hours: number) {
      portico.clock.advance(hours * HOUR);
      await portico.fire('crawl');
      return (await entity('cart')).tags;
    }
    expect(await after(5)).toEqual(['old']);
    expect(await after(1)).toEqual(['new']);

    portico.github.commit('acme/timed', { 'README.md': 'Something else' });
    portico.github.clearRequests();
    const writes = writesTo('entities');
    await after(6);
    expect(portico.github.requestCount({ path: '/repos/acme/timed/git/trees' })).toBe(1);
    expect([downloads(), writesTo('entities')]).toEqual([0, writes]);
  });

  test('when the crawler sees the linked repository change', async () => {
    portico.github.createRepository('acme/crawled-live', { 'cart.txt': manifest('cart', { tags: ['old'] }) });
    await portico.fire('crawl');
    await push('one', deployed('cart', 'crawled-live', { entityFile: 'cart.txt' }));
    portico.github.commit('acme/crawled-live', { 'cart.txt': manifest('cart', { tags: ['new'] }) });
    await portico.fire('crawl');
    expect((await entity('cart')).tags).toEqual(['new']);
  });
});

describe('with annotations too', () => {
  const relations = [{ type: 'depends_on', target: 'service:postgres' }];
  const file = manifest('checkout-api', { lifecycle: 'production', relations }, { tier: 'bronze' });
  beforeAll(() => void portico.github.createRepository('acme/both', { [PATH]: file }));

  test('each environment keeps its tier and channel, and shares the rest', async () => {
    for (const [environment, tier, slackChannel] of [
      ['production', 'gold', '#payments-prod'],
      ['staging', 'silver', '#payments-staging'],
    ]) {
      await push(environment, deployed('checkout-api', 'both', { tier, slackChannel, entityFile: PATH }), {
        environment,
      });
    }
    expect(await entity('checkout-api')).toMatchObject({
      tier: 'gold',
      spec: { slack_channel: '#payments-prod' },
    });
    expect(await targetsOf('checkout-api')).toEqual(['dependsOn service:default/postgres']);
    expect((await runtime('checkout-api')).places).toMatchObject([
      { tier: 'gold', slack_channel: '#payments-prod' },
      { tier: 'silver', slack_channel: '#payments-staging' },
    ]);
  });

  test('the definition names the source of each field, and has the raw file', async () => {
    const objects = deployed('checkout-api', 'both', { tier: 'gold', entityFile: PATH });
    await push('one', [namespace('apps', { team: 'payments-team' }), ...objects]);
    const { yaml, sources } = await provenance('checkout-api');
    expect(yaml.split('\n')).toEqual(
      expect.arrayContaining([
        'name: checkout-api # source: k8s',
        'type: service # source: inferred (Kind=Deployment)',
        'owner_ref: payments-team # source: namespace',
        'tier: gold # source: annotation',
        'lifecycle: production # source: entityFile',
        'relations: # source: entityFile',
      ]),
    );
    expect(sources.find(({ type }) => type === 'entity_file').raw).toBe(file);
  });
});
