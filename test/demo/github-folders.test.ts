import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { startGitHubStandIn } from '../../demo/github/index.ts';
import { base64, personalClient } from './github-clients.ts';

let root, github;
const at = { owner: 'acme', repo: 'shop' };

function write(path, content) {
  mkdirSync(dirname(join(root, 'repos', path)), { recursive: true });
  writeFileSync(join(root, 'repos', path), content);
}

async function restart({ keepData = true } = {}) {
  await github?.close();
  github = await startGitHubStandIn({
    reposDir: join(root, 'repos'),
    dataDir: keepData ? join(root, 'data') : undefined,
  });
  return personalClient(github).rest;
}

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'github-folders-'));
  write('acme/shop/README.md', 'hello\n');
  write('acme/shop/src/main.go', 'package main\n');
});
afterEach(async () => {
  await github?.close();
  rmSync(root, { recursive: true });
});

it('gives the SHAs that git gives, and follows no symlink', async () => {
  write('acme/shop/src.txt', 'sorts before the folder\n');
  write('acme/shop/.git/config', '');
  write('acme/shop/node_modules/x/index.js', '');
  write('plugin/package.json', '{}');
  write('plugin/src/index.ts', '');
  symlinkSync('../../plugin', join(root, 'repos/acme/shop/link'));
  const { git, repos } = await restart();
  expect(github.organizations()).toEqual(['acme']);
  expect(github.listFiles('acme/shop')).toEqual(['README.md', 'link', 'src.txt', 'src/main.go']);
  // From `git write-tree` on the same four files.
  expect((await git.getTree({ ...at, tree_sha: 'HEAD' })).data.sha).toBe(
    '828acc3e940b10a478c36cace2f833519c293156',
  );
  expect((await repos.get(at)).data.language).toBe('Go');
});

it('shows each change on disk as one commit', async () => {
  const { repos } = await restart();
  const commits = async () => (await repos.listCommits(at)).data;
  const before = await commits();
  write('acme/shop/README.md', 'hello\n');
  expect(await commits()).toEqual(before);
  write('acme/shop/README.md', 'changed\n');
  write('acme/shop/new.txt', 'new');
  rmSync(join(root, 'repos/acme/shop/src'), { recursive: true });
  expect(await commits()).toHaveLength(2);
  expect(github.commits('acme/shop')[0].files).toEqual(['README.md', 'new.txt', 'src/main.go']);

  write('acme/later/a.txt', 'a');
  rmSync(join(root, 'repos/acme/shop'), { recursive: true });
  expect((await repos.listForOrg({ org: 'acme' })).data).toMatchObject([{ name: 'later' }]);
});

it('keeps ids and commits across a restart without a data folder', async () => {
  await restart({ keepData: false });
  const before = github.repository('acme/shop');
  await restart({ keepData: false });
  expect(github.repository('acme/shop')).toEqual(before);
});

it('keeps what the API wrote across restarts and out of the folders', async () => {
  const { repos } = await restart();
  await repos.createOrUpdateFileContents({ ...at, path: 'api.txt', message: 'Add', content: base64('api') });
  await repos.createInOrg({ org: 'acme', name: 'made', auto_init: true });
  await repos.update({ ...at, name: 'store' });
  write('acme/shop/README.md', 'edited\n');
  const state = () =>
    github.repositories('acme').map((name) => [github.repository(name), github.commits(name)]);
  const before = state();
  await restart();
  expect(state()).toEqual(before);
  expect(['api.txt', 'README.md'].map((path) => github.readFile('acme/store', path))).toEqual([
    'api',
    'edited\n',
  ]);
  expect(github.readFile('acme/made', 'README.md')).toBe('# made\n');
  expect(readdirSync(join(root, 'repos/acme'))).toEqual(['shop']);
  expect(readdirSync(join(root, 'repos/acme/shop'))).toEqual(['README.md', 'src']);

  github.deleteRepository('acme/store');
  await restart();
  expect(github.repositories('acme')).toEqual(['acme/made']);
  expect(readFileSync(join(root, 'repos/acme/shop/README.md'), 'utf8')).toBe('edited\n');
});

it('takes settings and people from the organization file, and names a mistake in it', async () => {
  const people = 'members: [{login: bo}]\nteams: [{slug: web, members: [bo]}]\n';
  write(
    'acme/.github-org.yaml',
    `${people}repositories: {shop: {defaultBranch: trunk, topics: [go], teams: {web: push}}}`,
  );
  const { repos } = await restart();
  expect((await repos.get(at)).data).toMatchObject({ default_branch: 'trunk', topics: ['go'] });
  expect((await repos.getCollaboratorPermissionLevel({ ...at, username: 'bo' })).data.permission).toBe(
    'write',
  );
  write('acme/.github-org.yaml', 'repositories: {shop: {topic: go}}');
  await expect(restart()).rejects.toThrow(/github-org\.yaml is not valid.*topic/s);
});

it('says so when the folder of repositories does not exist', async () => {
  await expect(startGitHubStandIn({ reposDir: join(root, 'typo') })).rejects.toThrow('typo is not a folder');
});
