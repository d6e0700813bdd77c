import { expect } from 'vitest';
import { parse, stringify } from 'yaml';
import { API_SCOPE } from '../../../shared/catalog/claim.ts';
import { entityRecords } from '../../../shared/catalog/record.ts';
import { loadGitOpsStatus } from '../../../shared/gitops/admin.ts';
import { all } from '../simulation/invariants.ts';

export const GITOPS_REPOSITORY = 'acme/catalog';

const pathOf = (name: string) => `Service/default/${name}.yaml`;
const fileOf = (name: string, description: string) =>
  stringify({ apiVersion: 'portico/v1', kind: 'Service', metadata: { name, description } });

/** Edits in Git, beside those that other clients make through the API. Both sides edit `both-sides`. */
export function gitOps({ github, installation: { request }, random, note }) {
  /** What was last committed for the entity that only Git edits. */
  let lastInGit = null;
  let serial = 0;

  function commit(name: string) {
    const deletes = github.listFiles(GITOPS_REPOSITORY).includes(pathOf(name)) && random.chance(0.3);
    const description = deletes ? null : `Commit ${++serial}`;
    note(`In Git: ${name} is ${description}`);
    github.commit(GITOPS_REPOSITORY, { [pathOf(name)]: description && fileOf(name, description) });
    return description;
  }

  const isProtected = random.chance(0.3);
  const openPulls = () => github.pullRequests(GITOPS_REPOSITORY).filter(({ state }) => state === 'open');
  let mostOpenPulls = 0;

  /** One that conflicts with the branch is closed, as the manual advises. */
  function merge() {
    const open = openPulls();
    mostOpenPulls = Math.max(mostOpenPulls, open.length);
    for (const { number } of open) {
      try {
        github.mergePullRequest(GITOPS_REPOSITORY, number);
        note(`In Git: pull request ${number} is merged`);
      } catch (error) {
        if (error.status !== 405) throw error;
        github.closePullRequest(GITOPS_REPOSITORY, number);
        note(`In Git: pull request ${number} conflicts, and is closed`);
      }
    }
  }

  const actions = [
    ...(isProtected ? [merge, merge] : []),
    () => void (lastInGit = commit('git-only')),
    () => void (lastInGit = commit('git-only')),
    () => void commit('both-sides'),
    () => request('POST', 'catalog/apply', { content: fileOf('both-sides', `Applied ${++serial}`) }),
    () => request('POST', 'plugins/gitops/pull'),
  ];

  function filesInGit() {
    const paths = github.listFiles(GITOPS_REPOSITORY).filter((path) => path.endsWith('.yaml'));
    const files = paths.map((path) => parse(github.readFile(GITOPS_REPOSITORY, path)).metadata);
    return files.map(({ name, description }) => `${name} ${description}`).sort();
  }

  return {
    prepare() {
      github.createRepository(GITOPS_REPOSITORY, { 'README.md': '# Catalog' });
      if (isProtected) github.protectBranch(GITOPS_REPOSITORY);
    },
    async recover() {
      merge();
      await request('POST', 'plugins/gitops/pull');
    },
    finish: merge,
    act: () => random.pick(actions)(),
    invariants: {
      async 'the catalog and the GitOps repository agree'({ cold }) {
        const claims = (await all(cold.store.scan(entityRecords))).flatMap(({ claims }) => claims);
        const inCatalog = claims
          .filter(({ scope }) => scope === API_SCOPE)
          .map(({ draft }) => `${draft.name} ${draft.description}`);
        expect(inCatalog.sort()).toEqual(filesInGit());
        const gitOnly = inCatalog.filter((each) => each.startsWith('git-only'));
        expect(gitOnly).toEqual(lastInGit ? [`git-only ${lastInGit}`] : []);
        expect(mostOpenPulls).toBeLessThanOrEqual(1);
        expect(await loadGitOpsStatus(cold)).toMatchObject({ pendingFiles: 0, lastError: '' });
      },
    },
  };
}
