import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startOtherInstance } from '../access/other-instance.ts';
import { signIn } from '../support/sign-in.ts';
import { startPeople } from './support.ts';

const backstage = (kind, name, spec) =>
  JSON.stringify({ apiVersion: 'backstage.io/v1alpha1', kind, metadata: { name }, spec });
const TEAMS_FILE = [
  JSON.stringify({
    apiVersion: 'portico/v1',
    kind: 'Group',
    metadata: { name: 'Payments', title: 'Money' },
    spec: { type: 'dev', members: ['DEV@acme.example', 'guest@partner.example'] },
  }),
  backstage('Group', 'guild', { type: 'team', children: [], members: ['nameless'] }),
  backstage('User', 'vera', { memberOf: ['guild'], profile: { email: 'viewer@acme.example' } }),
].join('\n---\n');

let site, admin, dev;
beforeAll(async () => {
  site = await startPeople({
    configure: (settings) => void (settings.lookup = { apps_domain: 'apps.acme.example' }),
  });
  ({ admin } = site);
  site.okta.state.groups.push(
    { name: 'R&D / Labs' },
    { name: 'All', type: 'BUILT_IN' },
    { name: 'news', groupType: 'Distribution' },
  );
  site.github.createRepository('acme/handbook', { 'catalog-info.yaml': TEAMS_FILE });
  site.github.createRepository('acme/wiki', {
    'app.manifest.yml':
      'manifest_version: 1\nslug: wiki\nname: Wiki\nrouting: {subdomain: wiki}\nauth: {required_groups: [PAYMENTS, data]}\n',
  });
  await site.fire('crawl');
  await site.fire('sync');
  for (const [name, owner_ref] of [
    ['ledger', 'team:PAYMENTS'],
    ['seeds', 'growth'],
    ['notes', 'dev@acme.example'],
  ]) {
    await admin.post('catalog/entities', { kind: 'service', name, owner_ref });
  }
  dev = await signIn(site.url, 'dev@acme.example');
});
afterAll(() => site?.close());

const names = async (client, path) => (await client.get(path)).data.map(({ name }) => name);

describe('teams', () => {
  test("are the catalog's groups and the directory's, less its lists, and never a bare owner", async () => {
    expect(await names(dev, 'teams')).toEqual([
      'checkout',
      'data',
      'fulfilment',
      'guild',
      'Payments',
      'platform',
      'platform-leads',
      'portico-admins',
      'R&D / Labs',
      'storefront',
    ]);
    expect(await names(dev, 'teams?mine=true')).toEqual(['Payments']);
    expect(await names(dev, 'teams?type=dev&q=MONEY')).toEqual(['Payments']);
    expect((await dev.get(`teams/${encodeURIComponent('R&D / Labs')}`)).data).toMatchObject({
      id: null,
      type: 'other',
    });
  });

  test('one name is one team, with the members of both sources and what it owns', async () => {
    const { data } = await dev.get('teams/payments');
    expect(data).toMatchObject({
      sources: ['directory', 'catalog'],
      member_count: 5,
      owned_count: 1,
      unconfirmed_members: ['guest@partner.example'],
      can_manage_members: false,
      can_delete: false,
    });
    expect((await dev.get(`teams/${data.id}/members?limit=3`)).data).toMatchObject([
      { name: 'Devi Raman', sources: ['directory', 'catalog'] },
      { name: 'guest@partner.example', has_page: false },
      { name: 'Hana Sato', sources: ['directory'] },
    ]);
    expect(await names(dev, 'teams/payments/entities')).toEqual(['ledger']);
    expect(await names(dev, 'teams/guild/members')).toEqual(['nameless', 'Vera Novak']);
  });

  test('a profile has my teams, and what they and I own', async () => {
    expect((await dev.get('profile')).data).toMatchObject({
      name: 'Devi Raman',
      teams: [{ name: 'Payments' }],
      owned: [{ name: 'ledger' }, { name: 'notes' }],
    });
    expect((await admin.get('profile')).data).toMatchObject({ email: null, teams: [], devices: [] });
  });

  test('are created, changed and deleted by those who may', async () => {
    const created = await dev.post('teams', { name: 'tiger', type: 'security', email: 'T@acme.example' });
    expect(created).toMatchObject({
      status: 201,
      data: { type: 'security', email: 't@acme.example', can_edit: true },
    });
    for (const name of ['TIGER', 'checkout', 'everyone'])
      expect((await dev.post('teams', { name })).status).toBe(409);
    expect((await dev.post('teams', { name: 'x', members: ['nobody'] })).error.message).toContain(
      'members[0]',
    );
    expect((await dev.patch('teams/tiger', { title: 'Tigers', email: null })).data).toMatchObject({
      title: 'Tigers',
      email: null,
      type: 'security',
    });
    const stranger = await site.clientAs('developer');
    for (const team of ['tiger', 'checkout'])
      expect((await stranger.patch(`teams/${team}`, { title: 'Mine' })).status).toBe(403);
    expect((await dev.delete('teams/tiger')).status).toBe(204);
    expect((await dev.get('teams/tiger')).status).toBe(404);
    expect((await admin.get(`admin/audit?resource_id=${created.data.id}`)).data).toHaveLength(3);
  });

  test('what a file or the directory says is changed there', async () => {
    expect((await admin.post('teams/payments/members', { email: 'lead@acme.example' })).error).toMatchObject({
      code: 'MANAGED_BY_SOURCE',
      message: expect.stringContaining('acme/handbook'),
    });
    expect((await admin.delete('teams/checkout/members/priya.nair@acme.example')).error.message).toContain(
      'through the directory',
    );
    expect((await admin.delete('teams/checkout')).status).toBe(409);
    expect((await admin.patch('teams/payments', { slack_channel: '#pay' })).data).toMatchObject({
      slack_channel: '#pay',
      member_count: 5,
    });
  });

  test('members added at the same moment are all kept, beside those of the directory', async () => {
    const add = (name) => admin.post('teams/data/members', { email: `${name}@acme.example` });
    const answers = await Promise.all(['lead', 'viewer', 'admin', 'LEAD'].map(add));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect((await admin.get('teams/data')).data.member_count).toBe(6);
    expect((await admin.delete('teams/data/members/Lead@acme.example')).status).toBe(204);
    expect((await admin.delete('teams/data/members/lead@acme.example')).status).toBe(404);
  });

  test('a member is added by an instance that has yet to see the team’s first change', async () => {
    const other = await startOtherInstance(site);
    onTestFinished(other.close);
    const before = (await other.as(admin).get('teams/storefront')).data.member_count;
    await admin.post('teams/storefront/members', { email: 'one@partner.example' });
    const { data } = await other.as(admin).post('teams/storefront/members', { email: 'two@partner.example' });
    expect(data.member_count).toBe(before + 2);
  });

  test('a member list gives access only once a platform engineer has confirmed it, and then only they change it', async () => {
    const { entity } = (await dev.get('catalog/entities/by-name/service/default/seeds')).data;
    const edit = async () => (await dev.put(`catalog/entities/${entity.id}`, { title: 'Seeds' })).status;
    await dev.post('teams', { name: 'growth', members: ['dev@acme.example'] });
    expect(await edit()).toBe(403);
    await admin.post('teams/growth/members', { email: 'viewer@acme.example' });
    expect((await dev.post('teams/growth/members', { email: 'friend@acme.example' })).status).toBe(403);
    expect(await edit()).toBe(403);
    await admin.post('teams/growth/confirm-members', { members: ['dev@acme.example'] });
    expect(await edit()).toBe(200);
  });
});

test('apps are those that my groups allow, in order, and only at http(s) addresses', async () => {
  const apps = {
    second: { url: 'https://b.example', category: 'Work', order: 2, color: 'url(x)' },
    top: { url: 'https://a.example', category: 'Work', order: 1, color: '#0af' },
    script: { url: 'javascript:alert(1)', subdomain: 'evil.example/' },
    hidden: { url: 'https://c.example', visible: false },
    finance: { url: 'https://d.example', required_groups: 'finance' },
    garbled: { url: 'https://e.example', required_groups: { any: 'x' } },
  };
  for (const [name, app] of Object.entries(apps))
    await admin.post('catalog/entities', { kind: 'service', name, spec: { app } });
  expect((await dev.get('apps')).data).toMatchObject([
    { name: 'top', url: 'https://a.example/', color: '#0af' },
    { name: 'second', color: null },
    { name: 'script', url: null },
    { name: 'wiki', url: 'https://wiki.apps.acme.example/' },
  ]);
  expect(await names(await site.clientAs('viewer', { groups: ['Finance'] }), 'apps')).toEqual([
    'top',
    'second',
    'finance',
    'script',
  ]);
});
