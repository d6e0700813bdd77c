import { afterAll, expect, it } from 'vitest';
import { startGitHubStandIn } from '../../demo/github/index.ts';
import { installationClient, personalClient } from './github-clients.ts';

const github = await startGitHubStandIn();
const { graphql } = personalClient(github);
afterAll(() => github.close());

const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';
const listing = (org, first = 100) => `query ($cursor: String) { organization(login: "${org}") {
  repositories(first: ${first}, after: $cursor, orderBy: {field: NAME, direction: ASC}) { totalCount ${PAGE_INFO}
    nodes { databaseId name isEmpty defaultBranchRef { name target { oid ... on Commit { tree { oid } } } } } } } }`;

it('lists a thousand repositories in ten queries', async () => {
  for (let n = 0; n < 1000; n++) github.createRepository(`big/repo-${n}`, { 'README.md': `# ${n}` });
  const { nodes } = (await graphql.paginate(listing('big'))).organization.repositories;
  expect(new Set(nodes.map((node) => node.databaseId)).size).toBe(1000);
  expect(nodes[0].defaultBranchRef.target.oid).toBe(github.commits('big/repo-0')[0].sha);
  expect(github.requestCount({ path: '/graphql' })).toBe(10);
  expect([github.quota('graphql').remaining, github.quota('core').remaining]).toEqual([14_990, 15_000]);
  await expect(graphql(listing('big', 101))).rejects.toMatchObject({
    errors: [{ type: 'EXCESSIVE_PAGINATION' }],
  });
});

it('skips nothing when repositories are deleted between two pages', async () => {
  for (const name of 'abcde') github.createRepository(`shrinking/${name}`);
  const page = async (cursor?) =>
    (await graphql(listing('shrinking', 2), { cursor })).organization.repositories;
  const { endCursor } = (await page()).pageInfo;
  const rest = [{ name: 'c', isEmpty: true, defaultBranchRef: null }, { name: 'd' }];
  github.deleteRepository('shrinking/a');
  expect((await page(endCursor)).nodes).toMatchObject(rest);
  github.deleteRepository('shrinking/b');
  expect((await page(endCursor)).nodes).toMatchObject(rest);
});

it('reads text, binary, long and missing files and folders', async () => {
  const files = { 'd/a.md': 'text', 'b.png': Uint8Array.of(137, 0, 1), long: 'x'.repeat(600_000) };
  github.createRepository('acme/files', files, { topics: ['go'], symlinks: { 'd/link': 'a.md' } });
  const { repository } = await personalClient(github, `${github.url}/api/v3`).graphql(`
    fragment file on Blob { text isBinary isTruncated byteSize }
    { repository(owner: "acme", name: "files") {
      repositoryTopics(first: 20) { nodes { topic { name } } }
      text: object(expression: "HEAD:d/a.md") { ...file }
      binary: object(expression: "main:b.png") { ...file }
      long: object(expression: "HEAD:long") { ...file }
      missing: object(expression: "HEAD:nothing") { ...file }
      folder: object(expression: "HEAD:d") { ... on Tree { entries { path mode } } } } }`);
  expect(github.requests().at(-1).path).toBe('/graphql');
  expect(repository.long.text).toHaveLength(512_000);
  expect(repository).toMatchObject({
    repositoryTopics: { nodes: [{ topic: { name: 'go' } }] },
    text: { text: 'text', isTruncated: false },
    binary: { text: null, isBinary: true },
    long: { isTruncated: true, byteSize: 600_000 },
    missing: null,
    folder: {
      entries: [
        { path: 'd/a.md', mode: 0o100644 },
        { path: 'd/link', mode: 0o120000 },
      ],
    },
  });
});

it('answers in part when something is not found', async () => {
  github.createRepository('acme/there');
  const { id } = (await graphql('{ repository(owner: "acme", name: "there") { id } }')).repository;
  const query = `{ gone: repository(owner: "acme", name: "gone") { id } nodes(ids: ["${id}", "R_x"]) { ... on Repository { name } } }`;
  await expect(graphql(query)).rejects.toMatchObject({
    data: { gone: null, nodes: [{ name: 'there' }, null] },
    errors: [
      { type: 'NOT_FOUND', path: ['gone'] },
      { type: 'NOT_FOUND', path: ['nodes', 1] },
    ],
  });
  await expect(graphql('{ viewer { shoeSize } }')).rejects.toThrow('shoeSize');
});

it('reports an exhausted quota with status 200', async () => {
  github.setQuota('graphql', { remaining: 1 });
  expect(await graphql('{ rateLimit { remaining } }')).toEqual({ rateLimit: { remaining: 0 } });
  await expect(graphql('{ viewer { login } }')).rejects.toMatchObject({ errors: [{ type: 'RATE_LIMITED' }] });
  expect(github.requests().at(-1).status).toBe(200);
  github.setQuota('graphql', { resetAt: new Date(0) });
  expect(await graphql('{ viewer { login } }')).toEqual({ viewer: { login: 'portico-bot' } });
});

const identities = `samlIdentityProvider { externalIdentities(first: 100, after: $cursor) {
  ${PAGE_INFO} nodes { samlIdentity { nameId } user { login } } } }`;

it('pages 20,000 SAML identities, and gives verified addresses', async () => {
  const person = (_, n) => ({
    login: `u${n}`,
    samlNameId: `u${n}@acme.example`,
    verifiedEmails: [`v${n}@acme.example`],
  });
  github.setMembers('people', Array.from({ length: 20_000 }, person));
  const { organization } = await graphql.paginate(
    `query ($cursor: String) { organization(login: "people") { ${identities} } }`,
  );
  const { nodes } = organization.samlIdentityProvider.externalIdentities;
  expect(nodes).toHaveLength(20_000);
  expect(nodes.at(-1)).toEqual({
    samlIdentity: { nameId: 'u19999@acme.example' },
    user: { login: 'u19999' },
  });
  const members = await graphql(`
    {
      organization(login: "people") {
        membersWithRole(first: 1) {
          nodes {
            organizationVerifiedDomainEmails(login: "people")
          }
        }
      }
    }
  `);
  expect(members.organization.membersWithRole.nodes).toEqual([
    { organizationVerifiedDomainEmails: ['v0@acme.example'] },
  ]);
});

it("shows an enterprise's identities to the personal token only", async () => {
  github.createOrganization('unit');
  github.setEnterpriseIdentities('corp', [{ nameId: 'unclaimed', login: null }]);
  const query = `query ($cursor: String) { organization(login: "unit") { ${identities} } enterprise(slug: "corp") { ownerInfo { ${identities} } } }`;
  expect(await graphql(query)).toMatchObject({
    organization: { samlIdentityProvider: null },
    enterprise: { ownerInfo: { samlIdentityProvider: { externalIdentities: { nodes: [{ user: null }] } } } },
  });
  const app = await installationClient(github, 'unit');
  await expect(app.graphql(query)).rejects.toMatchObject({ errors: [{ type: 'FORBIDDEN' }] });
});
