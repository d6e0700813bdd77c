import { expect, onTestFinished, test } from 'vitest';
import { getGroupId, type DirectoryGroup } from '../../demo/okta/state.ts';
import { fetchDirectoryGroups } from '../../shared/people/directory-groups.ts';
import { loadPeopleTables, writeEntries } from '../../shared/people/records.ts';
import { signIn } from '../support/sign-in.ts';
import { MINUTE, startPeople } from './support.ts';

const VIEWER = '00uacme0004';
const [CHAT, CORP] = ['0oachat', '0oacorp'];
const fromChat = (name: string): DirectoryGroup => ({ name, source: CHAT, members: [VIEWER] });
const fromCorp = (name: string): DirectoryGroup => ({
  ...fromChat(name),
  source: CORP,
  groupType: 'Security',
});

async function startSite(groups: DirectoryGroup[], directory = {}) {
  const site = await startPeople({
    configure: (settings) => void Object.assign(settings.directory, directory),
  });
  onTestFinished(site.close);
  site.okta.state.groups.push(...groups);
  const viewer = await signIn(site.url, 'viewer@acme.example');
  await site.settle();
  const readMe = async () => (await viewer.get('me')).data;
  const examine = async (setting: string | null = 'directory.trusted_group_sources') =>
    (await site.admin.post('admin/doctor')).data.checks.find(
      (check) => check.name === 'directory' && check.setting === setting,
    );
  return { ...site, viewer, readMe, examine };
}

test('an imported group gives nothing by its name, by any way that groups arrive', async () => {
  const site = await startSite([
    fromChat('Portico-Admins'),
    fromChat('payments'),
    fromCorp('platform-leads'),
  ]);
  const unchanged = { role: 'viewer', groups: ['everyone', 'lunch-and-learn'] };
  expect(await site.readMe()).toMatchObject(unchanged);
  await site.sync();
  expect(await site.readMe()).toMatchObject(unchanged);
  const person = { sub: VIEWER, email: null, email_verified: null };
  expect((await fetchDirectoryGroups(site.context(), person)).groups).toEqual(unchanged.groups);
  const { data } = await site.admin.get('teams/payments/members');
  expect(data.map(({ email }) => email)).not.toContain('viewer@acme.example');
});

test.each([
  [['active_directory'], 'platform-engineer'],
  [[CORP], 'platform-engineer'],
  [[CHAT], 'admin'],
  [['0oaother'], 'viewer'],
])('with the trusted sources %j its members are %s', async (trusted_group_sources, role) => {
  const site = await startSite([fromChat('portico-admins'), fromCorp('platform-leads')], {
    trusted_group_sources,
  });
  expect((await site.readMe()).role).toBe(role);
  await site.sync();
  expect((await site.readMe()).role).toBe(role);
});

test('a mapping by id means that one group, whatever any group is named', async () => {
  const [meant, admins] = [fromChat('ops'), getGroupId({ name: 'portico-admins' })];
  const site = await startSite([meant, fromCorp('ops'), fromCorp(admins)], { trusted_group_sources: [CORP] });
  await site.admin.put('admin/role-mappings', { group: admins, role: 'admin' });
  await site.admin.put('admin/role-mappings', { group: getGroupId(meant), role: 'developer' });
  expect((await site.admin.get(`admin/users/${VIEWER}`)).data).toMatchObject({
    role: 'developer',
    role_group: getGroupId(meant),
  });
  meant.members = [];
  await site.sync();
  expect((await site.readMe()).role).toBe('viewer');
  const [entry] = (await site.admin.get(`admin/audit?action=user.updated&resource_id=${VIEWER}`)).data;
  expect(entry.before.group_ids).toContain(getGroupId(meant));
  expect(entry.after.group_ids).not.toContain(getGroupId(meant));
  site.inOkta('viewer').groups.push('portico-admins');
  await site.sync();
  expect((await site.admin.get(`admin/users/${VIEWER}`)).data.role).toBe('admin');
});

test('an imported group is still a distribution list, but no team', async () => {
  const news = { ...fromCorp('news'), groupType: 'Distribution', description: 'Weekly' } as const;
  const site = await startSite([news, fromChat('random'), fromChat('incident-response')]);
  await site.sync();
  const { lists, teams } = (await site.viewer.get('profile')).data;
  expect(lists.map(({ name }) => name)).toEqual(['everyone', 'lunch-and-learn', 'news']);
  expect([lists[2], teams]).toEqual([{ name: 'news', description: 'Weekly', member_count: 1 }, []]);
  expect((await site.admin.get('teams/random')).status).toBe(404);
});

test('sources and clashes are reported, by the doctor too, until they are gone', async () => {
  const [impostor, namesake] = [fromChat('portico-admins'), fromChat('data')];
  const site = await startSite([impostor, namesake, fromCorp('auditors'), fromCorp('alone')]);
  await site.admin.put('admin/role-mappings', { group: 'Auditors', role: 'developer' });
  await site.sync();
  const pair = (group: DirectoryGroup) => [
    { id: getGroupId({ name: group.name }), source: null, trusted: true },
    { id: getGroupId(group), source: CHAT, trusted: false },
  ];
  expect((await site.admin.get('admin/directory')).data).toMatchObject({
    import_sources: [
      { id: CHAT, active_directory: false, trusted: false, groups: 2 },
      { id: CORP, active_directory: true, trusted: false, groups: 2 },
    ],
    clashes: [
      { name: 'auditors', role: 'developer', groups: [{ source: CORP, trusted: false }] },
      { name: 'portico-admins', role: 'admin', groups: pair(impostor) },
      { name: 'data', role: null, groups: pair(namesake) },
    ],
    clash_count: 3,
  });
  expect(await site.examine()).toMatchObject({
    status: 'warning',
    message: expect.stringMatching(
      /0oacorp \(active_directory, 2 groups\).*auditors \(developer\), portico-admins/,
    ),
  });
  const writes =
    site.writesTo('imported_groups') + site.writesTo('directory_groups') + site.writesTo('people');
  await site.sync();
  expect(site.writesTo('imported_groups') + site.writesTo('directory_groups') + site.writesTo('people')).toBe(
    writes,
  );

  site.okta.state.groups = site.okta.state.groups.filter(({ source }) => !source);
  await site.sync();
  expect((await site.examine()).status).toBe('ok');
});

test('an empty list of trusted sources tells the doctor that it was a choice', async () => {
  const site = await startSite([fromChat('random')], { trusted_group_sources: [] });
  await site.sync();
  expect((await site.examine()).status).toBe('ok');
});

test('records from before groups had sources open, and the next sync takes away what an import gave', async () => {
  const group = fromChat('portico-admins');
  const site = await startSite([group], { trusted_group_sources: [CHAT] });
  await site.sync();
  const ctx = site.context();
  const tables = await loadPeopleTables(ctx);
  const accounts = tables.all('account').map(({ group_ids, ...account }) => account);
  const groups = tables.all('group').map(({ own_id, ...rest }) => rest);
  await writeEntries(ctx, [...accounts, ...groups], tables.all('imported_group'));
  delete ctx.config.directory.trusted_group_sources;
  site.clock.advance(MINUTE);
  expect((await site.viewer.get('profile')).data.lists).toHaveLength(2);
  expect((await site.examine()).message).toContain('Sync now');
  await site.sync();
  expect((await site.readMe()).role).toBe('viewer');
  expect((await site.examine()).message).toContain('portico-admins (admin)');
});

test('someone who is staged is not a colleague yet, and the doctor names those whom that shuts out', async () => {
  const site = await startSite([]);
  for (const name of ['viewer', 'ben.carter']) site.inOkta(name).status = 'STAGED';
  await site.sync();
  expect((await site.admin.get('users/ben.carter@acme.example')).status).toBe(404);
  expect((await site.viewer.get('me')).status).toBe(401);
  expect((await site.examine(null)).message).toMatch(/there: viewer@acme.example$/);
  for (const name of ['viewer', 'ben.carter']) site.inOkta(name).status = 'PROVISIONED';
  await site.sync();
  expect((await site.admin.get('users/ben.carter@acme.example')).status).toBe(200);
  expect((await site.examine(null)).status).toBe('ok');
});
