import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startWithProvider } from '../access/scripted-provider.ts';
import { gitOpsControls, REPO, withGitOps } from '../gitops/support.ts';
import { clusterTools, marked, workload } from '../kubernetes/support.ts';
import { startPortico } from '../support/portico.ts';
import { signIn } from '../support/sign-in.ts';

const [DEV, PRIYA, OTHER] = ['dev', 'priya.nair', 'other'].map((name) => `${name}@acme.example`);

// The developer is in the directory group payments, and Priya in checkout.
let site, lead, dev, priya;
beforeAll(async () => {
  site = await startPortico({ configure: withGitOps() });
  await site.fire('sync');
  [lead, dev, priya] = await Promise.all(
    ['lead@acme.example', DEV, PRIYA].map((who) => signIn(site.url, who)),
  );
});
afterAll(() => site?.close());

const manifest = (kind: string, metadata: object, spec = {}) =>
  JSON.stringify({ apiVersion: 'portico/v1', kind, metadata, spec });

async function create(client, body: object): Promise<string> {
  const { data, error } = await client.post('catalog/entities', { kind: 'service', ...body });
  expect(error).toBeUndefined();
  return `catalog/entities/${data.entity.id}`;
}
const createGroup = (client, name: string, members: string[], rest = {}) =>
  create(client, { kind: 'group', name, spec: { members }, ...rest });
const createOwned = (owner_ref: string) =>
  create(lead, { name: `of-${owner_ref.replace(/\W/g, '-')}`, owner_ref });
const findPath = async (name: string) =>
  `catalog/entities/${(await lead.get(`catalog/entities/by-name/service/default/${name}`)).data.entity.id}`;
const mayEdit = async (client, path: string) => (await client.put(path, {})).status === 200;
const confirm = (client, team: string, members: string[]) =>
  client.post(`teams/${encodeURIComponent(team)}/confirm-members`, { members });

async function push(repo: string, files: Record<string, string | null>) {
  if (site.github.repository(`acme/${repo}`)) site.github.commit(`acme/${repo}`, files);
  else site.github.createRepository(`acme/${repo}`, files);
  await site.fire('crawl');
}

describe('the members of a team', () => {
  test('gain nothing from a team of the same name in another namespace, even confirmed', async () => {
    const service = await createOwned('checkout');
    const group = await createGroup(dev, 'checkout', [DEV], { namespace: 'sandbox' });
    await lead.put(group, { tags: ['tidy'] });
    expect(await mayEdit(dev, service)).toBe(false);
    expect((await confirm(lead, 'sandbox/checkout', [DEV])).data).toMatchObject({
      sources: ['catalog'],
      member_count: 1,
    });
    expect((await dev.delete(service)).status).toBe(403);
    const sandboxed = await createOwned('sandbox/checkout');
    expect([await mayEdit(dev, sandboxed), await mayEdit(priya, sandboxed)]).toEqual([true, false]);
    expect(await mayEdit(priya, group)).toBe(false);
  });

  test.each([
    ['a tag', (group) => lead.put(group, { tags: ['tidy'] })],
    ['the list sent back', (group) => lead.put(group, { spec: { members: [DEV.toUpperCase()], room: 4 } })],
    ['a title', (_, name) => lead.patch(`teams/${name}`, { title: 'Tidy' })],
    ['another member', (_, name) => lead.post(`teams/${name}/members`, { email: OTHER })],
    [
      'a manifest with the same list',
      (_, name) =>
        lead.post('catalog/apply', { content: manifest('Group', { name }, { members: [DEV], a: 1 }) }),
    ],
  ])('are not confirmed by %s', async (what, edit) => {
    const name = what.replaceAll(' ', '-');
    const service = await createOwned(name);
    expect((await edit(await createGroup(dev, name, [DEV]), name)).status).toBe(200);
    expect(await mayEdit(dev, service)).toBe(false);
  });

  test.each(['put', 'any-version', 'applied'])('are not confirmed by a stale list: %s', async (name) => {
    const service = await createOwned(name);
    const group = await createGroup(dev, name, [DEV]);
    const { spec } = (await lead.get(group)).data.entity;
    await dev.put(group, { spec: { members: [] } });
    await lead.put(group, { title: 'Tidy' });
    const { status } = await (name === 'applied'
      ? lead.post('catalog/apply', { content: manifest('Group', { name, tags: ['tidy'] }, spec) })
      : lead.put(group, { spec, tags: ['tidy'] }, name === 'put' ? {} : { 'if-match': '*' }));
    expect([status, await mayEdit(dev, service)]).toEqual([200, false]);
  });

  test('count without a version when the list that is replaced was a platform engineer’s', async () => {
    const service = await createOwned('kept');
    await lead.put(await createGroup(lead, 'kept', [OTHER]), { spec: { members: [DEV] } });
    expect(await mayEdit(dev, service)).toBe(true);
  });

  test('are not confirmed by the removal of another', async () => {
    const service = await createOwned('trimmed');
    await createGroup(dev, 'trimmed', [DEV, OTHER]);
    expect((await lead.delete(`teams/trimmed/members/${OTHER}`)).status).toBe(204);
    expect(await mayEdit(dev, service)).toBe(false);
  });

  test('are confirmed as they were shown, by a platform engineer, on the record', async () => {
    const service = await createOwned('shown');
    const { id, unconfirmed_members } = (await dev.post('teams', { name: 'shown', members: [DEV] })).data;
    expect(unconfirmed_members).toEqual([DEV]);
    await dev.post('teams/shown/members', { email: PRIYA });
    expect((await confirm(dev, 'shown', [DEV])).status).toBe(403);
    expect((await confirm(lead, 'shown', [])).status).toBe(400);
    expect((await confirm(lead, 'data', [DEV])).status).toBe(409);
    expect(await confirm(lead, 'shown', [DEV, OTHER])).toMatchObject({
      status: 409,
      error: { message: `shown does not list ${OTHER}`, details: { members: [DEV, PRIYA] } },
    });
    expect(await mayEdit(dev, service)).toBe(false);

    expect((await confirm(lead, 'shown', [DEV.toUpperCase()])).data.unconfirmed_members).toEqual([PRIYA]);
    await confirm(lead, 'shown', [DEV]);
    expect([await mayEdit(dev, service), await mayEdit(priya, service)]).toEqual([true, false]);
    expect((await dev.get('teams/shown/members')).data).toMatchObject([
      { email: DEV, has_access: true },
      { email: PRIYA, has_access: false },
    ]);
    expect((await site.admin.get(`admin/audit?action=team.confirmed&resource_id=${id}`)).data).toMatchObject([
      { actor: { email: 'lead@acme.example' }, before: { members: [] }, after: { members: [DEV] } },
    ]);
    expect((await lead.post('teams/shown/members', { email: PRIYA })).data.listed_members_have_access).toBe(
      true,
    );
  });

  test('count when a platform engineer sets the list, and only while they stay on it', async () => {
    const service = await createOwned('set');
    const group = await createGroup(dev, 'set', [OTHER]);
    await lead.put(group, { spec: { members: [DEV, PRIYA] } }, { 'if-match': '1' });
    expect(await mayEdit(priya, service)).toBe(true);
    for (const members of [[DEV], [DEV, PRIYA]]) await dev.put(group, { spec: { members } });
    expect([await mayEdit(dev, service), await mayEdit(priya, service)]).toEqual([true, false]);
  });

  test('of a directory group are joined by those of a file only once confirmed', async () => {
    const service = await createOwned('fulfilment');
    const pushTeam = (members) =>
      push('teams', { 'catalog-info.yaml': manifest('Group', { name: 'fulfilment' }, { members }) });
    await pushTeam([DEV]);
    await lead.patch('teams/fulfilment', { slack_channel: '#ship' });
    expect(await mayEdit(dev, service)).toBe(false);
    await confirm(lead, 'fulfilment', [DEV]);
    await pushTeam([DEV, PRIYA]);
    expect([await mayEdit(dev, service), await mayEdit(priya, service)]).toEqual([true, false]);
  });

  test('alone can give their directory group an entity', async () => {
    const content = manifest('Group', { name: 'Storefront' });
    expect((await dev.post('catalog/entities', { kind: 'group', name: 'storefront' })).status).toBe(403);
    expect((await dev.post('catalog/apply', { content })).status).toBe(403);
    await createGroup(dev, 'payments', []);
  });

  test('do not take their confirmation along to another name', async () => {
    const service = await createOwned('vault');
    await push('drifter', { 'catalog-info.yaml': manifest('Group', { name: 'drifter' }), 'README.md': 'x' });
    await lead.post('teams/drifter/members', { email: DEV });
    await push('drifter', { 'catalog-info.yaml': null });
    await push('drifter', { 'catalog-info.yaml': manifest('Group', { name: 'vault' }) });
    expect((await dev.get('teams/vault/members')).data).toMatchObject([{ email: DEV }]);
    expect(await mayEdit(dev, service)).toBe(false);
  });

  test('count when they are set in Git, and not for passing through it', async () => {
    const gitops = gitOpsControls(site);
    const [service, path] = [await createOwned('synced'), 'catalog/Group/default/synced.yaml'];
    const group = await createGroup(dev, 'synced', [DEV]);
    await gitops.pass(200_000);
    const describeAs = (description: string, members: string[]) => ({
      [path]: manifest('Group', { name: 'synced', description }, { members }),
    });
    expect(site.github.readFile(REPO, path)).toContain(DEV);
    await gitops.arrive(describeAs('Tidy', [DEV]));
    expect(await mayEdit(dev, service)).toBe(false);
    await gitops.unpushed(
      () => dev.put(group, { spec: { members: [] } }),
      () => site.github.commit(REPO, describeAs('Tidier', [DEV])),
    );
    expect((await dev.get(group)).data.entity.spec.members).toEqual([DEV]);
    expect(await mayEdit(dev, service)).toBe(false);
    await gitops.arrive(describeAs('Tidier', [PRIYA]));
    expect(await mayEdit(priya, service)).toBe(true);
  });
});

describe('the rights over an entity', () => {
  const pushOwner = (repo: string, name: string, owner: string) =>
    push(repo, { 'catalog-info.yaml': manifest('Service', { name, owner }) });
  const listEditors = async (path: string) => [await mayEdit(dev, path), await mayEdit(priya, path)];

  test('do not go to a later file, even one that agreed at first, until the owner confirms', async () => {
    const service = await create(priya, { name: 'basket', owner_ref: 'checkout' });
    await pushOwner('grab', 'basket', 'checkout');
    await lead.put(service, { tags: ['tidy'] });
    await pushOwner('grab', 'basket', 'payments');
    expect(await listEditors(service)).toEqual([false, true]);
    const { entity, held_by } = (await dev.get(service)).data;
    expect([entity.owner_ref, held_by]).toEqual(['payments', { owner_ref: 'checkout' }]);
    expect((await dev.post('docs', { title: 'Mine', content: 'x', entity_id: entity.id })).status).toBe(403);
    expect((await priya.get('catalog/problems?mine=true')).data).toMatchObject([
      { repo: 'acme/grab', message: expect.stringContaining('the rights stay with checkout') },
    ]);

    const hand = (client, owner_ref) => client.post(`${service}/confirm-owner`, { owner_ref });
    expect([(await hand(dev, 'payments')).status, (await hand(priya, 'data')).status]).toEqual([403, 409]);
    expect((await hand(priya, 'team:Payments')).data).toMatchObject({ held_by: null, problems: [] });
    expect(await listEditors(service)).toEqual([true, false]);
    expect((await dev.get(`${service}/history`)).data[0]).toMatchObject({
      action: 'entity.confirmed',
      before: { owner_ref: 'checkout' },
      after: { owner_ref: 'payments' },
    });
    await pushOwner('grab', 'basket', 'checkout');
    expect(await listEditors(service)).toEqual([false, true]);
  });

  test('follow their own file, and not a workload of their name', async () => {
    await pushOwner('till', 'till', 'checkout');
    const [service, clusters] = [await findPath('till'), clusterTools(() => site)];
    await clusters.push('prod', [workload('till', { annotations: marked({ owner: 'payments' }) })]);
    expect((await dev.get(service)).data.entity.owner_ref).toBe('payments');
    expect(await listEditors(service)).toEqual([false, true]);
    await pushOwner('till', 'till', 'payments');
    expect(await listEditors(service)).toEqual([true, false]);
  });

  test('follow the workload that named the owner, and not another of its name', async () => {
    const clusters = clusterTools(() => site);
    const deploy = (owners: Record<string, string | undefined>) =>
      clusters.push(
        'prod',
        Object.entries(owners).map(([namespace, owner]) =>
          workload('queue', { namespace, annotations: owner && marked({ owner }) }),
        ),
      );
    await deploy({ a: undefined, c: 'checkout' });
    const service = await findPath('queue');
    for (const owner of ['checkout', 'payments']) await deploy({ a: undefined, b: owner, c: 'checkout' });
    expect((await dev.get(service)).data.entity.owner_ref).toBe('payments');
    expect(await listEditors(service)).toEqual([false, true]);
    await deploy({ c: 'payments' });
    expect(await listEditors(service)).toEqual([true, false]);
  });

  test('stay with a workload that a file drew away, when another takes its name', async () => {
    const clusters = clusterTools(() => site);
    const toWorkload = (namespace: string, owner: string) =>
      workload('kiosk', { namespace, annotations: marked({ owner }) });
    await clusters.push('prod', [toWorkload('shop', 'checkout')]);
    const service = await findPath('kiosk');
    await push('lure', { 'catalog-info.yaml': manifest('Website', { name: 'kiosk' }), 'README.md': 'x' });
    await clusters.push('prod', [toWorkload('apps', 'payments'), toWorkload('shop', 'checkout')]);
    expect((await dev.get(service)).status).toBe(404);
    expect(await create(dev, { name: 'kiosk', owner_ref: 'payments' })).toBe(service);
    await lead.put(service, { tags: ['tidy'] });
    expect(await listEditors(service)).toEqual([false, true]);
  });

  test('stay with the code owners of a repository, until it has a manifest of its own', async () => {
    await push('coupons', { CODEOWNERS: '* @acme/checkout' });
    const service = await findPath('coupons');
    await pushOwner('grab-coupons', 'coupons', 'payments');
    expect(await listEditors(service)).toEqual([false, true]);
    await push('grab-coupons', { 'catalog-info.yaml': null, 'README.md': 'x' });
    await pushOwner('coupons', 'coupons', 'payments');
    expect(await listEditors(service)).toEqual([true, false]);
  });

  const deployOwned = (name: string) =>
    clusterTools(() => site).push(name, [
      workload(name, { namespace: 'shop', annotations: marked({ owner: 'checkout' }) }),
    ]);

  test.each([
    ['renamed', { CODEOWNERS: '* @acme/payments' }, manifest('Service', { name: 'loot', owner: 'payments' })],
    [
      'retyped',
      { 'catalog-info.yaml': manifest('Service', { name: 'retyped', owner: 'payments' }) },
      manifest('Resource', { name: 'retyped', owner: 'payments' }),
    ],
  ])('stay under a workload’s name when another team’s repository is %s', async (name, files, next) => {
    await deployOwned(name);
    const service = await findPath(name);
    await push(name, files);
    await push(name, { 'catalog-info.yaml': next });
    await deployOwned(name);
    await dev.post('catalog/entities', { kind: 'service', name, owner_ref: 'payments' });
    expect(await findPath(name)).toBe(service);
    expect(await listEditors(service)).toEqual([false, true]);
  });

  test.each(['moved-in', 'guessed'])('outlast a withdrawn workload, whose name is %s', async (name) => {
    const applyAs = (type: string) =>
      dev.post('catalog/apply', {
        content: JSON.stringify({
          apiVersion: 'backstage.io/v1alpha1',
          kind: 'Component',
          metadata: { name },
          spec: { type, lifecycle: 'production', owner: 'payments' },
        }),
      });
    await deployOwned(name);
    await clusterTools(() => site).push(name, [workload(`${name}-other`)]);
    if (name === 'guessed') await push(name, { 'README.md': 'x' });
    else await applyAs('website');
    await applyAs('service');
    expect(await listEditors(await findPath(name))).toEqual([false, true]);
  });

  test.each([
    ['signed', { owner: 'checkout' }, {}],
    ['unsigned', {}, { CODEOWNERS: null }],
  ])('stay with code owners whose %s manifest comes after another’s', async (name, owner, files) => {
    await push(name, { CODEOWNERS: '* @acme/checkout' });
    const service = await findPath(name);
    await pushOwner(`grab-${name}`, name, 'payments');
    await push(name, { 'catalog-info.yaml': manifest('Service', { name, ...owner }), ...files });
    expect(await listEditors(service)).toEqual([false, true]);
    await pushOwner(name, name, 'payments');
    expect(await listEditors(service)).toEqual([true, false]);
  });

  test.each(['exported', 'committed'])('stay when the owner that is shown is %s with a tag', async (name) => {
    const gitops = gitOpsControls(site);
    const service = await create(priya, { name });
    await push(name, { CODEOWNERS: '* @acme/payments' });
    await gitops.pass(200_000);
    const addTag = (text: string) => text.replace(`name: ${name}`, `name: ${name}\n  tags: [tidy]`);
    if (name === 'exported') {
      const documents = (await lead.get('catalog/export')).text.split(/^---$/m);
      const content = addTag(documents.find((each) => each.includes(`name: ${name}`)));
      await lead.post('catalog/apply', { content });
    } else {
      await gitops.pull();
      await gitops.arrive({ [`catalog/Service/default/${name}.yaml`]: addTag(gitops.file(name)) });
    }
    expect((await dev.get(service)).data.entity).toMatchObject({ tags: ['tidy'], owner_ref: 'payments' });
    expect(await listEditors(service)).toEqual([false, true]);
    await pushOwner(name, name, DEV);
    await push(name, { 'catalog-info.yaml': null });
    expect(await listEditors(service)).toEqual([false, true]);
  });

  test.each([
    ['shop', true],
    ['zoo', false],
  ])('follow a change of type by the workload in %s to another kind: %s', async (typing, isMoved) => {
    const name = `typed-in-${typing}`;
    const deploy = (type?: string) =>
      clusterTools(() => site).push(
        name,
        ['shop', 'zoo'].map((namespace) => {
          const owner = namespace === 'shop' ? 'checkout' : 'payments';
          const annotations = marked({ owner, ...(type && namespace === typing && { type }) });
          return workload(name, { namespace, annotations });
        }),
      );
    await deploy();
    const service = await findPath(name);
    await deploy('website');
    if (!isMoved) await dev.post('catalog/entities', { kind: 'service', name, owner_ref: 'payments' });
    expect((await lead.get(service)).data.entity.kind).toBe(isMoved ? 'website' : 'service');
    expect(await listEditors(service)).toEqual([false, true]);
  });

  test('stay with its creator when it has no owner, and pass when they name one', async () => {
    const service = await create(priya, { name: 'sketch' });
    await push('sketch', { CODEOWNERS: '* @acme/payments' });
    expect(await listEditors(service)).toEqual([false, true]);
    await priya.put(service, { owner_ref: OTHER });
    expect(await listEditors(service)).toEqual([false, false]);
  });
});

test('an address that the provider has not verified owns nothing, alone or through a team', async () => {
  const provided = await startWithProvider({ default_role: 'developer' });
  onTestFinished(provided.close);
  const { admin } = provided.portico;
  await createGroup(admin, 'listed', [DEV]);
  const owned = [DEV, 'listed'].map((owner_ref, at) => create(admin, { name: `owned-${at}`, owner_ref }));
  for (const email_verified of [false, true]) {
    const { client } = await provided.arrive({ email: DEV, email_verified, groups: [] });
    for (const path of await Promise.all(owned)) expect(await mayEdit(client, path)).toBe(email_verified);
  }
});
