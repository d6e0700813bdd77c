import { expect } from 'vitest';
import { parse } from 'yaml';
import { problemReplica } from '../../../shared/catalog/problems.ts';
import { entityRecords } from '../../../shared/catalog/record.ts';
import { repositoryRecords } from '../../../shared/crawl/records.ts';
import { docRecords } from '../../../shared/docs/record.ts';
import { moldRecords } from '../../../shared/forge/mold-store.ts';
import { GITOPS_REPOSITORY } from '../workloads/gitops.ts';
import { DOCS, MANIFESTS, MOLDS } from '../workloads/repositories.ts';
import { all } from './invariants.ts';

const crawled = (github) =>
  github
    .repositories('acme')
    .filter((repo) => repo !== GITOPS_REPOSITORY && !github.repository(repo).archived);

const filesAmong = (github, repo: string, wanted: string[]) =>
  github.listFiles(repo).filter((path) => wanted.includes(path));

function claimsOn(github, repo: string) {
  const paths = filesAmong(github, repo, MANIFESTS);
  if (paths.length === 0) return `${repo} inferred ${repo.split('/')[1]}`;
  return paths.map((path) => {
    const { metadata, spec } = parse(github.readFile(repo, path));
    return `${repo} ${path} ${spec.type}:${metadata.name} ${metadata.description}`;
  });
}

const describeClaim = ({ source: { type, repo, path }, draft: { kind, name, description } }) =>
  type === 'inferred' ? `${repo} inferred ${name}` : `${repo} ${path} ${kind}:${name} ${description}`;

/** What is wanted is worked out from GitHub's files alone, whichever workload made them. */
export const crawlInvariants = {
  async 'the catalog says what GitHub says'({ cold: { store }, github }) {
    const repos = crawled(github).sort();
    const known = (await all(store.scan(repositoryRecords))).map(({ repository }) => repository.full_name);
    expect(known.sort()).toEqual(repos);
    const claims = (await all(store.scan(entityRecords)))
      .flatMap(({ claims }) => claims)
      .filter(({ source }) => source.provider === 'github');
    expect(claims.map(describeClaim).sort()).toEqual(repos.flatMap((repo) => claimsOn(github, repo)).sort());
  },

  async 'the docs say what GitHub says'({ cold: { store }, github }) {
    const stored = (await all(store.scan(docRecords)))
      .filter(({ source }) => source === 'repository')
      .map(({ repository, path, content }) => `${repository} ${path} ${content}`);
    const wanted = crawled(github).flatMap((repo) =>
      filesAmong(github, repo, DOCS).map((path) => `${repo} ${path} ${github.readFile(repo, path)}`),
    );
    expect(stored.sort()).toEqual(wanted.sort());
  },

  async 'the molds are those on GitHub'({ cold: { store }, github }) {
    const stored = (await all(store.scan(moldRecords))).map(
      ({ source, mold }) => `${source.repository} ${mold.description ?? ''}`,
    );
    const wanted = crawled(github).flatMap((repo) =>
      filesAmong(github, repo, MOLDS).map(
        (path) => `${repo} ${parse(github.readFile(repo, path)).metadata.description ?? ''}`,
      ),
    );
    expect(stored.sort()).toEqual(wanted.sort());
  },

  async 'no repository is still marked stale'({ cold }) {
    const sets = (await all(problemReplica.scanSource(cold))).map(([, set]) => set);
    expect(sets.filter(({ stale, scope }) => stale && !scope.startsWith('cluster:'))).toEqual([]);
  },
};
