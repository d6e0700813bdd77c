import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connectGitHub } from '../../shared/platform/github/client.ts';
import { createCommit } from '../../shared/platform/github/write-branch.ts';
import { commitFiles } from '../../shared/platform/github/write-commit.ts';
import { fetchFolderFiles } from '../../shared/platform/github/write-source.ts';
import { startPortico } from '../support/portico.ts';

let portico, client;
beforeAll(async () => {
  portico = await startPortico();
  portico.github.createRepository(
    'acme/shop',
    { keep: 'keep', drop: 'drop' },
    { symlinks: { link: 'keep' } },
  );
  client = await connectGitHub(portico.context(), 'acme');
});
afterAll(() => portico?.close());

const shop = { owner: 'acme', repo: 'shop' };

test('one commit adds and deletes files on a new branch, and a repeat changes nothing', async () => {
  const changes = [
    { path: 'bin/start', content: '#!/bin/sh', executable: true },
    { path: 'drop', content: null },
    { path: 'never-there', content: null },
  ];
  const commit = () =>
    commitFiles(client, { ...shop, branch: 'next', from: 'main', message: 'Change', changes });
  const { sha, changed } = await commit();
  expect([changed, await commit()]).toEqual([true, { sha, changed: false }]);
  expect(await fetchFolderFiles(client, shop, sha, '.')).toMatchObject([
    { path: 'bin/start', executable: true },
    { path: 'keep', executable: false },
  ]);
  expect(portico.github.readFile('acme/shop', 'drop')).toBe('drop');
});

test('a branch that does not exist is named, and nothing is written elsewhere', async () => {
  const changes = [{ path: 'new', content: 'new' }];
  await expect(
    commitFiles(client, { ...shop, branch: 'absent', message: 'Change', changes }),
  ).rejects.toThrow('has no branch absent');
  expect(portico.github.commits('acme/shop')).toHaveLength(1);
});

describe('the first files of an empty repository', () => {
  const changes = ['.github/workflows/a.yml', '.github/workflows/b.yml'].map((path) => ({
    path,
    content: 'on: push',
  }));
  const paths = changes.map(({ path }) => path);
  const commitTo = (repo: string) =>
    commitFiles(client, { owner: 'acme', repo, branch: 'main', message: 'Start', changes });

  test('need no force push, and no workflow arrives before the rest', async () => {
    portico.github.createRepository('acme/fresh');
    await commitTo('fresh');
    expect(portico.github.listFiles('acme/fresh')).toEqual(paths);
    expect(portico.github.commits('acme/fresh').map(({ files }) => files)).toEqual([
      [...paths, '.portico-seed'],
      ['.portico-seed'],
    ]);
  });

  test('leave no seed behind after an interruption', async () => {
    portico.github.createRepository('acme/halted');
    portico.github.failNext({ method: 'POST', path: '/git/trees' });
    await expect(commitTo('halted')).rejects.toThrow('500');
    await commitTo('halted');
    expect(portico.github.listFiles('acme/halted')).toEqual(paths);
  });
});

test.each([
  ['whole', null],
  ['cut', 1],
])('a rewritten file stays executable, when GitHub’s listing is %s', async (repo, entries) => {
  portico.github.createRepository(`acme/${repo}`, { 'README.md': '# Tools' });
  const name = { owner: 'acme', repo };
  const write = (content: string, executable?: boolean) =>
    commitFiles(client, {
      ...name,
      branch: 'main',
      message: 'Change',
      changes: [
        { path: 'bin/build', content, executable },
        { path: 'bin/notes', content },
      ],
    });
  await write('one', true);
  portico.github.truncateTree(`acme/${repo}`, entries);
  const { sha } = await write('two', false);
  const changes = [{ path: 'bin/build', content: 'three' }];
  const author = { name: 'Ada', email: 'ada@acme.example' };
  const synced = await createCommit(client, name, { parent: sha, message: 'Sync', author, changes });
  portico.github.truncateTree(`acme/${repo}`, null);
  for (const commit of [sha, synced]) {
    const files = await fetchFolderFiles(client, name, commit, 'bin');
    expect(files.map(({ executable }) => executable)).toEqual([true, false]);
  }
});
