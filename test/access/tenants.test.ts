import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { users } from '../../shared/access/records.ts';
import { createEnvironment } from '../../shared/environments/environments.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { LEASE_MS } from '../../shared/platform/jobs/runner.ts';
import { apiClient, bearerClient } from '../support/client.ts';
import { startWithProvider, type Scripted } from './scripted-provider.ts';
import { storedBy } from './stored.ts';

const within = (client, tenant: string) =>
  apiClient(client.url, { ...client.headers, 'x-organization-id': tenant });
const me = async (client) => (await client.get('me')).data;
const membersOf = (id: string) => `admin/organizations/${id}/members`;

test("a tenant's directory is never sent the token of another's", () => {
  const withGlobex = (directory: object) => () =>
    parseConfig({
      public_url: 'https://portal.example',
      directory: { domain: 'acme.okta.example' },
      tenants: { globex: { directory: { domain: 'globex.okta.example', ...directory } } },
    });
  expect(withGlobex({})).toThrow('tenants.globex.directory.api_token must name a secret of its own');
  expect(withGlobex({ api_token: { key: 'globex_okta_token' } })).not.toThrow();
  expect(withGlobex({ service_app: { client_id: '0oa1' } })).not.toThrow();
});

describe('tenants from a claim', () => {
  let site: Scripted;
  beforeAll(async () => {
    site = await startWithProvider(
      { tenant_claim: 'okta_org', tenant_ids: { '00oHome': 'default' } },
      { tenants: { awaited: {} } },
    );
  });
  afterAll(() => site.close());
  const adminOf = (okta_org: string) => site.arrive({ okta_org, groups: ['admins', 'payments'] });

  test.each([[undefined], [''], [['a', 'b']]])('a claim of %j is INVALID_CLAIMS', async (okta_org) => {
    expect((await site.arrive({ okta_org })).error).toBe('INVALID_CLAIMS');
  });

  test('a value is the id, or is mapped to one, or is opaque', async () => {
    const tenants = [];
    for (const value of ['north', '00oHome', 'North', 'North'])
      tenants.push((await me((await adminOf(value)).client)).tenant);
    expect(tenants).toEqual(['north', 'default', expect.stringMatching(/^org-\w{20}$/), tenants[2]]);
  });

  test("one tenant's role mapping gives no role in another", async () => {
    await (await adminOf('north')).client.put('admin/role-mappings', { group: 'zebras', role: 'admin' });
    expect((await site.arrive({ okta_org: 'north', groups: ['zebras'] })).error).toBeUndefined();
    expect((await site.arrive({ okta_org: 'south', groups: ['zebras'] })).error).toBe('NO_ROLES');
  });

  test('a guest from another company is found only by id, and brings no groups or rank', async () => {
    const [host, guest] = [await adminOf('north'), await adminOf('south')];
    expect((await host.client.post(membersOf('north'), { user: guest.token.email })).status).toBe(400);
    expect(
      (await host.client.post(membersOf('north'), { user: guest.sub, guest_role: 'viewer' })).status,
    ).toBe(201);
    expect(await me(within(guest.client, 'north'))).toMatchObject({
      tenant: 'north',
      role: 'viewer',
      groups: [],
    });
    expect((await guest.client.get(membersOf('north'))).status).toBe(403);
    expect((await host.client.patch(`admin/users/${guest.sub}`, { active: false })).status).toBe(404);
    expect((await within(host.client, 'south').get('me')).status).toBe(403);
  });

  test('someone who moves to another tenant leaves their role, logins and keys behind', async () => {
    const { sub, client } = await site.arrive({ okta_org: 'north' });
    await (await adminOf('north')).client.patch(`admin/users/${sub}`, { assigned_role: 'admin' });
    const key = bearerClient(
      client.url,
      (await client.post('auth/apikeys', { name: 'CI', role: 'admin' })).data.key,
    );
    expect([(await me(client)).role, (await me(key)).role]).toEqual(['admin', 'admin']);
    expect(await me((await site.arrive({ sub, okta_org: 'south' })).client)).toMatchObject({
      tenant: 'south',
      role: 'viewer',
    });
    expect([(await client.get('me')).status, (await key.get('me')).status]).toEqual([401, 401]);
  });

  test('nobody creates a tenant over a company, present or to come', async () => {
    expect((await (await adminOf('north')).client.post('admin/organizations', { name: 'West' })).status).toBe(
      403,
    );
    const { client } = await adminOf('00oHome');
    for (const id of ['north', 'default', 'awaited']) {
      expect((await client.post('admin/organizations', { id, name: 'Mine' })).status, id).toBe(409);
    }
    expect((await client.get('admin/organizations/north')).status).toBe(404);
    expect((await client.post('admin/organizations', { name: 'West' })).status).toBe(201);
    expect((await adminOf('west')).error).toBe('ORGANIZATION_UNAVAILABLE');
  });
});

describe('organizations made in the portal', () => {
  let site: Scripted;
  beforeAll(async () => void (site = await startWithProvider({}, { tenants: { configured: {} } })));
  afterAll(() => site.close());

  /** An organization whose owner is a plain viewer at home. */
  async function organization(id: string) {
    const person = await site.arrive();
    const { status } = await site.portico.admin.post('admin/organizations', {
      id,
      name: id,
      owner: person.token.email,
    });
    expect(status).toBe(201);
    const owner = { ...person, inside: within(person.client, id) };
    async function join(role: string) {
      const member = await site.arrive({ groups: ['staff', 'payments'] });
      expect((await owner.inside.post(membersOf(id), { user: member.token.email, role })).status).toBe(201);
      return { ...member, inside: within(member.client, id) };
    }
    return { owner, join, members: membersOf(id) };
  }

  test('an admin creates, reads, renames and deletes one, all audited', async () => {
    const { client } = await site.arrive({ groups: ['admins'] });
    const created = await client.post('admin/organizations', { name: 'Süd Labs', description: 'Research' });
    expect(created.data).toEqual({
      id: 'sud-labs',
      name: 'Süd Labs',
      description: 'Research',
      role: 'owner',
      deletable: true,
    });
    expect((await client.patch('admin/organizations/sud-labs', { name: 'Labs' })).data.name).toBe('Labs');
    expect((await client.get('admin/organizations')).data).toMatchObject([
      { id: 'default', role: 'admin' },
      { name: 'Labs' },
    ]);
    const inside = within(client, 'sud-labs');
    expect((await inside.get('admin/audit')).data).toMatchObject([
      { before: { name: 'Süd Labs' }, after: { name: 'Labs' } },
    ]);
    const key = bearerClient(
      client.url,
      (await inside.post('auth/apikeys', { name: 'CI', role: 'admin' })).data.key,
    );
    expect((await me(key)).tenant).toBe('sud-labs');

    expect((await client.delete('admin/organizations/sud-labs')).status).toBe(204);
    expect([(await inside.get('me')).status, (await key.get('me')).status]).toEqual([403, 401]);
    expect((await me(client)).organizations).toEqual([{ id: 'default', name: 'Default', is_own: true }]);
    expect((await client.post('admin/organizations', { name: 'Sud Labs' })).status).toBe(409);
    const { data } = await client.get('admin/audit?resource_id=sud-labs');
    expect(data.map(({ action }) => action)).toEqual(['organization.deleted', 'organization.created']);
  });

  test('deleting one erases all that it stored, even what is written late, and nothing else', async () => {
    const { portico } = site;
    async function seeded(id: string) {
      const { owner } = await organization(id);
      const services = Array.from(
        { length: 120 },
        (_, at) => `apiVersion: portico/v1\nkind: Service\nmetadata: {name: s${at}}\n`,
      );
      const answers = [
        await owner.inside.post('catalog/apply', { content: services.join('---\n') }),
        await owner.inside.post('docs', { title: 'Plans', content: 'Secret' }),
        await owner.inside.post('auth/apikeys', { name: 'CI', role: 'admin' }),
      ];
      expect(answers.map(({ status }) => status)).toEqual([200, 201, 201]);
      return owner;
    }
    await seeded('kept');
    await portico.rest();
    const kept = await storedBy(portico, 'kept');
    const owner = await seeded('erased');

    expect((await owner.inside.delete('admin/organizations/erased')).status).toBe(204);
    await portico.settle();
    await createEnvironment(portico.context('erased'), { name: 'late', type: 'sandbox' });
    for (let pass = 0; pass < 2; pass++) {
      portico.clock.advance(LEASE_MS);
      await portico.settle();
    }
    expect(await storedBy(portico, 'erased')).toEqual({
      'erased/organizations/erased': expect.objectContaining({ deleted: true, members: [] }),
    });
    expect(await storedBy(portico, 'kept')).toEqual(kept);
    expect((await portico.admin.get('admin/audit?resource_id=erased')).data[0].action).toBe(
      'organization.deleted',
    );
    expect(
      (await portico.admin.post('admin/organizations', { name: 'Erased', owner: owner.sub })).status,
    ).toBe(409);
    expect(await me(owner.client)).toMatchObject({
      email: owner.token.email,
      organizations: [{ id: 'default' }],
    });
  });

  test('someone whose own organization it was loses their login and their name with it', async () => {
    const { owner } = await organization('former-home');
    const { sub, client } = await site.arrive();
    // As a claim leaves them, which led there while tenant_ids named it.
    const { store } = site.portico.context();
    await store.put(users, sub, { ...(await store.get(users, sub)), tenant: 'former-home' });
    await owner.inside.delete('admin/organizations/former-home');
    await site.portico.settle();
    expect(await store.get(users, sub)).toMatchObject({ name: sub, email: null, provider_groups: [] });
    expect((await client.get('me')).error.message).toContain('Your login has ended');
  });

  test('the default organization, and one with settings, cannot be deleted', async () => {
    expect((await site.portico.admin.delete('admin/organizations/default')).status).toBe(409);
    const { owner } = await organization('configured');
    expect((await owner.inside.delete('admin/organizations/configured')).error.message).toContain(
      'portico.yaml',
    );
  });

  test('its owner gains nothing elsewhere', async () => {
    const { owner } = await organization('gains');
    expect([(await me(owner.inside)).role, (await me(owner.client)).role]).toEqual(['admin', 'viewer']);
    expect((await owner.inside.post('admin/organizations', { name: 'More' })).status).toBe(403);
    expect((await owner.inside.post(membersOf('default'), { user: owner.sub, role: 'admin' })).status).toBe(
      403,
    );
    await owner.inside.put('admin/role-mappings', { group: 'staff', role: 'admin' });
    expect((await me(owner.client)).role).toBe('viewer');
  });

  test('members contribute, admins manage members, and only owners decide who owns', async () => {
    const { owner, join, members } = await organization('ranks');
    const [admin, member] = [await join('admin'), await join('member')];
    expect(await me(member.inside)).toMatchObject({ role: 'developer', groups: ['payments', 'staff'] });
    expect((await member.inside.get(members)).status).toBe(403);
    expect((await admin.inside.post(members, { user: member.sub })).status).toBe(409);
    expect((await admin.inside.patch(`${members}/${member.sub}`, { guest_role: 'viewer' })).status).toBe(200);
    expect((await me(member.inside)).role).toBe('viewer');
    expect((await admin.inside.patch(`${members}/${admin.sub}`, { role: 'owner' })).status).toBe(403);
    expect((await admin.inside.delete(`${members}/${owner.sub}`)).status).toBe(403);
    expect((await admin.inside.delete('admin/organizations/ranks')).status).toBe(403);
    expect((await admin.inside.get(members)).data.map(({ role }) => role)).toEqual([
      'owner',
      'admin',
      'member',
    ]);
  });

  test('a member who leaves loses access and their keys there', async () => {
    const { owner, join, members } = await organization('leaving');
    const member = await join('member');
    const key = bearerClient(
      member.client.url,
      (await member.inside.post('auth/apikeys', { name: 'CI', role: 'viewer' })).data.key,
    );
    expect((await key.delete('me/organizations/leaving')).status).toBe(403);
    expect((await member.client.delete('me/organizations/leaving')).status).toBe(204);
    expect((await member.inside.get('me')).status).toBe(403);
    await owner.inside.post(members, { user: member.sub });
    expect([(await member.inside.get('me')).status, (await key.get('me')).status]).toEqual([200, 401]);
  });

  test('the last owner cannot leave, even when two try at once', async () => {
    const { owner, join, members } = await organization('owners');
    expect((await owner.client.delete('me/organizations/owners')).status).toBe(409);
    expect((await owner.inside.patch(`${members}/${owner.sub}`, { role: 'admin' })).status).toBe(409);
    const both = [owner, await join('owner')].map(({ client }) => client.delete('me/organizations/owners'));
    expect((await Promise.all(both)).map(({ status }) => status).sort()).toEqual([204, 409]);
  });

  test('when its only owner is deactivated, an admin can name another', async () => {
    const { owner, join, members } = await organization('orphaned');
    const admin = await join('admin');
    await site.portico.admin.patch(`admin/users/${owner.sub}`, { active: false });
    expect((await admin.inside.patch(`${members}/${admin.sub}`, { role: 'owner' })).status).toBe(200);
  });
});
