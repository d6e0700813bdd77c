import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startOktaStandIn } from '../../demo/okta/index.ts';
import { users } from '../../shared/access/records.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { moldText } from '../forge/support.ts';
import { withPeopleHelpers } from '../people/support.ts';
import { startWithProvider, type Scripted } from './scripted-provider.ts';

const SILENT = { email_verified: undefined };
const NO_EMAIL = { ...SILENT, email: undefined };
const isTrusted = async ({ portico }: Scripted, { sub }) =>
  (await portico.admin.get(`admin/users/${sub}`)).data.email_trusted;

describe('with a directory', () => {
  let site: Scripted, okta, people;
  beforeAll(async () => {
    okta = await startOktaStandIn();
    site = await startWithProvider({ trusted_email_domains: ['Managed.example'] }, okta.settings);
    Object.assign(site.portico.secrets, okta.secrets);
    people = withPeopleHelpers({ ...site.portico, okta });
    await people.upload('devices', 'email,serial\ndev@acme.example,D1');
  });
  afterAll(() => Promise.all([site.close(), okta.close()]));

  const email = 'dev@acme.example';
  test.each([
    ['email_verified', true, { email }],
    ['email_verified as text', true, { email, email_verified: 'true' }],
    ['xms_edov', true, { email, ...SILENT, xms_edov: true }],
    ['xms_edov as a digit', true, { email, ...SILENT, xms_edov: '1' }],
    ['a verdict in userinfo', true, { email, ...SILENT }, { email, email_verified: true }],
    ['both in userinfo', true, NO_EMAIL, { email, email_verified: true }],
    ['no verdict', false, { email, ...SILENT }],
    ['email_verified false', false, { email, email_verified: false }],
    ['email_verified false as text', false, { email, email_verified: 'false' }],
    ['xms_edov false', false, { email, ...SILENT, xms_edov: false }],
    ['verdicts that disagree', false, { email, xms_edov: false }],
    ['a bare preferred_username', false, { ...NO_EMAIL, preferred_username: email }],
    ['a bare upn', false, { ...NO_EMAIL, upn: email }],
    ['a username beside a verdict', false, { email: undefined, preferred_username: email }],
    [
      "another address's verdict",
      false,
      { email, ...SILENT },
      { email: 'a@b.example', email_verified: true },
    ],
    ['a verdict that came with no address', false, { email: undefined }, { email }],
  ])('%s: trusted is %s, for groups and for laptops', async (_case, trusted, claims, userinfo = {}) => {
    const person = await site.arrive(claims, { userinfo });
    for (const sync of [people.settle, people.sync]) {
      await sync();
      const me = (await person.client.get('me')).data;
      expect([me.email, me.groups.includes('payments')]).toEqual([email, trusted]);
    }
    expect((await person.client.get('profile')).data.devices).toHaveLength(trusted ? 1 : 0);
    expect(await isTrusted(site, person)).toBe(trusted);
  });

  test('a sign-in that brings no groups gets none by a username', async () => {
    const claims = { ...NO_EMAIL, groups: undefined, preferred_username: 'admin@acme.example' };
    expect((await site.arrive(claims)).error).toBe('GROUPS_CLAIM_MISSING');
  });

  test.each([
    [true, { email: 'pat@managed.example', ...SILENT }],
    [false, { email: 'pat@managed.example', email_verified: false }],
    [false, { email: 'pat@unmanaged.example', ...SILENT }],
    [false, { email: 'pat@sub.managed.example', ...SILENT }],
    [false, { email: 'pat@other.example@managed.example', ...SILENT }],
    [false, { ...NO_EMAIL, preferred_username: 'pat@managed.example' }],
  ])('a listed domain gives trusted %s for %j', async (trusted, claims) => {
    expect(await isTrusted(site, await site.arrive(claims))).toBe(trusted);
  });

  test('an outage of userinfo keeps its verdict, for the same address only', async () => {
    onTestFinished(() => site.provider.down.clear());
    const userinfo = { email: 'kept@corp.example', email_verified: true };
    const person = await site.arrive({ ...userinfo, ...SILENT }, { userinfo });
    site.provider.down.add('/userinfo');
    for (const address of ['kept@corp.example', 'other@corp.example']) {
      person.token.email = address;
      site.portico.clock.advance(16 * MINUTE);
      expect((await person.client.get('me')).data.email).toBe(address);
      expect(await isTrusted(site, person)).toBe(address === userinfo.email);
    }
  });

  test('a member is added by a trusted address only', async () => {
    const add = () =>
      site.portico.admin.post('admin/organizations/default/members', {
        user: 'new@corp.example',
        role: 'admin',
      });
    await site.arrive({ email: 'new@corp.example', email_verified: false });
    expect((await add()).error.message).toContain('has not verified');
    const { sub } = await site.arrive({ email: 'new@corp.example' });
    expect((await add()).data.id).toBe(sub);
  });

  test('someone who leaves the directory is shut out, even by an address that is not trusted', async () => {
    const { client } = await site.arrive({ email: 'lead@acme.example', ...SILENT });
    await people.sync();
    people.inOkta('lead').status = 'DEPROVISIONED';
    await people.sync();
    expect((await client.get('me')).status).toBe(401);
  });
});

async function startSite(auth) {
  const site = await startWithProvider(auth);
  onTestFinished(site.close);
  return site;
}

test.each(['email', 'preferred_username'])(
  'as a group, %s counts only when trusted',
  async (groups_claim) => {
    const { arrive } = await startSite({ groups_claim, admin_groups: ['boss@corp.example'] });
    const boss = { email: 'Boss@corp.example', preferred_username: 'boss@corp.example' };
    expect((await (await arrive(boss)).client.get('me')).data.role).toBe('admin');
    for (const email_verified of [false, undefined])
      expect((await arrive({ ...boss, email_verified })).error).toBe('EMAIL_NOT_VERIFIED');
    expect((await arrive({ ...boss, email: 'own@corp.example' })).error).toBe('NO_ROLES');
  },
);

test("email_claim is trusted by its domain, and never by another address's verdict", async () => {
  const site = await startSite({ email_claim: 'upn', trusted_email_domains: ['managed.example'] });
  expect(await isTrusted(site, await site.arrive({ upn: 'pat@managed.example' }))).toBe(true);
  expect(await isTrusted(site, await site.arrive({ upn: 'pat@corp.example' }))).toBe(false);
});

test('require_verified_email goes by the same rule', async () => {
  const { arrive } = await startSite({ require_verified_email: true });
  expect((await arrive({ ...SILENT, xms_edov: true })).error).toBeUndefined();
  expect((await arrive({ email: undefined, upn: 'pat@corp.example' })).error).toBe('EMAIL_NOT_VERIFIED');
});

test('the audit log shows when an address comes to be trusted', async () => {
  const { portico, arrive } = await startSite({});
  const { sub } = await arrive({ email_verified: false });
  await arrive({ sub });
  const { data } = await portico.admin.get(`admin/audit?action=user.updated&resource_id=${sub}`);
  expect(data.map(({ before, after }) => [before.email_trusted, after.email_trusted])).toEqual([
    [false, undefined],
  ]);
});

test('a listed domain does not cover what an earlier release stored, which may be a username', async () => {
  const site = await startSite({ trusted_email_domains: ['managed.example'] });
  const email = 'pat@managed.example';
  const { sub } = await site.arrive({ ...NO_EMAIL, preferred_username: email });
  await site.portico.context().store.transaction(async (tx) => {
    const { email_from_claim, ...user } = await tx.get(users, sub);
    tx.put(users, sub, { ...user, email_verified: null });
  });
  expect(await isTrusted(site, { sub })).toBe(false);
  expect(await isTrusted(site, await site.arrive({ sub, email, ...SILENT }))).toBe(true);
});

test('a mold gets a trusted address only, and its approvers see when there is none', async () => {
  const configure = (settings, { github }) => {
    github.createOrganization('acme');
    settings.github.organizations = ['acme'];
  };
  const { portico, arrive, close } = await startWithProvider(
    { default_role: 'developer' },
    {},
    { configure },
  );
  onTestFinished(close);
  const toMold = (name: string, message: string, rest = {}) => ({
    [`.shoehorn/molds/${name}.yaml`]: moldText(name, {
      inputs: { type: 'object', properties: { contact: { type: 'string', default: '{{user.email}}' } } },
      steps: [{ id: 'say', adapter: 'log', config: { message }, ...rest }],
    }),
  });
  portico.github.createRepository('acme/molds', {
    ...toMold('needs', 'For {{user.email}}'),
    ...toMold('later', 'For {{context.userEmail}}', { if: '${{ user.id }}' }),
    ...toMold('spares', 'By {{context.createdBy}} for {{inputs.contact}}'),
  });
  await portico.fire('crawl');
  const email = 'lead@acme.example';
  const claims = { email, groups: [] };
  const [real, other] = [await arrive(claims), await arrive({ ...claims, email_verified: false })];
  async function run({ client }, mold_slug: string) {
    const { data, error } = await client.post('forge/runs', { mold_slug });
    await portico.settle();
    return error ?? (await client.get(`forge/runs/${data.id}`)).data;
  }

  expect(JSON.stringify((await run(real, 'needs')).steps)).toContain(`For ${email}`);
  expect((await run(other, 'needs')).message).toContain('has not verified');
  expect(JSON.stringify((await run(other, 'later')).error)).toContain('has not verified');
  const { status, requested_by, inputs, steps } = await run(other, 'spares');
  expect([status, requested_by]).toMatchObject(['succeeded', { email, email_trusted: false }]);
  expect(JSON.stringify([inputs, steps])).not.toContain(email);
});
