import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { startGitHubStandIn } from '../../demo/github/index.ts';
import { MANIFEST_FORMATS } from '../../schemas/vocabulary.ts';
import { parseReference } from '../../shared/core/reference.ts';
import { isManifestPath, readManifest } from '../../shared/formats/read.ts';

const examples = join(import.meta.dirname, '../../examples');
const readYaml = (path) => parse(readFileSync(join(examples, path), 'utf8'));
const github = await startGitHubStandIn({ reposDir: examples });
afterAll(() => github.close());

const files = github
  .repositories('acme')
  .flatMap((repo) => github.listFiles(repo).map((path) => ({ repo, path })));
const manifests = await Promise.all(
  files
    .filter(({ path }) => isManifestPath(path))
    .map(async ({ repo, path }) => {
      const readFile = async (other) => {
        const content = github.readFile(repo, other);
        return content === undefined ? undefined : Buffer.from(content);
      };
      return { repo, ...(await readManifest(github.readFile(repo, path), { path, strict: true, readFile })) };
    }),
);
const entities = manifests.flatMap((manifest) => manifest.entities.map(({ draft }) => draft));

it('has exactly one problem, and manifests of every format', () => {
  const problems = manifests.flatMap(({ repo, diagnostics }) =>
    diagnostics.map((found) => ({ repo, ...found })),
  );
  expect(problems).toMatchObject([{ repo: 'acme/legacy-reports', severity: 'error', line: 11 }]);
  expect(new Set(entities.map(({ origin }) => origin?.format ?? 'portico'))).toEqual(
    new Set(MANIFEST_FORMATS),
  );
});

it('names only owners and targets that exist', () => {
  const names = entities.map(({ name }) => name);
  const targets = entities.flatMap(({ owner_ref, relations = [] }) => [
    owner_ref,
    ...relations.map(({ target }) => target),
  ]);
  expect(new Set(names).size).toBe(names.length);
  expect(targets.filter((target) => !names.includes(parseReference(target).name))).toEqual([]);
});

it('has no broken relative link in its Markdown', () => {
  const links = files
    .filter(({ repo, path }) => path.endsWith('.md') && !repo.startsWith('acme/platform-'))
    .flatMap(({ repo, path }) =>
      [...github.readFile(repo, path).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) => [
        repo,
        posix.join(path, '..', target),
      ]),
    );
  expect(links.length).toBeGreaterThan(20);
  expect(links.filter(([repo, path]) => github.readFile(repo, path) === undefined)).toEqual([]);
});

it('has the same teams in the directory, the catalog and GitHub', () => {
  const { people } = readYaml('directory.yaml');
  const { teams } = readYaml('acme/.github-org.yaml');
  expect(teams).toHaveLength(6);
  for (const { slug, members } of teams) {
    const inTeam = people.filter(({ groups }) => groups.includes(slug));
    expect(members).toEqual(inTeam.map((person) => person.github));
    expect(entities.find(({ name }) => name === slug).spec.members).toEqual(inTeam.map(({ email }) => email));
  }
});
