import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { startGitHubStandIn } from '../../demo/github/index.ts';
import { appClient, base64, installationClient, personalClient } from './github-clients.ts';

const description = JSON.parse(
  readFileSync(
    createRequire(import.meta.url).resolve('@octokit/openapi/generated/api.github.com.json'),
    'utf8',
  ),
  (key, value) => {
    if (key === 'examples' || key === 'example' || key === 'discriminator') return undefined;
    // OpenAPI 3.0 says `nullable` in places where JSON Schema has to say "or null".
    if (typeof value?.nullable !== 'boolean') return value;
    const { nullable, ...schema } = value;
    return nullable ? { anyOf: [{ type: 'null' }, schema] } : schema;
  },
);
// The description wants an installation's account to be both a user and an enterprise; its own examples are users.
description.components.schemas.installation.properties.account = { $ref: '#/components/schemas/simple-user' };
const ajv = addFormats(
  new Ajv({
    strict: false,
    allErrors: true,
    logger: false,
    validateSchema: false,
    inlineRefs: false,
    code: { optimize: false },
  }),
);
ajv.addSchema({ components: { schemas: description.components.schemas } }, 'github');

const departures = [];
let answersChecked = 0;

/** Holds each of a client's successful answers to GitHub's description of that operation. */
function checked(octokit) {
  octokit.hook.after('request', (response, { method, url }) => {
    if (url.startsWith('http')) return;
    const described = description.paths[url]?.[method.toLowerCase()]?.responses[response.status];
    if (!described) return void departures.push(`${method} ${url} has no ${response.status} answer`);
    const schema = described.content?.['application/json']?.schema;
    if (!schema || !response.headers['content-type']?.includes('json')) return;
    answersChecked += 1;
    const validate = ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"github#/')));
    if (!validate(response.data)) departures.push(`${method} ${url}: ${ajv.errorsText(validate.errors)}`);
  });
  return octokit;
}

const github = await startGitHubStandIn();
const octokit = checked(personalClient(github));
const { repos, git, pulls } = octokit.rest;
github.setMembers('acme', [{ login: 'ada', name: 'Ada', role: 'admin' }, { login: 'bo' }, { login: 'cy' }]);
github.setTeams('acme', [{ slug: 'payments', members: ['bo'] }]);

afterEach(() => expect(departures.splice(0)).toEqual([]));
afterAll(() => github.close());

function repository(repo, files = { 'README.md': 'hello\n' }, options = {}) {
  github.createRepository(`acme/${repo}`, files, options);
  return { owner: 'acme', repo };
}
const refused = (request, status, message = '') =>
  expect(request).rejects.toMatchObject({ status, message: expect.stringContaining(message) });

describe('reading', () => {
  it('pages an organization, also under the Enterprise Server prefix', async () => {
    for (let n = 0; n < 205; n++) github.createRepository(`big/repo-${n}`, { 'main.go': 'package main' });
    github.clearRequests();
    const listed = await octokit.paginate(repos.listForOrg, { org: 'big', per_page: 500 });
    expect(new Set(listed.map(({ id }) => id)).size).toBe(205);
    expect(github.requestCount()).toBe(3);
    expect((await repos.listForOrg({ org: 'big', sort: 'full_name' })).data[0]).toMatchObject({
      name: 'repo-0',
      language: 'Go',
    });
    expect(answersChecked).toBeGreaterThan(0);
    const enterprise = personalClient(github, `${github.url}/api/v3`);
    expect(await enterprise.paginate('GET /orgs/big/repos', { per_page: 100 })).toHaveLength(205);
  });

  it('serves files, folders, symlinks, submodules and large files', async () => {
    const at = repository(
      'contents',
      { 'README.md': 'hello\n', 'docs/50% ü #1.md': 'odd', 'big.txt': 'x'.repeat(1_100_000) },
      { symlinks: { outside: '../secret', inside: 'README.md' }, submodules: ['vendor/lib'] },
    );
    const get = async (path, more = {}) => (await repos.getContent({ ...at, path, ...more })).data;
    expect(await get('README.md')).toMatchObject({
      sha: 'ce013625030ba8dba906f756967f9e9ca394464a',
      content: 'aGVsbG8K\n',
    });
    expect(await get('docs/50% ü #1.md', { mediaType: { format: 'raw' } })).toBe('odd');
    expect(await get('')).toHaveLength(6);
    expect(await get('outside')).toMatchObject({ type: 'symlink', target: '../secret' });
    expect(await get('inside')).toMatchObject({ type: 'file', path: 'README.md' });
    expect(await get('vendor/lib')).toMatchObject({ type: 'submodule' });
    expect(await get('big.txt')).toMatchObject({ encoding: 'none', content: '' });
    expect((await repos.getReadme(at)).data.path).toBe('README.md');
    await refused(get('missing'), 404);
    await refused(get('README.md', { ref: 'nowhere' }), 404, 'No commit found');
  });

  it('lists trees, and truncates one on request', async () => {
    const at = repository('trees', { 'a/b/c.txt': 'c', 'a.txt': 'a' }, { defaultBranch: 'release/1' });
    const list = async () => (await git.getTree({ ...at, tree_sha: 'release/1', recursive: '1' })).data;
    const { tree } = await list();
    expect(tree.map(({ path }) => path)).toEqual(['a.txt', 'a', 'a/b', 'a/b/c.txt']);
    expect((await git.getBlob({ ...at, file_sha: tree[0].sha })).data.content.trim()).toBe(base64('a'));
    github.truncateTree('acme/trees', 2);
    expect(await list()).toMatchObject({ truncated: true, tree: { length: 2 } });
  });

  it('describes history', async () => {
    const at = repository('history', { 'old.txt': 'moved', 'a.txt': 'one\n' });
    const [first] = github.commits('acme/history');
    const { sha } = github.commit('acme/history', { 'old.txt': null, 'new.txt': 'moved', 'a.txt': 'two\n' });
    const { data } = await repos.compareCommitsWithBasehead({ ...at, basehead: `${first.sha}...main` });
    expect(data).toMatchObject({ status: 'ahead', ahead_by: 1 });
    expect(data.files).toMatchObject([
      { filename: 'a.txt', status: 'modified', patch: '@@ -1,1 +1,1 @@\n-one\n+two' },
      { filename: 'new.txt', status: 'renamed', previous_filename: 'old.txt' },
    ]);
    expect((await repos.listCommits({ ...at, path: 'new.txt' })).data).toMatchObject([{ sha }]);
    expect((await repos.getCommit({ ...at, ref: 'main' })).data.parents).toMatchObject([{ sha: first.sha }]);
    expect((await repos.listBranches(at)).data).toMatchObject([{ name: 'main', commit: { sha } }]);
  });

  it('redirects a former name until it is used again', async () => {
    const at = repository('before');
    const { id } = (await repos.get(at)).data;
    await repos.update({ ...at, name: 'after' });
    expect((await repos.get(at)).data).toMatchObject({ id, name: 'after' });
    await repos.replaceAllTopics({ ...at, names: ['moved'] });
    github.transfer('acme/after', 'other');
    const byId = await personalClient(github).request(`GET /repositories/${id}`);
    expect(byId.data).toMatchObject({ full_name: 'other/after', topics: ['moved'] });
    repository('before');
    expect((await repos.get(at)).data.id).not.toBe(id);
  });

  it('describes people and organizations', async () => {
    const { users, orgs, teams, rateLimit } = octokit.rest;
    expect((await users.getAuthenticated()).data.login).toBe('portico-bot');
    expect((await users.getByUsername({ username: 'ADA' })).data).toMatchObject({
      login: 'ada',
      name: 'Ada',
    });
    expect((await orgs.get({ org: 'acme' })).data.login).toBe('acme');
    expect((await orgs.listMembers({ org: 'acme' })).data).toHaveLength(3);
    expect((await teams.list({ org: 'acme' })).data).toMatchObject([{ slug: 'payments' }]);
    expect((await rateLimit.get()).data.resources.graphql.remaining).toBe(15_000);
    await refused(users.getByUsername({ username: 'nobody' }), 404);
  });
});

describe('writing', () => {
  it('creates, configures and deletes a repository', async () => {
    const at = { owner: 'acme', repo: 'fresh' };
    const request = { org: 'acme', name: 'fresh', private: true, auto_init: true, license_template: 'mit' };
    await repos.createInOrg({ ...request, custom_properties: { tier: 'gold' } });
    await refused(repos.createInOrg({ ...request, name: 'FRESH' }), 422, 'already exists');
    await repos.update({ ...at, description: 'New' });
    await octokit.request('PATCH /repos/{owner}/{repo}/properties/values', {
      ...at,
      properties: [{ property_name: 'pci', value: 'no' }],
    });
    expect((await octokit.request('GET /repos/{owner}/{repo}/properties/values', at)).data).toHaveLength(2);
    await refused(repos.replaceAllTopics({ ...at, names: ['Not Valid'] }), 422);
    expect(github.repository('acme/fresh')).toMatchObject({
      description: 'New',
      visibility: 'private',
      license: 'mit',
    });
    expect(github.listFiles('acme/fresh')).toEqual(['LICENSE', 'README.md']);
    await repos.delete(at);
    await refused(repos.get(at), 404);
  });

  it('gives a person the highest of their permissions', async () => {
    const at = repository('access');
    const permissions = () =>
      Promise.all(
        ['ada', 'bo', 'cy'].map(
          async (username) =>
            (await repos.getCollaboratorPermissionLevel({ ...at, username })).data.permission,
        ),
      );
    expect(await permissions()).toEqual(['admin', 'read', 'read']);
    const grant = (team_slug) =>
      octokit.rest.teams.addOrUpdateRepoPermissionsInOrg({
        ...at,
        org: 'acme',
        team_slug,
        permission: 'maintain',
      });
    await grant('payments');
    await repos.addCollaborator({ ...at, username: 'cy', permission: 'admin' });
    expect(await permissions()).toEqual(['admin', 'write', 'admin']);
    expect((await repos.listTeams(at)).data).toMatchObject([{ slug: 'payments', permission: 'maintain' }]);
    await refused(grant('unknown'), 404);
  });

  it('starts an empty repository through contents only, and replaces a file only by its SHA', async () => {
    const at = repository('empty', {});
    await refused(git.getRef({ ...at, ref: 'heads/main' }), 409, 'empty');
    await refused(git.createBlob({ ...at, content: 'x' }), 409);
    const put = (text, sha?) =>
      repos.createOrUpdateFileContents({
        ...at,
        path: 'a/b.txt',
        message: 'Write',
        content: base64(text),
        sha,
      });
    const { sha } = (await put('one')).data.content;
    await refused(put('two'), 422, 'sha');
    const second = await put('two', sha);
    await refused(put('three', sha), 409);
    expect(github.readFile('acme/empty', 'a/b.txt')).toBe('two');
    await repos.deleteFile({ ...at, path: 'a/b.txt', message: 'Remove', sha: second.data.content.sha });
    expect(github.listFiles('acme/empty')).toEqual([]);
  });

  it('commits through the git data API and refuses to lose a commit', async () => {
    const at = repository('data', { 'keep.txt': 'k', 'dir/drop.txt': 'd' });
    const head = (await git.getRef({ ...at, ref: 'heads/main' })).data.object.sha;
    const base_tree = (await git.getCommit({ ...at, commit_sha: head })).data.tree.sha;
    const blob = (await git.createBlob({ ...at, content: base64('b'), encoding: 'base64' })).data.sha;
    const file = (path, rest) => ({ path, mode: '100644', type: 'blob', ...rest });
    const entries = [
      file('new/a.txt', { content: 'a' }),
      file('b.txt', { sha: blob }),
      file('dir/drop.txt', { sha: null }),
    ];
    const tree = (await git.createTree({ ...at, base_tree, tree: entries })).data;
    expect(tree.tree.map(({ path }) => path)).toEqual(['b.txt', 'keep.txt', 'new']);
    expect((await git.createTree({ ...at, tree: [entries[1]] })).data.tree).toHaveLength(1);
    await refused(
      git.createTree({ ...at, base_tree, tree: [file('../x', { content: '' })] }),
      422,
      'malformed',
    );
    await refused(git.createTree({ ...at, base_tree, tree: [file('absent', { sha: null })] }), 422);

    const { sha } = (await git.createCommit({ ...at, message: 'Change', tree: tree.sha, parents: [head] }))
      .data;
    await git.createRef({ ...at, ref: 'refs/heads/topic/x', sha: head });
    await refused(git.createRef({ ...at, ref: 'refs/heads/topic/x', sha }), 422, 'already exists');
    await git.updateRef({ ...at, ref: 'heads/topic/x', sha });
    expect(github.readFile('acme/data', 'new/a.txt', 'topic/x')).toBe('a');
    github.beforeNext({ method: 'PATCH' }, () => github.commit('acme/data', { 'race.txt': 'r' }));
    await refused(git.updateRef({ ...at, ref: 'heads/main', sha }), 422, 'fast forward');
    expect(github.readFile('acme/data', 'race.txt')).toBe('r');
  });

  it('refuses writes to an archived repository', async () => {
    const at = repository('archived', undefined, { archived: true });
    await refused(
      repos.createOrUpdateFileContents({ ...at, path: 'x', message: 'x', content: '' }),
      403,
      'archived',
    );
    await refused(repos.update({ ...at, description: 'x' }), 403);
    expect((await repos.update({ ...at, archived: false })).data.archived).toBe(false);
  });

  it('changes a protected branch through a pull request only', async () => {
    const at = repository('guarded');
    github.protectBranch('acme/guarded');
    const { sha } = github.commit('acme/guarded', { 'fix.txt': 'fixed' }, { branch: 'fix/it' });
    expect((await repos.getBranch({ ...at, branch: 'main' })).data.protected).toBe(true);
    await refused(git.updateRef({ ...at, ref: 'heads/main', sha }), 422, 'Protected branch');
    await refused(
      repos.createOrUpdateFileContents({ ...at, path: 'x', message: 'x', content: '' }),
      409,
      'Protected',
    );

    const request = { ...at, title: 'Fix', head: 'fix/it', base: 'main' };
    const pull = { ...at, pull_number: (await pulls.create(request)).data.number };
    await refused(pulls.create(request), 422, 'already exists');
    await refused(pulls.create({ ...request, head: 'main' }), 422, 'No commits between');
    await pulls.update({ ...pull, body: 'Why' });
    expect((await pulls.list({ ...at, head: 'acme:fix/it' })).data).toMatchObject([{ body: 'Why' }]);
    expect((await pulls.list({ ...at, head: 'acme:other' })).data).toEqual([]);
    github.commit('acme/guarded', { 'meanwhile.txt': 'm' });
    await pulls.merge(pull);
    expect((await pulls.get(pull)).data).toMatchObject({ state: 'closed', merged: true });
    expect((await pulls.listFiles(pull)).data).toMatchObject([{ filename: 'fix.txt', status: 'added' }]);
    expect(github.listFiles('acme/guarded')).toEqual(['README.md', 'fix.txt', 'meanwhile.txt']);
  });

  it('does not merge a conflict', async () => {
    const at = repository('conflict');
    const { number } = github.openPullRequest('acme/conflict', {
      head: 'theirs',
      files: { 'README.md': 'theirs' },
    });
    github.commit('acme/conflict', { 'README.md': 'ours' });
    await refused(pulls.merge({ ...at, pull_number: number }), 405);
  });
});

describe('as an App', () => {
  it('trades a signed token for one that sees one organization', async () => {
    github.createRepository('mine/one', { a: 'a' });
    const app = checked(appClient(github).octokit).rest.apps;
    expect((await app.getAuthenticated()).data.id).toBe(github.app.id);
    const { id } = (await app.getOrgInstallation({ org: 'mine' })).data;
    expect((await app.listInstallations()).data.map((each) => each.id)).toContain(id);
    const { token } = (
      await app.createInstallationAccessToken({ installation_id: id, permissions: { contents: 'read' } })
    ).data;
    const { rest } = checked(personalClient(github, github.url, token));
    expect((await rest.apps.listReposAccessibleToInstallation()).data.repositories).toMatchObject([
      { name: 'one' },
    ]);
    await refused(rest.repos.get(repository('not-mine')), 404);
    await refused(rest.git.createBlob({ owner: 'mine', repo: 'one', content: 'x' }), 403, 'not accessible');
    await refused(rest.users.getAuthenticated(), 403);
  });

  it('refuses another key, an unknown token and a personal token', async () => {
    const otherKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
      type: 'pkcs8',
      format: 'pem',
    });
    await refused(appClient(github, otherKey.toString()).octokit.request('GET /app'), 401);
    await refused(
      personalClient(github, github.url, 'ghp_wrong').request('GET /user'),
      401,
      'Bad credentials',
    );
    await refused(octokit.request('GET /app'), 401);
  });

  it('writes check runs, fifty annotations at a time', async () => {
    const at = repository('checks');
    const { checks } = checked(await installationClient(github, 'acme')).rest;
    const annotation = {
      path: 'README.md',
      start_line: 1,
      end_line: 1,
      annotation_level: 'failure',
      message: 'No',
    };
    const output = (count) => ({
      title: 'Manifests',
      summary: 'Checked',
      annotations: Array(count).fill(annotation),
    });
    const run = { ...at, name: 'Portico', head_sha: github.commits('acme/checks')[0].sha };
    await refused(octokit.rest.checks.create(run), 403, 'GitHub App');
    await refused(checks.create({ ...run, output: output(51) }), 422, 'annotations');
    const check_run_id = (await checks.create({ ...run, output: output(50) })).data.id;
    await checks.update({ ...at, check_run_id, conclusion: 'failure', output: output(3) });
    expect((await checks.listForRef({ ...at, ref: 'main' })).data.check_runs).toMatchObject([
      { status: 'completed' },
    ]);
    expect((await checks.listAnnotations({ ...at, check_run_id, per_page: 100 })).data).toHaveLength(53);
    expect(github.checkRuns('acme/checks')).toMatchObject([{ conclusion: 'failure', title: 'Manifests' }]);
  });
});
