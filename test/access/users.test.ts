import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { syncPerson } from '../../shared/access/records.ts';
import {
  deactivateUser,
  loadUsersByEmail,
  reactivateUser,
  setDirectoryGroups,
} from '../../shared/access/users.ts';
import { jobs } from '../../shared/platform/jobs/job.ts';
import { bearerClient } from '../support/client.ts';
import { startPortico } from '../support/portico.ts';
import { signIn } from '../support/sign-in.ts';
import { startWithProvider, type Scripted } from './scripted-provider.ts';

let site: Scripted;
let admin: Scripted['portico']['admin'];
beforeAll(async () => {
  site = await startWithProvider();
  ({ admin } = site.portico);
});
afterAll(() => site.close());

const userOf = async (sub: string) => (await admin.get(`admin/users/${sub}`)).data;

describe('users', () => {
  test('are listed by address, with the reason for their role', async () => {
    await site.arrive({ email: 'list.b@corp.example', groups: ['staff', 'engineers'] });
    await site.arrive({ email: 'List.A@corp.example', groups: ['admins'] });
    await site.arrive({ email: 'list.c@corp.example', groups: ['contractors'] });
    await site.arrive({ email: 'lisu@corp.example' });
    expect((await admin.get('admin/users?q=LIST.')).data).toMatchObject([
      { email: 'list.a@corp.example', role: 'admin', role_source: 'admin_group', role_group: 'admins' },
      { email: 'list.b@corp.example', role: 'developer', role_source: 'mapping', role_group: 'engineers' },
      { email: 'list.c@corp.example', role: null, last_sign_in_at: null },
    ]);
    expect((await admin.get('admin/users?q=list.&offset=2')).body.pagination.total).toBe(3);
    expect(await loadUsersByEmail(site.portico.context(), 'LIST.B@corp.example')).toHaveLength(1);
  });

  test('an assigned role replaces that of groups until it is cleared, and is audited', async () => {
    const { sub } = await site.arrive({ groups: ['engineers'] });
    expect((await admin.patch(`admin/users/${sub}`, { assigned_role: 'viewer' })).data.role).toBe('viewer');
    expect((await admin.patch(`admin/users/${sub}`, { assigned_role: null })).data.role).toBe('developer');
    expect((await admin.get(`admin/audit?resource_id=${sub}&action=user.updated`)).data).toMatchObject([
      { before: { assigned_role: 'viewer' }, after: { assigned_role: null } },
      { before: { assigned_role: null }, after: { assigned_role: 'viewer' } },
    ]);
  });

  test('a role that an admin group would override is refused', async () => {
    const { sub } = await site.arrive({ groups: ['admins'] });
    const { status, error } = await admin.patch(`admin/users/${sub}`, { assigned_role: 'viewer' });
    expect([status, error.message]).toEqual([409, expect.stringContaining('auth.admin_groups')]);
  });

  test('admins cannot lock themselves out', async () => {
    await admin.put('admin/role-mappings', { group: 'it/ops', role: 'admin' });
    const { sub, client } = await site.arrive({ groups: ['it/ops'] });
    expect((await client.patch(`admin/users/${sub}`, { active: false })).status).toBe(409);
    expect((await client.patch(`admin/users/${sub}`, { assigned_role: 'viewer' })).status).toBe(409);
    expect((await client.delete('admin/role-mappings/it%2Fops')).status).toBe(409);
    expect((await admin.delete('admin/role-mappings/it%2Fops')).status).toBe(204);
  });

  test('deactivation ends logins and keys for good, and bars sign-in until it is undone', async () => {
    const { sub, client } = await site.arrive({ groups: ['engineers'] });
    const key = bearerClient(
      client.url,
      (await client.post('auth/apikeys', { name: 'CI', role: 'viewer' })).data.key,
    );
    await admin.patch(`admin/users/${sub}`, { active: false });
    expect((await site.arrive({ sub })).error).toBe('ACCOUNT_DEACTIVATED');
    expect(await reactivateUser(site.portico.context(), sub)).toBe(false);
    await admin.patch(`admin/users/${sub}`, { active: true });
    expect([(await client.get('me')).status, (await key.get('me')).status]).toEqual([401, 401]);
    expect((await site.arrive({ sub })).error).toBeUndefined();
  });

  test("the directory's changes write only what differs, and only in its own tenant", async () => {
    const { sub } = await site.arrive();
    const ctx = site.portico.context();
    expect(await deactivateUser(site.portico.context('other'), sub)).toBe(false);
    const twice = async (change) => [await change(), await change()];
    expect(await twice(() => setDirectoryGroups(ctx, sub, ['engineers']))).toEqual([true, false]);
    expect(await userOf(sub)).toMatchObject({ groups: ['engineers', 'staff'], role: 'developer' });
    expect(await twice(() => deactivateUser(ctx, sub))).toEqual([true, false]);
    expect(await twice(() => reactivateUser(ctx, sub))).toEqual([true, false]);
  });

  test('a first sign-in, and no later one, asks for a sync of that person', async () => {
    const published = [];
    const portico = await startPortico({
      wrap(platform) {
        const publish = async (_topic, { job }) => void published.push(job);
        const config = { ...platform.config, directory: platform.config.directory ?? { provider: 'okta' } };
        return { ...platform, config, queue: Object.assign(Object.create(platform.queue), { publish }) };
      },
    });
    onTestFinished(portico.close);
    await signIn(portico.url, 'dev@acme.example');
    await signIn(portico.url, 'dev@acme.example');
    expect(await portico.context().store.getMany(jobs, published)).toMatchObject([
      { type: syncPerson.name, payload: { sub: '00uacme0003', email: 'dev@acme.example' } },
    ]);
  });
});

describe('role mappings', () => {
  test('the highest of the roles applies, matching groups without case', async () => {
    const { sub } = await site.arrive({ groups: ['staff', 'SRE Team'] });
    await admin.put('admin/role-mappings', { group: 'sre team', role: 'developer' });
    await admin.put('admin/role-mappings', { group: ' SRE team ', role: 'platform-engineer' });
    expect((await userOf(sub)).role).toBe('platform-engineer');
    expect((await admin.get('admin/role-mappings')).data).toEqual([
      { group: 'admins', role: 'admin', source: 'config' },
      { group: 'staff', role: 'viewer', source: 'config' },
      { group: 'engineers', role: 'developer', source: 'config' },
      { group: 'SRE team', role: 'platform-engineer', source: 'portal' },
    ]);
    expect((await admin.delete('admin/role-mappings/sre%20team')).status).toBe(204);
    expect((await admin.delete('admin/role-mappings/sre%20team')).status).toBe(404);
    expect((await userOf(sub)).role).toBe('viewer');
    const { data } = await admin.get('admin/audit?resource_type=role_mapping&resource_id=sre%20team');
    expect(data.map(({ action }) => action)).toEqual([
      'role_mapping.deleted',
      'role_mapping.updated',
      'role_mapping.created',
    ]);
  });

  test('those of portico.yaml cannot be lowered or removed here', async () => {
    expect((await admin.put('admin/role-mappings', { group: 'engineers', role: 'viewer' })).status).toBe(409);
    expect((await admin.delete('admin/role-mappings/engineers')).error.message).toContain('portico.yaml');
  });
});

describe('the audit log', () => {
  test('filters by actor and by time in any zone', async () => {
    await site.arrive({ email: 'audited@corp.example' });
    const search = async (query = {}) =>
      (await admin.get(`admin/audit?${new URLSearchParams({ actor: 'Audited@corp.example', ...query })}`))
        .data;
    const entries = await search();
    expect(entries.map(({ action }) => action)).toEqual(['user.signed_in', 'user.created']);
    const [last, first] = entries.map(({ at }) => at);
    const inTokyo = (at: string) =>
      new Date(Date.parse(at) + 9 * 3_600_000).toISOString().replace('Z', '+09:00');
    expect(await search({ from: inTokyo(first), to: inTokyo(last) })).toHaveLength(2);
    expect(await search({ from: first.slice(0, 10), to: last.slice(0, 10) })).toHaveLength(2);
    expect(await search({ to: '2001-01-01' })).toEqual([]);
    expect((await admin.get('admin/audit?from=yesterday')).error.details[0].field).toBe('from');
  });
});

test.each([
  ['GET', 'admin/audit'],
  ['GET', 'admin/users'],
  ['GET', 'admin/users/x'],
  ['PATCH', 'admin/users/x'],
  ['GET', 'admin/roles'],
  ['GET', 'admin/role-mappings'],
  ['PUT', 'admin/role-mappings'],
  ['DELETE', 'admin/role-mappings/x'],
  ['GET', 'admin/organizations'],
  ['POST', 'admin/organizations'],
  ['GET', 'admin/organizations/default'],
  ['PATCH', 'admin/organizations/default'],
  ['DELETE', 'admin/organizations/default'],
  ['GET', 'admin/organizations/default/members'],
  ['POST', 'admin/organizations/default/members'],
  ['PATCH', 'admin/organizations/default/members/x'],
  ['DELETE', 'admin/organizations/default/members/x'],
])('%s %s is for admins only', async (method, path) => {
  expect((await site.portico.anonymous.send(method, path)).status).toBe(401);
  expect((await (await site.portico.clientAs('platform-engineer')).send(method, path)).status).toBe(403);
});
