import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startPortico } from '../support/portico.ts';

const manifest = (id, { tier = 'gold', owner = 'shop', needs = '' } = {}) => `schemaVersion: 1
service:
  id: ${id}
  name: ${id}
  type: service
  tier: ${tier}
owner: [{ type: team, id: ${owner} }]
relations: [${needs && `{ type: depends_on, target: 'service:${needs}' }`}]
`;
const ORDERS = '.shoehorn/orders.yml';
const WORKER = '.shoehorn/worker.yml';
const CATALOG = 'acme/catalog';

let portico, github;
beforeAll(async () => {
  portico = await startPortico({
    configure(settings, standIns, secrets) {
      settings.github.app = { id: standIns.github.app.id };
      settings.gitops = { repository: CATALOG, base_path: 'entities' };
      secrets.github_app_private_key = standIns.github.app.privateKey;
    },
  });
  ({ github } = portico);
  github.createRepository('acme/orders', {
    [ORDERS]: manifest('orders'),
    [WORKER]: manifest('worker', { needs: 'orders' }),
  });
  github.createRepository('acme/web', {
    '.shoehorn/manifest.yml': manifest('web', { owner: 'front', needs: 'orders' }),
  });
  await portico.fire('crawl');
});
afterAll(() => portico.close());

let branches = 0;
/** Opens a pull request, delivers its webhook twice, and gives the check runs on its commit. */
async function checksOf(files, beforeDelivery = () => undefined, repo = 'acme/orders') {
  const { webhook, headSha } = github.openPullRequest(repo, { head: `change-${branches++}`, files });
  await beforeDelivery();
  for (let times = 0; times < 2; times++) {
    await github.deliver(webhook, `${portico.url}/api/v1/webhooks/github`);
    await portico.settle();
  }
  return github.checkRuns(repo).filter((run) => run.headSha === headSha);
}

it('passes a valid change, once, and lets none of it into the catalog', async () => {
  const exported = async () => (await portico.admin.get('catalog/export')).text;
  const before = await exported();
  const checks = await checksOf({
    [ORDERS]: manifest('orders', { tier: 'low' }),
    '.shoehorn/new.yml': manifest('unmerged'),
  });
  expect(checks).toMatchObject([{ name: 'Portico', conclusion: 'success', annotations: [] }]);
  await portico.fire('crawl');
  expect(await exported()).toBe(before);
});

it('marks errors on their lines, in manifests and in molds', async () => {
  const mold =
    'version: "1"\nmetadata:\n  name: broken\nsteps:\n  - id: a\n    action: github.repo.create\n    adapter: log\n';
  const [check] = await checksOf({
    [ORDERS]: manifest('orders', { tier: 'golden' }),
    '.shoehorn/molds/broken.yaml': mold,
  });
  expect(check.conclusion).toBe('failure');
  expect(check.annotations).toContainEqual(
    expect.objectContaining({
      path: ORDERS,
      start_line: 6,
      annotation_level: 'failure',
      message: expect.stringContaining('tier'),
    }),
  );
  expect(check.annotations.map(({ path }) => path)).toContain('.shoehorn/molds/broken.yaml');
  expect((await portico.admin.get('catalog/problems')).data).toEqual([]);
});

it('marks more errors than GitHub takes in one request', async () => {
  const files = Object.fromEntries(
    Array.from({ length: 60 }, (_, n) => [`.shoehorn/${n}.yml`, manifest(`s${n}`, { tier: 'x' })]),
  );
  expect((await checksOf(files)).map(({ annotations }) => annotations.length)).toEqual([60]);
});

it('lists who depends on an entity that is removed', async () => {
  const [check] = await checksOf({ [ORDERS]: null });
  expect(check).toMatchObject({
    conclusion: 'neutral',
    annotations: [{ path: ORDERS, annotation_level: 'warning' }],
  });
  expect(check.summary).toContain('- `service:default/web`, owned by `front`\n- `service:default/worker`');
});

it('leaves out a dependent that the same change mends, when an entity is renamed', async () => {
  const [{ summary }] = await checksOf({
    [ORDERS]: manifest('sales'),
    [WORKER]: manifest('worker', { needs: 'sales' }),
  });
  expect([summary.includes('default/web'), summary.includes('default/worker')]).toEqual([true, false]);
});

it('does not take a moved file for a removal, nor comment on other files', async () => {
  expect(await checksOf({ [ORDERS]: null, '.shoehorn/moved.yml': manifest('orders') })).toMatchObject([
    { conclusion: 'success' },
  ]);
  expect(
    await checksOf({ 'README.md': 'Hello', 'deploy/service.yaml': 'apiVersion: v1\nkind: Service\n' }),
  ).toEqual([]);
});

it('checks the GitOps repository, where deleting a copy removes nothing', async () => {
  github.createRepository(CATALOG, { 'README.md': '# Catalog' });
  const content = [manifest('till'), manifest('kiosk', { needs: 'till' })].join('---\n');
  await portico.admin.post('catalog/apply', { content });
  await portico.admin.post('plugins/gitops/sync');
  await portico.rest();
  const fileOf = (name) => `entities/Service/default/${name}.yaml`;
  expect(github.listFiles(CATALOG)).toContain(fileOf('orders'));
  const files = {
    [fileOf('till')]: null,
    [fileOf('orders')]: null,
    [fileOf('broken')]: 'kind: [',
    'elsewhere/catalog-info.yaml': 'kind: [',
  };
  const [{ annotations }] = await checksOf(files, undefined, CATALOG);
  expect(annotations.map(({ path }) => path)).toEqual([fileOf('broken'), fileOf('till')]);
  expect(annotations[1].message).toContain('service:default/kiosk');
});

const BROKEN = { [ORDERS]: manifest('orders', { tier: 'golden' }) };
const listConclusions = (sha: string) =>
  github
    .checkRuns('acme/orders')
    .filter(({ headSha }) => headSha === sha)
    .map(({ conclusion }) => conclusion);

async function deliver(event: string, payload: object) {
  const { repository } = github.webhooks.push('acme/orders').payload;
  const webhook = { id: crypto.randomUUID(), event, payload: { repository, ...payload } };
  await github.deliver(webhook, `${portico.url}/api/v1/webhooks/github`);
  await portico.settle();
}

it('checks a push that GitHub shows in the pull request only after its webhook', async () => {
  const { number } = github.openPullRequest('acme/orders', { head: 'lagging', files: { 'a.txt': 'a' } });
  github.lagPullRequest('acme/orders', number);
  const { sha } = github.commit('acme/orders', BROKEN, { branch: 'lagging' });
  await deliver('pull_request', github.webhooks.pullRequest('acme/orders', number, 'synchronize').payload);
  github.clearFaults();
  portico.clock.advance(10_000);
  await portico.settle();
  expect(listConclusions(sha)).toEqual(['failure']);
});

it.each(['check_run', 'check_suite'])('checks again when a %s is re-run', async (event) => {
  const [{ headSha: head_sha }] = await checksOf({ ...BROKEN, 'why.txt': event });
  await deliver(event, { action: 'completed', [event]: { head_sha, pull_requests: [] } });
  expect(listConclusions(head_sha)).toEqual(['failure']);
  await deliver(event, { action: 'rerequested', [event]: { head_sha, pull_requests: [] } });
  expect(listConclusions(head_sha)).toEqual(['failure', 'failure']);
});

it.each([
  ['failure', BROKEN],
  ['success', { 'README.md': 'Queued' }],
])('gives a merge queue its %s', async (conclusion, files) => {
  const base_sha = github.repository('acme/orders').branches.main;
  const { sha } = github.commit('acme/orders', files, { branch: `gh-readonly-queue/main/${conclusion}` });
  await deliver('merge_group', { action: 'checks_requested', merge_group: { head_sha: sha, base_sha } });
  expect(listConclusions(sha)).toEqual([conclusion]);
});

it('passes a pull request with no manifest, where the check is to be required', async () => {
  const strict = await startPortico({
    configure(settings, standIns, secrets) {
      Object.assign(settings.github, { app: { id: standIns.github.app.id }, check_all_pull_requests: true });
      secrets.github_app_private_key = standIns.github.app.privateKey;
    },
  });
  onTestFinished(strict.close);
  strict.github.createRepository('acme/shop', { 'README.md': '# Shop' });
  const { webhook } = strict.github.openPullRequest('acme/shop', { head: 'next', files: { 'a.txt': 'a' } });
  await strict.github.deliver(webhook, `${strict.url}/api/v1/webhooks/github`);
  await strict.settle();
  expect(strict.github.checkRuns('acme/shop')).toMatchObject([{ conclusion: 'success' }]);
});
