import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { buildSnapshot } from '../../cli/kubernetes/snapshot.ts';
import { catalogLimits } from '../../shared/platform/limits/catalog.ts';
import { workload } from '../kubernetes/support.ts';
import { bearerClient } from '../support/client.ts';
import { signIn } from '../support/sign-in.ts';
import { startCloud } from './support/cloud.ts';
import { node24 } from './support/node-24.ts';

const manifest = (name: string, description: string) => ({
  'catalog-info.yaml': `apiVersion: backstage.io/v1alpha1
kind: Component
metadata: { name: ${name}, description: ${description} }
spec: { type: service, lifecycle: production, owner: payments }
`,
});

let cloud, admin;
beforeAll(async () => {
  cloud = await startCloud({
    node: await node24(),
    configure(_settings, { github }) {
      github.createRepository('acme/ledger', manifest('ledger', 'Keeps the books'));
      github.createRepository('acme/shop', manifest('shop', 'Sells umbrellas'));
    },
  });
  admin = await cloud.clientAs('admin');
});
afterAll(() => cloud.close());

const found = async (client, words: string) =>
  (await client.get(`search?type=entity&q=${words}`)).data.map(({ name }) => name);
const create = (fields, client = admin) => client.post('catalog/entities', { kind: 'api', ...fields });

it('serves the web app at any page address, with the script that it names', async () => {
  const page = await cloud.anonymous.get('/catalog/api/default/ledger');
  expect(page.headers.get('content-security-policy')).toContain("script-src 'self'");
  const script = await cloud.anonymous.get(/src="(\/assets\/[^"]+\.js)"/.exec(page.text)[1]);
  expect([script.status, script.headers.get('cache-control')]).toEqual([
    200,
    expect.stringContaining('immutable'),
  ]);
  expect((await cloud.anonymous.get('/api/nothing')).error.code).toBe('NOT_FOUND');
});

it('signs a person in, crawls, follows a webhook, finds the result, a colleague and a workload, and signs out', async () => {
  const person = await signIn(cloud.url, 'admin@acme.example');
  const { operation_id } = (await person.post('admin/crawl')).body;
  await expect
    .poll(async () => (await person.get(`admin/operations/${operation_id}`)).data.status)
    .toBe('succeeded');
  await expect.poll(() => found(person, 'umbrellas')).toEqual(['shop']);

  cloud.github.sendWebhooksTo(`${cloud.url}/api/v1/webhooks/github`);
  cloud.github.commit('acme/shop', manifest('shop', 'Sells parasols'));
  await expect.poll(() => found(person, 'parasols')).toEqual(['shop']);

  cloud.github.setMembers('acme', [{ login: 'devi-raman', samlNameId: 'Dev@acme.example' }]);
  await person.post('admin/directory/sync', {});
  await expect
    .poll(async () => (await person.get('lookup/github?q=dev@acme.example')).data)
    .toMatchObject([{ name: 'Devi Raman', github_username: 'devi-raman' }]);

  await person.post('kubernetes/clusters/prod/snapshots', buildSnapshot([workload('shop')], {}));
  await expect
    .poll(async () => (await person.get('kubernetes/workloads')).data)
    .toMatchObject([
      {
        cluster: 'prod',
        health: 'healthy',
        entity: { name: 'shop', owner_ref: expect.stringContaining('payments') },
      },
    ]);

  await person.post('auth/logout');
  expect((await person.get('me')).status).toBe(401);
});

it("shows each catalog instance the other's writes within 2 s", async () => {
  const instances = await Promise.all([cloud.instanceOf('catalog'), cloud.startInstance('catalog')]);
  const [one, other] = instances.map(({ url }) => bearerClient(url, admin.key));
  for (const [writer, reader, name] of [
    [one, other, 'first'],
    [other, one, 'second'],
  ]) {
    const isListed = async (client) =>
      (await client.get('catalog/entities?kind=api')).data.some((each) => each.name === name);
    expect(await isListed(reader)).toBe(false);
    expect((await create({ name }, writer)).status).toBe(201);
    const deadline = Date.now() + 2000;
    expect(await isListed(writer)).toBe(true);
    // A slow answer is no fault. One that was asked for after the deadline and lacks the write is.
    for (let askedAt = Date.now(); !(await isListed(reader)); askedAt = Date.now()) {
      expect(askedAt).toBeLessThan(deadline);
    }
  }
});

it('gives a name to one of twenty who ask at once', async () => {
  const answers = await Promise.all(Array.from({ length: 20 }, () => create({ name: 'contested' })));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, ...Array(19).fill(409)]);
});

it('returns a spec that Firestore could not hold as fields, unchanged', async () => {
  const deep = Array.from({ length: 30 }).reduce((inner) => ({ inner }), 'bottom');
  const spec = { grid: [[1, [2]], []], 'a.b': 1, '': 2, __x__: 3, deep };
  const { data } = await create({ name: 'odd', spec });
  expect((await admin.get(`catalog/entities/${data.entity.id}`)).data.entity.spec).toEqual(spec);
});

it('stores a 900 kB definition, and answers 413 past the limit', async () => {
  const definition = randomBytes(675_000).toString('base64');
  const { data } = await create({ name: 'large', spec: { definition } });
  expect(
    (await admin.get(`catalog/entities/${data.entity.id}`)).data.entity.spec.definition === definition,
  ).toBe(true);
  const over = await create({
    name: 'larger',
    spec: { definition: 'x'.repeat(catalogLimits.largeValueBytes + 1) },
  });
  expect([over.status, over.error.code]).toEqual([413, 'PAYLOAD_TOO_LARGE']);
});

it('passes the doctor, with a message through each of Scheduler, Pub/Sub and Tasks', async () => {
  await cloud.instanceOf('sync');
  await cloud.fire('sweep');
  async function troubles() {
    const { id } = (await admin.post('admin/doctor')).data;
    const read = async () => (await admin.get(`admin/doctor/${id}`)).data;
    await expect.poll(async () => (await read()).status).not.toBe('pending');
    return (await read()).checks.filter(({ status }) => status !== 'ok');
  }
  await expect.poll(troubles).toEqual([]);
  expect(cloud.tasks.created()).not.toEqual([]);
});

it('answers malformed JSON with our error, and logs neither it nor any error', async () => {
  const answer = await admin.post('catalog/entities', '{"name": hunter2', {
    'content-type': 'application/json',
  });
  expect([answer.status, answer.error.message]).toEqual([400, expect.stringContaining('not valid JSON')]);
  await expect.poll(cloud.logs).toContainEqual(
    expect.objectContaining({
      request_id: answer.error.request_id,
      'logging.googleapis.com/trace': expect.stringContaining(`projects/${cloud.projectId}/traces/`),
    }),
  );
  expect((await cloud.instanceOf('catalog')).output()).not.toContain('hunter2');
  expect((await cloud.logs()).filter(({ severity }) => severity === 'ERROR')).toEqual([]);
});
