import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { loadGitHubUsername } from '../../shared/people/github-username.ts';
import { MINUTE, startPeople } from './support.ts';

const MEMBERS = [
  { login: 'devi-raman', samlNameId: 'Dev@Acme.example', verifiedEmails: ['devi@acme.example'] },
  { login: 'sob-dublin', verifiedEmails: ['SEAN.OBRIEN@acme.example'] },
  { login: 'jmllr', samlNameId: 'E1234' },
  { login: 'contractor', name: '=HYPERLINK("x")', samlNameId: '+ext@partner.example' },
  { login: 'mystery', name: 'Who Knows' },
];

describe('with a directory', () => {
  let site;
  beforeAll(async () => {
    site = await startPeople();
    site.github.setMembers('acme', MEMBERS);
    site.inOkta('jonas.mueller').login = 'e1234';
    await site.fire('sync');
  });
  afterAll(() => site?.close());
  const usernames = async (q) => (await site.lookup(q)).map((person) => person.github_username);

  test('a row says who, where the link came from and when', async () => {
    const viewer = await site.clientAs('viewer');
    expect((await viewer.get('lookup/github?q=dev@acme.example')).data).toMatchObject([
      {
        name: 'Devi Raman',
        email: 'dev@acme.example',
        github_username: 'devi-raman',
        link_source: 'saml',
        last_pulled_at: (await site.statusOf('saml')).succeeded_at,
      },
    ]);
    expect(await site.lookup('sob-dublin')).toMatchObject([
      { name: "Seán O'Brien", link_source: 'verified_email' },
    ]);
  });

  test.each([
    ['DEV@ACME.EXAMPLE', ['devi-raman']],
    ['devi@acme.example', ['devi-raman']],
    ['Raman, Devi', ['devi-raman']],
    ['D. R. <dev@acme.example>', ['devi-raman']],
    ['sean o’brien', ['sob-dublin']],
    ['muller', ['jmllr']],
    ['@JMLLR', ['jmllr']],
    ['https://github.com/jmllr/', ['jmllr']],
    ['Ben Carter', []],
    ['.*', []],
  ])('%s finds %j', async (q, found) => expect(await usernames(q)).toEqual(found));

  test('it sorts either way, with the unlinked last', async () => {
    const column = async (sort) =>
      (await site.admin.get(`users?sort=${sort}&limit=5`)).data.map((each) => each.github_username);
    expect(await column('github_username')).toEqual([
      'contractor',
      'devi-raman',
      'jmllr',
      'sob-dublin',
      null,
    ]);
    expect(await column('-github_username')).toEqual([
      'sob-dublin',
      'jmllr',
      'devi-raman',
      'contractor',
      null,
    ]);
  });

  test('search finds people, and leads to their page', async () => {
    expect((await site.admin.get('search?q=jmllr')).data).toMatchObject([
      { type: 'person', title: 'Jonas Müller', url: '/people/jonas.mueller%40acme.example' },
    ]);
  });

  test('the export keeps formulas as text, and imports again as it is', async () => {
    const { text, headers } = await site.admin.get('lookup/github/export');
    expect(headers.get('content-type')).toContain('text/csv');
    const rows = parse(text, { columns: true, bom: true });
    expect(rows).toHaveLength(4);
    expect(rows[0]).toMatchObject({ name: `'=HYPERLINK("x")`, email: "'+ext@partner.example" });
    const { changes, errors } = (await site.upload('links', text, 'dry_run=true')).data;
    expect([changes[0].email, changes.length, errors]).toEqual(['+ext@partner.example', 4, []]);
  });

  test('a link made by hand outranks the syncs, survives them and is audited', async () => {
    const link = (email, github_username) =>
      site.admin.put(`admin/directory/links/${email}`, { github_username });
    const unmatched = async () => (await site.admin.get('admin/directory/unmatched')).data;
    expect(await unmatched()).toEqual([{ github_username: 'mystery', name: 'Who Knows' }]);
    await link('DEV@acme.example', '@mystery');
    await site.sync();
    expect(await site.lookup('dev@acme.example')).toMatchObject([
      { github_username: 'mystery', link_source: 'manual' },
    ]);
    expect(await loadGitHubUsername(site.context(), { userId: null, trustedEmail: 'Dev@acme.example' })).toBe(
      'mystery',
    );
    expect((await link('lead@acme.example', 'Mystery')).status).toBe(409);
    expect((await link('lead@acme.example', 'two words')).status).toBe(400);

    await site.admin.delete('admin/directory/links/dev@acme.example');
    expect(await usernames('dev@acme.example')).toEqual(['devi-raman']);
    const { data } = await site.admin.get('admin/audit?resource_type=github_link');
    expect(data.map(({ action }) => action)).toEqual(['github_link.deleted', 'github_link.created']);
  });

  test('a refusal, or SAML that is no longer shown, unlinks nobody', async () => {
    const before = await site.lookup('jmllr');
    site.clock.advance(MINUTE);
    site.github.failNext({ body: 'samlIdentityProvider' }, { status: 403 });
    await site.sync();
    expect((await site.statusOf('saml')).state).toBe('failed');
    expect((await site.statusOf('verified_email')).state).toBe('succeeded');
    site.github.setSamlIdentities('acme', null);
    await site.sync();
    expect((await site.statusOf('saml')).message).toContain('lookup.enterprise');
    expect(await site.lookup('jmllr')).toEqual(before);
  });

  test('nor does a list of only the public members, with no addresses', async () => {
    const before = await usernames('');
    site.github.setMembers('acme', [{ login: 'mystery' }]);
    site.github.setSamlIdentities('acme', null);
    await site.sync();
    expect(await usernames('')).toEqual(before);
  });

  test('whoever leaves the organization or the company leaves the lookup', async () => {
    site.github.setMembers('acme', MEMBERS.slice(0, 2));
    site.github.setSamlIdentities('acme', null);
    site.inOkta('sean.obrien').status = 'DEPROVISIONED';
    await site.sync();
    expect(await usernames('')).toEqual(['devi-raman']);
    expect(
      await loadGitHubUsername(site.context(), { userId: null, trustedEmail: 'sean.obrien@acme.example' }),
    ).toBeUndefined();
  });
});

test("with no directory, an enterprise's identities fill each tenant's own lookup", async () => {
  const site = await startPeople({
    configure(settings, { github }, secrets) {
      delete settings.directory;
      secrets.github_enterprise_token = github.token;
      settings.lookup = { github_sync: false };
      settings.tenants = { beta: { github: settings.github, lookup: { enterprise: { slug: 'beta-inc' } } } };
    },
  });
  onTestFinished(site.close);
  site.github.setMembers('acme', [{ login: 'pat', name: 'Pat Doe' }]);
  site.github.setEnterpriseIdentities('beta-inc', [
    { login: 'pat', nameId: 'opaque-1', emails: ['Pat@beta.example'] },
    { login: null, nameId: 'unclaimed@beta.example' },
  ]);
  await site.fire('sync');
  const beta = await site.clientAs('viewer', { tenant: 'beta' });
  expect((await beta.get('users')).data).toMatchObject([
    { name: 'Pat Doe', email: 'pat@beta.example', github_username: 'pat', link_source: 'enterprise_saml' },
  ]);
  expect((await site.admin.get('users')).data).toEqual([]);
  expect((await site.admin.post('admin/directory/sync')).error.code).toBe('NOT_CONFIGURED');
});

test('an enterprise on OIDC fills the lookup too', async () => {
  const site = await startPeople({
    configure(settings, { github }, secrets) {
      delete settings.directory;
      secrets.github_enterprise_token = github.token;
      settings.lookup = { enterprise: { slug: 'acme-inc' } };
    },
  });
  onTestFinished(site.close);
  site.github.setEnterpriseIdentities(
    'acme-inc',
    [{ login: 'pat_acme', nameId: 'pat@acme.example' }],
    'oidc',
  );
  await site.fire('sync');
  expect((await site.admin.get('users')).data).toMatchObject([
    { email: 'pat@acme.example', github_username: 'pat_acme' },
  ]);
});

test("an organization whose SAML the enterprise's supersedes is not shown as a fault", async () => {
  const site = await startPeople();
  onTestFinished(site.close);
  site.github.setSamlIdentities('acme', [{ login: 'pat', nameId: 'pat@acme.example' }]);
  site.github.setEnterpriseIdentities('acme-inc', []);
  await site.sync();
  expect(await site.statusOf('saml')).toMatchObject({
    state: 'empty',
    message: expect.stringContaining('lookup.enterprise'),
  });
});
